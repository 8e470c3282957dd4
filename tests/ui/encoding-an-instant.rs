use polytypic::Regular;

#[derive(Regular)]
struct Event(std::time::Instant);

fn main() {
    polytypic::generic::encode(&Event(std::time::Instant::now()));
}
