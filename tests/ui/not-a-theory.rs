use polytypic::{Regular, solve::Solver};

#[derive(Regular)]
enum Type {
    #[regular(var)]
    Var(u32),
    List(Box<Type>),
}

struct Rules;

fn check(_: Solver<Type, Rules>) {}

fn main() {}
