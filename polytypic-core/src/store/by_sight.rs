//! The codes for the ids in a node that cannot be searched by `TypeId`, because it borrows or its id is generic.

use alloc::vec::Vec;
use core::{convert::Infallible, marker::PhantomData};

use super::node::{Node, Renumbers};
use crate::{
    base::{guard, infallible},
    shape::{Auto, Each, Here, Hole, MapRef, Mismatch, Plain, Step, Whole, ZipRef},
};

/// An id.
pub type AnId = Hole<Here, Plain>;

/// Another type that holds the same ids.
pub struct Through<Id>(PhantomData<Id>);

impl<'a, X: Node<Id = Id>, Id: 'a, Cx: Step<Here, &'a Id>> Each<'a, X, Cx> for Through<Id> {
    #[inline]
    fn each(x: &'a X, cx: &mut Cx) -> Result<(), Cx::Error> {
        guard!(Self::each(x, cx));
        x.__each(cx)
    }
}

impl<'a, X: Node<Id = Id>, Id: 'a, Cx: Step<Here, (&'a Id, &'a Id)> + Mismatch> ZipRef<'a, X, X, Cx> for Through<Id> {
    #[inline]
    fn zip_ref(x: &'a X, y: &'a X, cx: &mut Cx) -> Result<(), Cx::Error> {
        guard!(Self::zip_ref(x, y, cx));
        x.__zip(y, cx)
    }
}

impl<'a, X: Node<Id = Id>, Id: 'a, Cx: Renumbers<'a, Id>> MapRef<'a, X, Cx> for Through<Id> {
    type Out = X;
    type Code = Whole<Auto>;

    #[inline]
    fn map_ref(x: &'a X, cx: &mut Cx) -> Result<X, Infallible> {
        guard!(Self::map_ref(x, cx));
        x.__map(cx)
    }
}

/// A borrowed list of ids, which the store makes anew if one of them changes.
pub struct LentIds;

impl<'a, 'r, Id: Copy + Eq + 'a, Cx: Renumbers<'a, Id>> MapRef<'a, &'r [Id], Cx> for LentIds {
    type Out = &'r [Id];
    type Code = Plain;

    fn map_ref(old: &'a &'r [Id], cx: &mut Cx) -> Result<&'r [Id], Infallible> {
        let new: Vec<_> = old.iter().map(|id| infallible(cx.step(id))).collect();
        Ok(if new == *old { old } else { cx.slice(&new) })
    }
}

/// A field that has a `Helper` in it, which could hold an `Id`, and says where.
#[diagnostic::on_unimplemented(
    message = "in `{Self}`: polytypic cannot tell whether `{Helper}` holds ids",
    label = "this might hide children",
    note = "if the type is yours, give it `#[regular(id(..))]` too",
    note = "if it holds none, mark the field `#[regular(opaque)]`, or list the type in `#[regular(opaque(..))]`"
)]
pub trait FieldOfNode<Helper, Id> {}

#[diagnostic::do_not_recommend]
impl<Field, Helper: Node<Id = Id>, Id> FieldOfNode<Helper, Id> for Field {}

/// Compiles only if that is so.
pub fn shows_ids<Field: FieldOfNode<Helper, Id>, Helper, Id>() {}
