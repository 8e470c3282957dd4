#[derive(polytypic::Walk)]
#[regular(layer = Layer)]
struct Tree(Vec<Tree>);

fn main() {}
