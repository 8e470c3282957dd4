//! The pass over a term that is about to be bound: the occurs check, and the lowering of levels.
//!
//! Each variable has a [`Reach`]. That of a bound one is at least that of every unbound variable in its term, so
//! the pass need not enter a bound variable whose reach is below that of the one being bound. It leaves all that it
//! visits below that.
//!
//! A variable gets an *order* when a bound term first mentions it. Each time that it is met again it sinks much
//! further, so that a large term is soon out of the way of later passes.

use core::hash::Hash;

use super::{
    Variables,
    roll::VarId,
    terms::{Handle, Terms},
    variables::Status,
};
use crate::{
    base::{FastMap, Grace, guard},
    store::IdMap,
    unify::{NONE, Unify},
};

#[derive(Clone, Copy)]
pub(super) struct Reach {
    pub(super) level: u32,
    order: i32,
}

const UNMENTIONED: i32 = i32::MAX;
/// A variable that has sunk this far is never out of the way, which costs time but is safe.
const LOWEST: i32 = i32::MIN + 1;

impl Reach {
    const GROUND: Self = Self { level: 0, order: i32::MIN };

    #[inline]
    pub(super) fn of_new(status: Status, level: u32) -> Self {
        Self { level, order: if status == Status::Free { UNMENTIONED } else { Self::GROUND.order } }
    }

    /// Whether a variable with the reach `var` can be bound to a term with this one, with nothing to check or lower.
    #[inline]
    pub(super) fn is_below(self, var: Self) -> bool {
        self.level <= var.level && self.order < var.order
    }

    #[inline]
    pub(super) fn min(self, other: Self) -> Self {
        Self { level: self.level.min(other.level), order: self.order.min(other.order) }
    }

    #[inline]
    fn max(self, other: Self) -> Self {
        Self { level: self.level.max(other.level), order: self.order.max(other.order) }
    }
}

/// What passes have found of the terms that may be shared. For ids it lasts from call to call, so that a large term can
/// be taken apart one level at a time.
#[derive(Clone)]
pub(super) struct Reaches<Key> {
    /// Each with the variable whose pass last read it.
    known: FastMap<Key, (Reach, VarId)>,
    writes: usize,
    /// Whether a large term has been met. A call's later passes over trees then remember from their start.
    pub(super) is_wary: bool,
    /// The ids that are known not to lead to a cycle.
    pub(super) finite: IdMap<Key, ()>,
}

impl<Key: Copy + Eq + Hash> Reaches<Key> {
    pub(super) fn new() -> Self {
        Self { known: FastMap::default(), writes: 0, is_wary: false, finite: IdMap::default() }
    }

    #[inline]
    pub(super) fn mark(&self) -> usize {
        self.writes
    }

    /// A variable that is set back may be above what was found since.
    pub(super) fn back_to(&mut self, mark: usize) {
        if self.writes != mark {
            self.clear();
        }
    }

    #[inline]
    pub(super) fn clear(&mut self) {
        if core::mem::take(&mut self.is_wary) {
            self.known = FastMap::default();
        }
    }
}

/// The pass for the free variable `var`. It fails with what stands in the way: `var` itself, a rigid variable, or `NONE`
/// for a cycle of ids.
pub(super) struct Occurs<'r, R, N: Unify, Key, Data> {
    variables: &'r mut Variables<N, Data>,
    terms: &'r R,
    var: VarId,
    limit: Reach,
    grace: Grace,
    reaches: &'r mut Reaches<Key>,
    /// How many of the terms that it is inside will be remembered.
    depth: u32,
}

impl<'r, 'a, R: Terms<'a, Node = N, Key = Key>, N: Unify, Key: Copy + Eq + Hash, Data> Occurs<'r, R, N, Key, Data> {
    #[inline]
    pub(super) fn new(
        variables: &'r mut Variables<N, Data>,
        terms: &'r R,
        reaches: &'r mut Reaches<Key>,
        var: VarId,
    ) -> Self {
        Self { limit: variables.class(var).reach, variables, terms, var, grace: Grace::new(), reaches, depth: 0 }
    }

    /// The reach of a term that is no variable, and the status of a variable that is bound to it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn whole<H: Handle<R::Any>>(mut self, term: H) -> Result<(Reach, Status), VarId> {
        let reach = self.unless_wide(term)?;
        if R::ARE_IDS || !self.grace.is_over() {
            return Ok((reach, Status::Bound));
        }
        self.reaches.is_wary = true;
        Ok((reach, Status::BoundToLarge))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn structure<H: Handle<R::Any>>(&mut self, term: H) -> Result<Reach, VarId> {
        let (mut reach, terms) = (Reach::GROUND, self.terms);
        terms.try_each(term.part(), |part, shared| {
            self.of_any_sort(part, shared).map(|below| reach = reach.max(below))
        })?;
        Ok(reach)
    }

    /// `structure` for a term that the grace lets pass. The grace bounds how many nodes are read without a look at the
    /// table, but not how many children each has. So a wide id starts again, and is remembered after all.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn unless_wide<H: Handle<R::Any>>(&mut self, term: H) -> Result<Reach, VarId> {
        const WIDE: usize = 32;
        if !R::ARE_IDS {
            return self.structure(term);
        }
        let (mut reach, mut children, terms) = (Reach::GROUND, 0, self.terms);
        let outcome = terms.try_each(term.part(), |part, shared| {
            children += 1;
            if children == WIDE {
                return Err(None);
            }
            reach = reach.max(self.of_any_sort(part, shared)?);
            Ok(())
        });
        match outcome {
            Ok(()) => Ok(reach),
            Err(Some(obstacle)) => Err(obstacle),
            Err(None) => self.once(term),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn of_any_sort(&mut self, part: R::Any, shared: bool) -> Result<Reach, VarId> {
        match R::sorted(part) {
            Ok(term) => self.part(term, shared),
            Err(_) => self.part(part, shared),
        }
    }

    fn part<H: Handle<R::Any>>(&mut self, term: H, shared: bool) -> Result<Reach, VarId> {
        guard!(self.part(term, shared));
        let remember = self.grace.matters(shared) || !R::ARE_IDS && shared && self.reaches.is_wary;
        match self.terms.root(self.variables, term.part()) {
            Some(root) => self.class(root),
            None if remember => self.once(term),
            None => self.unless_wide(term),
        }
    }

    #[cold]
    #[inline(never)]
    fn once<H: Handle<R::Any>>(&mut self, term: H) -> Result<Reach, VarId> {
        const SUSPICIOUS: u32 = 32;
        let key = R::identity(term.part());
        let known = self.reaches.known.get(&key).filter(|(reach, var)| *var == self.var || reach.is_below(self.limit));
        if R::ARE_IDS {
            self.grace.note(known.is_some());
        }
        if let Some(&(reach, _)) = known {
            return Ok(reach);
        }
        if self.depth == SUSPICIOUS && !self.terms.is_finite(term.part(), &mut self.reaches.finite) {
            return Err(NONE);
        }
        self.depth += 1;
        let reach = self.structure(term)?;
        self.depth -= 1;
        self.reaches.known.insert(key, (reach, self.var));
        self.reaches.writes += 1;
        self.reaches.is_wary = true;
        Ok(reach)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn class(&mut self, root: VarId) -> Result<Reach, VarId> {
        let class = self.variables.class(root);
        match class.status {
            _ if class.reach.is_below(self.limit) => Ok(class.reach),
            Status::Bound | Status::BoundToLarge => {
                let term = self.terms.get(class.term);
                self.of_any_sort(term, true).inspect(|&reach| self.variables.change(root).reach = reach)
            }
            Status::Free if root != self.var => Ok(self.lower(root)),
            Status::Free | Status::Rigid => Err(root),
        }
    }

    #[inline]
    fn lower(&mut self, root: VarId) -> Reach {
        const MOST_BITS: u8 = 20;
        let (mut reach, floor) = (self.variables.class(root).reach, self.limit.order);
        if reach.order == UNMENTIONED {
            self.variables.last_order = (UNMENTIONED - 1).min(self.variables.last_order + 1);
            reach.order = self.variables.last_order;
        }
        let class = self.variables.change(root);
        if reach.order >= floor {
            reach.order = LOWEST.max(floor.saturating_sub(1 << class.sunk));
            class.sunk = MOST_BITS.min(class.sunk + 8);
        }
        class.reach = reach.min(self.limit);
        class.reach
    }
}
