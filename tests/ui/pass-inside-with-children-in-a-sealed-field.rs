use polytypic::{Pass, Regular};

#[derive(Regular)]
enum Expr {
    Lit(i32),
    Checked(#[regular(sealed)] Box<Expr>),
}

fn main() {
    let program = vec![Expr::Lit(1)];
    let _ = Pass::inside(&program).rewritten(|_: &Expr, _| None);
}
