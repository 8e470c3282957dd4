use polytypic::prelude::*;

struct Span;

#[derive(Regular)]
struct Tree<A>(A, Vec<Self>);

fn main() {
    let _ = Tree(Span, vec![]).size();
}
