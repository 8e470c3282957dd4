//! Matching a small pattern. Nothing is allocated until it is known to match.

use super::{FEW, Few, NeedsGraph, STEPS};
use crate::{
    base::{Room, guard},
    traverse::PartRef,
    unify::Unify,
};

#[derive(Default)]
enum Unmatched {
    #[default]
    Differs,
    TooLarge,
}

struct Matching<'a, T> {
    /// The variables that have been met, each with its term, and then the free places.
    found: [Option<[PartRef<'a, T>; 2]>; FEW],
    steps_left: usize,
    room: Room,
}

impl<T: Unify> Few<T> {
    #[inline]
    pub(in crate::unify) fn matching(pattern: &T, term: &T) -> Result<Option<Self>, NeedsGraph> {
        Room::open_for_all(|room| {
            let mut matching = Matching { found: [None; FEW], steps_left: STEPS, room };
            match matching.parts::<true>(PartRef::Term(pattern), PartRef::Term(term)) {
                Ok(()) => Self::of_found(&matching.found).map(Some),
                Err(Unmatched::Differs) => Ok(None),
                Err(Unmatched::TooLarge) => Err(NeedsGraph),
            }
        })
    }

    #[inline]
    fn of_found(found: &[Option<[PartRef<'_, T>; 2]>]) -> Result<Self, NeedsGraph> {
        let (mut few, mut number) = (Self::new(), 0);
        while let Some(&Some([var, _])) = found.get(few.len()) {
            few.meet(var);
        }
        while let Some(&Some([_, term])) = found.get(number) {
            let term = few.admit(term, &[])?;
            few.bind(number, &term, &[])?;
            number += 1;
        }
        Ok(few)
    }
}

impl<'a, T: Unify> Matching<'a, T> {
    /// Unless `left` is in the `PATTERN`, its variables are constants.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn parts<const PATTERN: bool>(&mut self, left: PartRef<'a, T>, right: PartRef<'a, T>) -> Result<(), Unmatched> {
        match (left, right) {
            _ if PATTERN && left.is_var() => self.variable(left, right),
            (PartRef::Term(left), PartRef::Term(right)) => self.structures::<PATTERN, _>(left, right),
            _ => self.structures::<PATTERN, _>(left, right),
        }
    }

    fn structures<const PATTERN: bool, P: Into<PartRef<'a, T>>>(&mut self, left: P, right: P) -> Result<(), Unmatched> {
        guard!(in self.room, self.structures::<PATTERN, P>(left, right));
        if self.steps_left == 0 {
            return Err(Unmatched::TooLarge);
        }
        self.steps_left -= 1;
        left.into().zip(right.into(), |left, right, _| self.parts::<PATTERN>(left, right))
    }

    #[inline]
    fn variable(&mut self, var: PartRef<'a, T>, term: PartRef<'a, T>) -> Result<(), Unmatched> {
        let mut index = 0;
        while index < FEW {
            match self.found[index] {
                Some([known, earlier]) if known.is_same_var(var) => return self.parts::<false>(earlier, term),
                Some(_) => index += 1,
                None => {
                    self.found[index] = Some([var, term]);
                    return Ok(());
                }
            }
        }
        Err(Unmatched::TooLarge)
    }
}
