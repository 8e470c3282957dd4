use polytypic::prelude::*;

mod other {
    #[derive(polytypic::Regular)]
    pub struct Tree;
}

#[derive(Regular)]
enum Tree {
    Old(Box<crate::other::Tree>),
    Fork(Vec<Tree>),
}

fn main() {}
