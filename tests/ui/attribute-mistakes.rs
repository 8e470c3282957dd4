use polytypic::prelude::*;

struct Span;

#[derive(Regular)]
#[regular(ignore, param = B)]
enum Expr<A> {
    Both(#[regular(opaque, ignore)] Span),
    Misspelt(#[regular(opaqe)] Span),
    #[regular(opaque)]
    OnVariant(A),
    OnField(#[regular(var)] u32),
    Shaped(#[regular(shape = "Vec<")] Vec<Self>),
}

fn main() {}
