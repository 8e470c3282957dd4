//! Visitors over a syntax tree of eight types, beside the `Visit` traits that a project would write or generate for it.

mod common;

use std::hint::black_box;

use common::{
    tidily,
    trees::{Seed, Shape},
};
use divan::Bencher;
use polytypic::{Cases, CasesMut, Visitor, VisitorMut, Walk};

const NODES: [u32; 2] = [2_000, 100_000];

fn main() {
    divan::main();
}

#[derive(Walk)]
struct Name(u32);

#[derive(Walk)]
struct Expr {
    span: (u32, u32),
    kind: ExprKind,
}

#[derive(Walk)]
enum ExprKind {
    Int(i64),
    Var(Name),
    Neg(Box<Expr>),
    Add(Box<Expr>, Box<Expr>),
    Call(Name, Vec<Expr>),
    Closure(Box<Function>),
    Block(Block),
}

#[derive(Walk)]
struct Function {
    parameters: Vec<Pattern>,
    body: Expr,
}

#[derive(Walk)]
struct Block(Vec<Statement>);

#[derive(Walk)]
enum Statement {
    Let(Pattern, Option<Type>, Expr),
    Do(Expr),
}

#[derive(Walk)]
enum Pattern {
    Bind(Name),
    Tuple(Vec<Pattern>),
}

#[derive(Walk)]
enum Type {
    Named(Name),
    List(Box<Type>),
}

fn expr(seed: Seed) -> Expr {
    let (shape, random) = seed.shape(true);
    let name = || Name(random % 64);
    let statement = |seed: Seed| match seed.1 >> 30 {
        0 => Statement::Do(expr(seed)),
        1 => Statement::Let(Pattern::Tuple(vec![Pattern::Bind(name()), Pattern::Bind(name())]), None, expr(seed)),
        _ => Statement::Let(Pattern::Bind(name()), Some(Type::List(Box::new(Type::Named(name())))), expr(seed)),
    };
    let kind = match (shape, random % 3 == 0) {
        (Shape::Leaf(n), true) => ExprKind::Int(n),
        (Shape::Leaf(_), false) => ExprKind::Var(name()),
        (Shape::Unary(a), true) => {
            ExprKind::Closure(Box::new(Function { parameters: vec![Pattern::Bind(name())], body: expr(a) }))
        }
        (Shape::Unary(a), false) => ExprKind::Neg(Box::new(expr(a))),
        (Shape::Binary(a, b), _) => ExprKind::Add(Box::new(expr(a)), Box::new(expr(b))),
        (Shape::Many(all), true) => ExprKind::Call(name(), all.into_iter().map(expr).collect()),
        (Shape::Many(all), false) => ExprKind::Block(Block(all.into_iter().map(statement).collect())),
    };
    Expr { span: (seed.0, random), kind }
}

/// A trait with a method for each type, and the functions that are its defaults.
macro_rules! by_hand {
    ($module:ident $($mut:ident)?) => {
        mod $module {
            use super::*;

            pub trait Visit: Sized {
                fn name(&mut self, _: &$($mut)? Name) {}
                fn expr(&mut self, x: &$($mut)? Expr) { expr(self, x) }
                fn function(&mut self, x: &$($mut)? Function) { function(self, x) }
                fn block(&mut self, x: &$($mut)? Block) { block(self, x) }
                fn statement(&mut self, x: &$($mut)? Statement) { statement(self, x) }
                fn pattern(&mut self, x: &$($mut)? Pattern) { pattern(self, x) }
                fn ty(&mut self, x: &$($mut)? Type) { ty(self, x) }
            }

            pub fn expr(v: &mut impl Visit, x: &$($mut)? Expr) {
                match &$($mut)? x.kind {
                    ExprKind::Int(_) => {}
                    ExprKind::Var(name) => v.name(name),
                    ExprKind::Neg(a) => v.expr(a),
                    ExprKind::Add(a, b) => { v.expr(a); v.expr(b) }
                    ExprKind::Call(name, all) => { v.name(name); for a in all { v.expr(a) } }
                    ExprKind::Closure(function) => v.function(function),
                    ExprKind::Block(block) => v.block(block),
                }
            }

            pub fn function(v: &mut impl Visit, x: &$($mut)? Function) {
                for parameter in &$($mut)? x.parameters { v.pattern(parameter) }
                v.expr(&$($mut)? x.body);
            }

            pub fn block(v: &mut impl Visit, x: &$($mut)? Block) {
                for statement in &$($mut)? x.0 { v.statement(statement) }
            }

            pub fn statement(v: &mut impl Visit, x: &$($mut)? Statement) {
                match x {
                    Statement::Let(pattern, ty, value) => {
                        v.pattern(pattern);
                        if let Some(ty) = ty { v.ty(ty) }
                        v.expr(value);
                    }
                    Statement::Do(value) => v.expr(value),
                }
            }

            pub fn pattern(v: &mut impl Visit, x: &$($mut)? Pattern) {
                match x {
                    Pattern::Bind(name) => v.name(name),
                    Pattern::Tuple(all) => for pattern in all { v.pattern(pattern) },
                }
            }

            pub fn ty(v: &mut impl Visit, x: &$($mut)? Type) {
                match x {
                    Type::Named(name) => v.name(name),
                    Type::List(item) => v.ty(item),
                }
            }
        }
    };
}

by_hand!(lent);
by_hand!(changed mut);

/// Counts the uses of names that are not in scope.
struct Scopes {
    /// A bit for each name.
    bound: u64,
    unbound: u32,
}

/// The cases of [`Scopes`], given how to go on inside each type.
macro_rules! scopes {
    ($expr:path, $function:path, $block:path, $pattern:path) => {
        fn expr(&mut self, x: &Expr) {
            match &x.kind {
                ExprKind::Var(name) => self.unbound += (!self.bound >> name.0 & 1) as u32,
                _ => $expr(self, x),
            }
        }

        fn function(&mut self, x: &Function) {
            let outer = self.bound;
            $function(self, x);
            self.bound = outer;
        }

        fn block(&mut self, x: &Block) {
            let outer = self.bound;
            $block(self, x);
            self.bound = outer;
        }

        fn pattern(&mut self, x: &Pattern) {
            match x {
                Pattern::Bind(name) => self.bound |= 1 << name.0,
                _ => $pattern(self, x),
            }
        }
    };
}

impl lent::Visit for Scopes {
    scopes!(lent::expr, lent::function, lent::block, lent::pattern);
}

impl Scopes {
    scopes!(Self::descend, Self::descend, Self::descend, Self::descend);
}

impl<'a> Visitor<'a> for Scopes {
    type Output = ();

    fn cases(cases: impl Cases<'a, Self>) -> impl Cases<'a, Self> {
        cases.on(Self::expr).on(Self::function).on(Self::block).on(Self::pattern)
    }
}

/// Changes each name by how many functions it is in, and leaves types alone.
struct Rename(u32);

impl changed::Visit for Rename {
    fn name(&mut self, name: &mut Name) {
        name.0 ^= self.0 % 64;
    }

    fn function(&mut self, x: &mut Function) {
        self.0 += 1;
        changed::function(self, x);
        self.0 -= 1;
    }

    fn ty(&mut self, _: &mut Type) {}
}

impl VisitorMut for Rename {
    type Output = ();

    fn cases(cases: impl CasesMut<Self>) -> impl CasesMut<Self> {
        cases.on(|this, name: &mut Name| name.0 ^= this.0 % 64).on(|_, _: &mut Type| ()).on(|this, x: &mut Function| {
            this.0 += 1;
            this.descend_mut(x);
            this.0 -= 1;
        })
    }
}

fn unbound(tree: &Expr, visit: impl FnOnce(&mut Scopes, &Expr)) -> u32 {
    let mut scopes = Scopes { bound: 0, unbound: 0 };
    visit(&mut scopes, tree);
    scopes.unbound
}

macro_rules! group {
    ($name:ident $(-> $result:ty)?, $hand:expr, $polytypic:expr) => {
        mod $name {
            use super::*;

            fn time(bencher: Bencher, nodes: u32, pass: impl Fn(&mut Expr) $(-> $result)?) {
                let [mut ours, mut theirs] = tidily(|| [nodes; 2].map(Seed::new).map(expr));
                assert!(pass(&mut ours) == $hand(&mut theirs) && ::polytypic::TopEq::pequal(&ours, &theirs));
                bencher.bench_local(|| pass(black_box(&mut ours)));
            }

            #[divan::bench(args = NODES, sample_count = 100)]
            fn hand(bencher: Bencher, nodes: u32) {
                time(bencher, nodes, $hand);
            }

            #[divan::bench(args = NODES, sample_count = 100)]
            fn polytypic(bencher: Bencher, nodes: u32) {
                time(bencher, nodes, $polytypic);
            }
        }
    };
}

group!(scopes -> u32, |e: &mut Expr| unbound(e, lent::Visit::expr), |e: &mut Expr| unbound(e, |scopes, e| scopes.visit(e)));
group!(rename, |e: &mut Expr| changed::Visit::expr(&mut Rename(0), e), |e: &mut Expr| Rename(0).visit_mut(e));
