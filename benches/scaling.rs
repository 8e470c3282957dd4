//! How the cost of a fold grows with the number of nodes, for shapes that trouble a growing stack.
//!
//! Under callgrind, `--toggle-collect='*measured*'` counts the instructions of the fold alone.

mod common;

use common::trees::{Seed, vec5::*};
use divan::Bencher;
use polytypic::{drop_deep, prelude::*};

const NODES: [u32; 2] = [100_000, 1_000_000];

fn main() {
    divan::main();
}

#[inline(never)]
fn measured(e: &Tree) -> (i64, usize) {
    (e.cata_ref(algebra_ref), e.size())
}

fn bench(bencher: Bencher, e: Tree) {
    bencher.bench_local(|| measured(&e));
    drop_deep(e);
}

#[divan::bench(args = NODES, sample_count = 5, sample_size = 1)]
fn bushy(bencher: Bencher, nodes: u32) {
    bench(bencher, by_hand::ana(Seed::new(nodes)));
}

#[divan::bench(args = NODES, sample_count = 5, sample_size = 1)]
fn chain(bencher: Bencher, nodes: u32) {
    bench(bencher, (1..nodes).fold(Expr::Lit(0), |below, _| Expr::U0(Box::new(below))));
}

/// A wide node at each of 2,000 depths, on a stack so small that it grows among them.
#[divan::bench(args = NODES, sample_count = 5, sample_size = 1)]
fn wide_where_the_stack_grows(bencher: Bencher, nodes: u32) {
    const LEVELS: u32 = 2_000;
    let level = |below, _| Expr::V0((1..nodes / LEVELS).map(|_| Expr::Lit(1)).chain([below]).collect());
    let e = (0..LEVELS).fold(Expr::Lit(0), level);
    let small = || std::thread::Builder::new().stack_size(128 << 10);
    bencher.bench_local(|| {
        std::thread::scope(|scope| small().spawn_scoped(scope, || measured(&e)).unwrap().join().unwrap())
    });
    drop_deep(e);
}
