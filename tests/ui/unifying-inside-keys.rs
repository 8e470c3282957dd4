use polytypic::prelude::*;

#[derive(Regular, PartialEq, Eq, PartialOrd, Ord)]
enum Type {
    #[regular(var)]
    Var(u32),
    Union(std::collections::BTreeSet<Type>),
}

fn main() {
    let _ = polytypic::unify(&Type::Var(0), &Type::Var(1));
}
