use polytypic::prelude::*;

type Entries<K, V> = std::collections::BTreeMap<K, V>;

#[derive(Regular)]
struct Map<K, V>(Entries<K, V>);

fn main() {}
