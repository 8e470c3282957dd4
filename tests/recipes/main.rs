//! The manual's recipes for type checkers, nested and combined, against a naive checker.
//!
//! The language has `let`, numeric literals (data), and the bounds `Hashable` and `Item` (deferred pairs). A part of a
//! program may be checked and taken back, and each top-level definition may be followed by a rollback or a new solver.

mod checker;
mod costs;
mod engines;
mod naive;
#[path = "../suite/support.rs"]
#[allow(dead_code)]
mod support;

use std::{cell::Cell, collections::HashMap};

use polytypic::{Regular, prelude::*};
use proptest::{collection::vec, prelude::*};

use self::{
    checker::Checker,
    engines::{Engine, InArena, InTrees},
    naive::Naive,
    support::check,
};

#[derive(Regular, Clone, Debug, PartialEq, Eq, Hash)]
#[regular(arena)]
pub enum Type {
    #[regular(var)]
    Var(u32),
    Int,
    Float,
    Bool,
    List(Box<Type>),
    Fun(Box<Type>, Box<Type>),
    Tuple(Vec<Type>),
}

fn list(item: &Type) -> Type {
    Type::List(Box::new(item.clone()))
}

fn fun(from: &Type, to: &Type) -> Type {
    Type::Fun(Box::new(from.clone()), Box::new(to.clone()))
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Literal {
    Whole,
    Fraction,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Goal {
    #[default]
    Equal,
    Hashable,
    Item,
}

pub type Bound = (Type, Type, Goal);

#[derive(Clone, Debug)]
pub enum Expr {
    /// The name so far from the innermost, counting round if there are fewer.
    Name(usize),
    Number(Literal),
    Constant(Type),
    /// Its type is a list of a large tuple, and so is too large to be copied into each scheme.
    Large(Box<Expr>),
    Lambda(Box<Expr>),
    Apply(Box<Expr>, Box<Expr>),
    Let(Box<Expr>, Box<Expr>),
    Pair(Box<Expr>, Box<Expr>),
    /// Both have the same type.
    Either(Box<Expr>, Box<Expr>),
    List(Box<Expr>),
    Hashed(Box<Expr>),
    Next(Box<Expr>),
    /// The first is checked and taken back.
    Instead(Box<Expr>, Box<Expr>),
}

fn large(item: &Type) -> Type {
    Type::Tuple([vec![item.clone()], vec![Type::Bool; 70]].concat())
}

/// What becomes of the solver after a definition.
#[derive(Clone, Copy, Debug)]
pub enum After {
    Commit,
    Rollback,
    Reset,
    NewSolver,
}

fn exprs() -> impl Strategy<Value = Expr> {
    let leaves = prop_oneof![
        12 => (0..4usize).prop_map(Expr::Name),
        1 => prop_oneof![Just(Literal::Whole), Just(Literal::Fraction)].prop_map(Expr::Number),
        1 => prop_oneof![Just(Type::Int), Just(Type::Float)].prop_map(Expr::Constant),
    ];
    leaves.prop_recursive(6, 40, 2, |inner| {
        let one = |make: fn(Box<Expr>) -> Expr| inner.clone().prop_map(move |a| make(a.into()));
        let two = |make: fn(Box<Expr>, Box<Expr>) -> Expr| {
            (inner.clone(), inner.clone()).prop_map(move |(a, b)| make(a.into(), b.into()))
        };
        prop_oneof![
            4 => one(Expr::Lambda),
            5 => two(Expr::Let),
            2 => two(Expr::Apply),
            2 => two(Expr::Pair),
            2 => two(Expr::Either),
            3 => one(Expr::Next),
            2 => one(Expr::Hashed),
            1 => one(Expr::List),
            1 => one(Expr::Large),
            1 => two(Expr::Instead),
        ]
    })
}

/// A resolved type and its bounds, with the variables numbered in an order that does not depend on the checker.
/// One that neither the type nor an `Item` of it leads to is ambiguous, and has no number.
fn canonical(ty: &Type, bounds: &[Bound], literal: impl Fn(u32) -> Option<Literal>) -> (String, Vec<String>) {
    let mut order: Vec<u32> = polytypic::variables(ty).into_iter().copied().collect();
    let mut next = 0;
    while let Some(&var) = order.get(next) {
        let items = bounds.iter().filter(|(left, _, goal)| (left, *goal) == (&Type::Var(var), Goal::Item));
        for &inner in items.flat_map(|(_, right, _)| polytypic::variables(right)) {
            if !order.contains(&inner) {
                order.push(inner);
            }
        }
        next += 1;
    }
    let numbers: HashMap<u32, usize> = order.into_iter().zip(0..).collect();
    let show = |ty: &Type| {
        ty.fold_tree(|node, children: Vec<String>| match node {
            Type::Var(var) => format!("{:?}:{:?}", numbers.get(var), literal(*var)),
            _ => format!("{:?}{children:?}", std::mem::discriminant(node)).replace(['"', '\\'], ""),
        })
    };
    let mut shown: Vec<_> = bounds.iter().map(|(a, b, goal)| format!("{goal:?} {} {}", show(a), show(b))).collect();
    shown.sort();
    (show(ty), shown)
}

fn agrees_with_the_naive_checker<E: Engine>() {
    let after = prop_oneof![Just(After::Commit), Just(After::Rollback), Just(After::Reset), Just(After::NewSolver)];
    let definition = exprs().prop_map(|body| Expr::Lambda(body.into()));
    let (refused, bounded) = (Cell::new(0), Cell::new(0));
    check(vec((prop_oneof![2 => definition, 1 => exprs()], after), 1..6), |program| {
        let (mut ours, mut naive) = (Checker::<E>::default(), Naive::default());
        for (definition, after) in &program {
            let expected = naive.define(definition);
            assert_eq!(ours.define(definition, *after), expected, "{definition:?}");
            refused.set(refused.get() + usize::from(expected.is_none()));
            bounded.set(bounded.get() + usize::from(expected.is_some_and(|(_, bounds)| !bounds.is_empty())));
        }
    });
    assert!(refused.get() > 50 && bounded.get() > 50, "{refused:?} refused, {bounded:?} with bounds");
}

#[test]
fn in_trees() {
    agrees_with_the_naive_checker::<InTrees>();
}

#[test]
fn in_an_arena() {
    agrees_with_the_naive_checker::<InArena>();
}

fn is_accepted(expr: Expr) -> bool {
    let verdicts = [
        Checker::<InTrees>::default().define(&expr, After::Commit),
        Checker::<InArena>::default().define(&expr, After::Commit),
    ];
    assert_eq!(verdicts[0], verdicts[1]);
    verdicts[0].is_some()
}

mod build {
    use super::{Expr, Type};

    pub fn name(index: usize) -> Box<Expr> {
        Expr::Name(index).into()
    }

    pub fn constant(ty: Type) -> Box<Expr> {
        Expr::Constant(ty).into()
    }

    /// `(\name. body) argument`
    pub fn applied(body: Expr, argument: Type) -> Expr {
        Expr::Apply(Expr::Lambda(body.into()).into(), constant(argument))
    }
}
use build::*;

#[test]
fn a_let_leaves_the_bounds_of_outer_variables() {
    let unused = || Box::new(Expr::Let(Expr::Lambda(name(0)).into(), name(1)));
    let hashes = || Expr::Pair(Expr::Hashed(name(0)).into(), unused());
    assert!(is_accepted(applied(hashes(), Type::Int)) && !is_accepted(applied(hashes(), Type::Float)));

    let iterates = || Expr::Let(Expr::Next(name(0)).into(), unused());
    assert!(is_accepted(applied(iterates(), list(&Type::Int))) && !is_accepted(applied(iterates(), Type::Int)));
}

#[test]
fn the_item_of_an_outer_iterator_has_one_type() {
    let used_as = |ty| Box::new(Expr::Either(name(0), constant(ty)));
    let body = |second| Expr::Let(Expr::Next(name(0)).into(), Expr::Pair(used_as(Type::Int), used_as(second)).into());
    assert!(is_accepted(applied(body(Type::Int), list(&Type::Int))));
    assert!(!is_accepted(Expr::Lambda(body(Type::Bool).into())));
}

#[test]
fn an_inner_iterator_is_generic_though_its_item_is_not() {
    // \key. let find = \items. either (next items) key in ..
    let find = Expr::Lambda(Expr::Either(Expr::Next(name(0)).into(), name(1)).into());
    let (_, bounds) = Checker::<InTrees>::default()
        .define(&Expr::Lambda(Expr::Let(find.into(), Expr::Pair(name(0), name(0)).into()).into()), After::Commit)
        .unwrap();
    assert_eq!(bounds.len(), 2);
}
