use polytypic::prelude::*;

#[derive(Regular)]
struct Tree(u8, Vec<Tree>);

fn main() {
    Tree(1, vec![]).walk(|n: &u8| *n > 0);
}
