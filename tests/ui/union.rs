use polytypic::prelude::*;

#[derive(Regular)]
union Bits {
    int: u32,
    float: f32,
}

fn main() {}
