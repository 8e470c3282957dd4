use polytypic::Walk;

#[derive(Walk)]
struct Signature<'src>(&'src str, usize);

#[derive(Walk)]
#[regular(id(usize))]
struct Function<'src>(Signature<'src>);

fn main() {}
