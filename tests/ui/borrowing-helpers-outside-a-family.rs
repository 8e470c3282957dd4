use polytypic::prelude::*;

#[derive(Regular)]
struct Expr<'a>(&'a str, Vec<Stmt<'a>>);

#[derive(Regular)]
struct Stmt<'a>(Expr<'a>);

fn main() {
    let _ = Expr("", vec![]).size();
}
