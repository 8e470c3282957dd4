//! Terms in a store, as the solver has them: ids, which it need never copy.

use alloc::vec::Vec;
use core::{any::Any, marker::PhantomData, ops::Deref};

use super::{
    Clash, Related, Relation, Solvable, Theory, Variables,
    stock::TermId,
    terms::{Holdings, Terms},
    trees::Loans,
};
use crate::{
    store::{Cycle, IdMap, Node, Store, check_finite, each_id, substituted, zip_ids},
    traverse::{Part, PartRef},
    unify::{NONE, Unify, id},
};

/// The terms that a store `S` of the nodes `N` has. A [`Theory`] of these gets ids, and works through a [`Relation`] that
/// has the store. [`StoreSolver`](super::StoreSolver) has an example.
pub struct Ids<N, S>(PhantomData<fn(&S) -> N>);

impl<N: Node + Unify, S: Store<N>> Solvable for Ids<N, S> {
    type Node = N;
    type Ref<'a>
        = N::Id
    where
        Self: 'a;
    type Shown = N::Id;
    type Key = N::Id;
    type Owned = OwnedIds<N::Id>;
    type Keeper<'a>
        = ()
    where
        Self: 'a;
    type Terms<'a>
        = InStore<'a, N, S>
    where
        Self: 'a;
}

/// The ids that a solver keeps.
#[derive(Clone)]
pub struct OwnedIds<Id> {
    kept: Vec<Id>,
    /// During a call, the later children of the pairs on the path. No node can stay borrowed while a hook adds others.
    pairs: Vec<[Id; 2]>,
}

impl<Id: Copy> OwnedIds<Id> {
    /// What a variable is bound to, or the variable that it has been merged with.
    #[inline]
    pub(super) fn follow<N: Unify, Data>(&self, variables: &Variables<N, Data>, node: &N) -> Option<Id> {
        let class = variables.class(variables.root_of(PartRef::Term(node))?);
        (class.term != NONE).then(|| self.get(class.term))
    }

    /// `term`, with each variable that [`follow`](Self::follow) knows put in.
    pub(super) fn resolve<N: Node<Id = Id> + Unify, Data>(
        &self,
        variables: &Variables<N, Data>,
        store: &mut impl Store<N>,
        term: Id,
    ) -> Result<Id, Cycle<Id>> {
        substituted(store, term, |node| self.follow(variables, node))
    }

    #[inline]
    pub(super) fn get(&self, term: TermId) -> Id {
        self.kept[term as usize]
    }
}

impl<Id> Default for OwnedIds<Id> {
    fn default() -> Self {
        Self { kept: Vec::new(), pairs: Vec::new() }
    }
}

impl<Id: Clone> Holdings for OwnedIds<Id> {
    #[inline]
    fn mark(&self) -> [usize; 2] {
        [self.kept.len(), 0]
    }

    fn back_to(&mut self, [kept, _]: [usize; 2]) {
        self.kept.truncate(kept);
        self.pairs.clear();
    }
}

/// A store, and a solver's ids in it.
pub struct InStore<'a, N: Node, S> {
    pub(super) store: &'a mut S,
    pub(super) owned: &'a mut OwnedIds<N::Id>,
}

impl<'a, N: Node + Unify + 'a, S: Store<N>> Terms<'a> for InStore<'a, N, S> {
    type Node = N;
    type Ref = N::Id;
    type Shown = N::Id;
    type Any = N::Id;
    type Key = N::Id;

    const ARE_IDS: bool = true;

    #[inline]
    fn get(&self, term: TermId) -> N::Id {
        self.owned.get(term)
    }

    #[inline]
    fn borrow(&mut self, term: N::Id) -> TermId {
        self.owned.kept.push(term);
        id(self.owned.kept.len() - 1)
    }

    fn mark(&self) -> usize {
        self.owned.kept.len()
    }

    fn back_to(&mut self, mark: usize) {
        self.owned.kept.truncate(mark);
    }

    #[inline(always)]
    fn with_top<R>(&self, term: N::Id, f: impl FnOnce(PartRef<'_, N>) -> R) -> R {
        f(PartRef::Term(&self.store.node(term)))
    }

    #[inline(always)]
    fn try_each<E>(&self, term: N::Id, mut f: impl FnMut(N::Id, bool) -> Result<(), E>) -> Result<(), E> {
        each_id(&*self.store.node(term), |child| f(child, true))
    }

    fn zip<E: Default>(
        &self,
        [left, right]: [N::Id; 2],
        mut f: impl FnMut(N::Id, N::Id, bool) -> Result<(), E>,
    ) -> Result<(), E> {
        zip_ids(&*self.store.node(left), &*self.store.node(right), |left, right| f(left, right, true))
    }

    #[inline(always)]
    fn zip_in<Cx>(
        cx: &mut Cx,
        terms: impl Fn(&mut Cx) -> &mut Self,
        [left, right]: [N::Id; 2],
        mut f: impl FnMut(&mut Cx, N::Id, N::Id, bool) -> Related,
    ) -> Related {
        // Most nodes have no more than two children, and those can wait in registers.
        let (Self { store, owned }, mut few, mut count) = (terms(cx), [[left, right]; 2], 0);
        let tops: Related = zip_ids(&*store.node(left), &*store.node(right), |left, right| {
            match count {
                0 => few[0] = [left, right],
                1 => few[1] = [left, right],
                _ => owned.pairs.push([left, right]),
            }
            count += 1;
            Ok(())
        });
        let result = tops.and_then(|()| {
            if count > 0 {
                f(cx, few[0][0], few[0][1], true)?;
            }
            if count > 1 { f(cx, few[1][0], few[1][1], true) } else { Ok(()) }
        });
        if count <= 2 { result } else { result_of_more(cx, terms, count - 2, result, f) }
    }

    #[inline(always)]
    fn sorted(term: N::Id) -> Result<N::Id, &'a dyn Any> {
        Ok(term)
    }

    #[inline(always)]
    fn is_link(_: N::Id) -> bool {
        false
    }

    #[inline(always)]
    fn place(term: N::Id) -> N::Id {
        term
    }

    #[inline(always)]
    fn identity(term: N::Id) -> N::Id {
        term
    }

    fn shown<Data>(&mut self, variables: &Variables<N, Data>, term: N::Id, resolved: bool) -> N::Id {
        if resolved { self.owned.resolve(variables, self.store, term).unwrap_or(term) } else { term }
    }

    fn copy(&self, term: N::Id) -> N::Id {
        term
    }

    fn shown_var(&mut self, var: Part<N>) -> N::Id {
        self.store.add(var.own())
    }

    #[inline(always)]
    fn as_tree(&self, _: N::Id) -> Option<(&Loans<'a, N>, PartRef<'a, N>)> {
        None
    }

    fn is_finite(&self, term: N::Id, known: &mut IdMap<N::Id, ()>) -> bool {
        check_finite(self.store, term, known).is_ok()
    }
}

/// Takes so many of the waiting pairs off again, and first relates them if all is well `so_far`.
#[inline(never)]
fn result_of_more<'a, N: Node + 'a, S: 'a, Cx>(
    cx: &mut Cx,
    terms: impl Fn(&mut Cx) -> &mut InStore<'a, N, S>,
    count: usize,
    so_far: Related,
    mut f: impl FnMut(&mut Cx, N::Id, N::Id, bool) -> Related,
) -> Related {
    let end = terms(cx).owned.pairs.len();
    let result = so_far.and_then(|()| {
        (end - count..end).try_for_each(|index| {
            let [left, right] = terms(cx).owned.pairs[index];
            f(cx, left, right, true)
        })
    });
    terms(cx).owned.pairs.truncate(end - count);
    result
}

/// What a hook has for terms in a store. [`StoreSolver`](super::StoreSolver) has an example.
impl<'a, N: Node + Unify, S: Store<N>, Th: Theory<Ids<N, S>>> Relation<'a, Ids<N, S>, Th> {
    /// The node that has this id.
    pub fn node(&self, id: N::Id) -> impl Deref<Target = N> {
        self.terms.store.node(id)
    }

    /// The store, to add to. A failure does not take back what is added.
    pub fn store(&mut self) -> &mut S {
        self.terms.store
    }

    /// What `term` is bound to, if it is a variable, and otherwise `term`.
    pub fn shallow(&self, term: N::Id) -> N::Id {
        self.bindings().shallow(term)
    }

    /// `term`, with all that is known of its variables put in.
    ///
    /// # Errors
    ///
    /// If it has a cycle of ids, which ends the call.
    pub fn resolve(&mut self, term: N::Id) -> Result<N::Id, Clash> {
        self.terms
            .owned
            .resolve(self.variables, self.terms.store, term)
            .map_err(|_| self.give_up(super::Cause::CyclicIds))
    }
}
