//! With `arbitrary_precision` a number is its text, and may be too long or too large for a float.

use polytypic::{
    generic::{Trie, compare, decode, encode, read, show},
    prelude::*,
};
use serde_json::Value;

/// In order. Those that have one value are not equal, and go by their spelling.
const ASCENDING: &str = "-1e401 -1e400 -100000000000000000001 -99999999999999999999 -1.55 -1.5 -1e-400 0 -0.0 0.0 1e-401 \
    1e-400 0.1 0.10000000000000000001 1 1.0 1.00 99999999999999999999 100000000000000000001 99999999999999999999999 \
    1e23 1e400 1.1e400 2e400 1e401";

#[test]
fn numbers_are_ordered_by_value_and_the_order_agrees_with_equality() {
    let numbers: Vec<Value> = ASCENDING.split(' ').map(|text| text.parse().unwrap()).collect();
    let mut indices = Trie::new();
    for (i, x) in numbers.iter().enumerate() {
        for (j, y) in numbers.iter().enumerate() {
            assert_eq!((compare(x, y), x.pequal(y)), (i.cmp(&j), i == j), "{x} and {y}");
        }
        assert_eq!(decode(&encode(x)).as_ref(), Ok(x));
        assert_eq!(read(&show(x)).as_ref(), Ok(x));
        assert_eq!(indices.insert(x.clone(), i), None);
    }
}
