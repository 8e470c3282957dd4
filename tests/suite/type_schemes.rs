//! What a scheme keeps, and which deferred pairs a level can put in one.

use std::rc::Rc;

use polytypic::{prelude::*, solve::*};

use crate::support::on_a_small_stack;

#[derive(Regular, Clone, Debug, PartialEq)]
enum Type {
    #[regular(var)]
    Var(u32),
    Int,
    Bool,
    Fun(Rc<Type>, Rc<Type>),
    Record(Row),
}
use Type::*;

#[derive(Regular, Clone, Debug, PartialEq)]
enum Row {
    #[regular(var)]
    Rest(u32),
    End,
    Field(Rc<Type>, Rc<Row>),
}

fn fun(from: &Type, to: &Type) -> Type {
    Fun(from.clone().into(), to.clone().into())
}

/// A pair in the mode `true` waits for ever.
#[derive(Clone)]
struct Waiting;

impl Theory<Type> for Waiting {
    type Data = ();
    type Mode = bool;
    type Error = std::convert::Infallible;
    const SEES_VARIABLES: bool = true;

    fn relate<'a>(&self, cx: &mut Relation<'a, Type, Self>, left: &'a Type, right: &'a Type, waits: bool) -> Related {
        if waits { cx.defer(left, right, true) } else { cx.structurally(left, right, false) }
    }

    fn relate_in<'a>(
        &self,
        cx: &mut Relation<'a, Type, Self>,
        left: &'a dyn std::any::Any,
        right: &'a dyn std::any::Any,
        waits: bool,
    ) -> Option<Related> {
        waits.then_some(())?;
        Some(cx.defer_in::<Row>(left.downcast_ref()?, right.downcast_ref()?, true))
    }
}

type Checker = Solver<Type, Waiting>;

fn solver() -> Checker {
    Solver::with_theory(Waiting)
}

fn generalized(solver: &mut Checker, infer: impl FnOnce(&mut Checker) -> Type) -> TypeScheme<Type> {
    let level = solver.enter_level();
    let ty = infer(solver);
    solver.leave_level(level);
    solver.generalize(level, &ty)
}

fn bound_to(solver: &mut Checker, ty: &Type) -> Type {
    let var = solver.fresh();
    solver.unify(&var, ty).unwrap();
    var
}

/// A solver whose first variables are all bound, to something else.
fn stranger() -> Checker {
    let mut solver = solver();
    for _ in 0..500 {
        let var = bound_to(&mut solver, &Bool);
        generalized(&mut solver, |_| var);
    }
    solver
}

fn instance(solver: &mut Checker, scheme: &TypeScheme<Type>) -> Type {
    let ty = solver.instantiate(scheme);
    solver.resolve(&ty)
}

#[test]
fn a_small_closed_scheme_has_only_generic_variables() {
    let mut solver = solver();
    let length = generalized(&mut solver, |solver| fun(&solver.fresh(), &bound_to(solver, &Int)));
    assert_eq!(length.body(), &fun(&Var(0), &Int));
}

#[test]
fn a_closed_scheme_needs_no_binding_of_its_solver() {
    let mut solver = solver();
    let before = solver.snapshot();
    // These are free when the first scheme is made, and only then bound.
    let (late, rest): (Type, Row) = (solver.fresh(), solver.fresh_in(None));
    let record = Record(Row::Field(late.clone().into(), rest.clone().into()));
    let outer = (0..100).fold(record, |ty, _| bound_to(&mut solver, &fun(&Int, &ty)));
    generalized(&mut solver, |_| outer.clone());
    solver.unify(&late, &Int).unwrap();
    generalized(&mut solver, |_| outer.clone());
    solver.unify_in(&rest, &Row::End).unwrap();

    let scheme = generalized(&mut solver, |solver| fun(&solver.fresh(), &bound_to(solver, &fun(&outer, &outer))));
    let (expected, mut twin) = (instance(&mut solver, &scheme), solver.clone());
    assert_eq!(twin.instantiate(&scheme).size(), 3);
    solver.rollback_to(before);
    solver.unify(&late, &Bool).unwrap();
    for other in [&mut solver, &mut twin, &mut stranger()] {
        assert!(polytypic::is_variant(&instance(other, &scheme.clone()), &expected));
    }
}

#[test]
fn a_long_chain_of_bindings_is_kept_shared_and_freed() {
    on_a_small_stack(|| {
        let mut solver = solver();
        let doubled = (0..20_000).fold(Int, |half, _| bound_to(&mut solver, &fun(&half, &half)));
        let scheme = generalized(&mut solver, |_| doubled);
        drop(solver);
        let ty = stranger().instantiate(&scheme);
        assert_eq!(ty.depth(), 20_001);
        ty.drop_deep();
    });
}

#[test]
fn a_pair_that_stays_holds_the_pairs_that_share_its_variables() {
    let mut solver = solver();
    let outermost = solver.enter_level();
    let outer = solver.fresh();
    let (middle, inner) = (solver.enter_level(), solver.enter_level());
    let [a, b, c] = [(); 3].map(|()| solver.fresh());
    for (left, right) in [(&b, &b), (&c, &c), (&a, &b), (&outer, &a)] {
        solver.relate(left, right, true).unwrap();
    }
    solver.leave_level(inner);

    let before = solver.snapshot();
    assert_eq!(solver.take_deferred_at(inner).len(), 1);
    solver.rollback_to(before);
    assert_eq!(solver.take_deferred_at(inner), [(c.clone(), c.clone(), true)]);
    assert!(solver.generalize(inner, &fun(&b, &c)).variables().eq(&[3]));
    solver.leave_level(middle);
    assert_eq!(solver.take_deferred_at(middle), []);
    solver.leave_level(outermost);
    assert_eq!((solver.take_deferred_at(outermost).len(), solver.take_deferred()), (3, vec![]));
}

#[test]
fn a_rigid_variable_does_not_escape_in_a_pair() {
    let mut solver = solver();
    let outer = solver.enter_level();
    let parameter = solver.fresh();
    let inner = solver.enter_level();
    let rigid = solver.rigid(None);
    solver.relate(&rigid, &rigid, true).unwrap();
    solver.relate(&parameter, &rigid, true).unwrap();
    solver.leave_level(inner);
    assert_eq!(solver.take_deferred_at(inner), [(rigid.clone(), rigid.clone(), true)]);
    solver.leave_level(outer);
    assert_eq!(solver.take_deferred_at(outer), []);
    assert_eq!(solver.generalize(outer, &parameter).variables().count(), 0);
    assert_eq!(solver.take_deferred(), [(parameter, rigid, true)]);
}

#[test]
fn a_pair_of_another_sort_holds_its_variables() {
    let mut solver = solver();
    let level = solver.enter_level();
    let (alone, both): (Row, Row) = (solver.fresh_in(None), solver.fresh_in(None));
    let (ty, record) = (solver.fresh(), Record(both.clone()));
    solver.relate_in(&alone, &alone, true).unwrap();
    solver.relate_in(&both, &both, true).unwrap();
    solver.relate(&record, &record, true).unwrap();
    solver.relate(&ty, &ty, true).unwrap();
    solver.leave_level(level);
    assert_eq!(solver.take_deferred_at(level), [(ty.clone(), ty, true)]);
    assert_eq!(solver.take_deferred_at_in::<Row>(level), [(alone.clone(), alone, true)]);
    assert_eq!((solver.take_deferred().len(), solver.take_deferred_in::<Row>().len()), (1, 1));
}

#[test]
fn levels_do_not_run_out() {
    let mut solver = solver();
    let number = |level: Level| format!("{level:?}");
    let first = number(solver.clone().enter_level());
    let before = solver.snapshot();
    generalized(&mut solver, |solver| solver.fresh());
    solver.rollback_to(before);
    generalized(&mut solver, |_| Int);
    assert_eq!(number(solver.enter_level()), first);
    assert_eq!(solver.fresh(), Var(1));
}

#[test]
fn a_closed_scheme_has_the_bindings_inside_a_large_shared_part() {
    let tower = |bottom: &Type| {
        (0..100).fold(bottom.clone(), |below, _| {
            let shared = Rc::new(below);
            Fun(shared.clone(), shared)
        })
    };
    let mut solver = Solver::<Type>::new();
    let before = solver.snapshot();
    let (bottom, top) = (solver.fresh(), solver.fresh());
    solver.unify(&top, &tower(&bottom)).unwrap();
    let level = solver.enter_level();
    solver.leave_level(level);
    let _open = solver.generalize(level, &top);
    solver.unify(&bottom, &Int).unwrap();
    let closed = solver.generalize(level, &top);
    solver.reset_to(before);
    assert!(solver.instantiate(&closed).pequal(&tower(&Int)));
}
