use polytypic::prelude::*;

#[derive(Regular)]
enum Tree {
    Leaf,
    Fork(Vec<Tree>),
}

fn main() {
    let _ = polytypic::unify(&Tree::Leaf, &Tree::Leaf);
}
