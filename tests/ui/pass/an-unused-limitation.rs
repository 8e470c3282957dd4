use polytypic::prelude::*;

#[derive(Regular)]
struct Callback(#[regular(opaque)] Box<dyn Fn()>, Vec<Callback>);

fn main() {
    assert_eq!(Callback(Box::new(|| ()), vec![]).size(), 1);
}
