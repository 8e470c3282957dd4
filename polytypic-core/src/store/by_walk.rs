//! Finding the ids in a value that is `'static`, by walking it and comparing `TypeId`s.

use core::{convert::Infallible, marker::PhantomData, ops::Deref};

use super::node::Renumbers;
use crate::{
    base::{cast, cast_mut, guard, hold, infallible, may_be},
    shape::{
        Auto, Blame, Call, Compare, Context, Each, Fault, Flaw, Here, LeafFacts, MapRef, Marking, Mismatch, Need,
        Rebuild, Step, Strict, View, Visit, Walk, Whole, ZipRef, check_fields, copy, equal, free, view_id,
    },
    traverse::{Pruned, Remembered, Selection},
};

/// The code of the `Id`s in a value of view `V`. If they are plain numbers, `NUMBER` is the hash of their type, and
/// otherwise 0.
pub struct IdsByWalk<Id, V, const NUMBER: u64>(PhantomData<(Id, V)>);

impl<'a, Id: 'static, V: View<X>, X: 'static, Cx, const NUMBER: u64> Each<'a, X, Cx> for IdsByWalk<Id, V, NUMBER>
where
    Cx: Step<Here, &'a Id>,
{
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn each(x: &'a X, cx: &mut Cx) -> Result<(), Cx::Error> {
        AtIds::<Id, Cx, NUMBER>::new(cx).visit::<V, X>(x)
    }
}

impl<'a, Id: 'static, V: View<X>, X: 'static, Cx, const NUMBER: u64> ZipRef<'a, X, X, Cx> for IdsByWalk<Id, V, NUMBER>
where
    Cx: Step<Here, (&'a Id, &'a Id)> + Mismatch,
{
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn zip_ref(x: &'a X, y: &'a X, cx: &mut Cx) -> Result<(), Cx::Error> {
        AtIds::<Id, Cx, NUMBER>::new(cx).compare::<V, X>(x, y)
    }
}

impl<'a, Id: 'static, V: View<X>, X: 'static, Cx, const NUMBER: u64> MapRef<'a, X, Cx> for IdsByWalk<Id, V, NUMBER>
where
    Cx: Renumbers<'a, Id>,
{
    type Out = X;
    type Code = Whole<V>;

    #[inline]
    fn map_ref(x: &'a X, cx: &mut Cx) -> Result<X, Infallible> {
        <()>::require::<OwnsIds, V, X>();
        AtIds::<Id, Cx, NUMBER>::new(cx).rebuild::<V, X>(x)
    }
}

/// The same for a whole node, which needs no stack check, and has had its numbers checked.
impl<Id: 'static, const NUMBER: u64> IdsByWalk<Id, Auto, NUMBER> {
    /// `Node::__each`
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn each_in<'a, N: Walk + 'static, Cx: Step<Here, &'a Id>>(node: &'a N, cx: &mut Cx) -> Result<(), Cx::Error> {
        N::View::each(&mut AtIds::<Id, Cx, NUMBER>::new(cx), node)
    }

    /// `Node::__zip`
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn zip_in<'a, N: Walk + 'static, Cx>(left: &'a N, right: &'a N, cx: &mut Cx) -> Result<(), Cx::Error>
    where
        Cx: Step<Here, (&'a Id, &'a Id)> + Mismatch,
    {
        N::View::zip(left, right, &mut AtIds::<Id, Cx, NUMBER>::new(cx))
    }
}

/// Fails to compile if a field of the node has a number that could be taken for an id.
#[inline]
pub fn unmistakable<N: Walk, const NUMBER: u64>() {
    const { check_fields::<Unmistakable<NUMBER>, N::View, N>() };
}

/// Where ids are plain numbers, only the declaration can tell them from other numbers.
struct Unmistakable<const NUMBER: u64>;

impl<const NUMBER: u64> Need for Unmistakable<NUMBER> {
    const FAULTS: &'static [Fault] = &[Fault(
        Flaw::Is(NUMBER),
        "this number has the type of the store's ids; if it is one, name the type in `#[regular(id(..))]` here as this field spells it, and if not, mark the field `#[regular(opaque)]`",
    )];
}

/// Fails to compile if a helper type has such a number. Its survey may leave its numbers out.
#[inline]
fn no_numbers_in<V: View<X>, X, const NUMBER: u64>() {
    struct NumbersIn<Helper, const NUMBER: u64>(PhantomData<Helper>);

    impl<Helper, const NUMBER: u64> Context for NumbersIn<Helper, NUMBER> {
        type Error = Infallible;
    }

    impl<'a, 's, Helper, const NUMBER: u64> Visit<'a, 's> for NumbersIn<Helper, NUMBER> {
        fn visit<V: View<X>, X: 's>(&mut self, _: &'a X) -> Result<(), Infallible> {
            const { assert!(!V::FACTS.seems_to_be(NUMBER), "{}", IN_A_HELPER) };
            Ok(())
        }
    }

    fn check<V: View<X>, X, const NUMBER: u64>() {
        const { check_fields::<Unmistakable<NUMBER>, V, X>() };
        let _instantiated: fn(&X) = |x| infallible(V::each(&mut NumbersIn::<X, NUMBER>(PhantomData), x));
    }

    (const { if NUMBER != 0 && V::FACTS.derived { check::<V, X, NUMBER> } else { || () } })();
}

const IN_A_HELPER: &str = "a type in a node, which `NumbersIn` names below, has a number of the type of the store's ids; give it `#[regular(id(..))]` if that is one, and if not, mark the field `#[regular(opaque)]`; or give ids a type of their own";

struct OwnsIds;

impl Need for OwnsIds {
    const FAULTS: &'static [Fault] = &[Fault(
        Flaw::Lends,
        "this operation makes new nodes, and cannot change ids behind this reference; own the data, give the node a lifetime, or mark the field `#[regular(opaque)]`, which hides any ids in it",
    )];
}

/// Calls the context at each `Id`, and goes on through every other value.
struct AtIds<'c, Id, Cx, const NUMBER: u64> {
    cx: &'c mut Cx,
    /// The shared pointers that have turned out to hold none, and how many ids there have been.
    barren: Remembered,
    /// Whether it is copying something counted, in which it has found an id.
    is_in_counted: bool,
    marker: PhantomData<Id>,
}

impl<'c, Id, Cx, const NUMBER: u64> AtIds<'c, Id, Cx, NUMBER> {
    #[inline]
    fn new(cx: &'c mut Cx) -> Self {
        Self { cx, barren: Remembered::default(), is_in_counted: false, marker: PhantomData }
    }

    /// Looks behind the pointer `x`, and `y` beside it, with `look`. `None` if they are known to hold no id.
    #[inline]
    fn behind<V: View<X>, X, R>(&mut self, [x, y]: [&X; 2], look: impl FnOnce(&mut Self) -> R) -> Option<R> {
        let entered = <Pruned>::enter(&mut self.barren, [V::allocation(x), V::allocation(y)], view_id::<V, X>)?;
        let result = look(self);
        <Pruned>::leave(&mut self.barren, entered);
        Some(result)
    }

    #[inline(always)]
    fn step<X>(&mut self, ids: X) -> Result<Cx::Out, Cx::Error>
    where
        Cx: Step<Here, X>,
    {
        <Pruned>::note_part(&mut self.barren);
        self.cx.step(ids)
    }
}

/// `x`, if it is an id. A mark on the field hides one. So does `opaque(..)` on the type that holds it, but only if it is a
/// plain number: a helper may well list the id's own type there, which is not `Walk`.
#[cfg_attr(not(debug_assertions), inline(always))]
fn as_id<Id: 'static, V: View<X>, X: 'static, const NUMBER: u64>(x: &X) -> Option<&Id> {
    let may_be_id = const {
        may_be::<Id, X>()
            && match V::FACTS.leaf {
                Some(LeafFacts { marking: Marking::Hidden | Marking::Field, .. }) => false,
                Some(LeafFacts { marking: Marking::Listed, .. }) => NUMBER == 0,
                _ => true,
            }
    };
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
        match as_id::<Id, V, X, NUMBER>(x) {
            Some(id) => self.step(id).map(drop),
            None if const { V::FACTS.derived } => self.visit_derived::<V, X>(x),
            None if V::COUNTED => self.behind::<V, X, _>([x; 2], |ids| V::each(ids, x)).unwrap_or(Ok(())),
            None => V::each(self, x),
        }
    }
}

impl<'a, Id: 'static, Cx: Step<Here, &'a Id>, const NUMBER: u64> AtIds<'_, Id, Cx, NUMBER> {
    /// Only this can lead back to itself, so the rest can always be inlined.
    #[inline]
    fn visit_derived<V: View<X>, X: 'static>(&mut self, x: &'a X) -> Result<(), Cx::Error> {
        no_numbers_in::<V, X, NUMBER>();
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
        no_numbers_in::<V, X, NUMBER>();
        if let (Some(left), Some(right)) = (as_id::<Id, V, X, NUMBER>(x), as_id::<Id, V, X, NUMBER>(y)) {
            return self.step((left, right)).map(drop);
        }
        if V::NESTS {
            guard!(self.compare::<V, X>(x, y));
        }
        if V::COUNTED {
            self.behind::<V, X, _>([x, y], |ids| V::zip(x, y, ids)).unwrap_or(Ok(()))
        } else {
            V::zip(x, y, self)
        }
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
        if let Some(id) = as_id::<Id, V, X, NUMBER>(x) {
            let new = cast_mut(&mut self.step(id).ok()).and_then(Option::take);
            return Ok(new.unwrap_or_else(|| unreachable!("it is an id")));
        }
        if V::NESTS_OR_IS_LARGE {
            guard!(self.rebuild::<V, X>(x));
        }
        if !V::COUNTED {
            return V::rebuild(x, self);
        }
        // A pointer with no id behind it is kept. Only the outermost is searched first, or a list would be quadratic.
        let outer = core::mem::replace(&mut self.is_in_counted, true);
        let changed = self.behind::<V, X, _>([x; 2], |ids| {
            let is_barren = !outer && IdsByWalk::<Id, V, NUMBER>::each(x, &mut Call::<_, ()>::new(is_id::<Id>)).is_ok();
            let before = ids.barren.parts;
            let made = hold(V::rebuild(Some(x).filter(|_| !is_barren)?, ids).ok()?, free::<V, X>);
            (ids.barren.parts > before).then(|| made.take())
        });
        self.is_in_counted = outer;
        Ok(changed.flatten().unwrap_or_else(|| copy::<Whole<V>, X>(x)))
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
