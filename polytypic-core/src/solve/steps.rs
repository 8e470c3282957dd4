//! Which child of a pair each of the pairs related below it is.
//!
//! A hook does not say, so a pair is recognised by where its terms lie. That is not enough for siblings that share a
//! pointer or an id. Those are taken to have been related in their order.

use alloc::vec::Vec;
use core::hash::Hash;

use super::terms::Terms;
use crate::base::{FastMap, guard};

/// For each of the pairs that were `related` below `parents`, in that order, the index of the child that it is, if any.
pub(super) fn child_indices<'a, R: Terms<'a>>(
    terms: &R,
    parents @ [left, right]: [R::Any; 2],
    related: &[[R::Key; 2]],
) -> Vec<Option<usize>> {
    let wanted = related.iter().flat_map(|&pair| readings(pair)).flatten();
    let mut children = SiblingPairs {
        candidates: wanted.map(|pair| (pair, Candidates::default())).collect(),
        links: FastMap::default(),
        most_visits: related.len(),
        taken: FastMap::default(),
    };
    // A hook may pair children in any way, so each is also paired with itself.
    for pair in [parents, [left, left], [right, right]] {
        children.number(terms, pair, &mut 0);
        children.links.clear();
    }
    related.iter().map(|&pair| readings(pair).into_iter().find_map(|reading| children.take(reading))).collect()
}

/// The pairs of children that a related pair may be. First comes a true pair, either way round. Failing that, one of its
/// terms may be a child.
fn readings<Key: Copy>([left, right]: [Key; 2]) -> [[[Key; 2]; 2]; 2] {
    [[[left, right], [right, left]], [[left, left], [right, right]]]
}

struct SiblingPairs<Key> {
    candidates: FastMap<[Key; 2], Candidates>,
    /// For each pair of links, how many children are beyond it, and how often they have been numbered.
    links: FastMap<[Key; 2], (usize, usize)>,
    /// A shared link has its children once for each way to it. No more of those can be wanted than pairs were related.
    most_visits: usize,
    taken: FastMap<usize, ()>,
}

/// The indices of the children that lie in one place. Those before `next` have been taken.
#[derive(Default)]
struct Candidates {
    indices: Vec<usize>,
    next: usize,
}

impl<Key: Copy + Eq + Hash> SiblingPairs<Key> {
    /// Numbers the children from `next` on. Links are not counted, but what is beyond them is.
    fn number<'a, R: Terms<'a, Key = Key>>(&mut self, terms: &R, parents: [R::Any; 2], next: &mut usize) {
        guard!(self.number(terms, parents, next));
        let _ = terms.zip::<()>(parents, |left, right, _| {
            let (pair, first) = ([left, right], *next);
            if !R::is_link(left) {
                if let Some(candidates) = self.candidates.get_mut(&pair.map(R::place)) {
                    candidates.indices.push(first);
                }
                *next = first.saturating_add(1);
                return Ok(());
            }
            let link = pair.map(R::identity);
            let (width, visits) = self.links.get(&link).copied().unwrap_or((0, 0));
            if visits == self.most_visits {
                *next = first.saturating_add(width);
            } else {
                self.number(terms, pair, next);
                self.links.insert(link, (*next - first, visits + 1));
            }
            Ok(())
        });
    }

    /// The first child that is one of these pairs and has not been taken. If they all have, the hook has come back to the
    /// last.
    fn take(&mut self, pairs: [[Key; 2]; 2]) -> Option<usize> {
        let unused = pairs.into_iter().find_map(|pair| self.take_unused(pair));
        unused.or_else(|| pairs.iter().find_map(|pair| self.candidates[pair].indices.last().copied()))
    }

    fn take_unused(&mut self, pair: [Key; 2]) -> Option<usize> {
        let candidates = self.candidates.get_mut(&pair)?;
        loop {
            let index = *candidates.indices.get(candidates.next)?;
            candidates.next += 1;
            if self.taken.insert(index, ()).is_none() {
                return Some(index);
            }
        }
    }
}
