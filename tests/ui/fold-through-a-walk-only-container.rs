use polytypic::{Walk, prelude::*};

#[derive(Walk)]
struct Spanned<T>(u32, Box<T>);

#[derive(Regular)]
enum Expr {
    Zero,
    Next(Spanned<Expr>),
}

fn main() {
    Expr::Zero.cata(|_| ());
}
