use polytypic::prelude::*;

type Forest<A> = Vec<Tree<A>>;

#[derive(Regular)]
struct Tree<A>(A, Forest<A>);

fn main() {
    let _ = Tree(1, vec![]).pmap(|n| n + 1);
}
