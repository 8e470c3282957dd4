use polytypic::prelude::*;

use std::{cell::RefCell, sync::Arc};

#[derive(Regular)]
enum Type {
    Slot(Arc<RefCell<Slot>>),
    Link(Arc<RefCell<Type>>),
}

struct Slot(Option<Type>);

fn main() {}
