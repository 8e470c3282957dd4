//! The size and speed of the binary encoding beside postcard's, on a syntax tree.

mod common;

use divan::Bencher;
use polytypic::{Regular, generic};
use serde::{Deserialize, Serialize};

#[derive(Regular, Serialize, Deserialize)]
enum Expr {
    Number(i64),
    Bool(bool),
    Name(String),
    Not(Box<Expr>),
    Binary(Op, Box<Expr>, Box<Expr>),
    Call(String, Vec<Expr>),
}

#[derive(Regular, Serialize, Deserialize, Clone, Copy)]
enum Op {
    Add,
    Multiply,
    Less,
    And,
}

#[derive(Regular, Serialize, Deserialize)]
enum Stmt {
    Let { name: String, mutable: bool, value: Expr },
    If(Expr, Vec<Stmt>, Option<Vec<Stmt>>),
    Return(Option<Expr>),
}

struct Generator(u32);

impl Generator {
    fn choose(&mut self, count: usize) -> usize {
        self.0 = common::next(self.0);
        (self.0 >> 16) as usize % count
    }

    fn name(&mut self) -> String {
        ["i", "len", "total", "items", "predicate"][self.choose(5)].into()
    }

    fn expr(&mut self, depth: u32) -> Expr {
        match self.choose(if depth == 0 { 4 } else { 9 }) {
            0 => Expr::Number(self.choose(200) as i64),
            1 => Expr::Bool(self.choose(2) == 0),
            2 | 3 => Expr::Name(self.name()),
            4 => Expr::Not(Box::new(self.expr(depth - 1))),
            5 => Expr::Call(self.name(), (0..self.choose(4)).map(|_| self.expr(depth - 1)).collect()),
            _ => {
                let op = [Op::Add, Op::Multiply, Op::Less, Op::And][self.choose(4)];
                Expr::Binary(op, Box::new(self.expr(depth - 1)), Box::new(self.expr(depth - 1)))
            }
        }
    }

    fn block(&mut self, length: usize, depth: u32) -> Vec<Stmt> {
        let statement = |_| match self.choose(if depth == 0 { 4 } else { 5 }) {
            0 => Stmt::Return(Some(self.expr(3))),
            4 => Stmt::If(
                self.expr(2),
                self.block(3, depth - 1),
                (self.choose(2) == 0).then(|| self.block(2, depth - 1)),
            ),
            _ => Stmt::Let { name: self.name(), mutable: self.choose(3) == 0, value: self.expr(3) },
        };
        (0..length).map(statement).collect()
    }
}

fn program() -> Vec<Stmt> {
    Generator(1).block(1000, 3)
}

fn main() {
    let (ours, theirs) = (generic::encode(&program()).len(), postcard::to_allocvec(&program()).unwrap().len());
    println!(
        "encoded size: polytypic {ours} bytes, postcard {theirs} bytes, ratio {:.2}\n",
        ours as f64 / theirs as f64
    );
    divan::main();
}

mod encode {
    use super::*;

    #[divan::bench]
    fn polytypic(bencher: Bencher) {
        bencher.with_inputs(program).bench_local_refs(|program| generic::encode(program));
    }

    #[divan::bench]
    fn postcard(bencher: Bencher) {
        bencher.with_inputs(program).bench_local_refs(|program| ::postcard::to_allocvec(program));
    }
}

mod decode {
    use super::*;

    #[divan::bench]
    fn polytypic(bencher: Bencher) {
        let bytes = generic::encode(&program());
        bencher.bench_local(|| generic::decode::<Vec<Stmt>>(&bytes).unwrap());
    }

    #[divan::bench]
    fn postcard(bencher: Bencher) {
        let bytes = ::postcard::to_allocvec(&program()).unwrap();
        bencher.bench_local(|| ::postcard::from_bytes::<Vec<Stmt>>(&bytes).unwrap());
    }
}
