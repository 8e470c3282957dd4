use polytypic::prelude::*;

struct Span;

#[derive(Regular)]
enum Expr {
    Lit(i32, Span),
    Neg(Box<Expr>),
}

fn main() {
    let _ = Expr::Lit(1, Span).size();
}
