//! Unification and what is built on it, against a Prolog system's answers and a naive model.

use std::{collections::HashSet, rc::Rc};

use polytypic::{
    Subst, Unifier, UnifyError, anti_unify, is_variant, match_pattern, prelude::*, rename_apart, unify, variables,
};
use proptest::prelude::*;

use crate::support::{Model, Term, Term::Var, app, canonical, check, parse, recorded_cases, terms};

#[test]
fn every_recorded_case() {
    for row in recorded_cases() {
        let (left, right, yes_no) = (parse(row[0]), parse(row[1]), |answer| if answer { "yes" } else { "no" });
        let mut next = 1_000_000..;
        let answers = [
            &unify(&left, &right).map_or("fail".into(), |subst| canonical(&subst.apply(&left))),
            yes_no(Unifier::rational().unifies(&left, &right)),
            yes_no(match_pattern(&left, &right).inspect(|subst| assert_eq!(subst.apply(&left), right)).is_some()),
            yes_no(is_variant(&left, &right)),
            &canonical(&anti_unify(&left, &right, || next.next().unwrap())),
        ];
        assert_eq!(answers, row[2..], "{row:?}");
    }
}

#[test]
fn a_unifier_unifies_and_is_idempotent() {
    check((terms(6), terms(6)), |(a, b)| match (unify(&a, &b), Model::default().unify(&a, &b)) {
        (Ok(subst), Some(model)) => {
            let unified = subst.apply(&a);
            assert_eq!((&subst.apply(&b), &subst.apply(&unified)), (&unified, &unified));
            assert_eq!(canonical(&unified), canonical(&model.resolve(&a)));
        }
        (Err(UnifyError::Clash { left, right, .. }), None) => {
            assert!(!left.as_term().unwrap().top_eq(right.as_term().unwrap()))
        }
        (Err(UnifyError::Cycle { var, term, .. }), None) => {
            assert!(term.as_term().unwrap().subterms().skip(1).any(|t| Some(t) == var.as_term()))
        }
        (ours, model) => panic!("{ours:?}, but the model says {}", model.is_some()),
    });
}

#[derive(Clone, Debug)]
enum Action {
    Bind(u32, Term),
    Unify(Vec<(Term, Term)>),
    Head(u32),
    Snapshot,
    Rollback(usize),
    Commit(usize),
}

#[test]
fn sequences_of_calls_agree_with_the_model() {
    const VARS: u32 = 16;
    let action = prop_oneof![
        8 => (0..VARS, terms(VARS)).prop_map(|(var, term)| Action::Bind(var, term)),
        3 => proptest::collection::vec((terms(VARS), terms(VARS)), 1..3).prop_map(Action::Unify),
        1 => (0..VARS).prop_map(Action::Head),
        3 => Just(Action::Snapshot),
        2 => (0..3usize).prop_map(Action::Rollback),
        1 => (0..3usize).prop_map(Action::Commit),
    ];
    let all = Term::App("all".into(), (0..VARS).map(Var).collect());
    check(proptest::collection::vec(action, 0..40), |actions| {
        let (mut unifier, mut model, mut open) = (Unifier::new(), Model::default(), Vec::new());
        for action in actions {
            let equations = match action.clone() {
                Action::Bind(var, term) => vec![(Var(var), term)],
                Action::Unify(equations) => equations,
                _ => Vec::new(),
            };
            let expected = equations.iter().try_fold(model.clone(), |model, (a, b)| model.unify(a, b));
            assert_eq!(unifier.unify_all(equations.iter().map(|(a, b)| (a, b))).is_ok(), expected.is_some());
            model = expected.unwrap_or(model);
            match action {
                Action::Snapshot => open.push((unifier.snapshot(), model.clone())),
                Action::Rollback(back) | Action::Commit(back) if back < open.len() => {
                    let (snapshot, then) = open.drain(open.len() - 1 - back..).next().unwrap();
                    match action {
                        Action::Rollback(_) => model = (unifier.rollback_to(snapshot), then).1,
                        _ => unifier.commit(snapshot),
                    }
                }
                Action::Head(var) => {
                    let head = unifier.head(&Var(var)).clone();
                    assert!(head.depth() <= 2);
                    assert_eq!(unifier.resolve(&head), unifier.resolve(&Var(var)));
                }
                _ => {}
            }
            assert_eq!(canonical(&unifier.resolve(&all)), canonical(&model.resolve(&all)));
        }
        assert_eq!(unifier.resolve(&all), unifier.into_subst().apply(&all));
    });
}

#[test]
fn a_rational_answer_resolves_exactly_when_it_is_finite() {
    check(proptest::collection::vec((0..5u32, terms(5)), 1..4), |equations| {
        let (mut rational, mut model) = (Unifier::rational(), Some(Model::default()));
        for (var, term) in &equations {
            if rational.unifies(&Var(*var), term) {
                model = model.and_then(|model| model.unify(&Var(*var), term));
            }
        }
        let all = Term::App("all".into(), (0..5).map(Var).collect());
        assert_eq!(
            rational.resolve(&all).ok().map(|t| canonical(&t)),
            model.map(|model| canonical(&model.resolve(&all)))
        );
    });
}

#[test]
fn composition_applies_one_after_the_other() {
    let substs = proptest::collection::vec((0..4u32, terms(4)), 0..4);
    check((substs.clone(), substs, terms(4)), |(first, second, term)| {
        let (first, second) = (Subst::from_iter(first), Subst::from_iter(second));
        assert_eq!(first.compose(&second).apply(&term), second.apply(&first.apply(&term)));
        let mut next = 100..;
        let renamed = rename_apart(&term, || next.next().unwrap());
        assert!(is_variant(&term, &renamed) && variables(&renamed).iter().all(|&&var| var >= 100));
    });
}

#[test]
fn variables_may_be_swapped() {
    assert_eq!(unify(&parse("f(X,Y)"), &parse("f(Y,X)")).unwrap().len(), 1);
}

#[test]
fn errors_show_the_subterms_and_where_they_are() {
    let mut unifier = Unifier::new();
    unifier.unify(&parse("X"), &parse("list(pair(Y,int))")).unwrap();
    let (first, second) = ((parse("Y"), parse("a")), (parse("f(b,list(g(Y)))"), parse("f(b,X)")));
    let Err(UnifyError::Clash { left, right, path, equation, .. }) =
        unifier.unify_all([(&first.0, &first.1), (&second.0, &second.1)])
    else {
        panic!()
    };
    assert_eq!((left.as_term(), right.as_term()), (Some(&parse("g(a)")), Some(&parse("pair(a,int)"))));
    assert_eq!((path, equation), (vec![1, 0], 1));
    assert_eq!(unifier.resolve(&parse("Y")), parse("Y"));
}

#[test]
fn a_snapshot_closed_by_an_older_one_does_nothing() {
    let mut unifier = Unifier::new();
    let (outer, inner) = (unifier.snapshot(), unifier.snapshot());
    unifier.rollback_to(outer);
    unifier.unify(&Var(0), &app("a", [])).unwrap();
    unifier.rollback_to(inner);
    assert_eq!(unifier.resolve(&Var(0)), app("a", []));
    assert_eq!(unifier.fresh(), Var(1), "a fresh variable is not one that has been seen");
}

#[test]
fn a_snapshot_of_another_unifier_does_nothing() {
    let (mut ours, mut theirs, a) = (Unifier::<Term>::new(), Unifier::new(), app("a", []));
    let (older, foreign, _own) = (ours.snapshot(), ours.snapshot(), [theirs.snapshot(), theirs.snapshot()]);
    theirs.unify(&Var(0), &a).unwrap();
    theirs.rollback_to(foreign);
    assert_eq!(theirs.resolve(&Var(0)), a);

    // A clone has the snapshots from before it, and no later ones.
    let mut clone = ours.clone();
    let (later, _own) = (ours.snapshot(), clone.snapshot());
    clone.unify(&Var(0), &a).unwrap();
    clone.rollback_to(later);
    assert_eq!(clone.resolve(&Var(0)), a);
    clone.rollback_to(older);
    assert_eq!(clone.resolve(&Var(0)), Var(0));
}

#[test]
fn a_long_error_prints_only_what_is_in_the_term() {
    #[derive(Regular, Debug)]
    enum Sum {
        #[regular(var)]
        Var(u8),
        Int(u32),
        Add(Box<Sum>, Box<Sum>),
    }
    impl std::fmt::Display for Sum {
        fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
            match self {
                Sum::Var(var) => write!(f, "?{var}"),
                Sum::Int(n) => write!(f, "{n}"),
                Sum::Add(a, b) => write!(f, "{a} + {b}"),
            }
        }
    }
    for length in [3, 150, 400] {
        let sum = (2..length).fold(Sum::Int(1), |sum, n| Sum::Add(Box::new(sum), Box::new(Sum::Int(n))));
        let sum = Sum::Add(Box::new(sum), Box::new(Sum::Var(0)));
        let Err(UnifyError::Clash { left, .. }) = unify(&sum, &Sum::Int(0)) else { panic!() };
        assert!(sum.to_string().starts_with(left.to_string().trim_end_matches('…')), "{left}");
        assert!(format!("{sum:?}").starts_with(format!("{left:?}").trim_end_matches('…')), "{left:?}");
        assert!(length > 200 || left.to_string().chars().count() >= sum.to_string().len().min(200));
    }
}

#[test]
fn nor_does_one_that_prints_a_shared_slice_out_of_order() {
    #[derive(Regular)]
    enum T {
        #[regular(var)]
        Var(u8),
        Int(u32),
        Let(Vec<T>, Rc<[T]>),
    }
    impl std::fmt::Display for T {
        fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
            match self {
                T::Var(var) => write!(f, "?{var}"),
                T::Int(n) => write!(f, "{n};"),
                T::Let(body, values) => values.iter().chain(body).try_for_each(|term| term.fmt(f)),
            }
        }
    }
    let small = || T::Let(vec![], [T::Int(0), T::Int(0)].into());
    let term = T::Let((0..2000).map(|_| small()).collect(), [T::Int(777), T::Int(888)].into());
    let Err(UnifyError::Clash { left, .. }) = unify(&term, &T::Int(0)) else { panic!() };
    assert!(term.to_string().starts_with(left.to_string().trim_end_matches('…')), "{left}");
}

#[test]
fn a_panic_changes_nothing() {
    #[derive(Clone, Debug)]
    struct Touchy;
    impl PartialEq for Touchy {
        fn eq(&self, _: &Self) -> bool {
            std::panic::resume_unwind(Box::new(()))
        }
    }
    #[derive(Regular, Debug, PartialEq)]
    enum T {
        #[regular(var)]
        Var(u8),
        End,
        Node(Box<T>, #[regular(opaque)] Touchy),
    }
    let mut unifier = Unifier::new();
    let attempt = || unifier.unify(&T::Node(Box::new(T::Var(0)), Touchy), &T::Node(Box::new(T::End), Touchy));
    assert!(std::panic::catch_unwind(std::panic::AssertUnwindSafe(attempt)).is_err());
    assert_eq!(unifier.resolve(&T::Var(0)), T::Var(0));
}

#[test]
fn ignored_fields_are_carried_and_the_left_one_wins() {
    #[derive(Regular, Clone, Debug, PartialEq)]
    enum T {
        #[regular(var)]
        Var(u8),
        At(#[regular(ignore)] u32),
    }
    let mut unifier = Unifier::new();
    unifier.unify_all([(&T::Var(0), &T::At(1)), (&T::Var(1), &T::At(2)), (&T::Var(2), &T::At(3))]).unwrap();
    unifier.unify(&T::Var(1), &T::Var(2)).unwrap();
    assert_eq!([0, 1, 2].map(|var| unifier.resolve(&T::Var(var))), [1, 2, 2].map(T::At));
}

#[test]
fn a_binding_keeps_its_ignored_fields_in_every_container() {
    use std::collections::{BTreeMap, HashMap};
    #[derive(Regular, Clone, Debug, PartialEq)]
    enum T {
        #[regular(var)]
        Var(u8),
        At(#[regular(ignore)] u32),
        List(#[regular(ignore)] u32, Vec<T>),
        Shared(#[regular(ignore)] u32, Rc<[T]>, Rc<[T]>),
        Sorted(#[regular(ignore)] u32, BTreeMap<u32, T>),
        Hashed(#[regular(ignore)] u32, HashMap<u32, T>),
    }
    let items = |line| (0..400).map(move |_| T::At(line));
    let containers: [&dyn Fn(u32) -> T; 4] = [
        &|line| T::List(line, items(line).collect()),
        &|line| Some(items(line).collect::<Rc<_>>()).map(|items| T::Shared(line, items.clone(), items)).unwrap(),
        &|line| T::Sorted(line, (0..).zip(items(line)).collect()),
        &|line| T::Hashed(line, (0..).zip(items(line)).collect()),
    ];
    for at in containers {
        let (mut unifier, x, y) = (Unifier::new(), T::Var(0), T::Var(1));
        unifier.unify_all([(&x, &at(1)), (&at(2), &x), (&x, &at(3)), (&y, &at(4))]).unwrap();
        assert_eq!(unifier.resolve(&x), at(1));
        unifier.unify(&y, &x).unwrap();
        assert_eq!(unifier.resolve(&x), at(4));
    }
}

#[derive(Regular, Clone, Debug)]
enum Shared {
    #[regular(var)]
    Var(u32),
    End,
    Pair(Rc<Shared>, Rc<Shared>),
}

fn doubled(bottom: Shared, times: u32) -> Shared {
    (0..times).fold(bottom, |half, _| {
        let half = Rc::new(half);
        Shared::Pair(half.clone(), half)
    })
}

/// The number of allocations in a term.
fn footprint(term: &Shared) -> usize {
    let (mut seen, mut pending) = (HashSet::new(), vec![term]);
    while let Some(term) = pending.pop() {
        pending.extend(term.children().filter(|&child| seen.insert(std::ptr::from_ref(child))));
    }
    seen.len()
}

#[test]
fn sharing_is_neither_unfolded_nor_lost() {
    let (open, ground) = (doubled(Shared::Var(0), 200), doubled(Shared::End, 200));
    let subst = unify(&open, &ground).unwrap();
    assert!(footprint(&subst.apply(&open)) <= 400);
    assert!(match_pattern(&open, &ground).is_some() && is_variant(&open, &doubled(Shared::Var(1), 200)));
    assert_eq!(variables(&open), [&0]);
    assert!(unify(&Shared::Var(0), &open).unwrap_err().to_string().len() < 500);

    let mut unifier = Unifier::new();
    (1..=200).for_each(|i| unifier.unify(&Shared::Var(i), &doubled(Shared::Var(i - 1), 1)).unwrap());
    assert!(footprint(&unifier.resolve(&Shared::Var(200))) <= 400);
}

#[test]
fn sharing_survives_one_substitution_after_another() {
    let pair = doubled(Shared::Var(0), 1);
    let term = (0..18).fold(Shared::End, |term, _| Subst::from_iter([(0, term)]).apply(&pair));
    assert!(term.size() == (1 << 19) - 1 && footprint(&term) < 500);
}

#[test]
fn an_exponential_answer_is_solved_and_printed_without_being_built() {
    let (n, twice) = (100, |var| app("f", [Var(var), Var(var)]));
    let left = (1..=n).map(Var).chain((0..n).map(|i| twice(1000 + i))).chain([Var(n)]);
    let right = (0..n).map(twice).chain((1..=n).map(|i| Var(1000 + i))).chain([Var(1000 + n)]);
    let subst = unify(&Term::App("h".into(), left.collect()), &Term::App("h".into(), right.collect())).unwrap();
    assert_eq!(subst.len(), 2 * n as usize + 1);
    assert_eq!(canonical(&subst.get(&2).unwrap()), "f(f(V0,V0),f(V0,V0))");
    assert!(format!("{subst:?}").len() < 250 * subst.len());
}

#[test]
fn patterns_over_a_type_without_variables() {
    use std::collections::HashMap;

    use polytypic::Open;

    #[derive(Regular, Clone, Debug, PartialEq)]
    enum Json {
        Number(f64),
        Text(String),
        Object(HashMap<String, Json>),
    }
    let object = |f: &dyn Fn(u8) -> Json| Json::Object((0..20).map(|key| (key.to_string(), f(key))).collect());
    let open = |json: &Json| {
        Open::from_template(json, |json| if let Json::Text(name) = json { name.parse::<u8>().ok() } else { None })
    };
    let (value, pattern) = (object(&|key| Json::Number(key.into())), open(&object(&|key| Json::Text(key.to_string()))));
    let found = match_pattern(&pattern, &Open::from(&value)).unwrap();
    assert!((0..20).all(|key| found.get(&key).unwrap().to_ground() == Some(Json::Number(key.into()))));
    assert_eq!((pattern.to_ground(), found.apply(&pattern).to_ground()), (None, Some(value.clone())));
    assert_eq!(unify(&pattern, &open(&value)).unwrap().apply(&pattern), open(&value));
    assert!(match_pattern(&open(&object(&|_| Json::Text("0".into()))), &open(&value)).is_none());
    assert_eq!(
        format!("{:?}", open(&Json::Object([("k".into(), Json::Text("7".into()))].into()))),
        r#"Object({"k": ?7})"#
    );
}
