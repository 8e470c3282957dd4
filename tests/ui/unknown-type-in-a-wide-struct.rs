struct Span;

#[derive(polytypic::Walk)]
struct Wide(Span, u8, u8, u8, u8, u8, u8, u8, String, #[regular(ignore)] u8, Vec<Wide>);

fn main() {}
