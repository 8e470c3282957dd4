use polytypic::prelude::*;

#[derive(Regular)]
enum Tree {
    Leaf(String),
    Fork(Box<Tree>, Box<Tree>),
}

impl Drop for Tree {
    fn drop(&mut self) {}
}

fn main() {}
