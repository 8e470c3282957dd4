use polytypic::{AsText, Walk};

#[derive(Walk)]
struct Names(#[regular(with = AsText)] Vec<String>);

fn main() {}
