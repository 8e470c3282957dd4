use polytypic::prelude::*;

#[derive(Regular)]
struct Name(&'static str);

fn main() {
    let _ = polytypic::generic::read::<Name>("");
}
