use polytypic::prelude::*;

#[derive(Regular)]
enum Two {
    #[regular(var)]
    Var(String, u32),
}

#[derive(Regular)]
enum None {
    #[regular(var)]
    Hole,
}

fn main() {
    let _ = polytypic::unify(&None::Hole, &None::Hole);
}
