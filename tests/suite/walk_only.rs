//! `#[derive(Walk)]` gives what `Regular` does, apart from layers and parameters, and the two mix.

use std::{collections::BTreeMap, rc::Rc};

use polytypic::{
    Walk, drop_deep,
    generic::{decode, encode, read, show},
    prelude::*,
    unify,
};

/// The same language, with either derive on its helpers.
macro_rules! language {
    ($name:ident, $derive:path) => {
        mod $name {
            use super::*;

            #[derive(Regular, Debug, PartialEq)]
            pub enum Expr {
                #[regular(var)]
                Var(u32),
                Not(Box<Expr>),
                Call(Box<Call>),
                Block(Spanned<Vec<Stmt>>),
            }

            #[derive($derive, Debug, PartialEq)]
            pub struct Call {
                pub name: String,
                #[regular(ignore)]
                pub line: u32,
                pub arguments: BTreeMap<String, Expr>,
            }

            #[derive($derive, Debug, PartialEq)]
            pub enum Stmt {
                Pass,
                Break,
                Eval(Rc<Expr>),
                Loop(Vec<Stmt>),
            }

            #[derive($derive, Debug, PartialEq)]
            pub struct Spanned<T>(pub u8, pub T);

            pub fn call(line: u32, argument: Expr) -> Expr {
                Expr::Call(Box::new(Call { name: "f".into(), line, arguments: [("x".into(), argument)].into() }))
            }

            pub fn program(inner: Expr) -> Expr {
                let body = Stmt::Loop(vec![Stmt::Break, Stmt::Eval(Rc::new(call(7, inner)))]);
                Expr::Not(Box::new(Expr::Block(Spanned(1, vec![Stmt::Pass, body]))))
            }
        }
    };
}

language!(full, Regular);
language!(light, Walk);

#[test]
fn helpers_are_stored_and_printed_alike_with_either_derive() {
    let (full, light) = (full::program(full::Expr::Var(3)), light::program(light::Expr::Var(3)));
    assert_eq!(encode(&light), encode(&full));
    assert_eq!(show(&light).to_string(), format!("{full:?}"));
    assert_eq!(decode::<light::Expr>(&encode(&full)).unwrap(), light);
    assert_eq!(read::<light::Expr>(&format!("{full:?}")).unwrap(), light);
}

#[test]
fn children_are_found_changed_and_unified_through_helpers() {
    use light::{Expr, call, program};
    let mut term = program(Expr::Var(0));
    assert_eq!(term.size(), 4);
    let solution = unify(&term, &program(call(1, Expr::Var(1)))).unwrap();
    assert_eq!(solution.get(&0), Some(call(1, Expr::Var(1))));
    term.walk_mut(|var: &mut Expr| {
        if let Expr::Var(n) = var {
            *n += 5;
        }
    });
    assert_eq!(term.clone_deep(), program(Expr::Var(5)));
    // To a fold, a helper is a payload.
    assert_eq!(term.cata_ref(|layer| if let light::ExprRefF::Not(below) = layer { below + 1 } else { 0 }), 1);
}

#[test]
fn a_type_with_only_the_walk_has_children_and_variables() {
    #[derive(Walk, Debug, PartialEq)]
    enum Type<'a, A> {
        #[regular(var)]
        Var(&'a str),
        Named(A),
        Tuple(Vec<Self>),
    }
    let (pattern, known) = (Type::Tuple(vec![Type::Var("a")]), Type::Tuple(vec![Type::Named(1)]));
    assert_eq!(pattern.size(), 2);
    assert_eq!(unify(&pattern, &known).unwrap().apply(&pattern), known);
}

#[test]
fn a_deep_term_is_freed_through_a_generic_helper() {
    #[derive(Regular)]
    enum Tree<A> {
        Leaf(A),
        Note(Chain<A>),
        Pair(Box<Self>, Box<Self>),
    }
    #[derive(Walk)]
    struct Chain<A>(Option<Box<Chain<A>>>, A);

    let deep = || (0..100_000).fold(Chain(None, 0), |rest, n| Chain(Some(Box::new(rest)), n));
    let run = move || {
        let chain = deep();
        assert_eq!(chain.depth(), 100_001);
        drop_deep(chain);
        // The fold fails at the leaf, and frees the other child.
        let tree = Tree::Pair(Box::new(Tree::Leaf(0)), Box::new(Tree::Note(deep())));
        assert_eq!(tree.try_cata(|_| Err::<(), _>("stop")), Err("stop"));
    };
    crate::support::on_a_small_stack(run);
}

#[test]
fn a_long_run_of_fields_keeps_its_order_around_marks() {
    #[derive(Walk, Debug, PartialEq)]
    struct Wide(u8, u8, u8, u8, u8, u8, u8, Vec<Wide>, u8, #[regular(ignore)] u8, String, u8);

    let wide = |inside, mark, last| Wide(0, 1, 2, 3, 4, 5, 6, inside, 7, mark, "text".into(), last);
    let mut term = wide(vec![], 8, 9);
    let mut seen = Vec::new();
    term.walk_mut(|n: &mut u8| seen.push(*n));
    assert_eq!(seen, (0..10).collect::<Vec<_>>());
    assert!(term.pequal(&wide(vec![], 0, 9)) && !term.pequal(&wide(vec![], 8, 0)));
    assert_eq!(wide(vec![term], 1, 2).map_children(|_| wide(vec![], 3, 4)), wide(vec![wide(vec![], 3, 4)], 1, 2));
}
