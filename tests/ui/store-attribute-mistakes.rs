use polytypic::{Regular, Walk};

#[derive(Regular)]
#[regular(arena)]
struct Flat(u8);

#[derive(Walk)]
#[regular(arena, id = u8, sealed, with = polytypic::AsText)]
struct Node(#[regular(id(u8), with(u8 = polytypic::AsText))] u8);

fn main() {}
