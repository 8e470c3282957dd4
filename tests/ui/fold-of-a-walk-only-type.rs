use polytypic::{Walk, prelude::*};

#[derive(Walk)]
struct Tree(Vec<Tree>);

fn main() {
    Tree(vec![]).cata(|_| ());
}
