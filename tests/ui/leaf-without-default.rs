use polytypic::prelude::*;

struct Handle;

#[derive(Regular)]
struct Tree(#[regular(ignore)] Handle, Vec<Tree>);

fn main() {
    let _ = polytypic::generic::decode::<Tree>(&[]);
}
