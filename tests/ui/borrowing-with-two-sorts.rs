use polytypic::prelude::*;

#[derive(Regular)]
enum Type<'a> {
    #[regular(var)]
    Var(&'a str),
    Record(Row),
}

#[derive(Regular)]
enum Row {
    #[regular(var)]
    Var(u32),
}

fn main() {
    let _ = polytypic::unify(&Type::Var("a"), &Type::Record(Row::Var(0)));
}
