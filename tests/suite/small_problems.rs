//! Small problems are solved without a graph. Nothing shows where that stops: at 16 variables, 64 parts or 256 steps.

use std::{collections::HashMap, rc::Rc};

use polytypic::{Subst, Unifier, match_pattern, prelude::*, unify};
use proptest::{collection::vec, prelude::*};

use crate::support::check;

/// Its derived `PartialEq` sees the lines, which unification ignores.
#[derive(Regular, Clone, Debug, PartialEq)]
enum Ty {
    #[regular(var)]
    Var(u8),
    Int(#[regular(ignore)] u8),
    List(#[regular(ignore)] u8, Rc<Ty>),
    Tuple(Vec<Ty>),
}

fn types(variables: u8) -> impl Strategy<Value = Ty> {
    prop_oneof![(0..variables).prop_map(Ty::Var), (0..9u8).prop_map(Ty::Int)].prop_recursive(3, 8, 3, |inner| {
        let list = (0..9u8, inner.clone()).prop_map(|(line, item)| Ty::List(line, item.into()));
        prop_oneof![list, vec(inner, 0..3).prop_map(Ty::Tuple)]
    })
}

/// From one part to a few hundred.
fn wide(variables: u8) -> impl Strategy<Value = Ty> {
    prop_oneof![vec(types(variables), 0..6), vec(types(variables), 0..30), vec(types(variables), 60..120)]
        .prop_map(Ty::Tuple)
}

/// A term, and bindings for some of its variables.
fn problems() -> impl Strategy<Value = (Ty, Vec<(u8, Ty)>)> {
    (1..24u8).prop_flat_map(|variables| (wide(variables), vec((0..variables, types(variables + 8)), 0..20)))
}

fn naive_apply(ty: &Ty, map: &HashMap<u8, Ty>) -> Ty {
    match ty {
        Ty::Var(var) => map.get(var).unwrap_or(ty).clone(),
        Ty::Int(_) => ty.clone(),
        Ty::List(line, item) => Ty::List(*line, naive_apply(item, map).into()),
        Ty::Tuple(items) => Ty::Tuple(items.iter().map(|item| naive_apply(item, map)).collect()),
    }
}

fn naive_match(pattern: &Ty, ty: &Ty, found: &mut HashMap<u8, Ty>) -> bool {
    match (pattern, ty) {
        (Ty::Var(var), _) => found.entry(*var).or_insert_with(|| ty.clone()).pequal(ty),
        (Ty::Int(_), Ty::Int(_)) => true,
        (Ty::List(_, a), Ty::List(_, b)) => naive_match(a, b, found),
        (Ty::Tuple(a), Ty::Tuple(b)) => a.len() == b.len() && a.iter().zip(b).all(|(a, b)| naive_match(a, b, found)),
        _ => false,
    }
}

fn assert_same(subst: &Subst<Ty>, mut map: HashMap<u8, Ty>) {
    map.retain(|&var, ty| *ty != Ty::Var(var));
    assert_eq!((subst.len(), subst.is_empty()), (map.len(), map.is_empty()));
    assert!((0..32).all(|var| subst.get(&var).as_ref() == map.get(&var)));
    assert_eq!(subst.iter().map(|(&var, ty)| (var, ty)).collect::<HashMap<_, _>>(), map);
}

#[test]
fn a_substitution_is_a_map() {
    check(problems(), |(ty, bindings)| {
        let (subst, map) = (Subst::from_iter(bindings.clone()), HashMap::from_iter(bindings));
        assert_eq!(subst.clone().apply(&ty), naive_apply(&ty, &map));
        assert_same(&subst, map);
    });
}

#[test]
fn matching_agrees_with_a_naive_matcher() {
    check((problems(), types(4)), |((pattern, bindings), other)| {
        let instance = naive_apply(&pattern, &HashMap::from_iter(bindings));
        let ending = |ty: &Ty, last| Ty::Tuple(vec![ty.clone(), last]);
        for (pattern, ty) in [(&pattern, &instance), (&ending(&pattern, Ty::Var(0)), &ending(&instance, other))] {
            let (ours, mut found) = (match_pattern(pattern, ty), HashMap::new());
            assert_eq!(ours.is_some(), naive_match(pattern, ty, &mut found));
            ours.inspect(|ours| assert_same(ours, found));
        }
    });
}

#[test]
fn unify_gives_the_very_answer_of_a_unifier() {
    let solved = std::cell::Cell::new(0);
    check((problems(), vec((0..24u8, types(32)), 0..4)), |((left, bindings), others)| {
        let right = naive_apply(&left, &HashMap::from_iter(bindings.into_iter().step_by(4)));
        let (left, mut unifier) = (naive_apply(&left, &HashMap::from_iter(others)), Unifier::new());
        let expected = unifier.unify(&left, &right).map(|()| unifier.into_subst());
        match (unify(&left, &right), expected) {
            (Ok(ours), Ok(expected)) => {
                assert_eq!(ours.iter().collect::<Vec<_>>(), expected.iter().collect::<Vec<_>>());
                solved.set(solved.get() + u32::from(!ours.is_empty()));
            }
            (ours, expected) => assert_eq!(format!("{ours:?}"), format!("{expected:?}")),
        }
    });
    assert!(solved.get() > 80, "{solved:?}");
}

#[test]
fn what_does_not_change_keeps_its_pointer_at_any_size() {
    for width in [0, 10, 56, 57, 58, 59, 60, 100] {
        let kept = Rc::new(Ty::Tuple(vec![Ty::Var(1); width]));
        let ty = Ty::Tuple(vec![Ty::List(0, kept.clone()), Ty::List(0, Ty::Var(0).into())]);
        let Ty::Tuple(items) = &Subst::from_iter([(0, Ty::Int(0))]).apply(&ty) else { panic!("{width}") };
        assert!(matches!(&items[..], [Ty::List(_, a), Ty::List(_, b)] if Rc::ptr_eq(a, &kept) && **b == Ty::Int(0)));
    }
}
