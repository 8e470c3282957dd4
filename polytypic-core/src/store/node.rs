//! One layer of a term in a store: a node, and the ids in it.

use alloc::vec::Vec;
use core::{convert::Infallible, hash::Hash, marker::PhantomData};

use super::Store;
use crate::{
    base::infallible,
    shape::{Call, Context, Fault, Flaw, Here, Mismatch, Need, Plain, Step, Walk, enforce_in_fields},
};

/// A type that has ids in the place of children. Either derive implements this for a type with `#[regular(id(..))]`. The
/// [module](super) has an example.
#[diagnostic::on_unimplemented(
    message = "polytypic does not know which values in `{Self}` are ids",
    note = "name their type on the node, as in `#[derive(Walk)] #[regular(id(TyId))]`",
    note = "for a layer in an `Arena`, add `#[regular(arena)]` to the type that it is a layer of"
)]
pub trait Node: Walk {
    /// What stands for a child.
    type Id: Copy + Eq + Hash;

    /// Calls the context at each id.
    #[doc(hidden)]
    fn __each<'a, Cx: Step<Here, &'a Self::Id>>(&'a self, cx: &mut Cx) -> Result<(), Cx::Error>;

    /// Calls it at each pair of ids, if the nodes are otherwise equal.
    #[doc(hidden)]
    fn __zip<'a, Cx>(&'a self, other: &'a Self, cx: &mut Cx) -> Result<(), Cx::Error>
    where
        Cx: Step<Here, (&'a Self::Id, &'a Self::Id)> + Mismatch;

    /// A copy, with the context's result in the place of each id.
    #[doc(hidden)]
    fn __map<'a, Cx: Renumbers<'a, Self::Id>>(&'a self, cx: &mut Cx) -> Result<Self, Infallible>;
}

/// A context that gives new ids for old.
pub trait Renumbers<'a, Id: 'a>: Step<Here, &'a Id, Out = Id, Error = Infallible> {
    /// [`Store::add_slice`]
    fn slice<'r>(&self, ids: &[Id]) -> &'r [Id]
    where
        Id: 'r;
}

pub(super) const NO_SLICES: &str =
    "this operation makes new nodes, and they keep ids in a `&[..]`; implement `Store::add_slice`, or use a `Vec`";

#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn each_id<N: Node, E>(node: &N, mut f: impl FnMut(N::Id) -> Result<(), E>) -> Result<(), E> {
    node.__each(&mut Call::<_, E>::new(|&id: &N::Id| f(id)))
}

#[inline]
pub(super) fn push_ids<N: Node>(node: &N, ids: &mut Vec<N::Id>) {
    infallible(each_id(node, |id| {
        ids.push(id);
        Ok(())
    }));
}

/// Fails with `E::default()` unless the nodes are equal apart from their ids.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn zip_ids<N: Node, E: Default>(
    left: &N,
    right: &N,
    mut f: impl FnMut(N::Id, N::Id) -> Result<(), E>,
) -> Result<(), E> {
    left.__zip(right, &mut Call::<_, E>::new(|(&left, &right): (&N::Id, &N::Id)| f(left, right)))
}

/// A copy of the node that has this id, with `f` of each id in its place.
#[inline]
pub(super) fn map_ids<N: Node, S: Store<N> + ?Sized>(store: &S, id: N::Id, f: impl FnMut(N::Id) -> N::Id) -> N {
    struct Renumbering<'s, N, S: ?Sized, F>(&'s S, F, PhantomData<N>);

    impl<N, S: ?Sized, F> Context for Renumbering<'_, N, S, F> {
        type Error = Infallible;
    }

    impl<N: Node<Id = Id>, Id: Copy, S: ?Sized, F: FnMut(Id) -> Id> Step<Here, &Id> for Renumbering<'_, N, S, F> {
        type Out = Id;
        type Code = Plain;

        #[inline]
        fn step(&mut self, &id: &Id) -> Result<Id, Infallible> {
            Ok((self.1)(id))
        }
    }

    impl<'a, N, Id: Copy + 'a, S, F: FnMut(Id) -> Id> Renumbers<'a, Id> for Renumbering<'_, N, S, F>
    where
        N: Node<Id = Id>,
        S: Store<N> + ?Sized,
    {
        fn slice<'r>(&self, ids: &[Id]) -> &'r [Id]
        where
            Id: 'r,
        {
            self.0.add_slice(ids)
        }
    }

    infallible(store.node(id).__map(&mut Renumbering(store, f, PhantomData::<N>)))
}

/// Fails to compile if a node can hold variables in its fields. They would be taken for constants.
#[inline]
pub(crate) fn one_sort<N: Node>() {
    struct OwnVariables;

    impl Need for OwnVariables {
        const IS_OF_FIELDS: bool = true;
        const FAULTS: &'static [Fault] = &[Fault(
            Flaw::HasVariables,
            "in a store, a variable must be a whole node; keep this type behind an id, or make it the node, or mark this field `#[regular(opaque)]`, which hides the variables and ids in it",
        )];
    }

    enforce_in_fields::<OwnVariables, N::View, N>();
}
