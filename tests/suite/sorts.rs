//! Unification with variables of several sorts.

use polytypic::{
    Rule, Rules, Unifier, UnifyError, is_variant, match_pattern, prelude::*, unify, variables, variables_in,
};
use proptest::prelude::*;

use crate::support::{Model, Term, app, canonical, check};

#[derive(Regular, Clone, Debug, PartialEq)]
pub enum Type {
    #[regular(var)]
    Var(u32),
    Int,
    Function(Box<Type>, Box<Type>),
    Record(Box<Row>),
}

#[derive(Regular, Clone, Debug, PartialEq)]
pub enum Row {
    #[regular(var)]
    Var(u32),
    Empty,
    Extend(Entry, Box<Row>),
}

#[derive(Regular, Clone, Debug, PartialEq)]
pub struct Entry(pub bool, pub Type);

fn record(fields: Vec<(bool, Type)>, end: Row) -> Type {
    Type::Record(Box::new(
        fields.into_iter().rfold(end, |rest, (label, ty)| Row::Extend(Entry(label, ty), Box::new(rest))),
    ))
}

fn types() -> impl Strategy<Value = Type> + Clone {
    prop_oneof![4 => (0..3u32).prop_map(Type::Var), 1 => Just(Type::Int)].prop_recursive(3, 8, 2, |inner| {
        let fields = proptest::collection::vec((proptest::bool::weighted(0.9), inner.clone()), 0..3);
        let end = prop_oneof![4 => (0..3u32).prop_map(Row::Var), 1 => Just(Row::Empty)];
        prop_oneof![
            1 => (inner.clone(), inner).prop_map(|(a, b)| Type::Function(Box::new(a), Box::new(b))),
            4 => (fields, end).prop_map(|(fields, end)| record(fields, end)),
        ]
    })
}

fn encode(ty: &Type) -> Term {
    match ty {
        Type::Var(var) => Term::Var(2 * var),
        Type::Int => app("int", []),
        Type::Function(a, b) => app("function", [encode(a), encode(b)]),
        Type::Record(row) => app("record", [encode_row(row)]),
    }
}

fn encode_row(row: &Row) -> Term {
    match row {
        Row::Var(var) => Term::Var(2 * var + 1),
        Row::Empty => app("empty", []),
        Row::Extend(Entry(label, ty), rest) => app(&label.to_string(), [encode(ty), encode_row(rest)]),
    }
}

#[test]
fn agrees_with_one_sorted_unification_of_the_encoded_terms() {
    check(proptest::collection::vec((types(), types()), 1..5), |equations| {
        let (mut unifier, mut model) = (Unifier::new(), Model::default());
        for (a, b) in &equations {
            let (x, y) = (encode(a), encode(b));
            assert_eq!(
                unify(a, b).ok().map(|s| canonical(&encode(&s.apply(a)))),
                unify(&x, &y).ok().map(|s| canonical(&s.apply(&x)))
            );
            assert_eq!(match_pattern(a, b).map(|s| encode(&s.apply(a))), match_pattern(&x, &y).map(|s| s.apply(&x)));
            assert_eq!(is_variant(a, b), is_variant(&x, &y));

            let expected = model.clone().unify(&x, &y);
            assert_eq!(unifier.unifies(a, b), expected.is_some());
            model = expected.unwrap_or(model);
            assert_eq!(canonical(&encode(&unifier.resolve(a))), canonical(&model.resolve(&x)));
        }
    });
}

#[test]
fn each_sort_has_its_own_variables() {
    let (open, closed) = (record(vec![(true, Type::Var(0))], Row::Var(0)), record(vec![(true, Type::Int)], Row::Empty));
    let subst = unify(&open, &closed).unwrap();
    assert_eq!((subst.get(&0), subst.get_in::<Row>(&0), subst.len()), (Some(Type::Int), Some(Row::Empty), 2));
    let ty = record(vec![(true, Type::Var(1))], Row::Var(2));
    assert_eq!((variables(&ty), variables_in::<Row>(&ty)), (vec![&1], vec![&2]));
}

#[test]
fn the_occurs_check_crosses_sorts() {
    let inner = record(vec![], Row::Var(0));
    let Err(UnifyError::Cycle { var, term, .. }) = unify(&inner, &record(vec![(true, inner.clone())], Row::Empty))
    else {
        panic!()
    };
    assert_eq!((var.as_term(), var.downcast_ref()), (None, Some(&Row::Var(0))));
    assert_eq!(format!("{term:?}"), "Extend(Entry(true, Record(Var(0))), Empty)");
}

#[test]
fn snapshots_cover_every_sort() {
    let mut unifier = Unifier::<Type>::new();
    let (row, before) = (unifier.fresh_in::<Row>(), unifier.snapshot());
    unifier.unify_in(&row, &Row::Extend(Entry(true, Type::Int), Box::new(Row::Empty))).unwrap();
    unifier.unify(&Type::Var(9), &record(vec![], row.clone())).unwrap();
    assert_eq!(unifier.resolve(&Type::Var(9)), record(vec![(true, Type::Int)], Row::Empty));
    assert_eq!(*unifier.head(&Type::Var(9)), record(vec![], row.clone()));
    unifier.rollback_to(before);
    assert_eq!(unifier.resolve_in(&row), row);
}

#[test]
fn rules_bind_variables_of_every_sort() {
    let mut rules = Rules::new();
    rules.add(Rule::new(record(vec![(false, Type::Var(0))], Row::Var(0)), record(vec![], Row::Var(0)))).unwrap();
    let ty = record(vec![(false, Type::Int), (false, Type::Int), (true, Type::Int)], Row::Empty);
    assert_eq!(rules.normalize(&ty).unwrap(), record(vec![(true, Type::Int)], Row::Empty));
}
