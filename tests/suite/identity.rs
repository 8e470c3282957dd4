//! A type is the same type wherever it is, whichever of its arguments the declaration around it lists as leaves.

use std::rc::Rc;

use polytypic::{prelude::*, unify};

use crate::support::{self, COMPARED, is_linear};

#[derive(Regular, Debug, Clone, PartialEq)]
struct Span(u32);

#[derive(Regular, Debug, Clone, PartialEq)]
enum Expr<A> {
    Lit(A),
    Call(Call),
}

#[derive(Regular, Debug, Clone, PartialEq)]
#[regular(opaque(Span))]
struct Call(Span, Vec<Expr<Span>>, Rc<Expr<Span>>);

#[test]
fn every_operation_finds_the_children_in_a_helper_that_lists_their_argument() {
    let call = |n| Expr::Call(Call(Span(0), vec![Expr::Lit(Span(n))], Rc::new(Expr::Lit(Span(n)))));
    let term: Expr<Span> = call(1);
    let mut transformed = 0;
    term.clone().transform(|_| transformed += 1);
    let folded = term.fold_tree(|_, below: Vec<usize>| 1 + below.iter().sum::<usize>());
    assert_eq!([term.size(), term.subterms().count(), term.children().len() + 1, transformed, folded], [3; 5]);
    assert_eq!(term.map_children(|_| Expr::Lit(Span(2))), call(2));
    assert_eq!(term.rewritten(|node| matches!(node, Expr::Lit(_)).then_some(Expr::Lit(Span(2)))), Some(call(2)));
    assert!(term.top_eq(&call(2)));
}

#[test]
fn a_listed_leaf_may_be_the_argument_of_a_type_with_variables() {
    #[derive(Clone, PartialEq, Debug)]
    struct Symbol(u32);

    #[derive(Regular, Debug, PartialEq)]
    #[regular(opaque(S))]
    enum Term<S> {
        #[regular(var)]
        Var(u32),
        App(S, Vec<Self>),
    }

    #[derive(Regular, Debug, PartialEq)]
    #[regular(opaque(Symbol))]
    struct Clause(Symbol, Vec<Term<Symbol>>);

    let clause = |argument| Clause(Symbol(0), vec![Term::App(Symbol(1), vec![argument])]);
    let (open, closed) = (clause(Term::Var(0)), clause(Term::App(Symbol(2), vec![])));
    let mut terms = 0;
    open.walk(|_: &Term<Symbol>| terms += 1);
    assert_eq!(terms, 2);
    assert_eq!(unify(&open, &closed).unwrap().apply(&open), closed);
}

#[test]
fn two_types_may_list_each_other() {
    #[derive(Regular, Clone, PartialEq)]
    #[regular(opaque(Method))]
    struct Class(Vec<Method>);

    #[derive(Regular, Clone, PartialEq)]
    #[regular(opaque(Class))]
    struct Method(Vec<Class>);

    assert_eq!(Class(vec![Method(vec![Class(vec![])])]).size(), 1);
}

/// A wrapper around an enum whose variables are of a parameter, which has the `$bound`.
macro_rules! wrapped {
    ($($bound:path)?) => {
        #[derive(Regular, Debug)]
        #[regular(opaque(V))]
        struct Term<V $(: $bound)?>(#[regular(ignore)] u32, Box<Kind<V>>);

        #[derive(Regular, Debug)]
        #[regular(opaque(V))]
        enum Kind<V $(: $bound)?> {
            #[regular(var)]
            Var(V),
            Tuple(Vec<Term<V>>),
        }
    };
}

#[test]
fn generic_variables_in_a_wrapper_are_linear_if_they_are_declared_hash() {
    wrapped!(std::hash::Hash);
    let term = |kind| Term(0, Box::new(kind));
    is_linear(200, |count| {
        let variables = term(Kind::Tuple((0..count).map(|n| term(Kind::Var(support::Symbol(n)))).collect()));
        let units = term(Kind::Tuple((0..count).map(|_| term(Kind::Tuple(vec![]))).collect()));
        assert!(unify(&variables, &units).is_ok());
        [COMPARED.take() + count as u64]
    });
}

/// This is why the derive cannot add that bound.
#[test]
fn without_that_bound_they_need_not_be_hash() {
    wrapped!();
    let term = |kind| Term(0, Box::new(kind));
    let (variable, unit) = (term(Kind::Var(0.5)), term(Kind::Tuple(vec![])));
    assert!(unify(&variable, &unit).unwrap().apply(&variable).pequal(&unit));
}
