#[derive(polytypic::Walk)]
struct Row {
    cells: (u8, u8, u8, u8, u8, u8, u8, u8, u8, u8, u8, u8, u8),
}

fn main() {}
