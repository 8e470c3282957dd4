use polytypic::prelude::*;

type Lent = &'static Tree;

#[derive(Regular)]
struct Tree {
    parent: Option<Lent>,
}

fn main() {
    Tree { parent: None }.walk_mut(|_: &mut u8| ());
}
