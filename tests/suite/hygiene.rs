//! Inputs that have broken other derives. The strict lints are part of each test.
#![deny(warnings, unused_qualifications, unused_lifetimes, clippy::pedantic)]
#![forbid(unsafe_code, missing_docs)]

use std::marker::PhantomData;

use polytypic::prelude::*;

/// Spellings of a type's own name.
pub mod ast {
    use polytypic::Regular;

    /// A namesake.
    pub mod other {
        /// Not the tree below.
        #[derive(polytypic::Regular, Debug, PartialEq)]
        pub struct Tree(pub u8);
    }

    /// A tree.
    #[derive(Regular)]
    #[allow(unused_qualifications)]
    pub enum Tree<A> {
        /// A leaf.
        Leaf(A, other::Tree),
        /// Three spellings.
        Fork(Box<Self>, Box<Tree<A>>, Box<crate::hygiene::ast::Tree<A>>),
    }
}

#[test]
fn every_spelling_of_the_type_recurses_and_a_namesake_does_not() {
    let leaf = |n| Box::new(ast::Tree::Leaf(n, ast::other::Tree(10)));
    let sum = ast::Tree::Fork(leaf(1), leaf(2), leaf(3)).cata(|layer| match layer {
        ast::TreeF::Leaf(n, ast::other::Tree(m)) => n + m,
        ast::TreeF::Fork(a, b, c) => a + b + c,
    });
    assert_eq!(sum, 36);
}

#[test]
fn self_in_a_length_means_the_users_type() {
    #[derive(Regular)]
    enum Rope {
        Bytes([u8; Self::WIDTH]),
        Join(Box<[Self; Self::WIDTH]>),
    }
    impl Rope {
        const WIDTH: usize = 2;
    }
    let bytes = Rope::Join(Box::new([Rope::Bytes([1, 2]), Rope::Bytes([3, 4])])).cata(|layer| match layer {
        RopeF::Bytes(bytes) => bytes.to_vec(),
        RopeF::Join(halves) => halves.concat(),
    });
    assert_eq!(bytes, [1, 2, 3, 4]);
}

#[test]
fn types_from_macros_and_in_parentheses() {
    macro_rules! tree {
        ($name:ident, $payload:ty, $child:ty, $field:ident) => {
            #[derive(Regular)]
            #[allow(unused_parens)]
            struct $name<A> {
                $field: $payload,
                first: Option<$child>,
                rest: (Vec<(Self)>),
            }
        };
    }
    tree!(Tree, A, Box<Tree<A>>, value);
    let leaf = |value| Tree { value, first: None, rest: vec![] };
    let tree = Tree { value: 1, first: Some(Box::new(leaf(2))), rest: vec![leaf(3)] }.pmap(|n| n * 2);
    assert_eq!(tree.cata(|layer| layer.value + layer.first.unwrap_or(0) + layer.rest.iter().sum::<i32>()), 12);
}

#[test]
fn names_that_generated_code_might_use() {
    #[derive(Regular, Clone)]
    struct S(u8);
    #[derive(Regular)]
    enum Clash<'a, R, B, F> {
        Error { r#type: &'a str, f: F, layer: Box<Self> },
        Output(R, B, S),
        Param,
        Out,
        Code,
        View,
        Var,
        Layer,
    }
    let output = Clash::Output(1u8, 2u8, S(3));
    let clash = Clash::Error { r#type: "four", f: 5u8, layer: Box::new(output) }.pmap(usize::from);
    let sum = clash.cata_ref(|layer| match layer {
        ClashRefF::Error { r#type, f, layer } => r#type.len() + f + layer,
        ClashRefF::Output(r, b, s) => usize::from(r + b + s.0),
        _ => 0,
    });
    assert_eq!((sum, clash.size()), (15, 2));
}

#[allow(dead_code, non_camel_case_types, non_snake_case)]
mod shadowed {
    struct Result;
    struct Option;
    struct Vec;
    struct Box;
    struct Ok;
    struct Err;
    struct Some;
    struct None;
    struct usize;
    struct bool;
    trait Clone {}
    trait FnMut {}
    mod core {}

    #[derive(polytypic::Regular)]
    pub enum Tree<A, B> {
        #[regular(var)]
        Var(u8),
        Leaf(A, #[regular(ignore)] B),
        Fork(std::boxed::Box<[Self]>, std::option::Option<std::vec::Vec<Self>>),
    }
}

mod bare {
    #![no_implicit_prelude]

    #[::polytypic::family]
    pub mod inner {
        #[derive(::polytypic::Regular)]
        pub enum Even<A, B> {
            #[regular(var)]
            Var(u8),
            Zero(#[regular(opaque)] u8, B),
            Next(::std::boxed::Box<Odd<A, B>>),
        }

        #[derive(::polytypic::Regular)]
        pub struct Odd<A, B>(pub A, pub ::std::vec::Vec<Even<A, B>>);
    }

    #[derive(::polytypic::Regular)]
    pub struct Chain<'a>(pub &'a str, pub ::std::option::Option<::std::boxed::Box<Self>>);
}

#[test]
fn modules_without_the_usual_prelude() {
    use bare::inner::{Even, Odd};
    use shadowed::Tree;

    assert_eq!(Tree::Fork([Tree::Leaf(1, 2)].into(), Some(vec![Tree::Var(0)])).size(), 3);
    assert_eq!(Even::Next(Box::new(Odd(1, vec![Even::Zero(0, 2), Even::Var(0)]))).size(), 3);
    assert_eq!(bare::Chain("a", Some(Box::new(bare::Chain("b", None)))).size(), 2);
}

#[test]
fn a_path_to_the_library() {
    mod renamed {
        pub use polytypic as generic;
    }
    #[derive(Regular)]
    #[regular(crate = renamed::generic)]
    struct Tree(Box<[Tree]>);
    assert_eq!(Tree([Tree([].into())].into()).cata(|TreeF(below)| below.len()), 1);
}

#[test]
fn other_attributes() {
    #[derive(Regular, Default, Debug, PartialEq)]
    #[non_exhaustive]
    #[repr(u8)]
    enum Op {
        #[default]
        Nop = 3,
        #[deprecated]
        Old(Box<Op>) = 7,
        #[non_exhaustive]
        #[doc(alias = "sequence")]
        Then { first: Box<Op> } = 9,
    }
    let op = Op::inn(OpF::Then { first: Op::default() });
    assert_eq!((op.size(), op.children().next()), (2, Some(&Op::Nop)));
}

#[test]
fn private_fields_of_a_public_type() {
    mod library {
        #[derive(polytypic::Regular)]
        struct Secret(u8);
        #[derive(polytypic::Regular)]
        pub struct Tree {
            secret: Secret,
            pub below: Vec<Tree>,
        }
        pub fn leaf() -> Tree {
            Tree { secret: Secret(1), below: vec![] }
        }
    }
    assert_eq!(library::leaf().cata(|layer| layer.below.len()), 0);
}

#[test]
fn types_with_nothing_in_them() {
    #[derive(Regular)]
    enum Never {}
    #[derive(Regular, Debug, PartialEq)]
    struct Unit;
    struct Marker;
    #[derive(Regular)]
    struct Id<T>(u32, PhantomData<T>);
    #[derive(Regular)]
    struct Label<T: ?Sized>(PhantomData<fn() -> Box<T>>);

    assert_eq!(Unit.cata(|Unit| 1), 1);
    assert_eq!(Unit::inn(Unit.out()), Unit);
    assert!(Id::<Marker>(1, PhantomData).pequal(&Id(1, PhantomData)));
    assert_eq!(Id::<Marker>(1, PhantomData).pmap(|_| 'x').0, 1);
    assert_eq!(Label::<str>(PhantomData).size(), 1);
    let mut seen = 0;
    None::<Never>.walk(|_: &Never| seen += 1);
    assert_eq!(seen, 0);
}

macro_rules! huge {
    ($($variant:ident)*; $($field:ident)*) => {
        #[derive(Regular)]
        #[allow(clippy::large_enum_variant)]
        enum Huge<A> {
            Wide { $($field: Option<Box<Self>>,)* },
            $($variant(A, Box<Self>),)*
        }

        fn wide<A>() -> Huge<A> {
            Huge::Wide { $($field: None,)* }
        }
    };
}

include!("data/huge.rs");

#[test]
fn three_hundred_variants_and_forty_fields() {
    let huge = Huge::V299(1, Box::new(Huge::V0(2, Box::new(wide()))));
    assert_eq!(huge.size(), 3);
    assert!(huge.pmap(|n| n * 2).cata(Huge::inn).flatten().eq(&[2, 4]));
}
