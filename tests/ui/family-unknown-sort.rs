#[polytypic::family(Expr)]
mod ast {
    use polytypic::Regular;

    #[derive(Regular)]
    pub struct Exp(Vec<Exp>);
}

fn main() {}
