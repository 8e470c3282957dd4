//! Finding the ids in a node that is `'static`, by walking it and comparing `TypeId`s.

use core::{convert::Infallible, marker::PhantomData, ops::Deref};

use super::node::{Node, Renumbers};
use crate::{
    base::{cast, cast_mut, guard, may_be},
    shape::{
        Call, Compare, Context, Fault, Flaw, Here, Mismatch, Need, Rebuild, Step, Strict, View, Visit, Whole,
        check_fields, copy, equal,
    },
};

/// The ids of an `N`. If they are plain numbers, `NUMBER` is the id of their view, and otherwise 0.
pub struct IdsByWalk<N, const NUMBER: u64>(PhantomData<N>);

impl<N: Node<Id = Id> + 'static, Id: 'static, const NUMBER: u64> IdsByWalk<N, NUMBER> {
    /// `Node::__each`
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn each<'a, Cx: Step<Here, &'a Id>>(node: &'a N, cx: &mut Cx) -> Result<(), Cx::Error> {
        const { check_fields::<Unmistakable<NUMBER>, N::View, N>() };
        N::View::each(&mut AtIds::<Id, Cx, NUMBER>(cx, PhantomData), node)
    }

    /// `Node::__zip`
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn zip<'a, Cx>(left: &'a N, right: &'a N, cx: &mut Cx) -> Result<(), Cx::Error>
    where
        Cx: Step<Here, (&'a Id, &'a Id)> + Mismatch,
    {
        const { check_fields::<Unmistakable<NUMBER>, N::View, N>() };
        N::View::zip(left, right, &mut AtIds::<Id, Cx, NUMBER>(cx, PhantomData))
    }

    /// `Node::__map`
    #[inline]
    pub fn map<'a, Cx: Renumbers<'a, Id>>(node: &'a N, cx: &mut Cx) -> Result<N, Infallible> {
        const { check_fields::<OwnsIds, N::View, N>() };
        N::View::rebuild(node, &mut AtIds::<Id, Cx, NUMBER>(cx, PhantomData))
    }
}

/// Where ids are plain numbers, only the declaration can tell them from other numbers.
struct Unmistakable<const NUMBER: u64>;

impl<const NUMBER: u64> Need for Unmistakable<NUMBER> {
    const FAULTS: &'static [Fault] = &[Fault(
        Flaw::Is(NUMBER),
        "this number has the type of the store's ids; if it is one, name the type in `#[regular(id(..))]` here as this field spells it, and if not, mark the field `#[regular(opaque)]`",
    )];
}

struct OwnsIds;

impl Need for OwnsIds {
    const FAULTS: &'static [Fault] = &[Fault(
        Flaw::Lends,
        "this operation makes new nodes, and cannot change ids behind this reference; own the data, give the node a lifetime, or mark the field `#[regular(opaque)]`, which hides any ids in it",
    )];
}

/// Calls the context at each `Id`, and goes on through every other value.
struct AtIds<'c, Id, Cx, const NUMBER: u64>(&'c mut Cx, PhantomData<Id>);

/// `x`, if it is an id. A mark on the field hides one, but a mark on its type does not.
#[cfg_attr(not(debug_assertions), inline(always))]
fn as_id<Id: 'static, V: View<X>, X: 'static>(x: &X) -> Option<&Id> {
    let may_be_id = const { may_be::<Id, X>() && !matches!(V::FACTS.leaf, Some(leaf) if leaf.marked && !leaf.listed) };
    if may_be_id { cast(x) } else { None }
}

impl<Id, Cx: Context, const NUMBER: u64> Context for AtIds<'_, Id, Cx, NUMBER> {
    type Error = Cx::Error;
}

impl<Id, Cx: Mismatch, const NUMBER: u64> Mismatch for AtIds<'_, Id, Cx, NUMBER> {
    #[inline]
    fn mismatch() -> Cx::Error {
        Cx::mismatch()
    }
}

impl<'a, Id: 'static, Cx: Step<Here, &'a Id>, const NUMBER: u64> Visit<'a, 'static> for AtIds<'_, Id, Cx, NUMBER> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn visit<V: View<X>, X: 'static>(&mut self, x: &'a X) -> Result<(), Cx::Error> {
        match as_id::<Id, V, X>(x) {
            Some(id) => self.0.step(id).map(drop),
            None if const { V::FACTS.derived } => self.visit_derived::<V, X>(x),
            None => V::each(self, x),
        }
    }
}

impl<'a, Id: 'static, Cx: Step<Here, &'a Id>, const NUMBER: u64> AtIds<'_, Id, Cx, NUMBER> {
    /// Only this can lead back to itself, so the rest can always be inlined.
    #[inline]
    fn visit_derived<V: View<X>, X: 'static>(&mut self, x: &'a X) -> Result<(), Cx::Error> {
        const { check_fields::<Unmistakable<NUMBER>, V, X>() };
        if V::NESTS {
            guard!(self.visit_derived::<V, X>(x));
        }
        V::each(self, x)
    }
}

impl<'a, Id: 'static, Cx, const NUMBER: u64> Compare<'a, 'static> for AtIds<'_, Id, Cx, NUMBER>
where
    Cx: Step<Here, (&'a Id, &'a Id)> + Mismatch,
{
    #[inline]
    fn compare<V: View<X>, X: 'static>(&mut self, x: &'a X, y: &'a X) -> Result<(), Cx::Error> {
        const { check_fields::<Unmistakable<NUMBER>, V, X>() };
        if let (Some(left), Some(right)) = (as_id::<Id, V, X>(x), as_id::<Id, V, X>(y)) {
            return self.0.step((left, right)).map(drop);
        }
        if V::NESTS {
            guard!(self.compare::<V, X>(x, y));
        }
        V::zip(x, y, self)
    }

    /// A table's entries are paired by their keys, so ids in those are constants.
    fn compare_keys<V: View<X>, X: 'static>(&mut self, x: &'a X, y: &'a X) -> Result<(), Cx::Error> {
        Self::require(equal::<V, X>(x, y))
    }
}

impl<'a, Id: 'static, Cx: Renumbers<'a, Id>, const NUMBER: u64> Rebuild<'a, 'static> for AtIds<'_, Id, Cx, NUMBER> {
    type Policy = Strict;

    const CHANGES_FLAT: bool = true;

    #[inline]
    fn rebuild<V: View<X>, X: 'static>(&mut self, x: &'a X) -> Result<X, Infallible> {
        const { check_fields::<OwnsIds, V, X>() };
        if let Some(id) = as_id::<Id, V, X>(x) {
            let new = cast_mut(&mut self.0.step(id).ok()).and_then(Option::take);
            return Ok(new.unwrap_or_else(|| unreachable!("it is an id")));
        }
        if V::NESTS_OR_IS_LARGE {
            guard!(self.rebuild::<V, X>(x));
        }
        let has_ids = || V::each(&mut AtIds::<Id, _, NUMBER>(&mut Call::<_, ()>::new(is_id), PhantomData), x).is_err();
        if V::COUNTED && !has_ids() { Ok(copy::<Whole<V>, X>(x)) } else { V::rebuild(x, self) }
    }

    #[inline]
    fn counted<W: View<P>, P: Deref<Target = X>, V: View<X>, X: 'static>(
        &mut self,
        pointer: &'a P,
        new: impl FnOnce(X) -> P,
    ) -> Result<P, Infallible> {
        self.rebuild::<V, X>(pointer).map(new)
    }
}

fn is_id<Id>(_: &Id) -> Result<(), ()> {
    Err(())
}
