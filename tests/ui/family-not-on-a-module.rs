#[polytypic::family]
struct Expr;

fn main() {}
