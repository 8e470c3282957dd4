use polytypic::prelude::*;

#[derive(Regular)]
struct Sorted(u8, #[regular(sealed)] Vec<Sorted>);

fn main() {
    Sorted(0, vec![]).transform(|node| node.0 += 1);
}
