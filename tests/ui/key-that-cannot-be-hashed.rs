#[derive(polytypic::Regular)]
struct Tree {
    by_weight: std::collections::HashMap<f32, Self>,
}

fn main() {}
