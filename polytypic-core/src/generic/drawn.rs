//! A user's strategy as a part of a plan, which can hold only numbers.
//!
//! A plan's choice is a seed, and its fields are the simplifications that have been made since: each is one `simplify`,
//! and then so many of `complicate`. Replaying those gives the value. The seed 0 stands for one that is simplified as
//! far as it goes.

use alloc::{boxed::Box, vec::Vec};
use core::ops::ControlFlow;

use proptest::{
    strategy::{Strategy, ValueTree},
    test_runner::{Config, RngAlgorithm, TestRng, TestRunner},
};

use super::grammar::{Nonterminal, Plan};
use crate::shape::reflect::{Draws, Owned};

/// More steps than this are taken for a tree that never ends.
const MOST_STEPS: usize = 4096;

fn replay(draws: Draws, plan: &Plan) -> Option<Box<dyn ValueTree<Value = Owned>>> {
    let rng = TestRng::from_seed(RngAlgorithm::XorShift, &plan.choice.max(1).to_le_bytes());
    let mut tree = draws()?.new_tree(&mut TestRunner::new_with_rng(Config::default(), rng)).ok()?;
    for step in &plan.fields {
        tree.simplify();
        (0..step.choice).for_each(|_| _ = tree.complicate());
    }
    if plan.choice == 0 {
        let _ = (0..MOST_STEPS).all(|_| tree.simplify());
    }
    Some(tree)
}

pub(super) fn value(draws: Draws, plan: &Plan) -> Option<Owned> {
    replay(draws, plan).map(|tree| tree.current())
}

/// Offers each plan that the strategy would try next, if those before it did not fail.
pub(super) fn simplifications(
    draws: Draws,
    plan: &Plan,
    offer: &mut impl FnMut(&dyn Fn() -> Plan) -> ControlFlow<Plan>,
) -> ControlFlow<Plan> {
    let Some(mut tree) = replay(draws, plan).filter(|_| plan.choice != 0) else { return ControlFlow::Continue(()) };
    let mut tried =
        (0..MOST_STEPS as u128).take_while(|&back| if back == 0 { tree.simplify() } else { tree.complicate() });
    tried.try_for_each(|back| {
        offer(&|| {
            let mut simpler = plan.clone();
            simpler.fields.push(Plan { symbol: Nonterminal::MAX, choice: back, fields: Vec::new() });
            simpler
        })
    })
}
