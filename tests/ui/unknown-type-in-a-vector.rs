struct Label;

#[derive(polytypic::Regular)]
struct Tree {
    labels: Vec<Label>,
    children: Vec<Tree>,
}

fn main() {}
