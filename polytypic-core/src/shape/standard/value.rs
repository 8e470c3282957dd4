//! The standard values whose fields are private. They are leaves, which the generic functions can
//! still take apart. `docs/formats.md` lists their parts, which are stored and so cannot change.

use alloc::{ffi::CString, vec::Vec};
use core::{
    any::TypeId,
    cmp::Ordering,
    net::{IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr, SocketAddrV6},
    num::{NonZero, Wrapping},
    ops::{Range, RangeInclusive},
    time::Duration,
};

use crate::shape::{
    Equals, Hashes, IfStatic, LeafTraits, Opaque, Opener, Orders, Prints, Probe, Surveyed, Walk, needs,
    reflect::{Contents, Notation, Owned, Proxy, Samples, Type},
};

/// The traits of a standard leaf.
pub struct Standard;

/// Declares a leaf with an `$order`, which need not be its own. One that has no `$contents` has a `$filler`, for an
/// `ignore` field.
macro_rules! leaf {
    ($ty:ty, $order:expr, $has:expr $(, parts: $split:expr, $join:expr, contents: $contents:expr)? $(, filler: $filler:expr)?) => {
        impl Walk for $ty {
            type View = Opaque<Standard>;
        }

        impl LeafTraits<$ty> for Standard {
            type Blame = Surveyed;

            const HAS: u8 = needs::EQ | needs::CLONE | needs::DEBUG | needs::ORDER | $has;
            const EQ: Option<Equals<$ty>> = Probe::<$ty>::EQ;
            const CLONE: Option<fn(&$ty) -> $ty> = Probe::<$ty>::CLONE;
            const DEBUG: Option<Prints<$ty>> = Probe::<$ty>::DEBUG;
            const HASH: Option<Hashes<$ty>> = Probe::<$ty>::HASH;
            const ORDER: Option<Orders<$ty>> = Some($order);
            $(const DEFAULT: Option<fn() -> $ty> = Some($filler);)?

            $(fn contents() -> Option<&'static Contents> {
                const CONTENTS: Contents = $contents;
                Some(&CONTENTS)
            }

            #[inline]
            fn open<K: Opener<$ty>>(k: K) -> K::Out {
                k.parts($split, $join)
            })?

            #[inline]
            fn if_static<K: IfStatic<$ty>>(k: K) -> K::Out {
                k.proven()
            }
        }
    };
}

const FILLED: u8 = needs::DEFAULT | needs::EPHEMERAL;

/// The `$ty` that a `$from` stands for.
macro_rules! proxy {
    ($from:ty => $ty:ty, $build:expr) => {
        Proxy {
            ty: Type::of::<$from>(),
            build: |value| {
                let build: fn($from) -> Option<$ty> = $build;
                build(value.downcast()?).map(Owned::new)
            },
        }
    };
}

#[cfg(feature = "serde_json")]
pub(super) use proxy;

macro_rules! numbered {
    ($ty:ty, $last:expr, $nth:expr) => {
        Samples::Numbered { last: $last, proxy: proxy!(u128 => $ty, $nth) }
    };
}

macro_rules! word {
    ($ty:ty) => {
        Notation::Word(|word| word.parse::<$ty>().ok().map(Owned::new))
    };
}

/// Unless they are given, a leaf's samples and key are its parts, and its order is its own.
macro_rules! standard {
    (
        $ty:ty as $parts:ty: $split:expr, $join:expr, $notation:expr
        $(, samples $samples:expr)? $(, key $key:expr)? $(, order $order:expr)?
    ) => {
        leaf!($ty, standard!(@or [$($order)?] <$ty>::cmp), needs::CONTENTS,
            parts: standard!(@split $ty, $parts, $split), $join, contents: Contents {
            parts: |value| value.downcast_ref().map(standard!(@split $ty, $parts, $split)).map(Owned::new),
            from_parts: proxy!($parts => $ty, $join),
            key: |value| {
                let key = standard!(@or [$($key)?] standard!(@split $ty, $parts, $split));
                value.downcast_ref::<$ty>().map(key).map(Owned::new)
            },
            samples: standard!(@or [$($samples)?] Samples::Like(proxy!($parts => $ty, $join))),
            notation: $notation,
        });
    };
    (@split $ty:ty, $parts:ty, $split:expr) => { core::convert::identity::<fn(&$ty) -> $parts>($split) };
    (@or [$given:expr] $default:expr) => { $given };
    (@or [] $default:expr) => { $default };
}

macro_rules! ranges {
    ($($end:ty)*) => {$(
        standard!(
            Range<$end> as ($end, $end): |x| (x.start, x.end), |(start, end)| Some(start..end), Notation::Range,
            order |x, y| (x.start, x.end).cmp(&(y.start, y.end))
        );
        standard!(
            RangeInclusive<$end> as ($end, $end, bool):
            |x| (*x.start(), *x.end(), x.is_empty() && x.start() <= x.end()),
            |(start, end, exhausted)| inclusive(start..=end, exhausted),
            Notation::Range,
            samples Samples::Like(proxy!(($end, $end) => RangeInclusive<$end>, |(start, end)| Some(start..=end))),
            order |x, y| (x.start(), x.end(), x.is_empty()).cmp(&(y.start(), y.end(), y.is_empty()))
        );
    )*};
}

/// A range that has been iterated to its end is not equal to a new one with the same bounds.
fn inclusive<X: PartialEq>(mut range: RangeInclusive<X>, exhausted: bool) -> Option<RangeInclusive<X>>
where
    RangeInclusive<X>: Iterator,
{
    (!exhausted || range.start() == range.end() && range.next().is_some()).then_some(range)
}

/// 0, -1, 1, -2, and so on.
pub(crate) fn unzigzag(number: u128) -> i128 {
    (number >> 1).cast_signed() ^ -(number & 1).cast_signed()
}

macro_rules! integers {
    ($nth:expr; $($int:ty)*) => {$(
        standard!(
            NonZero<$int> as $int: |x| x.get(), NonZero::new, Notation::Bare,
            samples numbered!(NonZero<$int>, (u128::MAX >> (u128::BITS - <$int>::BITS)) - 1, |n| NonZero::new($nth(n + 1) as $int))
        );
        standard!(Wrapping<$int> as $int: |x| x.0, |x| Some(Wrapping(x)), Notation::Bare);
        ranges!($int);
    )*};
}

integers!(core::convert::identity; u8 u16 u32 u64 u128 usize);
integers!(unzigzag; i8 i16 i32 i64 i128 isize);
ranges!(char);

const ORDERINGS: [Ordering; 3] = [Ordering::Less, Ordering::Equal, Ordering::Greater];

standard!(
    Ordering as i8: |x| *x as i8, |x| ORDERINGS.into_iter().find(|order| *order as i8 == x),
    Notation::Word(|word| ORDERINGS.into_iter().find(|order| alloc::format!("{order:?}") == word).map(Owned::new)),
    samples numbered!(Ordering, 2, |n| ORDERINGS.get(n as usize).copied())
);

fn nanoseconds(count: u128) -> Option<Duration> {
    const SECOND: u128 = 1_000_000_000;
    Some(Duration::new((count / SECOND).try_into().ok()?, (count % SECOND) as u32))
}

standard!(
    Duration as u128: Duration::as_nanos, nanoseconds, Notation::Duration,
    samples numbered!(Duration, Duration::MAX.as_nanos(), nanoseconds)
);
standard!(
    CString as Vec<u8>: |x| x.as_bytes().into(), |bytes| CString::new(bytes).ok(), Notation::Bytes,
    samples Samples::Like(proxy!(Vec<NonZero<u8>> => CString, |bytes| Some(bytes.into())))
);

standard!(Ipv4Addr as u32: |x| x.to_bits(), |bits| Some(bits.into()), word!(Ipv4Addr));
standard!(Ipv6Addr as u128: |x| x.to_bits(), |bits| Some(bits.into()), word!(Ipv6Addr));
standard!(
    IpAddr as Result<Ipv4Addr, Ipv6Addr>:
    |x| match *x {
        IpAddr::V4(address) => Ok(address),
        IpAddr::V6(address) => Err(address),
    },
    |parts| Some(parts.map_or_else(IpAddr::V6, IpAddr::V4)),
    word!(IpAddr)
);
standard!(
    SocketAddr as Result<(Ipv4Addr, u16), (Ipv6Addr, u16, u32, u32)>:
    |x| match x {
        SocketAddr::V4(x) => Ok((*x.ip(), x.port())),
        SocketAddr::V6(x) => Err((*x.ip(), x.port(), x.flowinfo(), x.scope_id())),
    },
    |parts| Some(parts.map_or_else(|(ip, port, flow, scope)| SocketAddrV6::new(ip, port, flow, scope).into(), SocketAddr::from)),
    word!(SocketAddr),
    // The text form has no place for a flow label.
    samples Samples::Like(proxy!(Result<(Ipv4Addr, u16), (Ipv6Addr, u16, u32)> => SocketAddr, |parts| {
        Some(parts.map_or_else(|(ip, port, scope)| SocketAddrV6::new(ip, port, 0, scope).into(), SocketAddr::from))
    }))
);

leaf!(TypeId, TypeId::cmp, FILLED, filler: TypeId::of::<()>);

#[cfg(feature = "std-types")]
mod system {
    use alloc::string::String;
    use std::{
        ffi::OsString,
        path::{Component, Path, PathBuf},
        time::{Instant, SystemTime, UNIX_EPOCH},
    };

    use super::*;

    /// Elsewhere, safe Rust can make one only from Unicode.
    fn os_string(bytes: Vec<u8>) -> Option<OsString> {
        #[cfg(unix)]
        return Some(std::os::unix::ffi::OsStringExt::from_vec(bytes));
        #[cfg(not(unix))]
        return String::from_utf8(bytes).ok().map(OsString::from);
    }

    standard!(
        OsString as Vec<u8>: |x| x.as_encoded_bytes().into(), os_string, Notation::Bytes,
        samples Samples::Like(proxy!(String => OsString, |text| Some(text.into())))
    );

    /// `a//b` and `a/b` are the same path.
    fn components(path: &Path) -> Vec<(u8, Vec<u8>)> {
        let rank = |component| match component {
            Component::Prefix(_) => 0,
            Component::RootDir => 1,
            Component::CurDir => 2,
            Component::ParentDir => 3,
            Component::Normal(_) => 4,
        };
        path.components().map(|component| (rank(component), component.as_os_str().as_encoded_bytes().into())).collect()
    }

    standard!(
        PathBuf as Vec<u8>: |x| x.as_os_str().as_encoded_bytes().into(), |bytes| os_string(bytes).map(PathBuf::from),
        Notation::Bytes,
        samples Samples::Like(proxy!(String => PathBuf, |text| {
            Some(Path::new(&text).components().collect::<PathBuf>()).filter(|path| path.as_os_str() == &*text)
        })),
        key |path: &PathBuf| components(path)
    );

    fn since_epoch(count: i128) -> Option<SystemTime> {
        let distance = nanoseconds(count.unsigned_abs())?;
        if count < 0 { UNIX_EPOCH.checked_sub(distance) } else { UNIX_EPOCH.checked_add(distance) }
    }

    standard!(
        SystemTime as i128:
        |x| match x.duration_since(UNIX_EPOCH) {
            Ok(after) => after.as_nanos().cast_signed(),
            Err(before) => -before.duration().as_nanos().cast_signed(),
        },
        since_epoch,
        Notation::SystemTime,
        samples numbered!(SystemTime, Duration::MAX.as_nanos(), |n| since_epoch(unzigzag(n)))
    );

    leaf!(Instant, Instant::cmp, FILLED, filler: Instant::now);
}
