//! Terms behind ids, in an arena or an interner.
//!
//! Derive on the node and name its id. Then say how to get a node and how to add one:
//!
//! ```
//! use std::ops::Deref;
//! use polytypic::{Walk, store::Store};
//!
//! #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
//! struct TyId(usize);
//!
//! #[derive(Walk, Debug, PartialEq)]
//! #[regular(id(TyId))]
//! enum Ty { #[regular(var)] Var(u32), Int, Pair(TyId, TyId) }
//!
//! impl Store<Ty> for Vec<Ty> {
//!     fn node(&self, id: TyId) -> impl Deref<Target = Ty> { &self[id.0] }
//!     fn add(&mut self, node: Ty) -> TyId { self.push(node); TyId(self.len() - 1) }
//! }
//!
//! let mut types = Vec::new();
//! let (a, int) = (types.add(Ty::Var(0)), types.add(Ty::Int));
//! let pair = types.add(Ty::Pair(a, int));
//! let ground = types.substitute(pair, |_| Some(int)).unwrap();
//! assert_eq!(types[ground.0], Ty::Pair(int, int));
//! ```
//!
//! The other examples in this module start from those `types`, `a`, `int` and `pair`. An [`Arena`] is a store for a
//! type that is written as a tree, and a [`StoreSolver`](crate::solve::StoreSolver) unifies in any store.
//! `docs/stores.md` has recipes.

mod arena;
mod by_sight;
mod by_walk;
mod cycle;
mod folds;
pub(crate) mod generated;
mod matching;
mod node;
mod rebuild;
mod table;

use alloc::vec::Vec;
use core::ops::Deref;

pub use self::{
    arena::{Arena, Id, Intern},
    cycle::Cycle,
    folds::Folded,
    node::Node,
};
pub(crate) use self::{
    folds::check_finite,
    node::{each_id, one_sort, zip_ids},
    rebuild::substituted,
    table::IdMap,
};
use crate::{base::infallible, unify::Unify};

/// Where the nodes `N` of some terms are kept. The [module](self) has an example.
///
/// Each method visits an id once however often it occurs, works at any depth, and answers [`Cycle`] if it finds a node
/// that contains itself. Nodes are never changed in place: a changed one is added. The ids that are given must be the
/// store's own.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a store of `{N}`",
    note = "implement `polytypic::store::Store<{N}>` for it, with the methods `node` and `add`"
)]
pub trait Store<N: Node> {
    /// The node that has this id: a reference, a guard, a counted pointer, or a `Cow::Owned` that is made on demand.
    ///
    /// Several may be held at once, but none while the library calls [`add`](Self::add).
    fn node(&self, id: N::Id) -> impl Deref<Target = N>;

    /// The id of a new node, or of an equal one that is there already.
    fn add(&mut self, node: N) -> N::Id;

    /// A lasting copy of a list of ids, for a node that keeps them in a `&[Id]`. Other stores need not have this.
    /// It is called while a node is held.
    /// `docs/stores.md` has an example.
    fn add_slice<'a>(&self, _ids: &[N::Id]) -> &'a [N::Id]
    where
        N::Id: 'a,
    {
        const { assert!(size_of::<N>() == usize::MAX, "{}", node::NO_SLICES) };
        &[]
    }

    /// The ids in a node, left to right.
    ///
    #[doc = example!(Store)]
    /// assert!(types.children(pair).eq([a, int]));
    /// ```
    fn children(&self, id: N::Id) -> impl ExactSizeIterator<Item = N::Id> + DoubleEndedIterator + use<Self, N> {
        let mut children = Vec::new();
        node::push_ids(&*self.node(id), &mut children);
        children.into_iter()
    }

    /// This id and every id below it, each once, parents first.
    ///
    /// # Errors
    ///
    /// If there is a cycle among them.
    ///
    #[doc = example!(Store)]
    /// let outer = types.add(Ty::Pair(pair, a));
    /// assert_eq!(types.subterms(outer), Ok(vec![outer, pair, a, int]));
    /// ```
    fn subterms(&self, id: N::Id) -> Result<Vec<N::Id>, Cycle<N::Id>> {
        folds::subterms(self, id)
    }

    /// Folds a term: `f` gets each id once, children first, with its node and the results so far.
    ///
    /// # Errors
    ///
    /// If the term has a cycle.
    ///
    #[doc = example!(Store)]
    /// let huge = (0..99).fold(pair, |half, _| types.add(Ty::Pair(half, half)));
    /// let leaves = types.fold::<u128>(huge, |_, node, of| match node {
    ///     Ty::Pair(first, second) => of[first] + of[second],
    ///     _ => 1,
    /// });
    /// assert_eq!(leaves, Ok(1 << 100));
    /// ```
    #[inline]
    fn fold<R>(&self, id: N::Id, mut f: impl FnMut(N::Id, &N, &Folded<N::Id, R>) -> R) -> Result<R, Cycle<N::Id>> {
        self.try_fold(id, |id, node, of| Ok(f(id, node, of))).map(infallible)
    }

    /// [`fold`](Self::fold), stopping at the first `Err`, which is the inner result.
    ///
    /// # Errors
    ///
    /// If the term has a cycle.
    ///
    #[doc = example!(Store)]
    /// let ground = types.try_fold(pair, |id, node, _| if let Ty::Var(_) = node { Err(id) } else { Ok(()) });
    /// assert_eq!(ground, Ok(Err(a)));
    /// ```
    #[inline]
    fn try_fold<R, E>(
        &self,
        id: N::Id,
        f: impl FnMut(N::Id, &N, &Folded<N::Id, R>) -> Result<R, E>,
    ) -> Result<Result<R, E>, Cycle<N::Id>> {
        folds::fold(self, id, f)
    }

    /// One pass, children first, in which `rule` may replace each id. `None` if the result is the same id.
    ///
    /// `rule` gets the store, so that it can look and add. Where a child has changed, the node is added again with the
    /// new child, and `rule` gets that id. All else keeps its id.
    ///
    /// # Errors
    ///
    /// If the term has a cycle.
    ///
    #[doc = example!(Store)]
    /// let mut to_int = |types: &mut Vec<Ty>, id| matches!(*types.node(id), Ty::Var(_)).then_some(int);
    /// let ground = types.rewritten(pair, to_int).unwrap().unwrap();
    /// assert_eq!(*types.node(ground), Ty::Pair(int, int));
    /// assert_eq!(types.rewritten(ground, to_int), Ok(None));
    /// ```
    #[inline]
    fn rewritten(
        &mut self,
        id: N::Id,
        mut rule: impl FnMut(&mut Self, N::Id) -> Option<N::Id>,
    ) -> Result<Option<N::Id>, Cycle<N::Id>> {
        self.try_rewritten(id, |store, id| Ok(rule(store, id))).map(infallible)
    }

    /// [`rewritten`](Self::rewritten), stopping at the first `Err`, which is the inner result. What was added stays.
    ///
    /// # Errors
    ///
    /// If the term has a cycle.
    ///
    #[doc = example!(Store)]
    /// assert_eq!(types.try_rewritten(pair, |_, id| if id == int { Err("no") } else { Ok(None) }), Ok(Err("no")));
    /// ```
    #[inline]
    #[allow(clippy::type_complexity)]
    fn try_rewritten<E>(
        &mut self,
        id: N::Id,
        rule: impl FnMut(&mut Self, N::Id) -> Result<Option<N::Id>, E>,
    ) -> Result<Result<Option<N::Id>, E>, Cycle<N::Id>> {
        Ok(rebuild::rewritten(self, id, rule)?.map(|new| (new != id).then_some(new)))
    }

    /// The term with each variable replaced by what `replace` gives for it, if anything. What is put in is not looked
    /// at again. The [module](self) has an example.
    ///
    /// # Errors
    ///
    /// If the term has a cycle.
    fn substitute(
        &mut self,
        id: N::Id,
        mut replace: impl FnMut(&N::Var) -> Option<N::Id>,
    ) -> Result<N::Id, Cycle<N::Id>>
    where
        N: Unify,
    {
        one_sort::<N>();
        let rule = |store: &mut Self, id| {
            // `replace` may add to an interner, so the node is let go first.
            let var = store.node(id).as_var()?.clone();
            replace(&var)
        };
        Ok(self.rewritten(id, rule)?.unwrap_or(id))
    }

    /// Whether two ids stand for equal terms. In a store that interns, that is `==`.
    ///
    /// # Errors
    ///
    /// If it comes to a cycle before it has the answer.
    ///
    #[doc = example!(Store)]
    /// let again = types.add(Ty::Pair(a, int));
    /// assert_eq!((types.equal(pair, again), types.equal(pair, int)), (Ok(true), Ok(false)));
    /// ```
    fn equal(&self, left: N::Id, right: N::Id) -> Result<bool, Cycle<N::Id>> {
        matching::equal(self, left, right)
    }

    /// What each variable of `pattern` must be, from left to right, for that to equal `term`. `None` if it cannot.
    ///
    /// The variables of `term` are constants, even those that the pattern has too.
    ///
    /// # Errors
    ///
    /// If it comes to a cycle before it has the answer.
    ///
    #[doc = example!(Store)]
    /// let term = types.add(Ty::Pair(pair, int));
    /// assert_eq!(types.match_pattern(pair, term), Ok(Some(vec![(0, pair)])));
    /// assert_eq!(types.match_pattern(term, pair), Ok(None));
    /// ```
    #[allow(clippy::type_complexity)]
    fn match_pattern(&self, pattern: N::Id, term: N::Id) -> Result<Option<Vec<(N::Var, N::Id)>>, Cycle<N::Id>>
    where
        N: Unify,
    {
        one_sort::<N>();
        matching::pattern(self, pattern, term)
    }
}
