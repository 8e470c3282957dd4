use polytypic::prelude::*;

#[derive(Regular)]
enum Term {
    #[regular(var)]
    Named(String),
    #[regular(var)]
    Fresh(u32),
}

fn main() {}
