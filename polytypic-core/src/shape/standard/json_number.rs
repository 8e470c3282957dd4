//! `serde_json::Number` as a standard leaf.

use alloc::{
    format,
    string::{String, ToString},
    vec::Vec,
};
use core::cmp::Ordering;

use serde_json::Number;

use super::value::proxy;
use crate::shape::{
    Equals, Hashes, IfStatic, LeafTraits, Opaque, Opener, Orders, Prints, Probe, Standard, Surveyed, Walk, needs,
    reflect::{Contents, Notation, Owned, Proxy, Samples, Type},
};

/// A number as it is stored: an integer, a float, or text that only `arbitrary_precision` can make.
type NumberParts = Result<i128, Result<f64, String>>;

fn parts(number: &Number) -> NumberParts {
    let integer = number.as_i64().map(i128::from).or(number.as_u64().map(i128::from)).map(Ok);
    let mut exact = integer.into_iter().chain(number.as_f64().map(|float| Err(Ok(float))));
    exact
        .find(|parts| from_parts(parts.clone()).as_ref() == Some(number))
        .unwrap_or_else(|| Err(Err(number.to_string())))
}

fn from_parts(parts: NumberParts) -> Option<Number> {
    match parts {
        Ok(integer) => i64::try_from(integer).map(Number::from).or(u64::try_from(integer).map(Number::from)).ok(),
        Err(Ok(float)) => Number::from_f64(float),
        Err(Err(text)) => parse(&text),
    }
}

/// Without `float_roundtrip`, the crate's own parser may miss a float's last digit.
fn parse(text: &str) -> Option<Number> {
    let float = text.parse().ok().and_then(Number::from_f64);
    float.filter(|float| float.to_string() == text).or_else(|| text.parse().ok())
}

/// Numbers go by their value. Of `1` and `1.0`, which are not equal, the integer is first.
fn order(x: &Number, y: &Number) -> Ordering {
    if let (Some(x), Some(y)) = (x.as_i64(), y.as_i64())
        && x != y
    {
        return x.cmp(&y);
    }
    // Rounding keeps an order, or makes a tie of it.
    match x.as_f64().zip(y.as_f64()).and_then(|(x, y)| x.partial_cmp(&y)) {
        Some(order) if order.is_ne() => order,
        _ if x == y => Ordering::Equal,
        _ => key(x).cmp(&key(y)),
    }
}

/// What is ordered and equal as a number is: its value, whether it has a point or an exponent, and its spelling.
fn key(number: &Number) -> (Decimal, bool, String) {
    let text = number.to_string();
    let is_float = text.contains(['.', 'e', 'E']);
    if is_spelling_kept() {
        return (decimal(&text), is_float, text);
    }
    // A large float prints fewer digits than it has, and an integer may lie between the two values.
    let whole = number.as_f64().filter(|float| is_float && float % 1.0 == 0.0).map(|float| format!("{float:.0}"));
    (decimal(whole.as_ref().unwrap_or(&text)), is_float, String::new())
}

/// Whether a number is its text, because some crate in the build has turned on `arbitrary_precision`.
fn is_spelling_kept() -> bool {
    "1.0".parse::<Number>().ok() != "1.00".parse::<Number>().ok()
}

/// A number's sign, the place of its first digit, and its digits. For a negative number the last two are negated, so
/// that tuples are in the order of the numbers.
type Decimal = (i8, i128, Vec<i8>);

/// The value of a number as JSON writes it.
fn decimal(text: &str) -> Decimal {
    let (sign, text) = text.strip_prefix('-').map_or((1, text), |rest| (-1, rest));
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let digits = [whole, fraction].concat();
    let significant = digits.trim_start_matches('0');
    if significant.is_empty() {
        return (0, 0, Vec::new());
    }
    let exponent: i128 = exponent.parse().unwrap_or(if exponent.starts_with('-') { i128::MIN } else { i128::MAX });
    let place = exponent.saturating_add(significant.len() as i128 - fraction.len() as i128);
    // Digits count from 1, and a 0 ends them. So of two with the same start, the shorter is nearer to zero.
    let digits = significant.trim_end_matches('0').bytes().map(|digit| sign * (digit - b'0' + 1).cast_signed());
    (sign, place.saturating_mul(sign.into()), digits.chain([0]).collect())
}

impl Walk for Number {
    type View = Opaque<Standard>;
}

impl LeafTraits<Number> for Standard {
    type Blame = Surveyed;

    const IS_NEWER: bool = true;
    const HAS: u8 = needs::EQ | needs::CLONE | needs::DEBUG | needs::ORDER | needs::CONTENTS;
    const EQ: Option<Equals<Number>> = Probe::<Number>::EQ;
    const CLONE: Option<fn(&Number) -> Number> = Probe::<Number>::CLONE;
    const DEBUG: Option<Prints<Number>> = Probe::<Number>::DEBUG;
    const HASH: Option<Hashes<Number>> = Probe::<Number>::HASH;
    const ORDER: Option<Orders<Number>> = Some(order);

    fn contents() -> Option<&'static Contents> {
        const CONTENTS: Contents = Contents {
            parts: |value| value.downcast_ref().map(parts).map(Owned::new),
            from_parts: proxy!(NumberParts => Number, from_parts),
            key: |value| value.downcast_ref().map(key).map(Owned::new),
            samples: Samples::Like(proxy!(Result<i64, f64> => Number, |sample| {
                sample.map_or_else(Number::from_f64, |integer| Some(integer.into()))
            })),
            notation: Notation::Number(|word| parse(word).map(Owned::new)),
        };
        Some(&CONTENTS)
    }

    fn open<K: Opener<Number>>(k: K) -> K::Out {
        k.parts(parts, from_parts)
    }

    #[inline]
    fn if_static<K: IfStatic<Number>>(k: K) -> K::Out {
        k.proven()
    }
}
