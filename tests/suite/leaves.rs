//! Standard values and marked fields, in the generic functions.

use std::{
    any::TypeId,
    cmp::Ordering,
    collections::{BTreeMap, BTreeSet},
    ffi::{CString, OsString},
    fmt::{self, Debug},
    net::{IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr},
    num::{NonZero, Wrapping},
    ops::{Range, RangeInclusive},
    path::PathBuf,
    time::{Duration, Instant, SystemTime, UNIX_EPOCH},
};

use polytypic::{AsLeaf, Walk, generic::*, prelude::*};

#[derive(Regular, Clone, Debug, PartialEq)]
enum Standard {
    Numbers(NonZero<u8>, NonZero<i64>, Wrapping<i16>, Ordering),
    Ranges(Range<i8>, RangeInclusive<usize>, Range<char>, RangeInclusive<char>),
    Times(Duration, SystemTime),
    Texts(CString, OsString, PathBuf),
    Addresses(Ipv4Addr, Ipv6Addr, BTreeMap<IpAddr, SocketAddr>),
}

fn golden() -> Vec<Standard> {
    let mut exhausted = 5..=5;
    exhausted.next();
    let addresses = [("::".parse().unwrap(), "[fe80::1%2]:80".parse().unwrap())];
    vec![
        Standard::Numbers(NonZero::<u8>::MAX, NonZero::new(-2).unwrap(), Wrapping(-1), Ordering::Less),
        Standard::Ranges(-3..-1, exhausted, '.'..'\'', 'a'..='z'),
        Standard::Times(Duration::from_micros(1500), UNIX_EPOCH - Duration::from_millis(1)),
        Standard::Texts(c"a\xff".into(), "é\"".into(), "a b/c".into()),
        Standard::Addresses(Ipv4Addr::new(0, 0, 1, 0), Ipv6Addr::LOCALHOST, addresses.into()),
    ]
}

const GOLDEN_TEXT: &str = r#"[Numbers(255, -2, -1, Less), Ranges(-3..-1, 5..=5 (exhausted), '.'..'\'', 'a'..='z'), Times(1.5ms, SystemTime { tv_sec: -1, tv_nsec: 999000000 }), Texts("a\xff", "é\"", "a b/c"), Addresses(0.0.1.0, ::1, {::: [fe80::1%2]:80})]"#;
#[rustfmt::skip]
#[allow(clippy::unusual_byte_groupings)]
const GOLDEN_BYTES: &[u8] = &[
    1, 5,
    // 5 items; Numbers; Ranges, exhausted and not; Times; Texts of 2, 3 and 5 bytes; Addresses, 1 entry, V6, V6.
    0b00110_000, 0b001_1_0_010, 0b011_011_00, 0b100_00110, 0b100_010_1_1,
    255, 3, 1, 0xff, 0xfd, 0xff, 5, 5, b'.', b'\'', b'a', b'z', 0xe0, 0xc6, 0x5b, 0xff, 0x88, 0x7a,
    b'a', 0xff, 0xc3, 0xa9, b'"', b'a', b' ', b'b', b'/', b'c', 0x80, 2, 1, 0,
    0x81, 0x80, 0x80, 0x80, 0x80, 0x80, 0x80, 0x80, 0x80, 0x80, 0x80, 0x80, 0x80, 0x80, 0x80, 0x80, 0x80, 0xfd, 3, 80, 0, 2,
];

#[test]
fn the_forms_of_standard_values_are_pinned() {
    assert_eq!((&encode(&golden())[..], decode(GOLDEN_BYTES)), (GOLDEN_BYTES, Ok(golden())));
    assert_eq!(read(GOLDEN_TEXT), Ok(golden()));
    assert_eq!((show(&golden()), read(&format!("{:#?}", golden()))), (format!("{:?}", golden()), Ok(golden())));
    assert!(
        (0..GOLDEN_TEXT.len())
            .filter_map(|end| GOLDEN_TEXT.get(..end))
            .all(|text| read::<Vec<Standard>>(text).is_err())
    );
    assert!(decode::<NonZero<u8>>(&[1, 0, 0]).is_err() && read::<Duration>("1.5ns").is_err());
}

#[test]
#[cfg(feature = "proptest")]
fn standard_values_work_in_every_function() {
    crate::support::check((arbitrary::<Standard>(12), arbitrary::<Standard>(12)), |(a, b)| {
        assert_eq!((read(&show(&a)).as_ref(), decode(&encode(&a)).as_ref()), (Ok(&a), Ok(&a)));
        assert_eq!((compare(&a, &b).is_eq(), compare(&a, &a)), (a == b, Ordering::Equal));
        let trie = Trie::from_iter([(a, ()), (b, ())]);
        assert!(trie.iter().is_sorted_by(|(a, ()), (b, ())| compare(*a, *b).is_lt()));
    });
}

#[test]
fn standard_values_are_counted_and_listed() {
    assert_eq!(cardinality::<(NonZero<i8>, Ordering)>(), Cardinality::Finite(255 * 3));
    assert_eq!(enumerate::<NonZero<i8>>().collect::<BTreeSet<_>>().len(), 255);
    assert_eq!(cardinality::<Duration>(), Cardinality::Finite(Duration::MAX.as_nanos() + 1));
    assert_eq!(empty(), Some((Duration::ZERO, 0..0u8, PathBuf::new(), NonZero::<u8>::MIN)));
    assert_eq!(enumerate::<PathBuf>().take(500).collect::<BTreeSet<_>>().len(), 500);
    let paths = Trie::from_iter([(PathBuf::from("a//b"), 1), (PathBuf::from("a/b"), 2)]);
    assert_eq!(paths.len(), 1);
}

/// It has none of the traits that a function might want, but for those that are written out.
#[derive(Clone, Default)]
struct Handle;

#[derive(Clone, Debug, Default, PartialEq)]
struct File(u8);

impl Walk for File {
    type View = AsLeaf;
}

#[test]
fn an_ignored_field_blocks_nothing_that_skips_it() {
    #[derive(Regular, Clone)]
    struct Origin(#[regular(opaque)] Handle, u8);
    #[derive(Regular)]
    struct Node {
        #[regular(ignore)]
        span: Range<usize>,
        #[regular(ignore)]
        when: (Instant, TypeId, Duration),
        #[regular(ignore)]
        origin: Origin,
        #[regular(ignore)]
        file: (File, &'static str),
        value: u8,
    }
    let node = |n: u8| Node {
        span: 0..n.into(),
        when: (Instant::now(), TypeId::of::<u8>(), Duration::from_secs(n.into())),
        origin: Origin(Handle, n),
        file: (File(n), "name"),
        value: 1,
    };
    let (a, b) = (node(1), node(2));
    assert!(a.pequal(&b) && compare(&a, &b).is_eq() && equal_with(&a, &b, |_, _| None));
    assert_eq!((cardinality::<Node>(), enumerate::<Node>().count()), (Cardinality::Finite(256), 256));
    assert_eq!(Trie::from_iter([(a, ()), (b, ())]).len(), 1);

    // What can be written comes back, and the rest is filled in.
    let Node { span, when, origin, file, value } = decode(&encode(&node(9))).unwrap();
    assert_eq!((span, when.2.as_secs(), origin.1, file, value), (0..9, 9, 9, (File(0), ""), 1));
}

#[test]
fn an_ignored_parameter_does_not_stop_a_zip() {
    #[derive(Regular, Debug, PartialEq)]
    struct Noted<N, A>(#[regular(ignore)] N, #[regular(ignore)] Option<N>, A);
    #[derive(Regular, Debug, PartialEq)]
    struct Outer<A>(Noted<u8, A>);
    assert_eq!(Noted(1, None, 'a').pzip(Noted(2, Some(3), 'b')), Some(Noted(1, None, ('a', 'b'))));
    let outer = Outer(Noted(1, Some(4), 'a')).pzip(Outer(Noted(2, None, 'b')));
    assert_eq!(outer, Some(Outer(Noted(1, Some(4), ('a', 'b')))));
}

#[test]
fn an_ignored_field_may_hold_its_own_type() {
    #[derive(Regular, Debug, PartialEq)]
    enum Expr {
        Error(#[regular(ignore)] Box<Expr>),
        Int(bool),
    }
    #[derive(Regular, Debug, PartialEq)]
    struct Loop(#[regular(ignore)] Box<Loop>);
    let error = Expr::Error(Box::new(Expr::Int(false)));
    assert_eq!(enumerate::<Expr>().collect::<Vec<_>>(), [error, Expr::Int(false), Expr::Int(true)]);
    assert_eq!((empty::<Loop>(), empty::<Result<Loop, bool>>()), (None, Some(Err(false))));
}

#[test]
fn read_undoes_show_whatever_a_leafs_debug_is() {
    #[derive(Regular, Clone, Default, PartialEq, Eq, Hash)]
    struct Span(u32, u32);
    #[derive(Clone, Default, PartialEq)]
    struct Note(&'static str);
    impl Debug for Span {
        fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            write!(f, "{}..{}", self.0, self.1)
        }
    }
    impl Debug for Note {
        fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            f.write_str(self.0)
        }
    }
    #[derive(Regular, Debug, PartialEq)]
    enum Term {
        #[regular(var)]
        Var(Span),
        Marked(#[regular(ignore)] Span, #[regular(opaque)] Span, #[regular(ignore)] Note, Box<Term>),
    }
    let term = |note| Term::Marked(Span(1, 2), Span(3, 4), Note(note), Box::new(Term::Var(Span(5, 6))));
    for note in ["", "a:1", "line 1, column 2", "a < b", ")", "\"", "a: b", "x:"] {
        assert_eq!(read(&show(&term(note))), Ok(term("")), "{note}");
    }
    assert_eq!(show(&term("a:1")), "Marked(Span(1, 2), Span(3, 4), a:1, Var(Span(5, 6)))");
}

#[test]
fn compare_follows_discriminants() {
    #[derive(Regular, Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
    #[repr(i8)]
    enum Level {
        High(bool) = Self::BASE + 5,
        Higher,
        Low = -1,
        Zero,
    }
    impl Level {
        const BASE: i8 = 2;
    }
    let all: Vec<Level> = enumerate().collect();
    assert!(all.iter().all(|a| all.iter().all(|b| compare(a, b) == a.cmp(b))));
    let trie: Trie<_, ()> = all.iter().map(|level| (level.clone(), ())).collect();
    assert!(trie.len() == 5 && trie.iter().is_sorted());
}

#[test]
fn compare_agrees_with_a_leafs_own_equality() {
    #[derive(Regular, PartialEq)]
    struct Ident(u8, #[regular(ignore)] u8);
    #[derive(Regular)]
    struct Name(#[regular(opaque)] Ident);
    let [a, b, c] = [(0, 1), (0, 2), (1, 0)].map(|(name, line)| Name(Ident(name, line)));
    assert!(!a.pequal(&b) && compare(&a, &b).is_lt() && compare(&b, &c).is_lt() && compare(&a, &a).is_eq());
}
