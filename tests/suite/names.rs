//! No spelling, and no clash of names, changes a result.
#![allow(clippy::upper_case_acronyms, non_upper_case_globals)]

use polytypic::{AsLeaf, Walk, prelude::*, unify};

#[derive(Regular, Clone, Debug, PartialEq)]
struct Both<L, R>(L, R);

#[derive(Regular, Clone, Debug, PartialEq)]
struct AtMost<T, const N: usize>(Vec<T>);

#[test]
fn a_name_in_capitals_may_be_a_type_or_a_constant() {
    const MAX: usize = 2;
    #[derive(Regular, Clone, Debug, PartialEq)]
    struct ID(u8);
    #[derive(Regular, Clone, Debug, PartialEq)]
    enum AST {
        Leaf,
        Tagged(Box<Both<ID, AST>>),
        Few(AtMost<AST, MAX>),
    }
    let tree = AST::Tagged(Box::new(Both(ID(7), AST::Few(AtMost(vec![AST::Leaf, AST::Leaf])))));
    let sum = tree.cata_ref(|layer| match layer {
        ASTRefF::Leaf => 1,
        ASTRefF::Tagged(Both(ID(id), below)) => id + below,
        ASTRefF::Few(AtMost(below)) => below.iter().sum(),
    });
    assert_eq!((sum, tree.size()), (9, 4));
    assert_eq!(tree.clone().cata(AST::inn), tree);
}

#[test]
fn a_constant_may_be_spelt_like_a_type() {
    const Width: usize = 2;
    #[derive(Regular)]
    struct Row(AtMost<u8, Width>, Vec<Row>);
    assert_eq!(Row(AtMost(vec![]), vec![Row(AtMost(vec![1]), vec![])]).size(), 2);
}

#[test]
fn an_argument_may_shadow_a_glob_import() {
    mod ast {
        #[derive(polytypic::Regular)]
        pub struct Drop(pub u8);
    }
    use ast::*;
    #[derive(Regular)]
    struct Statement(Both<Drop, Option<Box<Statement>>>);
    assert_eq!(Statement(Both(Drop(0), None)).size(), 1);
}

#[test]
fn a_type_of_the_users_may_have_a_standard_name() {
    #[derive(Regular)]
    struct String(Vec<Expr>);
    #[derive(Regular)]
    struct Literal(String);
    #[derive(Regular)]
    enum Expr {
        End,
        Text(Literal),
    }
    let deep = (0..50_000).fold(Expr::End, |inner, _| Expr::Text(Literal(String(vec![inner]))));
    assert_eq!(deep.size(), 50_001);
    deep.drop_deep();
}

#[test]
fn two_types_of_one_name_are_told_apart() {
    macro_rules! twins {
        () => {{
            #[derive(Regular, Clone, Debug, PartialEq)]
            struct Term(#[regular(ignore)] u32, Vec<Term>);
            type Outer = Term;
            let old = |line| Term(line, vec![]);
            {
                #[derive(Regular, Clone, Debug, PartialEq)]
                enum Term {
                    #[regular(var)]
                    Var(u32),
                    Old(Outer),
                    List(Vec<Term>),
                }
                let term = Term::List(vec![Term::Old(old(1)), Term::Old(old(2))]);
                assert_eq!(unify(&Term::Var(0), &term).unwrap().get(&0), Some(term));
            }
        }};
    }
    // From one macro call, they have the same line and column too.
    twins!();
}

#[derive(Regular)]
struct Position(u32);

#[derive(Regular)]
struct Span(Position, Position, Option<Box<Span>>);

#[test]
fn an_opaque_parameter_need_not_be_static_beside_other_derived_types() {
    #[derive(Regular)]
    #[regular(opaque(K))]
    enum Expr<K> {
        Name(K, Span),
        List(Vec<Self>),
    }
    fn size<K: Clone + PartialEq>(expr: &Expr<K>) -> usize {
        expr.size()
    }
    let name = String::from("a");
    assert_eq!(size(&Expr::List(vec![Expr::Name(name.as_str(), Span(Position(0), Position(1), None))])), 2);
}

#[test]
fn it_must_be_if_they_hold_terms_which_are_then_found() {
    #[derive(Clone, Debug, PartialEq)]
    struct Name;
    impl Walk for Name {
        type View = AsLeaf;
    }
    #[derive(Regular)]
    #[regular(opaque(K))]
    enum Expr<K> {
        Name(K),
        Block(Block),
    }
    #[derive(Regular)]
    struct Block(Vec<Expr<Name>>);
    assert_eq!(Expr::<Name>::Block(Block(vec![Expr::Name(Name), Expr::Name(Name)])).size(), 3);
}

/// Declares types of one name at one place, with the same text.
macro_rules! twins {
    ($($module:ident: $payload:ty),*) => {$(
        mod $module {
            type Payload<'a> = $payload;

            #[derive(polytypic::Regular)]
            pub struct Expr<'a>(pub Payload<'a>, pub Vec<Self>);
        }
    )*};
}

twins!(inner_twin: &'a str, outer_twin: super::inner_twin::Expr<'a>);

#[test]
fn twins_in_two_modules_are_told_apart() {
    let payload = || inner_twin::Expr("", vec![inner_twin::Expr("", vec![])]);
    assert_eq!(outer_twin::Expr(payload(), vec![outer_twin::Expr(payload(), vec![])]).size(), 2);
}

#[test]
#[allow(non_camel_case_types, non_upper_case_globals, dead_code)]
fn names_that_errors_and_long_matches_use_stay_the_users() {
    const result: u8 = 0;
    #[derive(Regular)]
    struct field_first_of_Pair;
    #[derive(Regular)]
    struct Pair {
        first: Long,
        second: field_first_of_Pair,
    }
    #[derive(Regular)]
    enum Long {
        End,
        Next(Box<Self>, u8, u8, u8, u8, u8, u8, u8, u8, u8, u8, u8, u8),
        Other(Box<Self>, u8, u8, u8, u8, u8, u8, u8, u8, u8, u8, u8, u8),
    }
    assert_eq!(Pair { first: Long::End, second: field_first_of_Pair }.clone_deep().first.size(), 1);
}
