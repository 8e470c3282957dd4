use polytypic::{Walk, store::Node};

#[derive(Walk)]
struct Pair(usize, usize);

fn check(_: impl Node) {}

fn main() {
    check(Pair(0, 1));
}
