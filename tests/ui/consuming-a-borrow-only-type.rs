use polytypic::prelude::*;

#[derive(Regular)]
#[regular(borrow_only)]
struct Tree(Vec<Tree>);

fn main() {
    Tree(vec![]).cata(|_| ());
}
