use polytypic::prelude::*;

trait Key {
    type Hash;
}

struct Digest;

impl Key for u8 {
    type Hash = Digest;
}

#[derive(Regular)]
#[regular(opaque(K))]
enum Policy<K: Key> {
    Signed(K),
    Hashed(K::Hash),
}

fn main() {
    let _ = Policy::Signed(1u8).size();
}
