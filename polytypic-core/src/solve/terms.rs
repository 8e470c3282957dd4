//! What the solver asks of terms. `trees` answers for owned terms, and `ids` for those in a store.

use core::{any::Any, hash::Hash};

use super::{Related, Variables, roll::VarId, stock::TermId, trees::Loans};
use crate::{
    base::infallible,
    store::IdMap,
    traverse::{Part, PartRef},
    unify::Unify,
};

/// Terms that can be solved for: any type that is [`Unify`], or the [`Ids`](super::Ids) of a store. Nothing else can
/// implement this. The [module](super) has an example.
pub trait Solvable: Sized {
    /// The type that has the variables: the term, or the store's node.
    type Node: Unify;
    /// A term as a hook gets it: a `&T`, or an id.
    type Ref<'a>: Handle<AnyRef<'a, Self>>
    where
        Self: 'a;
    /// A term in an error: a [`Subterm`](crate::Subterm), or an id.
    type Shown: Clone;

    #[doc(hidden)]
    type Key: Copy + Eq + Hash;
    #[doc(hidden)]
    type Owned: Holdings;
    #[doc(hidden)]
    type Keeper<'a>
    where
        Self: 'a;
    #[doc(hidden)]
    type Terms<'a>: Terms<'a, Node = Self::Node, Ref = Self::Ref<'a>, Key = Self::Key, Shown = Self::Shown>
    where
        Self: 'a;
}

/// A term of any sort, during a call.
pub type AnyRef<'a, T> = <<T as Solvable>::Terms<'a> as Terms<'a>>::Any;

/// A tree, with the others of its call.
type LentTree<'l, 'a, T> = (&'l Loans<'a, T>, PartRef<'a, T>);

/// A term that lasts for the call, and can be seen as a `P`. The solver's inner loops are compiled once for a plain
/// `&T`, which fits in a register, and once for a part of any sort.
pub trait Handle<P>: Copy {
    /// The term as one of any sort.
    fn part(self) -> P;
    /// For a part that is known to be of this sort.
    fn of(part: P) -> Self;
}

impl<P: Copy> Handle<P> for P {
    #[inline(always)]
    fn part(self) -> P {
        self
    }

    #[inline(always)]
    fn of(part: P) -> P {
        part
    }
}

/// The terms that a solver keeps between calls.
pub trait Holdings: Default + Clone {
    /// A state to go back to.
    fn mark(&self) -> [usize; 2];
    /// Drops what has been added since.
    fn back_to(&mut self, mark: [usize; 2]);
    /// Says that no mark will be gone back to.
    fn forget_marks(&mut self) {}
}

/// The terms that a call can reach: those that variables are bound to, and the children of any.
pub trait Terms<'a>: Sized {
    /// As in [`Solvable`].
    type Node: Unify + 'a;
    /// As in [`Solvable`].
    type Ref: Handle<Self::Any>;
    /// As in [`Solvable`].
    type Shown;
    /// A term of any sort.
    type Any: Copy;
    /// What a term is remembered by.
    type Key: Copy + Eq + Hash;

    /// Whether terms are ids. Then any may be shared, or contain itself, and a key means the same in each call.
    const ARE_IDS: bool;

    /// A term that has been kept.
    fn get(&self, term: TermId) -> Self::Any;
    /// Keeps a term, unless the call fails.
    fn borrow(&mut self, term: Self::Any) -> TermId;
    /// A state of those to go back to.
    fn mark(&self) -> usize;
    /// Forgets the terms that have been kept since.
    fn back_to(&mut self, mark: usize);

    /// Lends out the top of a term.
    fn with_top<R>(&self, term: Self::Any, f: impl FnOnce(PartRef<'_, Self::Node>) -> R) -> R;
    /// Calls `f` on each part, and says whether it may be shared.
    fn try_each<E>(&self, term: Self::Any, f: impl FnMut(Self::Any, bool) -> Result<(), E>) -> Result<(), E>;
    /// The same for each pair of parts. It fails with `E::default()` unless the tops are equal.
    fn zip<E: Default>(
        &self,
        pair: [Self::Any; 2],
        f: impl FnMut(Self::Any, Self::Any, bool) -> Result<(), E>,
    ) -> Result<(), E>;
    /// `zip` for an `f` that may change the `terms` of `cx`.
    fn zip_in<Cx>(
        cx: &mut Cx,
        terms: impl Fn(&mut Cx) -> &mut Self,
        pair: [Self::Any; 2],
        f: impl FnMut(&mut Cx, Self::Any, Self::Any, bool) -> Related,
    ) -> Related;

    /// The term, if it is of the main sort, and otherwise its value.
    fn sorted(term: Self::Any) -> Result<Self::Ref, &'a dyn Any>;
    /// Whether it is a counted pointer to a helper type.
    fn is_link(term: Self::Any) -> bool;
    /// Where it lies.
    fn place(term: Self::Any) -> Self::Key;
    /// What it has in common with the terms that it is shared with.
    fn identity(term: Self::Any) -> Self::Key;

    /// The term for an error, which is to be `resolved` or left as it is.
    fn shown<Data>(&mut self, variables: &Variables<Self::Node, Data>, term: Self::Any, resolved: bool) -> Self::Shown;
    /// The term as it is, to outlast the solver.
    fn copy(&self, term: Self::Any) -> Self::Shown;
    /// A variable for an error.
    fn shown_var(&mut self, var: Part<Self::Node>) -> Self::Shown;

    /// For a tree, which a later binding may be `within`.
    fn as_tree(&self, term: Self::Any) -> Option<LentTree<'_, 'a, Self::Node>>;
    /// False if it contains itself. Those that are `known` do not.
    fn is_finite(&self, term: Self::Any, known: &mut IdMap<Self::Key, ()>) -> bool;

    /// Whether it is a variable.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn is_var(&self, term: Self::Any) -> bool {
        self.with_top(term, |top| top.is_var())
    }

    /// The class of a term that is a variable, which is added if it has not been seen.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn root<Data>(&self, variables: &mut Variables<Self::Node, Data>, term: Self::Any) -> Option<VarId> {
        self.with_top(term, |top| if top.is_var() { Some(variables.intern(top)) } else { None })
    }

    /// `try_each` that cannot fail.
    #[inline]
    fn each(&self, term: Self::Any, mut f: impl FnMut(Self::Any, bool)) {
        infallible(self.try_each(term, |part, shared| {
            f(part, shared);
            Ok(())
        }));
    }
}
