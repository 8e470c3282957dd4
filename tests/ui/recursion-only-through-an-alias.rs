use polytypic::prelude::*;

type Array = Vec<Value>;

#[derive(Regular)]
enum Value {
    Null,
    Array(Array),
}

fn main() {
    Value::Null.cata_ref(|layer| matches!(layer, ValueRefF::Null));
}
