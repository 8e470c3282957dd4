//! The solver without a theory, against a Prolog system's answers and a naive model.

use std::collections::HashSet;

use polytypic::{
    prelude::*,
    solve::{Cause, Solver},
    variables,
};
use proptest::{collection::vec, prelude::*};

use crate::support::{Model, Term, Term::Var, app, canonical, check, check_few, parse, recorded_cases, terms};

#[test]
fn every_recorded_case() {
    for row in recorded_cases() {
        let (left, right, mut solver) = (parse(row[0]), parse(row[1]), Solver::new());
        let answer = solver.unify(&left, &right).map_or("fail".into(), |()| canonical(&solver.resolve(&left)));
        assert_eq!((&*answer, Solver::new().gather(&left, &right, ()).is_ok()), (row[2], row[2] != "fail"), "{row:?}");
    }
}

#[derive(Clone, Debug)]
enum Action {
    Unify(Term, Term),
    Snapshot,
    Rollback(usize),
    Commit(usize),
    Clone,
}

/// After each action, `all` resolves as it does in the model.
fn run(actions: Vec<Action>, all: &Term) {
    let (mut solver, mut model, mut open) = (Solver::new(), Model::default(), Vec::new());
    for action in actions {
        match action {
            Action::Unify(a, b) => {
                let expected = model.clone().unify(&a, &b);
                assert_eq!(solver.unify(&a, &b).is_ok(), expected.is_some());
                model = expected.unwrap_or(model);
            }
            Action::Snapshot => open.push((solver.snapshot(), model.clone())),
            Action::Rollback(back) | Action::Commit(back) if back < open.len() => {
                let (snapshot, then) = open.drain(open.len() - 1 - back..).next().unwrap();
                match action {
                    Action::Rollback(_) => model = (solver.rollback_to(snapshot), then).1,
                    _ => solver.commit(snapshot),
                }
            }
            _ => solver = solver.clone(),
        }
        assert_eq!(canonical(&solver.resolve(all)), canonical(&model.resolve(all)));
    }
}

fn actions(unify: impl Strategy<Value = Action>, most: usize) -> impl Strategy<Value = Vec<Action>> {
    let action = prop_oneof![
        11 => unify,
        3 => Just(Action::Snapshot),
        2 => (0..3usize).prop_map(Action::Rollback),
        1 => (0..3usize).prop_map(Action::Commit),
        1 => Just(Action::Clone),
    ];
    vec(action, 0..most)
}

#[test]
fn sequences_of_calls_agree_with_the_model() {
    const VARS: u32 = 16;
    let unify = (prop_oneof![3 => (0..VARS).prop_map(Var), 1 => terms(VARS)], terms(VARS));
    let all = Term::App("all".into(), (0..VARS).map(Var).collect());
    check(actions(unify.prop_map(|(a, b)| Action::Unify(a, b)), 40), |actions| run(actions, &all));
}

/// The variable `depth * 3 + k` is only ever put that far down a tree, so that most equations have a solution.
#[test]
fn large_terms_that_are_taken_apart_agree_with_the_model() {
    fn pattern(depth: u32, choices: &mut impl Iterator<Item = u32>) -> Term {
        match choices.next().unwrap_or(0) {
            k if k < 3 || depth == 3 => Var(depth * 3 + k % 3),
            _ => app("f", [pattern(depth + 1, choices), pattern(depth + 1, choices)]),
        }
    }
    let tree = (0..3).fold(Term::App("w".into(), vec![Var(12); 70]), |half, _| app("f", [half.clone(), half]));
    let equation = (0..3u32, vec(0..7u32, 12), any::<bool>()).prop_map(move |(depth, choices, binds_all)| {
        let mut choices = choices.into_iter();
        let (a, b) = (pattern(depth, &mut choices), pattern(depth, &mut choices));
        if binds_all {
            Action::Unify(app("g", [Var(0), Var(0)]), app("g", [tree.clone(), pattern(0, &mut choices)]))
        } else {
            Action::Unify(a, b)
        }
    });
    let unify = prop_oneof![8 => equation, 1 => (0..12u32).prop_map(|var| Action::Unify(Var(12), Var(var)))];
    let all = Term::App("all".into(), (0..13).map(Var).collect());
    check_few(actions(unify, 12), |actions| run(actions, &all));
}

/// Variables 0 to 3 are made before the level, 4 to 9 inside it, and 10 is rigid there.
#[test]
fn levels_agree_with_a_search_of_the_environment() {
    let environment = Term::App("all".into(), (0..4).map(Var).collect());
    let free = |term: &Term| variables(term).into_iter().copied().collect::<HashSet<_>>();
    check((vec((0..11u32, terms(11)), 0..6), terms(11)), |(equations, ty)| {
        let (mut solver, mut model) = (Solver::new(), Model::default().unify(&Var(10), &parse("rigid")).unwrap());
        (0..4).for_each(|_| _ = solver.fresh());
        let level = solver.enter_level();
        (4..10).for_each(|_| _ = solver.fresh());
        assert_eq!(solver.rigid(None), Var(10));
        for (var, term) in &equations {
            let escapes = |model: &Model| model.resolve(&environment).subterms().any(|term| *term == parse("rigid"));
            let expected = model.clone().unify(&Var(*var), term).filter(|model| !escapes(model));
            assert_eq!(solver.unify(&Var(*var), term).is_ok(), expected.is_some());
            model = expected.unwrap_or(model);
        }
        solver.leave_level(level);

        let (scheme, resolved) = (solver.generalize(level, &ty), solver.resolve(&ty));
        let generic = &free(&resolved) - &free(&solver.resolve(&environment));
        assert_eq!(scheme.variables().copied().collect::<HashSet<_>>(), generic);
        let instance = solver.instantiate(&scheme);
        let [instance, original] = [instance, ty].map(|ty| solver.resolve(&app("both", [environment.clone(), ty])));
        assert!(canonical(&instance) == canonical(&original) && free(&instance).is_disjoint(&generic));
    });
}

#[test]
fn what_a_level_leaves_behind_is_not_generalised_by_the_next() {
    let mut solver = Solver::<Term>::new();
    let first = solver.enter_level();
    let (weak, _never_left) = (solver.fresh(), solver.enter_level());
    solver.leave_level(first);

    let second = solver.enter_level();
    let (own, rigid) = (solver.fresh(), solver.rigid(None));
    let error = solver.unify(&weak, &app("f", [rigid.clone()])).unwrap_err();
    assert!(matches!(&error.cause, Cause::Escape(escaped) if escaped.as_term() == Some(&rigid)));
    assert!(error.to_string().ends_with("the rigid variable Var(2) would escape its level"));
    solver.leave_level(second);
    assert!(solver.generalize(second, &app("f", [weak, own, Var(99)])).variables().eq(&[1]));
}

#[test]
fn errors_say_what_and_where() {
    let mut solver = Solver::new();
    solver.unify(&parse("X"), &parse("g(a,f(b))")).unwrap();
    let errors = solver.gather(&parse("h(X,Y,Y,f(a))"), &parse("h(g(b,f(Y)),Z,c,f(a,a))"), ()).unwrap_err();
    let found = errors.iter().map(|error| (canonical(error.left.as_term().unwrap()), error.path.clone()));
    assert_eq!(found.collect::<Vec<_>>(), [("a".into(), vec![0, 0]), ("b".into(), vec![2]), ("f(a)".into(), vec![3])]);

    let error = solver.unify(&parse("f(Y,Z)"), &parse("f(g(Z),Y)")).unwrap_err();
    assert!(matches!(error.cause, Cause::Cycle) && error.path == [1]);
    assert_eq!(
        error.clone().to_string(),
        r#"cannot unify Var(35) with App("g", [Var(35)]): the variable would have to contain itself"#
    );
    assert_eq!(format!("{solver:?}"), r#"{Var(33): App("g", [App("a", []), App("f", [App("b", [])])])}"#);
}
