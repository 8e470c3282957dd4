use polytypic::{Regular, store::Arena};

#[derive(Regular)]
struct Tree(Vec<Tree>);

struct Trees(Arena<Tree>);

fn main() {}
