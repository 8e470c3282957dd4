//! Comparing two terms in a store, and one-way matching.

use alloc::vec::Vec;

use hashbrown::hash_map::Entry;

use super::{Cycle, Node, Store, cycle::Lap, zip_ids};
use crate::{
    base::{Agreed, FastMap, guard},
    unify::Unify,
};

/// It fails with `None` if the terms differ.
type Agreement<Id> = Result<(), Option<Cycle<Id>>>;

/// Ids by side. One that is on both sides may mean another thing on each.
type Sides<Id> = Agreed<(Id, bool)>;

/// Whether two terms are equal, except where `decide` has an answer for a pair.
fn agree<N: Node, S: Store<N> + ?Sized>(
    store: &S,
    ([left, right], lap): ([N::Id; 2], Lap<N::Id>),
    done: &mut Sides<N::Id>,
    decide: &mut impl FnMut(N::Id, N::Id) -> Option<Agreement<N::Id>>,
) -> Agreement<N::Id> {
    guard!(agree(store, ([left, right], lap), done, decide));
    decide(left, right).unwrap_or_else(|| {
        let pair = done.matters(true).then_some([(left, false), (right, true)]);
        done.unless_known(pair, |done| {
            let children = |left, right| agree(store, ([left, right], lap.down_to(left)?), done, decide);
            zip_ids(&*store.node(left), &*store.node(right), children)
        })
    })
}

fn same<N: Node, S: Store<N> + ?Sized>(store: &S, pair: [N::Id; 2], done: &mut Sides<N::Id>) -> Agreement<N::Id> {
    agree(store, (pair, Lap::from(pair[0])), done, &mut |left, right| (left == right).then_some(Ok(())))
}

fn verdict<Id>(agreement: Agreement<Id>) -> Result<bool, Cycle<Id>> {
    agreement.map_or_else(|cycle| cycle.map_or(Ok(false), Err), |()| Ok(true))
}

pub(super) fn equal<N: Node, S: Store<N> + ?Sized>(store: &S, left: N::Id, right: N::Id) -> Result<bool, Cycle<N::Id>> {
    verdict(same(store, [left, right], &mut Sides::new()))
}

type Matches<N> = Vec<(<N as Unify>::Var, <N as Node>::Id)>;

pub(super) fn pattern<N: Node + Unify, S: Store<N> + ?Sized>(
    store: &S,
    pattern: N::Id,
    term: N::Id,
) -> Result<Option<Matches<N>>, Cycle<N::Id>> {
    let (mut found, mut by_var, mut equal) = (Vec::new(), FastMap::default(), Sides::new());
    let mut bind = |pattern, term| {
        Some(match by_var.entry(store.node(pattern).as_var()?.clone()) {
            Entry::Occupied(earlier) => same(store, [*earlier.get(), term], &mut equal),
            Entry::Vacant(entry) => {
                found.push((entry.key().clone(), term));
                entry.insert(term);
                Ok(())
            }
        })
    };
    let matches = verdict(agree(store, ([pattern, term], Lap::from(pattern)), &mut Sides::new(), &mut bind))?;
    Ok(matches.then_some(found))
}
