//! The text form and the binary encoding.

use std::{
    collections::{BTreeMap, BTreeSet, HashMap},
    marker::PhantomData,
    rc::Rc,
};

use polytypic::{
    generic::{DecodeError, decode, encode, read, show},
    prelude::*,
};
use proptest::prelude::*;

use crate::support::{Expr, check, exprs};

#[derive(Regular, Clone, Debug, PartialEq)]
struct Everything {
    r#type: Expr<bool>,
    small: (u8, i8, char),
    large: (u64, i128, usize),
    floats: (f32, f64),
    text: Box<str>,
    odd: ((), (u16,), Unit, Braces),
    array: [Option<Rc<i16>>; 2],
    nothing: Vec<()>,
    tables: (BTreeSet<u8>, BTreeMap<String, Result<u8, Unit>>),
    #[regular(ignore)]
    line: u32,
}

#[derive(Regular, Clone, Debug, PartialEq)]
struct Unit;

#[derive(Regular, Clone, Debug, PartialEq)]
struct Braces {}

fn golden() -> Everything {
    Everything {
        r#type: Expr::Call {
            name: "f".into(),
            tag: Some(true),
            args: vec![(1, Expr::Add(Box::new(Expr::Nil), Box::new(Expr::Lit(false))))],
        },
        small: (200, -2, 'é'),
        large: (300, -65, 0),
        floats: (1.5, -1e-7),
        text: "a\"\n\u{7f}".into(),
        odd: ((), (5,), Unit, Braces {}),
        array: [None, Some(Rc::new(-1))],
        nothing: vec![(), ()],
        tables: ([2, 1].into(), [("k".into(), Err(Unit))].into()),
        line: 9,
    }
}

/// These were written by version 1, and every later release must read them.
const GOLDEN_TEXT: &str = r#"Everything { type: Call { name: "f", tag: Some(true), args: [(1, Add(Nil, Lit(false)))] }, small: (200, -2, 'é'), large: (300, -65, 0), floats: (1.5, -1e-7), text: "a\"\n\u{7f}", odd: ((), (5,), Unit, Braces), array: [None, Some(-1)], nothing: [(), ()], tables: ({1, 2}, {"k": Err(Unit)}), line: 9 }"#;
#[rustfmt::skip]
#[allow(clippy::unusual_byte_groupings)]
const GOLDEN_BYTES: &[u8] = &[
    1, 4,
    // Call, Some, true, 1 item, Add, Nil, Lit, false; None, Some; 2 items, each padded; 2 keys; 1 key, Err.
    0b11_1_1_010_1, 0b0_00_01_0_0_1, 0b011_0_0_011, 0b010_1_0000,
    1, b'f', 1, 200, 0xfe, 0xe9, 0x01, 0xac, 0x02, 0x81, 0x01, 0,
    0x00, 0x00, 0xc0, 0x3f, 0x48, 0xaf, 0xbc, 0x9a, 0xf2, 0xd7, 0x7a, 0xbe,
    4, b'a', b'"', b'\n', 0x7f, 5, 1, 1, 2, 1, b'k', 9,
];

#[test]
fn version_1_is_pinned() {
    assert_eq!((show(&golden()).as_str(), read(GOLDEN_TEXT)), (GOLDEN_TEXT, Ok(golden())));
    assert_eq!((&encode(&golden())[..], decode(GOLDEN_BYTES)), (GOLDEN_BYTES, Ok(golden())));
}

#[cfg(feature = "smallvec")]
#[path = "data/optional.rs"]
#[allow(dead_code)]
mod optional;

#[test]
#[cfg(feature = "smallvec")]
fn version_2_is_pinned_and_reads_what_any_build_wrote() {
    use optional::{RELEASED_WITH, WITH, WITHOUT, bare, full};
    assert_eq!(encode(&full()), WITH);
    assert_eq!([WITH, RELEASED_WITH, WITHOUT].map(decode), [Ok(full()), Ok(full()), Ok(bare())]);
    assert!((0..WITH.len()).all(|end| decode::<optional::Noted>(&WITH[..end]).is_err()));
}

fn values() -> impl Strategy<Value = Everything> {
    let scalars = any::<((u8, i8, char), (u64, i128, usize), (f32, f64), u32)>();
    let tables = any::<(BTreeSet<u8>, BTreeMap<u8, Option<u8>>)>();
    (exprs(), scalars, "(?s).{0,8}", tables).prop_map(|(e, (small, large, floats, line), text, (set, map))| {
        let map = map.into_iter().take(4).map(|(key, value)| (key.to_string(), value.ok_or(Unit))).collect();
        Everything {
            r#type: e.pmap(|n| n > 0),
            small,
            large,
            floats,
            text: text.into(),
            tables: (set, map),
            line,
            ..golden()
        }
    })
}

#[test]
fn show_is_debug_and_both_forms_round_trip() {
    check(values(), |value| {
        assert_eq!(show(&value), format!("{value:?}"));
        assert_eq!(read(&show(&value)).as_ref(), Ok(&value));
        assert_eq!(read(&format!("{value:#?}")).as_ref(), Ok(&value));
        assert_eq!(decode(&encode(&value)), Ok(value));
    });
}

#[test]
fn unusual_values_round_trip() {
    let floats: [f64; 4] = read(&show(&[f64::NAN, f64::NEG_INFINITY, -0.0, 1e300])).unwrap();
    assert_eq!(format!("{floats:?}"), "[NaN, -inf, -0.0, 1e300]");
    type Odd = (PhantomData<fn(&'static u8) -> Vec<(u8, u8)>>, HashMap<char, u128>);
    let odd: Odd = (PhantomData, [('\'', u128::MAX), ('"', 0)].into());
    assert_eq!(show(&odd), format!("{odd:?}"));
    assert_eq!((read(&show(&odd)), decode(&encode(&odd))), (Ok(odd.clone()), Ok(odd)));
}

#[test]
fn an_ignored_leaf_is_left_out_and_defaulted() {
    #[derive(Debug, Default, PartialEq)]
    struct Cache(Vec<(char, String)>);
    #[derive(Regular, Debug, PartialEq)]
    struct Node(#[regular(ignore)] Cache, u8);
    let (node, bare) = (Node(Cache(vec![(')', "]\",".into())]), 7), Node(Cache::default(), 7));
    assert_eq!(read(&show(&node)).as_ref(), Ok(&bare));
    assert_eq!(read(&format!("{node:#?}")).as_ref(), Ok(&bare));
    assert_eq!(decode(&encode(&node)), Ok(bare));
}

#[test]
fn read_says_what_it_expected_and_where() {
    let error = |text| read::<Expr<[char; 1]>>(text).unwrap_err().to_string();
    assert_eq!(error("Add(Nil,\r\n  Mul)"), "line 2, column 3: expected `Nil` or `Lit` or `Add` or `Call`");
    assert_eq!(error("Add(Nil Nil)"), "line 1, column 9: expected `,`");
    assert_eq!(error("Nil Nil"), "line 1, column 5: expected the end of the text");
    assert_eq!(error("Call { tag: None }"), "line 1, column 8: expected `name`");
    assert_eq!(error("Lit(['é', 'é'])"), "line 1, column 5: expected at most 1 items");
    assert_eq!(error("Lit(['ab'])"), "line 1, column 6: expected a `char`");
    assert_eq!(error("Lit(['\\u{d800}'])"), "line 1, column 7: expected an escape such as `\\n` or `\\u{e9}`");
    assert_eq!(read::<BTreeSet<u8>>("{1, 1}").unwrap_err().expected, "entries whose keys all differ");
}

#[test]
fn truncated_or_trailing_input_is_an_error() {
    assert!(
        (0..GOLDEN_BYTES.len()).all(|end| decode::<Everything>(&GOLDEN_BYTES[..end]) == Err(DecodeError::Truncated))
    );
    assert!(GOLDEN_TEXT.char_indices().all(|(end, _)| read::<Everything>(&GOLDEN_TEXT[..end]).is_err()));
    assert_eq!(decode::<Everything>(&[GOLDEN_BYTES, &[0]].concat()), Err(DecodeError::Trailing));
    assert_eq!(
        [&[1, 1, 0b1100_0000][..], &[1, 2, 0b1000_0000, 0]].map(decode::<bool>),
        [Err(DecodeError::Trailing); 2]
    );
    assert_eq!(decode::<()>(&[2, 0]), Err(DecodeError::UnknownVersion(2)));
}

#[test]
fn corrupt_input_is_an_error_or_another_value() {
    check(proptest::collection::vec((any::<prop::sample::Index>(), any::<u8>()), 1..4), |changes| {
        let (mut bytes, mut text) = (GOLDEN_BYTES.to_vec(), GOLDEN_TEXT.as_bytes().to_vec());
        for (index, byte) in changes {
            (*index.get_mut(&mut bytes), *index.get_mut(&mut text)) = (byte, byte);
        }
        if let Ok(value) = decode::<Everything>(&bytes) {
            assert_eq!(encode(&value).len(), bytes.len());
        }
        if let Ok(value) = read::<Everything>(&String::from_utf8_lossy(&text)) {
            assert_eq!(read(&show(&value)), Ok(value));
        }
    });
    assert_eq!(decode::<u16>(&[1, 0, 0x80, 0x80, 0x04]), Err(DecodeError::Invalid("u16")));
    assert_eq!(decode::<u16>(&[1, 0, 0x80, 0x00]), Err(DecodeError::Invalid("varint")));
    assert!(decode::<String>(&[1, 0, 1, 0xff]).is_err() && decode::<char>(&[1, 0, 0x80, 0xb0, 0x03]).is_err());
}

#[test]
fn what_the_input_cannot_back_is_refused() {
    let huge_count = [&[1, 16][..], &[0; 7], &[1], &[0xff; 8]].concat();
    assert_eq!(decode::<Vec<()>>(&huge_count), Err(DecodeError::Truncated));
    assert_eq!(decode::<Box<[(); 1 << 40]>>(&[1, 0]).err(), Some(DecodeError::Truncated));
    assert_eq!(decode::<String>(&[1, 0, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0x7f]), Err(DecodeError::Truncated));

    #[derive(Regular, Debug)]
    struct Loop(Box<Loop>, Box<Loop>);
    assert!(matches!(decode::<Loop>(&[1, 0]), Err(DecodeError::Invalid(_))));
}

#[test]
fn keys_that_differ_only_in_what_is_left_out_are_read_as_one() {
    use std::{
        collections::{BTreeMap, HashSet},
        net::{Ipv6Addr, SocketAddr, SocketAddrV6},
    };

    #[derive(Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
    struct Span(u32);
    #[derive(Regular, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
    struct Ident(char, #[regular(ignore)] Span);
    #[derive(Regular, Debug, PartialEq, Eq, PartialOrd, Ord)]
    struct Stored(char, #[regular(ignore)] u8);

    let x = |at| Ident('x', Span(at));
    let (uses, merged) = (HashSet::from([vec![x(1)], vec![x(2)]]), HashSet::from([vec![x(0)]]));
    assert_eq!((decode(&encode(&uses)).as_ref(), read(&show(&uses)).as_ref()), (Ok(&merged), Ok(&merged)));
    let (types, merged) = (BTreeMap::from([(x(1), 1u8), (x(2), 2)]), BTreeMap::from([(x(0), 2u8)]));
    assert_eq!((decode(&encode(&types)).as_ref(), read(&show(&types)).as_ref()), (Ok(&merged), Ok(&merged)));

    #[derive(Regular, Debug, PartialEq, Eq, PartialOrd, Ord)]
    struct Use(char, #[regular(opaque)] Span);
    #[derive(Regular, Debug, PartialEq)]
    struct Node(#[regular(ignore)] BTreeSet<Use>);

    let (node, merged) = (Node([Use('x', Span(1)), Use('x', Span(2))].into()), Node([Use('x', Span(0))].into()));
    assert_eq!((decode(&encode(&node)).as_ref(), read(&show(&node)).as_ref()), (Ok(&merged), Ok(&merged)));
    let peer = |flow| SocketAddr::from(SocketAddrV6::new(Ipv6Addr::LOCALHOST, 80, flow, 0));
    assert_eq!(read(&show(&BTreeSet::from([peer(1), peer(2)]))), Ok(BTreeSet::from([peer(0)])));

    // Nothing can explain a repeat of a key that is stored whole.
    assert!(decode::<BTreeSet<Stored>>(&encode(&vec![Stored('x', 1), Stored('x', 1)])).is_err());
    assert!(decode::<BTreeMap<u8, Ident>>(&encode(&vec![(1u8, x(1)), (1, x(2))])).is_err());
}

#[test]
fn a_system_time_is_read_as_wasm_prints_it() {
    let time = std::time::UNIX_EPOCH + std::time::Duration::from_millis(1500);
    assert_eq!((read("SystemTime(1.5s)"), read("SystemTime(\n    1.5s,\n)")), (Ok(time), Ok(time)));
}
