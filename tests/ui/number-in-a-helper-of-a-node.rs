use std::ops::Deref;

use polytypic::{Walk, store::Store};

type TyId = usize;

#[derive(Walk)]
struct Length(usize);

#[derive(Walk)]
#[regular(id(TyId))]
struct Array(TyId, Length);

impl Store<Array> for Vec<Array> {
    fn node(&self, id: usize) -> impl Deref<Target = Array> {
        &self[id]
    }

    fn add(&mut self, node: Array) -> usize {
        self.push(node);
        self.len() - 1
    }
}

fn main() {
    let _ = Vec::<Array>::new().children(0);
}
