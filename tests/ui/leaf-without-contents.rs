use polytypic::prelude::*;

struct Handle;

#[derive(Regular)]
struct Tree(#[regular(opaque)] Handle, Vec<Tree>);

fn main() {
    let tree = Tree(Handle, vec![]);
    let _ = polytypic::generic::encode(&tree);
}
