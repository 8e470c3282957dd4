use polytypic::Walk;

#[derive(Walk)]
struct Signature(usize);

#[derive(Walk)]
#[regular(id(usize))]
struct Function<'src>(&'src str, Signature);

fn main() {}
