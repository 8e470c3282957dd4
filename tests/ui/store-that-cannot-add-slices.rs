use std::ops::Deref;

use polytypic::{Walk, store::Store};

#[derive(Walk)]
#[regular(id(usize))]
struct Tuple<'a>(&'a [usize]);

impl<'a> Store<Tuple<'a>> for Vec<Tuple<'a>> {
    fn node(&self, id: usize) -> impl Deref<Target = Tuple<'a>> {
        &self[id]
    }

    fn add(&mut self, node: Tuple<'a>) -> usize {
        self.push(node);
        self.len() - 1
    }
}

fn main() {
    let _ = vec![Tuple(&[])].rewritten(0, |_, _| None);
}
