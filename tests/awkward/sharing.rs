//! What is behind `Rc` or `Arc` is not unfolded, on its way into unification and rewriting or out.

use std::{rc::Rc, sync::Arc};

use polytypic::{
    Open, Rule, Rules, Strategy, Subst, Unifier, UnifyError, is_variant, match_pattern, prelude::*, unify, variables,
};

use crate::{
    costs::peak,
    support::is_linear,
    support::parse,
    types::{Awkward, Shared, Sorted, Spanned, doubled},
};

/// Unfolded, these would never end.
fn exponential<T: Awkward>() {
    let [open, redexes, ground] = ["X", "g(g(a))", "a"].map(|bottom| doubled::<T>(bottom, 100));
    assert!(unify(&open, &ground).unwrap().apply(&open).pequal(&ground));
    assert!(match_pattern(&open, &ground).is_some() && is_variant(&open, &doubled("Y", 100)));
    assert!(unify(&redexes, &ground).unwrap_err().to_string().len() < 500);
    assert!(Open::<T, u8>::from(&ground).to_ground().unwrap().pequal(&ground));

    let (mut unifier, var) = (Unifier::new(), T::var(0));
    unifier.unify_all([(&var, &open), (&ground, &var)]).unwrap();
    assert!(unifier.clone().resolve(&var).pequal(&ground));

    for strategy in [Strategy::Innermost, Strategy::Outermost] {
        let mut rules = Rules::new().with_strategy(strategy);
        let tagged = |name, term: &T| T::app(name, vec![term.clone()]);
        rules.add(Rule::new(T::of(&parse("g(g(X))")), T::of(&parse("X")))).unwrap();
        rules.add(Rule::new(T::of(&parse("grow(X)")), open.clone())).unwrap();
        assert!(rules.normalize(&redexes).unwrap().pequal(&ground));
        assert!(rules.normalize(&T::of(&parse("grow(a)"))).unwrap().pequal(&ground));
        rules.add(Rule::new(tagged("fell", &open), T::of(&parse("X")))).unwrap();
        assert_eq!(rules.normalize(&tagged("fell", &ground)).unwrap().plain(), parse("a"));
    }
}

#[test]
fn through_a_wrapper() {
    exponential::<Spanned>();
}

#[test]
fn through_another_sort() {
    exponential::<Sorted>();
}

#[test]
fn through_helpers_and_slices() {
    exponential::<Shared>();
}

#[derive(Regular, Clone, Debug)]
enum Expr {
    #[regular(var)]
    Var(u32),
    Int(u8),
    Block(Rc<Block>),
}

#[derive(Regular, Debug)]
enum Block {
    Empty,
    Only(Expr),
    Both(Rc<Block>, Rc<Block>),
}

fn blocks(bottom: Block, times: usize) -> Rc<Block> {
    (0..times).fold(Rc::new(bottom), |half, _| Rc::new(Block::Both(half.clone(), half)))
}

#[test]
fn one_node_may_have_exponentially_many_children() {
    let [open, ground] = [Expr::Var(1), Expr::Int(1)].map(|bottom| Expr::Block(blocks(Block::Only(bottom), 40)));
    let mut unifier = Unifier::new();
    unifier.unify_all([(&Expr::Var(0), &open), (&Expr::Var(0), &ground)]).unwrap();
    let head = unifier.head(&Expr::Var(0)).clone();
    assert!(unifier.resolve(&head).pequal(&ground) && Rules::new().normalize(&open).unwrap().pequal(&open));
    assert_eq!(variables(&open), [&1]);

    let last = |n| {
        Expr::Block(Rc::new(Block::Both(blocks(Block::Only(Expr::Int(0)), 40), blocks(Block::Only(Expr::Int(n)), 0))))
    };
    assert!(matches!(unify(&last(1), &last(2)), Err(UnifyError::Clash { path, .. }) if path == [1 << 40]));
}

#[test]
fn a_helper_may_hold_no_terms() {
    #[derive(Regular, Clone, Debug)]
    enum Type {
        Int,
        Pair(Rc<Type>, Rc<Type>),
    }
    #[derive(Regular, Debug)]
    enum Borrowing<'a> {
        #[regular(var)]
        Var(&'a str),
        Null(Rc<Type>),
    }
    let null = || Borrowing::Null((0..100).fold(Rc::new(Type::Int), |half, _| Rc::new(Type::Pair(half.clone(), half))));
    assert!(unify(&Borrowing::Var("x"), &null()).unwrap().get(&"x").unwrap().pequal(&null()));

    let empty = Expr::Block(blocks(Block::Empty, 100));
    let (open, subst) = (Open::<Expr, u8>::from(&empty), unify(&Expr::Var(0), &empty).unwrap());
    assert!(
        subst.apply(&Expr::Var(0)).pequal(&empty) && open.to_ground().unwrap().pequal(&empty) && open == open.clone()
    );
}

fn wide<T: Awkward>() {
    is_linear(300, |n| {
        let tuple = |item: T| T::app("tuple", vec![item; n]);
        let (uses, shared) = (tuple(T::var(0)), tuple(tuple(T::app("a", vec![]))));
        let subst = unify(&T::var(0), &T::app(&"x".repeat(10 * n), vec![T::var(1); n])).unwrap();
        [
            peak(|| subst.apply(&uses)),
            peak(|| Subst::new().apply(&shared)),
            peak(|| unify(&T::var(0), &shared).unwrap().apply(&uses)),
            peak(|| Rules::new().normalize(&shared).unwrap()),
        ]
    });
}

#[test]
fn a_wide_node_is_built_once() {
    wide::<Spanned>();
    wide::<Shared>();
}

#[test]
fn a_large_leaf_is_built_once() {
    #[derive(Regular, Clone, Debug)]
    #[regular(opaque(S), bound = "S: Clone + PartialEq")]
    enum Term<S> {
        #[regular(var)]
        Var(u32),
        Text(S),
        List(Vec<Arc<Self>>),
    }
    is_linear(300, |n| {
        let subst = Subst::from_iter([(0, Term::Text("x".repeat(100 * n)))]);
        let uses = Term::List((0..n).map(|_| Arc::new(Term::Var(0))).collect());
        [peak(|| subst.apply(&uses))]
    });
}
