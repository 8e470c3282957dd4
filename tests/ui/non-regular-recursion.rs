use polytypic::prelude::*;

#[derive(Regular)]
enum Strange<A> {
    This(A),
    That(Box<Strange<(A, A)>>),
}

#[derive(Regular)]
enum Zigzag<A, B> {
    End(B),
    Turn(A, Box<Zigzag<B, A>>),
}

fn main() {}
