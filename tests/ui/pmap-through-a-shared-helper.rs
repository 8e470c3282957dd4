use polytypic::prelude::*;

#[derive(Regular)]
struct Tree<A>(A, Option<Link<A>>);

#[derive(Regular)]
struct Link<A>(std::rc::Rc<Tree<A>>);

fn main() {
    let _ = Tree(1, None).pmap(|n| n + 1);
}
