use polytypic::prelude::*;

#[derive(Clone, PartialEq, Debug)]
struct Symbol;

impl polytypic::Walk for Symbol {
    type View = polytypic::AsLeaf;
}

#[derive(Regular)]
struct Call {
    names: Vec<Symbol>,
}

fn main() {
    let call = Call { names: vec![] };
    let _ = polytypic::generic::compare(&call, &call);
}
