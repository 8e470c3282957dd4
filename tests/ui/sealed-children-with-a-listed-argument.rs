use polytypic::prelude::*;

#[derive(Regular, Clone, PartialEq)]
struct Span(u32);

#[derive(Regular)]
enum Expr<A> {
    Lit(A),
    Call(Call),
}

#[derive(Regular)]
#[regular(opaque(Span))]
struct Call(#[regular(sealed)] Vec<Expr<Span>>);

fn main() {
    Expr::Lit(Span(0)).transform(|_| ());
}
