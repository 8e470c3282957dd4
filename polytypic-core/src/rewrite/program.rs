//! One rule, as compiled.
//!
//! A program works in a frame on the engine's stack. The frame starts with the subterms that the program needs of the
//! match, and gains each term that it builds. An operand says how far from the top of the stack a term is.

use alloc::{boxed::Box, vec::Vec};

use super::{
    index::Place,
    label::NodeLabel,
    rule::{Computation, Test},
};
use crate::{base::FastMap, traverse::Children, unify::NodeId};

pub(super) struct Compiled<T: Children> {
    /// The places that a repeated variable, or a shared subterm, requires to be equal.
    pub(super) repeats: Box<[[Place; 2]]>,
    /// A program that builds equal subterms once.
    pub(super) program: Program,
    /// One that takes every step of the rule as it is written, unless that is the same.
    pub(super) stepwise: Option<Box<Program>>,
    pub(super) variables: RuleVariables,
    pub(super) tests: Vec<Test<T>>,
    pub(super) computation: Option<Computation<T>>,
}

/// The nodes of the variables, if the rule has a closure. Their terms are the last of the match, in reverse.
pub(super) struct RuleVariables {
    pub(super) in_order: Box<[NodeId]>,
    pub(super) indices: FastMap<NodeId, usize>,
}

pub(super) struct Program {
    /// Whether the rule may yet fail. The frame then starts with the redex, to try other rules on.
    pub(super) may_fail: bool,
    pub(super) matched: Box<[Place]>,
    pub(super) code: Box<[Instruction]>,
    /// The terms that it may put in more than one place, as operands of its last instruction.
    pub(super) repeated: Box<[Operand]>,
}

pub(super) type Operand = u32;

pub(super) struct Blueprint {
    pub(super) label: NodeLabel,
    pub(super) children: Box<[Operand]>,
}

/// The last three end a program. `frame` is the number of terms in its frame at that point.
pub(super) enum Instruction {
    Build(Blueprint),
    /// Goes on only if a condition holds.
    Require(Requirement, Progress),
    /// The right side is a new node.
    Become {
        node: Blueprint,
        frame: u32,
    },
    /// The right side is a term that there is already.
    Return {
        term: Operand,
        frame: u32,
    },
    /// The right side is what the rule's closure makes, if it makes anything.
    Compute(Progress),
}

pub(super) enum Requirement {
    Compare { sides: [Operand; 2], equal: bool },
    Test(u32),
}

/// How far a program has got.
#[derive(Clone, Copy)]
pub(super) struct Progress {
    pub(super) rule: u32,
    pub(super) built: u32,
    pub(super) frame: u32,
}
