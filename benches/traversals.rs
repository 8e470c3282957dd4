//! Each traversal beside hand-written code and the peers. `benches/ratios.py` turns the times into ratios.
#![allow(clippy::redundant_closure, reason = "users pass closures, which are inlined more readily than functions")]

#[macro_use]
mod common;
#[path = "common/all_trees.rs"]
mod all_trees;

use std::hint::black_box;

use common::{tidily, trees::Seed};
use divan::Bencher;
use polytypic::prelude::*;

const NODES: [u32; 4] = [3, 1_000, 100_000, 1_000_000];

fn main() {
    divan::main();
}

/// A group of rivals, each a function from what `$input` makes of a size. What they return is dropped
/// off the clock. Only a `fresh` input is made anew for each call.
macro_rules! group {
    ($name:ident, $mode:ident $input:expr, $($rival:ident: $run:expr),*) => {
        mod $name {
            use super::*;
            $(
                #[divan::bench(args = NODES, sample_count = 15, max_time = 2)]
                fn $rival(bencher: Bencher, nodes: u32) {
                    group!(@$mode bencher, $input(nodes), $run)
                }
            )*
        }
    };
    (@fresh $bencher:ident, $input:expr, $run:expr) => {
        $bencher.with_inputs(|| tidily(|| $input)).bench_local_values($run)
    };
    (@kept $bencher:ident, $input:expr, $run:expr) => {{
        let (mut input, run) = (tidily(|| $input), $run);
        $bencher.with_inputs(|| tidily(|| ())).bench_local_values(|()| run(black_box(&mut input)))
    }};
}

macro_rules! benches {
    ($($language:ident)*) => {$(
        mod $language {
            use derive_visitor::{Drive, DriveMut, Event, visitor_enter_fn, visitor_fn_mut};
            use recursion::expand_and_collapse as refold;

            use super::*;
            use crate::all_trees::$language::{frames::*, *};

            fn tree(nodes: u32) -> Tree {
                by_hand::ana(Seed::new(nodes))
            }

            fn pair(nodes: u32) -> (Tree, Tree) {
                (tree(nodes), tree(nodes))
            }

            fn summing(sum: &mut i64) -> impl FnMut(&Tree) {
                |e| if let Expr::Lit(n) = e { *sum += n }
            }

            fn flip(e: &mut Tree) {
                if let Expr::Lit(n) = e { *n ^= 1 }
            }

            group!(cata_ref, kept tree,
                hand: |e: &mut Tree| by_hand::cata_ref(e),
                polytypic: |e: &mut Tree| e.cata_ref(|x| algebra_ref(x)),
                recursion: |e: &mut Tree| refold::<Frame, _, _>(&*e, |x| out_ref(x), |x| algebra(x)));
            group!(cata, fresh tree,
                hand: by_hand::cata,
                polytypic: |e: Tree| e.cata(|x| algebra(x)),
                recursion: |e: Tree| refold::<Frame, _, _>(e, |x| out(x), |x| algebra(x)));
            group!(ana, fresh Seed::new,
                hand: by_hand::ana,
                polytypic: |seed| Tree::ana(seed, |x| coalgebra(x)),
                recursion: |seed| refold::<Frame, _, _>(seed, |x| coalgebra(x), |x| inn(x)));
            group!(hylo, fresh Seed::new,
                hand: by_hand::hylo,
                polytypic: |seed| Tree::hylo(seed, |x| coalgebra(x), |x| algebra(x)),
                recursion: |seed| refold::<Frame, _, _>(seed, |x| coalgebra(x), |x| algebra(x)));
            group!(pmap, fresh tree,
                hand: |e: Tree| by_hand::pmap(e, &mut |n| n as f64),
                polytypic: |e: Tree| e.pmap(|n| n as f64),
                functor_derive: |e: Tree| e.fmap(|n| n as f64));
            group!(pmap_ref, kept tree,
                hand: |e: &mut Tree| by_hand::pmap_ref(e, &mut |&n| n as f64),
                polytypic: |e: &mut Tree| e.pmap_ref(|&n| n as f64));
            group!(pzip, fresh pair,
                hand: |(a, b): (Tree, Tree)| by_hand::pzip(a, b),
                polytypic: |(a, b): (Tree, Tree)| a.pzip(b));
            group!(walk, kept tree,
                hand: |e: &mut Tree| { let mut sum = 0; by_hand::walk(e, &mut summing(&mut sum)); sum },
                polytypic: |e: &mut Tree| { let mut sum = 0; e.walk(summing(&mut sum)); sum },
                derive_visitor: |e: &mut Tree| { let mut sum = 0; e.drive(&mut visitor_enter_fn(summing(&mut sum))); sum });
            group!(transform, kept tree,
                hand: |e: &mut Tree| by_hand::transform(e, &mut flip),
                polytypic: |e: &mut Tree| e.transform(flip),
                derive_visitor: |e: &mut Tree| e.drive_mut(&mut visitor_fn_mut(|e, event| if let Event::Exit = event { flip(e) })));
            group!(pequal, kept pair,
                hand: |(a, b): &mut (Tree, Tree)| a == b,
                polytypic: |(a, b): &mut (Tree, Tree)| a.pequal(b));
        }
    )*};
}

benches!(box5 vec5 box60 vec60);

/// `uniplate` wants a type without a bounded parameter, so it has one of its own, with the shape of `box5`.
mod plate5 {
    use super::*;
    use crate::common::trees::box5;

    #[derive(Clone, PartialEq, Eq, Regular, uniplate::Uniplate)]
    enum Expr {
        Lit(i64),
        U0(Box<Expr>),
        U1(Box<Expr>),
        B0(Box<Expr>, Box<Expr>),
        B1(Box<Expr>, Box<Expr>),
    }

    const NODES: [u32; 2] = [1_000, 100_000];

    fn tree(nodes: u32) -> Expr {
        Expr::ana(Seed::new(nodes), |seed| match box5::coalgebra(seed) {
            box5::ExprF::Lit(n) => ExprF::Lit(n),
            box5::ExprF::U0(a) => ExprF::U0(a),
            box5::ExprF::U1(a) => ExprF::U1(a),
            box5::ExprF::B0(a, b) => ExprF::B0(a, b),
            box5::ExprF::B1(a, b) => ExprF::B1(a, b),
        })
    }

    fn value(e: &Expr) -> i64 {
        if let Expr::Lit(n) = e { *n } else { 0 }
    }

    group!(walk, kept tree,
        polytypic: |e: &mut Expr| { let mut sum = 0; e.walk(|e: &Expr| sum += value(e)); sum },
        uniplate: |e: &mut Expr| ::uniplate::Uniplate::universe(e).iter().map(value).sum::<i64>());
    group!(transform, kept tree,
        polytypic: |e: &mut Expr| e.transform(|e| if let Expr::Lit(n) = e { *n ^= 1 }),
        uniplate: |e: &mut Expr| ::uniplate::Uniplate::transform(e, &|e| if let Expr::Lit(n) = e { Expr::Lit(n ^ 1) } else { e }));
}

#[polytypic::family]
mod two_sorts {
    #[derive(polytypic::Regular)]
    pub enum Expr {
        Lit(i64),
        Add(Box<Expr>, Box<Expr>),
        Block(Box<Stmt>),
    }

    #[derive(polytypic::Regular)]
    pub enum Stmt {
        Skip,
        Show(Box<Expr>),
        If(Box<Expr>, Box<Stmt>),
    }
}

mod family {
    use super::{two_sorts::*, *};
    use crate::common::trees::Shape;

    fn tree(nodes: u32) -> Expr {
        Expr::ana(
            Seed::new(nodes),
            |seed| match seed.shape(false).0 {
                Shape::Leaf(n) => ExprF::Lit(n),
                Shape::Unary(a) => ExprF::Block(a),
                Shape::Binary(a, b) => ExprF::Add(a, b),
                Shape::Many(_) => unreachable!(),
            },
            |seed: Seed| match seed.shape(false).0 {
                Shape::Unary(a) => StmtF::Show(a),
                Shape::Binary(a, b) => StmtF::If(a, b),
                _ => StmtF::Skip,
            },
        )
    }

    fn expr(e: &Expr) -> i64 {
        match e {
            Expr::Lit(n) => *n,
            Expr::Add(a, b) => expr(a).wrapping_mul(3) ^ expr(b),
            Expr::Block(s) => stmt(s).into(),
        }
    }

    fn stmt(s: &Stmt) -> u32 {
        match s {
            Stmt::Skip => 1,
            Stmt::Show(e) => expr(e) as u32,
            Stmt::If(e, s) => (expr(e) as u32).wrapping_mul(5) ^ stmt(s),
        }
    }

    group!(cata_ref, kept tree,
    hand: |e: &mut Expr| expr(e),
    polytypic: |e: &mut Expr| e.cata_ref(
        |layer: ExprRefF<'_, i64, u32>| match layer {
            ExprRefF::Lit(n) => *n,
            ExprRefF::Add(a, b) => a.wrapping_mul(3) ^ b,
            ExprRefF::Block(s) => s.into(),
        },
        |layer| match layer {
            StmtRefF::Skip => 1,
            StmtRefF::Show(e) => e as u32,
            StmtRefF::If(e, s) => (e as u32).wrapping_mul(5) ^ s,
        },
    ));
}
