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

#[test]
fn a_constants_name_may_have_digits() {
    const MAX_2: usize = 2;
    const N2: usize = 2;
    #[derive(Regular)]
    struct X86_64(u8);
    #[derive(Regular)]
    enum Tree<A> {
        Leaf(A),
        Node(AtMost<Self, MAX_2>, AtMost<Self, { N2 }>),
        Tagged(Box<Both<X86_64, Self>>),
    }
    let tree = Tree::Tagged(Box::new(Both(X86_64(5), Tree::Node(AtMost(vec![Tree::Leaf(1)]), AtMost(vec![])))));
    let sum = tree.pmap(|n| n + 1).cata_ref(|layer| match layer {
        TreeRefF::Leaf(n) => *n,
        TreeRefF::Node(left, right) => left.0.into_iter().chain(right.0).sum(),
        TreeRefF::Tagged(Both(&X86_64(tag), below)) => tag + below,
    });
    assert_eq!(sum, 7);
}

#[test]
fn a_type_of_ones_own_called_pin_stays_in_the_layer() {
    use polytypic::reflect::describe;

    #[derive(Regular, Clone, Debug, PartialEq)]
    struct Pin<T>(u8, T);

    #[derive(Regular, Clone, Debug, PartialEq)]
    #[regular(derive(Debug, PartialEq))]
    enum Gate<A> {
        Input(Pin<Box<A>>),
        Not(Pin<Box<Self>>),
    }

    /// The standard one would ask for `Unpin`.
    fn depth<A>(gate: &Gate<A>) -> u8 {
        gate.cata_ref(|layer| if let GateRefF::Not(Pin(_, below)) = layer { below + 1 } else { 0 })
    }

    let gate = |n| Gate::Not(Pin(1, Box::new(Gate::Input(Pin(2, Box::new(n))))));
    assert_eq!(gate(3).out().fmap(|below| below.size()), GateF::Not(Pin(1, 1)));
    assert_eq!((gate(3).cata(Gate::inn).pmap(|n| n + 1), depth(&gate(3))), (gate(4), 1));
    assert!(describe::<Gate<u8>>().unwrap().functor().ends_with("(Pin @ Rec)"));
}

#[test]
fn the_standard_pin_disappears_under_either_spelling() {
    use std::pin::Pin;

    #[derive(Regular)]
    enum Task<A> {
        Done(A),
        Then(Pin<Box<Self>>, core::pin::Pin<Box<Self>>),
    }

    let task = Task::ana(2, |n| if n == 0 { TaskF::Done(1) } else { TaskF::Then(n - 1, n - 1) });
    let sum = task.cata(|layer| match layer {
        TaskF::Done(n) => n,
        TaskF::Then(first, second) => first + second,
    });
    assert_eq!(sum, 4);
}

#[allow(non_camel_case_types)]
mod raw {
    use polytypic::prelude::*;

    #[derive(Regular)]
    pub struct r#gen(pub super::Both<u8, u8>);

    #[polytypic::family]
    pub mod r#mod {
        #[derive(polytypic::Regular)]
        pub enum r#type<'s, r#in> {
            r#ref { r#as: &'s str, r#in: r#in },
            r#dyn(Vec<r#trait<'s, r#in>>),
        }

        #[derive(polytypic::Regular)]
        pub struct r#trait<'s, r#in>(pub r#type<'s, r#in>);
    }

    #[derive(Regular)]
    #[regular(arena, layer = r#box)]
    pub enum r#loop {
        r#break,
        r#continue(Box<Self>),
    }

    #[test]
    fn any_name_may_be_raw() {
        use r#mod::{r#trait, r#type};

        let ty = r#type::r#dyn(vec![r#trait(r#type::r#ref { r#as: "x", r#in: 1 })]);
        assert_eq!((r#gen(super::Both(1, 2)).size(), ty.size()), (1, 2));
        assert_eq!(r#loop::inn(r#box::r#continue(r#loop::r#break)).size(), 2);
    }
}

/// A constant turns a binding of its name into a pattern, even in another crate's macro.
#[allow(dead_code)]
mod constants {
    use polytypic::{AsText, prelude::*};

    macro_rules! constants {
        ($($name:ident)*) => { $(const $name: f64 = 0.0;)* };
    }
    constants!(a b c f g i k n x y cx this other target value state result node term field layer var id supply);

    #[derive(Regular)]
    #[regular(arena)]
    enum Gas<A> {
        #[regular(var)]
        Var(u32),
        Heat(#[regular(ignore)] u32, #[regular(with = AsText)] u8, A),
        Mix(Box<Self>),
    }

    #[polytypic::family]
    mod family {
        constants!(a b c f g k x y cx seed state layer);

        #[derive(polytypic::Regular)]
        pub struct Even(Option<Box<Odd>>);

        #[derive(polytypic::Regular)]
        pub struct Odd(Even);
    }

    #[test]
    fn generated_bindings_are_not_taken_for_them() {
        assert_eq!(Gas::Mix(Box::new(Gas::Heat(1, 2, k))).size(), 2);
    }
}

#[test]
fn a_reference_implies_its_bound_in_a_layer_that_lacks_it() {
    #[derive(Regular)]
    enum List<'a, T> {
        Nil,
        Cons(T, &'a Self),
    }

    #[polytypic::family]
    mod ast {
        #[derive(polytypic::Regular)]
        pub enum Expr<'a, T> {
            Lit(&'a T),
            Block(Vec<Stmt<'a, T>>),
        }

        #[derive(polytypic::Regular)]
        pub enum Stmt<'a, T> {
            Do(Expr<'a, T>),
        }
    }

    let block = ast::Expr::Block(vec![ast::Stmt::Do(ast::Expr::Lit(&1))]);
    assert_eq!((List::Cons(1, &List::Nil).size(), block.size()), (2, 2));
}

#[test]
fn types_with_a_lifetime_and_a_parameter_may_hold_each_other() {
    #[derive(Regular)]
    enum Pattern<'s, N> {
        Bind(N),
        Con(&'s str, Vec<Self>),
    }

    #[derive(Regular)]
    enum Expr<'s, N> {
        Var(N),
        Lam(Pattern<'s, N>, Box<Self>),
    }

    #[derive(Regular)]
    struct Stmt<'s, N>(Both<u8, Expr<'s, N>>);

    let name = String::from("Some");
    let stmt = Stmt(Both(0, Expr::Lam(Pattern::Con(&name, vec![Pattern::Bind(1)]), Box::new(Expr::Var(2)))));
    assert_eq!(stmt.pmap_ref(|n| n * 10).flatten().copied().collect::<Vec<_>>(), [10, 20]);
}
