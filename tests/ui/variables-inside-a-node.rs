use std::ops::Deref;

use polytypic::{Walk, store::Store};

#[derive(Walk)]
#[regular(id(usize))]
enum Kind {
    #[regular(var)]
    Var(char),
    List(usize),
}

#[derive(Walk)]
#[regular(id(usize))]
struct Data(Kind, u8);

impl Store<Data> for Vec<Data> {
    fn node(&self, id: usize) -> impl Deref<Target = Data> {
        &self[id]
    }

    fn add(&mut self, node: Data) -> usize {
        self.push(node);
        self.len() - 1
    }
}

fn main() {
    let _ = Vec::<Data>::new().match_pattern(0, 0);
}
