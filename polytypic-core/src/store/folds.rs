//! Reading a term in a store, each id once.

use alloc::vec::Vec;
use core::{convert::Infallible, fmt, hash::Hash, marker::PhantomData, ops::Index};

use super::{
    Cycle, IdMap, Node, Store,
    cycle::{Halt, Lap},
    each_id,
};
use crate::base::{guard, infallible};

/// The results that a [`fold`](Store::fold), which has an example, has for the ids that it has finished.
///
/// Index it by a child of the node, or a reference to one. Any id further down will do too; another may panic.
pub struct Folded<Id, R>(IdMap<Id, R>);

impl<Id: Copy + Eq + Hash, R> Index<Id> for Folded<Id, R> {
    type Output = R;

    #[inline]
    #[track_caller]
    fn index(&self, id: Id) -> &R {
        self.0.get(id).expect("this id is not below the node that is being folded")
    }
}

impl<Id: Copy + Eq + Hash, R> Index<&Id> for Folded<Id, R> {
    type Output = R;

    #[inline]
    #[track_caller]
    fn index(&self, &id: &Id) -> &R {
        &self[id]
    }
}

impl<Id, R> fmt::Debug for Folded<Id, R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Folded").finish_non_exhaustive()
    }
}

/// Calls `enter` on the way down to each id that is not `done`, and `leave` on the way back.
struct Folding<'s, N: Node, S: ?Sized, R, Enter, Leave> {
    store: &'s S,
    done: Folded<N::Id, R>,
    enter: Enter,
    leave: Leave,
    marker: PhantomData<N>,
}

impl<'s, N: Node, S: Store<N> + ?Sized, R, E, Enter, Leave> Folding<'s, N, S, R, Enter, Leave>
where
    Enter: FnMut(N::Id),
    Leave: FnMut(N::Id, &N, &Folded<N::Id, R>) -> Result<R, E>,
{
    #[inline]
    fn new(store: &'s S, done: IdMap<N::Id, R>, enter: Enter, leave: Leave) -> Self {
        Self { store, done: Folded(done), enter, leave, marker: PhantomData }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn result(&mut self, id: N::Id, lap: Lap<N::Id>) -> Result<R, Halt<N::Id, E>> {
        (self.enter)(id);
        let node = self.store.node(id);
        each_id(&*node, |child| if self.done.0.get(child).is_some() { Ok(()) } else { self.child(child, lap) })?;
        (self.leave)(id, &node, &self.done).map_err(Halt::Callback)
    }

    fn child(&mut self, id: N::Id, parent: Lap<N::Id>) -> Result<(), Halt<N::Id, E>> {
        guard!(self.child(id, parent));
        let result = self.result(id, parent.down_to(id)?)?;
        self.done.0.insert(id, result);
        Ok(())
    }
}

#[inline]
pub(super) fn fold<N: Node, S: Store<N> + ?Sized, R, E>(
    store: &S,
    id: N::Id,
    f: impl FnMut(N::Id, &N, &Folded<N::Id, R>) -> Result<R, E>,
) -> Result<Result<R, E>, Cycle<N::Id>> {
    Halt::nest(Folding::new(store, IdMap::default(), |_| {}, f).result(id, Lap::from(id)))
}

/// Calls `enter` on each id of the term that is not known to be `finite`, as they then all are.
fn visit<N: Node, S: Store<N> + ?Sized>(
    store: &S,
    id: N::Id,
    finite: &mut IdMap<N::Id, ()>,
    enter: impl FnMut(N::Id),
) -> Result<(), Cycle<N::Id>> {
    let mut folding = Folding::new(store, core::mem::take(finite), enter, |_, _: &N, _: &_| Ok::<_, Infallible>(()));
    let result = Halt::nest(folding.result(id, Lap::from(id)));
    *finite = folding.done.0;
    result.map(infallible).map(|()| finite.insert(id, ()))
}

pub(super) fn subterms<N: Node, S: Store<N> + ?Sized>(store: &S, id: N::Id) -> Result<Vec<N::Id>, Cycle<N::Id>> {
    let mut found = Vec::new();
    visit(store, id, &mut IdMap::default(), |id| found.push(id)).map(|()| found)
}

/// Looks for a cycle, outside the ids that are known to be `finite`.
pub(crate) fn check_finite<N: Node, S: Store<N> + ?Sized>(
    store: &S,
    id: N::Id,
    finite: &mut IdMap<N::Id, ()>,
) -> Result<(), Cycle<N::Id>> {
    if finite.get(id).is_some() { Ok(()) } else { visit(store, id, finite, |_| {}) }
}
