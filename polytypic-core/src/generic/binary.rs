//! PolyP's structure compression: a value's shape as bits, apart from its contents as bytes.
//! `docs/formats.md` specifies the format.

use alloc::{vec, vec::Vec};
use core::fmt::{self, Display};

use super::requires::{Building, Contents, requires};
use crate::{
    Walk,
    reflect::{Collection, Kind, Owned, Scalar, ScalarKind, Type, Value},
    with_stack,
};

const VERSION: u8 = 1;

/// How many levels a value may nest without using any input. Only a type with no finite value, such
/// as `struct Loop(Box<Loop>)`, can go on doing so.
const IDLE_DEPTH: usize = 4096;

/// A compact binary form of a value, which [`decode`] reads.
///
/// It does not say what type it is of, and numbers the constructors in declaration order. An `ignore`
/// field whose type does not implement `Walk` is left out, and is decoded as its `Default`.
///
#[doc = example!()]
/// use polytypic::generic::{decode, encode};
///
/// let e = add(lit(7u8), neg(lit(9)));
/// // The version; one byte of shape, for `Add Lit Neg Lit`; and the contents.
/// assert_eq!(encode(&e), [1, 1, 0b10_00_01_00, 7, 9]);
/// assert_eq!(decode(&encode(&e)), Ok(e));
/// ```
pub fn encode<T: Walk + 'static>(value: &T) -> Vec<u8> {
    requires::<Contents, T>();
    let mut encoder = Encoder::default();
    encoder.value(Value::of(value));
    let mut bytes = vec![VERSION];
    write_varint(&mut bytes, encoder.shape.len() as u128);
    bytes.extend(encoder.shape);
    bytes.extend(encoder.contents);
    bytes
}

/// The value that [`encode`] made `bytes` from.
///
/// Time and memory are linear in the length of the input: every item of a collection takes at least
/// one bit of it, even one of size zero.
///
/// # Errors
///
/// If the bytes are not exactly one `T`.
///
#[doc = example!()]
/// let error = polytypic::generic::decode::<Expr<u8>>(&[1, 1, 0b10_00_01_00, 7]).unwrap_err();
/// assert_eq!(error, polytypic::generic::DecodeError::Truncated);
/// ```
pub fn decode<T: Walk + 'static>(bytes: &[u8]) -> Result<T, DecodeError> {
    requires::<Building, T>();
    let mut decoder = Decoder { shape: &[], bits: 0, contents: bytes };
    match decoder.bytes(1)? {
        [VERSION] => {}
        other => return Err(DecodeError::UnknownVersion(other[0])),
    }
    decoder.shape = decoder.counted_bytes()?;
    let value = decoder.value(Type::of::<T>(), (0, 0))?;
    let padding = decoder.shape.len() * 8 - decoder.bits;
    if padding >= 8 || decoder.take_bits(padding as u32)? != 0 || !decoder.contents.is_empty() {
        return Err(DecodeError::Trailing);
    }
    value.downcast().ok_or(DecodeError::Invalid(core::any::type_name::<T>()))
}

/// Why [`decode`], which has an example, failed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DecodeError {
    /// The first byte is not a version of the format that this library knows.
    UnknownVersion(u8),
    /// The input ends too soon, or gives a length that it is too short to back.
    Truncated,
    /// There is input left after the value.
    Trailing,
    /// The input is not a value of the type with this name.
    Invalid(&'static str),
}

impl Display for DecodeError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::UnknownVersion(version) => {
                write!(f, "unknown format version {version}; this library reads version {VERSION}")
            }
            Self::Truncated => f.write_str("the input ends before the value does"),
            Self::Trailing => f.write_str("the input goes on after the value"),
            Self::Invalid(name) => write!(f, "the input holds an invalid `{name}`"),
        }
    }
}

impl core::error::Error for DecodeError {}

/// The bits that it takes to tell `count` constructors apart.
fn width(count: usize) -> u32 {
    usize::BITS - count.saturating_sub(1).leading_zeros()
}

fn write_varint(bytes: &mut Vec<u8>, mut number: u128) {
    while number >= 0x80 {
        bytes.push(number as u8 | 0x80);
        number >>= 7;
    }
    bytes.push(number as u8);
}

pub(super) fn zigzag(number: i128) -> u128 {
    (number << 1 ^ number >> 127).cast_unsigned()
}

pub(super) fn unzigzag(number: u128) -> i128 {
    (number >> 1).cast_signed() ^ -(number & 1).cast_signed()
}

#[derive(Default)]
struct Encoder {
    shape: Vec<u8>,
    bits: usize,
    contents: Vec<u8>,
}

impl Encoder {
    fn put_bits(&mut self, number: u64, width: u32) {
        for bit in (0..width).rev() {
            self.shape.resize(self.bits / 8 + 1, 0);
            self.shape[self.bits / 8] |= u8::from(number >> bit & 1 == 1) << (7 - self.bits % 8);
            self.bits += 1;
        }
    }

    fn value(&mut self, value: Value<'_>) {
        with_stack(|| match value.kind() {
            Kind::Scalar(kind) => value.scalar().into_iter().for_each(|scalar| self.scalar(scalar, kind)),
            Kind::Leaf(leaf) => leaf.open(value).into_iter().for_each(|inside| self.value(inside)),
            Kind::Collection(collection) => self.collection(&value.fields(), &collection),
            kind => {
                if let Kind::Data(data) = kind {
                    self.put_bits(value.constructor() as u64, width(data.field_types().len()));
                }
                value.fields().into_iter().for_each(|field| self.value(field));
            }
        });
    }

    fn scalar(&mut self, scalar: Scalar<'_>, kind: ScalarKind) {
        let one_byte = matches!(kind, ScalarKind::Unsigned { bits: 8 } | ScalarKind::Signed { bits: 8 });
        match scalar {
            Scalar::Bool(x) => self.put_bits(x.into(), 1),
            Scalar::Unsigned(x) if one_byte => self.contents.push(x as u8),
            Scalar::Signed(x) if one_byte => self.contents.push(x as u8),
            Scalar::Char(x) => write_varint(&mut self.contents, x.into()),
            Scalar::Unsigned(x) => write_varint(&mut self.contents, x),
            Scalar::Signed(x) => write_varint(&mut self.contents, zigzag(x)),
            Scalar::F32(x) => self.contents.extend(x.to_le_bytes()),
            Scalar::F64(x) => self.contents.extend(x.to_le_bytes()),
            Scalar::Str(x) => {
                write_varint(&mut self.contents, x.len() as u128);
                self.contents.extend(x.bytes());
            }
        }
    }

    fn collection(&mut self, fields: &[Value<'_>], Collection { entry, lengths, .. }: &Collection) {
        if lengths.start() != lengths.end() {
            // Elias's gamma code, of one more than the count.
            let number = (fields.len() / entry.len()) as u64 + 1;
            self.put_bits(0, number.ilog2());
            self.put_bits(number, number.ilog2() + 1);
        }
        for entry in fields.chunks(entry.len()) {
            let before = (self.bits, self.contents.len());
            entry.iter().for_each(|&field| self.value(field));
            self.put_bits(0, (before == (self.bits, self.contents.len())).into());
        }
    }
}

struct Decoder<'a> {
    shape: &'a [u8],
    bits: usize,
    contents: &'a [u8],
}

type Decoded<T> = Result<T, DecodeError>;

impl<'a> Decoder<'a> {
    fn bits_left(&self) -> usize {
        (self.shape.len() + self.contents.len()).saturating_mul(8) - self.bits
    }

    fn take_bits(&mut self, width: u32) -> Decoded<u64> {
        (0..width).try_fold(0, |number, _| {
            let byte = self.shape.get(self.bits / 8).ok_or(DecodeError::Truncated)?;
            let bit = byte >> (7 - self.bits % 8) & 1;
            self.bits += 1;
            Ok(number << 1 | u64::from(bit))
        })
    }

    fn bytes(&mut self, count: usize) -> Decoded<&'a [u8]> {
        self.contents.split_off(..count).ok_or(DecodeError::Truncated)
    }

    fn array<const N: usize>(&mut self) -> Decoded<[u8; N]> {
        self.bytes(N)?.try_into().map_err(|_| DecodeError::Truncated)
    }

    fn counted_bytes(&mut self) -> Decoded<&'a [u8]> {
        let count = self.varint()?;
        self.bytes(count.try_into().unwrap_or(usize::MAX))
    }

    /// Accepts only the shortest form of a number.
    fn varint(&mut self) -> Decoded<u128> {
        let mut number = 0;
        for shift in (0..u128::BITS).step_by(7) {
            let [byte] = self.array()?;
            let part = u128::from(byte & 0x7f);
            if part << shift >> shift != part || byte == 0 && shift > 0 {
                break;
            }
            number |= part << shift;
            if byte < 0x80 {
                return Ok(number);
            }
        }
        Err(DecodeError::Invalid("varint"))
    }

    /// `idle` is how much input was left at the parent, and for how many levels that has been so.
    fn value(&mut self, ty: Type, idle: (usize, usize)) -> Decoded<Owned> {
        let idle = if idle.0 == self.bits_left() { (idle.0, idle.1 + 1) } else { (self.bits_left(), 0) };
        let built = with_stack(|| match ty.kind() {
            _ if idle.1 > IDLE_DEPTH => Ok(None),
            Kind::Scalar(kind) => Ok(self.scalar(kind)?.and_then(|scalar| ty.build_scalar(scalar))),
            Kind::Leaf(leaf) => {
                leaf.structure().map_or_else(|| Ok(leaf.default()), |structure| self.value(structure, idle).map(Some))
            }
            Kind::Pointer(target) => Ok(ty.build(0, vec![self.value(target, idle)?])),
            Kind::Collection(collection) => Ok(ty.build(0, self.entries(&collection, idle)?)),
            Kind::Data(data) => {
                let index = self.take_bits(width(data.field_types().len()))? as usize;
                let Some(types) = data.field_types().get(index) else { return Ok(None) };
                Ok(ty.build(index, types.iter().map(|&field| self.value(field, idle)).collect::<Decoded<_>>()?))
            }
        })?;
        built.ok_or_else(|| DecodeError::Invalid(ty.name()))
    }

    fn scalar(&mut self, kind: ScalarKind) -> Decoded<Option<Scalar<'a>>> {
        Ok(Some(match kind {
            ScalarKind::Bool => Scalar::Bool(self.take_bits(1)? == 1),
            ScalarKind::Unsigned { bits: 8 } => Scalar::Unsigned(u8::from_le_bytes(self.array()?).into()),
            ScalarKind::Signed { bits: 8 } => Scalar::Signed(i8::from_le_bytes(self.array()?).into()),
            ScalarKind::Unsigned { .. } => Scalar::Unsigned(self.varint()?),
            ScalarKind::Signed { .. } => Scalar::Signed(unzigzag(self.varint()?)),
            ScalarKind::F32 => Scalar::F32(f32::from_le_bytes(self.array()?)),
            ScalarKind::F64 => Scalar::F64(f64::from_le_bytes(self.array()?)),
            ScalarKind::Char => {
                return Ok(u32::try_from(self.varint()?).ok().and_then(char::from_u32).map(Scalar::Char));
            }
            ScalarKind::Str => return Ok(str::from_utf8(self.counted_bytes()?).ok().map(Scalar::Str)),
        }))
    }

    fn entries(&mut self, Collection { entry, lengths, .. }: &Collection, idle: (usize, usize)) -> Decoded<Vec<Owned>> {
        let count = if lengths.start() == lengths.end() { *lengths.start() as u64 } else { self.gamma()? - 1 };
        if count > self.bits_left() as u64 {
            return Err(DecodeError::Truncated);
        }
        // Nothing is reserved: nested collections could each claim the whole of the rest.
        let mut fields = Vec::new();
        for _ in 0..count {
            let before = self.bits_left();
            for &part in *entry {
                fields.push(self.value(part, idle)?);
            }
            if self.take_bits((before == self.bits_left()).into())? != 0 {
                return Err(DecodeError::Invalid(entry[0].name()));
            }
        }
        Ok(fields)
    }

    fn gamma(&mut self) -> Decoded<u64> {
        for zeros in 0..u64::BITS {
            if self.take_bits(1)? == 1 {
                return Ok(1 << zeros | self.take_bits(zeros)?);
            }
        }
        Err(DecodeError::Truncated)
    }
}
