//! Applying a rule, given as a closure, until it applies nowhere.
//!
//! A closure does not say which parts of its result are old, and normalising the whole result after
//! each step would be quadratic. So a pass follows a step only as far as more steps apply, and passes
//! are repeated until one changes nothing.

use super::{Children, each_child_mut};
use crate::stack::guard;

/// Tries the rule at every node, children first. Returns whether it applied anywhere.
pub(super) fn pass<T: Children>(term: &mut T, rule: &mut impl FnMut(&mut T) -> bool) -> bool {
    guard!(pass(term, rule));
    let mut changed = false;
    each_child_mut(term, |child| changed |= pass(child, rule));
    follow(term, rule) || changed
}

/// Applies the rule here while it can, and after each step in the new node's children likewise.
fn follow<T: Children>(term: &mut T, rule: &mut impl FnMut(&mut T) -> bool) -> bool {
    guard!(follow(term, rule));
    let mut applied = false;
    while rule(term) {
        applied = true;
        each_child_mut(term, |child| _ = follow(child, rule));
    }
    applied
}
