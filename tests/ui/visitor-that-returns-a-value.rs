use polytypic::{Cases, Visitor};

struct Count;

impl<'a> Visitor<'a> for Count {
    type Output = usize;

    fn cases(cases: impl Cases<'a, Self>) -> impl Cases<'a, Self> {
        cases.on(|_, _: &String| 1)
    }
}

fn main() {}
