use polytypic::{Regular, solve::Solver};

#[derive(Regular)]
enum Type {
    #[regular(var)]
    Var(u32),
    List(Box<Type>),
}

struct Rules;

struct Checker {
    solver: Solver<Type, Rules>,
}

fn main() {}
