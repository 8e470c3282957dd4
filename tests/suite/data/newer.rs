//! A type whose `ignore` fields no build could look into when version 1 was fixed.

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
pub struct Origin(u8, #[regular(ignore)] triomphe::Arc<u8>);

/// It is `Walk` only if its parameter is.
#[derive(Regular, Debug, PartialEq)]
pub struct Note<T>(u8, #[regular(ignore)] T);

#[derive(Regular, Debug, Default, PartialEq)]
pub struct Annotated {
    #[regular(ignore)]
    marks: ThinVec<Mark>,
    #[regular(ignore)]
    json: Value,
    #[regular(ignore)]
    origin: Origin,
    #[regular(ignore)]
    pinned: Option<Note<Pin<Box<u8>>>>,
    #[regular(ignore)]
    always_written: Option<PhantomData<Value>>,
    last: u8,
}

pub fn full() -> Annotated {
    let pinned = Some(Note(5, Box::pin(6)));
    Annotated { pinned, marks: [Mark(1)].into(), json: json!({"a": [2]}), origin: Origin(3, 4.into()), ..bare() }
}

pub fn bare() -> Annotated {
    Annotated { origin: Origin(3, 0.into()), always_written: Some(PhantomData), last: 9, ..Annotated::default() }
}

/// What the release wrote for `full()`, as every build still does.
pub const RELEASED: &[u8] = &[1, 1, 0b1000_0000, 3, 9];
pub const RELEASED_TEXT: &str = r#"Annotated { marks: [#1], json: Object {"a": Array [Number(2)]}, origin: Origin(3, 4), pinned: Some(Note(5, 6)), always_written: Some(PhantomData<serde_json::value::Value>), last: 9 }"#;

#[derive(Regular, Debug, Default, PartialEq)]
pub struct Inner(pub u8, #[regular(opaque)] pub ThinVec<u8>);

/// A marked field inside an ignored one is left out too, so that builds agree.
#[derive(Regular, Debug, PartialEq)]
pub struct Outer(#[regular(ignore)] pub Inner);

pub const OUTER: &[u8] = &[1, 0, 3];
