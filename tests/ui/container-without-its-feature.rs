use polytypic::prelude::*;

/// Stands for `indexmap`'s, in a build without the feature.
struct IndexMap<K, V>(K, Vec<V>);

#[derive(Regular)]
struct Object {
    members: IndexMap<String, Object>,
}

fn main() {}
