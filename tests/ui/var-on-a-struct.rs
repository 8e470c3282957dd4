use polytypic::prelude::*;

#[derive(Regular)]
#[regular(var)]
struct Var(u32);

fn main() {}
