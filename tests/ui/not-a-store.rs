use polytypic::{Walk, solve::StoreSolver};

#[derive(Walk)]
#[regular(id(usize))]
enum Ty {
    #[regular(var)]
    Var(char),
    List(usize),
}

struct Checker(StoreSolver<Ty, Vec<Ty>>);

fn main() {}
