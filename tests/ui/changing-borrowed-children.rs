use polytypic::prelude::*;

#[derive(Regular)]
struct Tree<'a>(Option<&'a Tree<'a>>);

fn main() {
    Tree(None).transform(|_| ());
}
