use polytypic::prelude::*;

#[derive(Regular)]
enum Term {
    #[regular(var)]
    Var(f64),
}

fn main() {}
