use std::collections::LinkedList;

use polytypic::prelude::*;

#[derive(Regular)]
struct Tree {
    children: LinkedList<Tree>,
}

fn main() {}
