use polytypic::prelude::*;

#[derive(Regular)]
enum Expr<A> {
    Lazy(fn() -> Expr<A>),
    Test(Box<dyn Fn(A) -> bool>),
    Raw(*const Self),
    Hook(Box<dyn Fn()>),
}

fn main() {
    let _ = Expr::<u8>::Hook(Box::new(|| ())).size();
}
