//! The hash-consing arena, on types of many shapes.

use std::{collections::HashMap, rc::Rc};

use polytypic::{
    prelude::*,
    solve::StoreSolver,
    store::{Arena, Store},
};

use crate::{
    kinds::{Kind, Shipped, Tree},
    support::{Term, check, terms},
};

#[test]
fn ids_are_equal_just_if_trees_are() {
    fn tree(term: &Term) -> Tree {
        match term {
            Term::Var(var) => Tree::Var(*var),
            Term::App(name, args) => Tree::App(name.clone(), args.iter().map(tree).collect()),
        }
    }
    check((terms(2), terms(2)), |(a, b)| {
        let mut arena = Shipped::new();
        let (x, y) = (arena.intern(&tree(&a)), arena.intern(&tree(&b)));
        let distinct: std::collections::HashSet<_> = a.subterms().chain(b.subterms()).collect();
        assert_eq!((x == y, arena.of(&a), arena.len()), (a == b, x, distinct.len()));
        assert_eq!(arena.clone().tree(y), tree(&b));
    });
}

#[derive(Clone, Debug, PartialEq, Hash)]
struct Symbol(u8);

#[derive(Regular, Debug, PartialEq)]
#[regular(arena, opaque(Symbol))]
enum Expr<'src, A> {
    #[regular(var)]
    Hole(char),
    Lit(A),
    Named(Symbol, &'src str, #[regular(ignore)] u32),
    Shared(Rc<Self>, Rc<Self>),
    Record(HashMap<u8, Self>),
}

#[test]
fn floats_go_by_their_bits_and_ignored_fields_not_at_all() {
    let (source, mut arena) = (String::from("x"), Arena::new());
    let [zero, minus, nan, again] = [0.0, -0.0, f64::NAN, f64::NAN].map(|x| arena.intern(&Expr::Lit(x)));
    assert!(zero != minus && nan == again && matches!(arena.tree(minus), Expr::Lit(x) if x.is_sign_negative()));
    let [first, later, other] =
        [(1, 10), (1, 20), (2, 10)].map(|(n, line)| arena.intern(&Expr::Named(Symbol(n), &source, line)));
    assert!(first == later && first != other && arena.tree(later) == Expr::Named(Symbol(1), "x", 10));
}

#[test]
fn maps_are_equal_in_any_order() {
    let record = |last| {
        Expr::Record((0..40).map(|key| (key, if key == 39 { Expr::Hole(last) } else { Expr::Lit(key) })).collect())
    };
    let (mut arena, mut solver) = (Arena::new(), StoreSolver::new());
    let [a, again, b, hole] = [record('a'), record('a'), record('b'), Expr::Hole('a')].map(|tree| arena.intern(&tree));
    assert_eq!((a, arena.tree(a)), (again, record('a')));
    solver.unify(&mut arena, a, b).unwrap();
    assert_eq!((solver.resolve(&mut arena, a), solver.shallow(&arena, hole) == hole), (Ok(b), false));
}

#[test]
fn a_shared_tree_is_not_unfolded_either_way() {
    let tree = (0..200).fold(Rc::new(Expr::Lit(1)), |half, _| Rc::new(Expr::Shared(half.clone(), half)));
    let mut arena = Arena::new();
    let id = arena.intern(&*tree);
    assert!(arena.len() == 201 && arena.tree(id).pequal(&tree));
}

#[polytypic::family(Node)]
mod ast {
    #[derive(polytypic::Regular, Debug, PartialEq)]
    #[regular(arena)]
    pub enum Node {
        Lit(u8),
        Call(Box<Call>),
    }

    #[derive(polytypic::Regular, Debug, PartialEq)]
    pub struct Call {
        pub callee: Node,
        pub arguments: Arguments,
    }

    pub type Arguments = Box<[(String, Node)]>;
}

#[test]
fn a_family_is_interned_through_its_helpers() {
    use ast::*;
    let call = |n| Node::Call(Box::new(Call { callee: Node::Lit(n), arguments: [("x".into(), Node::Lit(n))].into() }));
    let mut arena = Arena::new();
    let id = arena.intern(&call(1));
    assert_eq!((arena.len(), arena.children(id).len()), (2, 2));
    let doubled =
        arena.rewritten(
            id,
            |arena, id| if let NodeF::Lit(n) = arena[id] { Some(arena.add(NodeF::Lit(2 * n))) } else { None },
        );
    assert_eq!(arena.tree(doubled.unwrap().unwrap()), call(2));
}

#[test]
fn a_hash_set_of_children_has_one_order() {
    #[derive(Regular, Debug)]
    #[regular(arena)]
    enum Type {
        Lit(u8),
        Union(std::collections::HashSet<Type>),
    }

    impl Eq for Type {}

    impl PartialEq for Type {
        fn eq(&self, other: &Self) -> bool {
            self.pequal(other)
        }
    }

    impl std::hash::Hash for Type {
        fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
            polytypic::generic::hash(self, state);
        }
    }

    let (union, mut arena) = (|| Type::Union((0..30).map(Type::Lit).collect()), Arena::new());
    let (first, again) = (arena.intern(&union()), arena.intern(&union()));
    assert_eq!((first, arena.tree(first)), (again, union()));
}
