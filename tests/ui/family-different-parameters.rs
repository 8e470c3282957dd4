#[polytypic::family(Expr)]
mod ast {
    use polytypic::Regular;

    #[derive(Regular)]
    pub struct Expr<A>(A, Vec<Stmt<A>>);

    #[derive(Regular)]
    pub struct Stmt<B>(Expr<B>);
}

fn main() {}
