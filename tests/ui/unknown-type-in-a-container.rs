use polytypic::prelude::*;

struct Label;

#[derive(Regular)]
enum Expr<A> {
    Lit(A),
    Record(Vec<(Label, Self)>),
}

fn main() {}
