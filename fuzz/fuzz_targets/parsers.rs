//! Whatever `decode` or `read` accepts must survive being written and read again, and nothing may
//! panic or hang. Run it with `cargo +nightly fuzz run parsers`.

#![no_main]

use std::{
    collections::{BTreeMap, HashSet},
    marker::PhantomData,
    rc::Rc,
};

use polytypic::{Regular, drop_deep, generic};

#[derive(Regular)]
enum Value {
    U,
    I(u8, i64, u128),
    F(f32, f64),
    S(String, char, bool),
    Z(Vec<()>, Vec<Vec<[(); 2]>>, PhantomData<u8>),
    L(Rc<[Value]>),
    P { l: Box<Value>, r: Option<Box<(Value,)>> },
    M(BTreeMap<String, Value>, HashSet<i8>),
    C(#[regular(ignore)] Cache),
    N(Box<Never>),
}

#[derive(Debug, Default)]
struct Cache;

#[derive(Regular)]
struct Never(Box<Never>);

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let read = str::from_utf8(bytes).ok().and_then(|text| generic::read::<Value>(text).ok());
    for value in [generic::decode::<Value>(bytes).ok(), read].into_iter().flatten() {
        let copies: [Value; 2] =
            [generic::decode(&generic::encode(&value)).unwrap(), generic::read(&generic::show(&value)).unwrap()];
        assert!(copies.iter().all(|copy| generic::compare(copy, &value).is_eq()));
        drop_deep((value, copies));
    }
});
