//! A type whose `ignore` fields no build could look into when version 1 was fixed, as each kind of build writes it.

use std::{marker::PhantomData, pin::Pin};

use polytypic::Regular;
use serde_json::{Value, json};
use thin_vec::ThinVec;

/// Its own `Debug` is not what the derive prints.
#[derive(Regular, Default, PartialEq)]
pub struct Mark(u8);

impl std::fmt::Debug for Mark {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "#{}", self.0)
    }
}

#[derive(Regular, Debug, Default, PartialEq)]
pub struct Origin(u8, #[regular(opaque)] triomphe::Arc<u8>);

#[derive(Regular, Debug, Default, PartialEq)]
pub struct Annotated {
    #[regular(ignore)]
    marks: ThinVec<Mark>,
    #[regular(ignore)]
    json: Value,
    #[regular(ignore)]
    origin: Origin,
    #[regular(ignore)]
    always_written: Option<PhantomData<Value>>,
    last: u8,
}

pub fn full() -> Annotated {
    Annotated { marks: [Mark(1)].into(), json: json!({"a": [2]}), origin: Origin(3, 4.into()), ..bare() }
}

pub fn bare() -> Annotated {
    Annotated { origin: Origin(3, 0.into()), always_written: Some(PhantomData), last: 9, ..Annotated::default() }
}

/// What the release wrote for `full()`. A build without the features still does.
pub const RELEASED: &[u8] = &[1, 1, 0b1000_0000, 3, 9];
pub const RELEASED_TEXT: &str = r#"Annotated { marks: [#1], json: Object {"a": Array [Number(2)]}, origin: Origin(3, 4), always_written: Some(PhantomData<serde_json::value::Value>), last: 9 }"#;
/// Version 2. Four optional fields, with their bits and bytes; three bytes of shape; the contents.
pub const WITH: &[u8] = &[2, 4, 1, 3, 1, 0, 1, 16, 3, 0, 1, 0, 1, 0, 1, 1, 0, 0, 3, 85, 68, 144, 1, 1, 97, 4, 3, 4, 9];
pub const WITH_TEXT: &str = r#"Annotated { marks: [Mark(1)], json: Object {"a": Array [Number(2)]}, origin: Origin(3, 4), always_written: Some(PhantomData<serde_json::value::Value>), last: 9 }"#;

/// No feature is needed to look into this one.
#[derive(Regular, Debug, PartialEq)]
pub struct Pinned(#[regular(ignore)] pub Option<Pin<Box<u8>>>, pub u8);

pub const RELEASED_PINNED: &[u8] = &[1, 0, 9];
