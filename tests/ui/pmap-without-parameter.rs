use polytypic::prelude::*;

#[derive(Regular)]
struct Tree(u8, Vec<Tree>);

fn main() {
    let _ = Tree(1, vec![]).pmap(|n| n);
}
