//! The pass over a term that is about to be bound: the occurs check, and the lowering of levels.
//!
//! Each variable has a [`Reach`]. That of a bound one is at least that of every unbound variable in its term, so
//! the pass need not enter a bound variable whose reach is below that of the one being bound. It leaves all that it
//! visits below that.
//!
//! A variable gets an *order* when a bound term first mentions it. Each time that it is met again it sinks much
//! further, so that a large term is soon out of the way of later passes.

use alloc::boxed::Box;

use super::{Variables, handle::Handle, roll::VarId, stock::Terms, variables::Status, within::Within};
use crate::{
    base::{Grace, guard},
    traverse::PartRef,
    unify::Unify,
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

/// The pass for the free variable `var`. It fails with what stands in the way: `var` itself, or a rigid variable.
pub(super) struct Occurs<'r, 'a, T: Unify, Data> {
    variables: &'r mut Variables<T, Data>,
    terms: &'r Terms<'a, T>,
    var: VarId,
    limit: Reach,
    grace: Grace,
    within: &'r mut Option<Box<Within>>,
}

impl<'r, 'a, T: Unify, Data> Occurs<'r, 'a, T, Data> {
    #[inline]
    pub(super) fn new(
        variables: &'r mut Variables<T, Data>,
        terms: &'r Terms<'a, T>,
        within: &'r mut Option<Box<Within>>,
        var: VarId,
    ) -> Self {
        Self { limit: variables.class(var).reach, variables, terms, var, grace: Grace::new(), within }
    }

    /// The reach of a term that is no variable, and the status of a variable that is bound to it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn whole<H: Handle<'a, T>>(mut self, term: H) -> Result<(Reach, Status), VarId> {
        let reach = self.structure(term)?;
        Ok((reach, if self.grace.is_over() { Status::BoundToLarge } else { Status::Bound }))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn structure<H: Handle<'a, T>>(&mut self, term: H) -> Result<Reach, VarId> {
        let mut reach = Reach::GROUND;
        term.part().try_each(|part, shared| self.of_any_sort(part, shared).map(|below| reach = reach.max(below)))?;
        Ok(reach)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn of_any_sort(&mut self, part: PartRef<'a, T>, shared: bool) -> Result<Reach, VarId> {
        match part {
            PartRef::Term(term) => self.part(term, shared),
            PartRef::Other(_) => self.part(part, shared),
        }
    }

    fn part<H: Handle<'a, T>>(&mut self, term: H, shared: bool) -> Result<Reach, VarId> {
        guard!(self.part(term, shared));
        let remember = self.grace.matters(shared) || shared && self.within.is_some();
        if term.part().is_var() {
            let root = self.variables.intern(term);
            self.class(root)
        } else if remember {
            self.once(term)
        } else {
            self.structure(term)
        }
    }

    #[cold]
    #[inline(never)]
    fn once<H: Handle<'a, T>>(&mut self, term: H) -> Result<Reach, VarId> {
        let key = term.part().identity();
        match self.within.get_or_insert_with(Within::new).reaches.get(&key) {
            Some(&(reach, var)) if var == self.var || reach.is_below(self.limit) => Ok(reach),
            _ => {
                let reach = self.structure(term)?;
                self.within.get_or_insert_with(Within::new).reaches.insert(key, (reach, self.var));
                Ok(reach)
            }
        }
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
