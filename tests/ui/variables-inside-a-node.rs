use std::ops::Deref;

use polytypic::{Walk, store::Store};

#[derive(Walk)]
#[regular(id(usize))]
enum Kind {
    #[regular(var)]
    Var(char),
    List(usize),
    Reference(Box<Kind>),
}

impl Store<Kind> for Vec<Kind> {
    fn node(&self, id: usize) -> impl Deref<Target = Kind> {
        &self[id]
    }

    fn add(&mut self, node: Kind) -> usize {
        self.push(node);
        self.len() - 1
    }
}

fn main() {
    let _ = Vec::<Kind>::new().match_pattern(0, 0);
}
