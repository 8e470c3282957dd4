use std::{path::Path, sync::Arc};

#[derive(polytypic::Regular)]
struct Module {
    file: Arc<Path>,
    imports: Vec<Self>,
}

fn main() {}
