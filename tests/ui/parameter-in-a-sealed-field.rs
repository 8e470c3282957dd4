use polytypic::prelude::*;

#[derive(Regular)]
struct Sorted<T>(#[regular(sealed)] Vec<T>);

fn main() {
    Sorted(vec![1, 2]).pmap(|n| -n);
}
