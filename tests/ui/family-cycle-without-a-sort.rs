#[polytypic::family(Expr)]
mod ast {
    use polytypic::Regular;

    #[derive(Regular)]
    pub struct Expr(Option<Box<Stmt>>);

    #[derive(Regular)]
    pub struct Stmt(Expr, Block);

    #[derive(Regular)]
    pub struct Block(Vec<Stmt>);
}

fn main() {}
