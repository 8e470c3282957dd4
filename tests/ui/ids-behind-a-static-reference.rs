use std::ops::Deref;

use polytypic::{Walk, store::Store};

#[derive(Walk)]
#[regular(id(usize))]
struct Tuple(&'static [usize]);

impl Store<Tuple> for Vec<Tuple> {
    fn node(&self, id: usize) -> impl Deref<Target = Tuple> {
        &self[id]
    }

    fn add(&mut self, node: Tuple) -> usize {
        self.push(node);
        self.len() - 1
    }
}

fn main() {
    let _ = vec![Tuple(&[])].rewritten(0, |_, _| None);
}
