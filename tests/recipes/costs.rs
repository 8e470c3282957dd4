//! The recipes stay linear when they are nested or repeated, and a rollback gives all memory back.

use allocation_counter::measure;

use super::{
    After, Expr, Goal, Literal, Type,
    build::*,
    checker::Checker,
    engines::{Engine, InArena, InTrees},
    list,
};
use crate::support::is_linear;

/// The calls of the theory, and the bytes allocated, for a program that has a type.
fn cost<E: Engine>(program: &Expr) -> [u64; 2] {
    let mut checker = Checker::<E>::default();
    let bytes = measure(|| checker.add(program, After::Commit).unwrap()).bytes_total;
    [checker.engine.calls() + 1, bytes]
}

#[track_caller]
fn checking_is_linear(program: impl Fn(usize) -> Expr) {
    is_linear(200, |size| cost::<InTrees>(&program(size)));
    is_linear(200, |size| cost::<InArena>(&program(size)));
}

/// `let name = value in let name = value in .. 0`
fn lets(count: usize, value: impl Fn(usize) -> Expr) -> Box<Expr> {
    (0..count).rev().fold(constant(Type::Int), |body, index| Expr::Let(value(index).into(), body).into())
}

#[test]
fn a_let_does_not_look_at_the_bounds_outside_it() {
    checking_is_linear(|size| Expr::Lambda(lets(size, |index| Expr::Next(name(index)))));
    // Here each `let` is inside the value of the last, and the bounds are in the innermost.
    checking_is_linear(|size| {
        let innermost = lets(size, |index| Expr::Next(name(index)));
        Expr::Lambda((0..size).fold(innermost, |value, _| Expr::Let(value, name(0)).into()))
    });
}

#[test]
fn bounds_do_not_double_at_each_let() {
    let call = || Box::new(Expr::Apply(name(1), name(0)));
    let first = || Expr::Hashed(Expr::Next(Expr::Next(name(0)).into()).into());
    let twice = || Expr::Let(Expr::Pair(call(), call()).into(), constant(Type::Int));
    checking_is_linear(|size| *lets(size, |index| Expr::Lambda(if index == 0 { first() } else { twice() }.into())));
}

#[test]
fn a_type_is_not_copied_into_each_later_scheme() {
    let doubled = |index| if index == 0 { *name(0) } else { Expr::Pair(name(0), name(0)) };
    checking_is_linear(|size| *lets(size, doubled));
    checking_is_linear(|size| Expr::Lambda(lets(size, doubled)));
}

/// `sum + 1`, so many times, with a bound each time. It gives the calls of the theory, and the bytes still held.
fn literals<E: Engine>(count: usize, goal: Goal, last: &Type) -> [u64; 2] {
    let mut engine = E::default();
    let held = measure(|| {
        let sum = engine.fresh(Some(Literal::Whole));
        for _ in 0..count {
            let literal = engine.fresh(Some(Literal::Whole));
            engine.relate(&sum, &literal, Goal::Equal).unwrap();
            engine.relate(&sum, &sum, goal).unwrap();
        }
        assert_eq!(engine.relate(&sum, last, Goal::Equal).is_some(), goal == Goal::Hashable);
        assert_eq!(engine.take(None).is_empty(), goal == Goal::Hashable);
    });
    [engine.calls(), held.bytes_current as u64]
}

#[test]
fn a_literal_does_not_retry_the_bounds_of_the_others() {
    // The first reads data and says when it is the same. The second reads none.
    is_linear(200, |count| literals::<InTrees>(count, Goal::Hashable, &Type::Int));
    is_linear(200, |count| literals::<InArena>(count, Goal::Item, &Type::Int));
    // This one must retry them, but keeps nothing of that.
    is_linear(50, |count| [literals::<InArena>(count, Goal::Hashable, &Type::Int)[1]]);
}

#[test]
fn checking_again_and_again_takes_no_more_memory() {
    fn held<E: Engine>(after: After, rounds: usize) -> i64 {
        let large = Expr::Large(Expr::Next(constant(list(&Type::Int))).into());
        let program = Expr::Lambda(Expr::Let(large.into(), Expr::Hashed(Expr::Next(name(1)).into()).into()).into());
        let mut checker = Checker::<E>::default();
        let round = |_| {
            checker.add(&program, after).unwrap();
            checker.forget_last();
        };
        measure(|| (0..rounds).for_each(round)).bytes_current
    }
    assert_eq!(held::<InArena>(After::Reset, 300), held::<InArena>(After::Reset, 3));
    assert!(held::<InTrees>(After::Rollback, 1000) <= held::<InTrees>(After::Rollback, 100));
}
