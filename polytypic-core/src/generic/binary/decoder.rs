//! Reading the binary form.

use alloc::{vec, vec::Vec};

use super::{
    DecodeError, PLAIN, WITH_OPTIONAL_FIELDS,
    optional::{Extent, Optional},
    width,
};
use crate::{
    base::with_room,
    generic::gaps::Gaps,
    shape::{
        reflect::{Collection, Kind, Leaf, Owned, Scalar, ScalarKind, Type},
        unzigzag,
    },
};

pub(super) fn decode(ty: Type, bytes: &[u8]) -> Decoded<Owned> {
    let mut decoder = Decoder { contents: bytes, ..Decoder::default() };
    match decoder.array()? {
        [PLAIN] => {}
        [WITH_OPTIONAL_FIELDS] => decoder.extents = Some(decoder.extents()?),
        [other] => return Err(DecodeError::UnknownVersion(other)),
    }
    decoder.shape = decoder.counted_bytes()?;
    let value = decoder.value(ty, (0, 0))?;
    let (padding, extents_left) =
        (decoder.shape.len() * 8 - decoder.bits, decoder.extents.as_ref().map_or(0, Vec::len));
    if padding >= 8 || decoder.take_bits(padding as u32)? != 0 || !decoder.contents.is_empty() || extents_left > 0 {
        return Err(DecodeError::Trailing);
    }
    Ok(value)
}

/// How many levels a value may nest without using any input. Only a type with no finite value, such
/// as `struct Loop(Box<Loop>)`, can go on doing so.
const IDLE_DEPTH: usize = 4096;

#[derive(Default)]
struct Decoder<'a> {
    shape: &'a [u8],
    bits: usize,
    contents: &'a [u8],
    /// What the optional fields yet to come take up, last first. Version 1 does not say.
    extents: Option<Vec<Option<Extent>>>,
    optional: Optional,
    in_ignored: bool,
    gaps: Gaps,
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
        let count = self.size()?;
        self.bytes(count)
    }

    fn size(&mut self) -> Decoded<usize> {
        Ok(self.varint()?.try_into().unwrap_or(usize::MAX))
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
        let built = with_room(|| match ty.kind() {
            _ if idle.1 > IDLE_DEPTH => Ok(None),
            Kind::Scalar(kind) => Ok(self.scalar(kind)?.and_then(|scalar| ty.build_scalar(scalar))),
            Kind::Leaf(leaf) => self.leaf(ty, leaf, idle),
            Kind::Pointer(target) => Ok(ty.build(0, vec![self.value(target, idle)?])),
            Kind::Collection(collection) => Ok(ty.build(0, self.entries(&collection, idle)?)),
            Kind::Data(data) => {
                let index = self.take_bits(width(data.field_types().len()))? as usize;
                let Some(types) = data.field_types().get(index) else { return Ok(None) };
                Ok(ty.build(index, types.iter().map(|&field| self.value(field, idle)).collect::<Decoded<_>>()?))
            }
        })?;
        self.gaps.tolerate(ty, built).ok_or_else(|| DecodeError::Invalid(ty.name()))
    }

    fn leaf(&mut self, ty: Type, leaf: Leaf, idle: (usize, usize)) -> Decoded<Option<Owned>> {
        if let Some(contents) = leaf.contents {
            return self.value(contents.from_parts.ty, idle).map(contents.from_parts.build);
        }
        let outer = self.in_ignored;
        self.in_ignored |= leaf.is_ignored();
        let is_optional = self.in_ignored && self.extents.is_some() && self.optional.includes(ty);
        let extent =
            self.extents.as_mut().filter(|_| is_optional).map(|extents| extents.pop().ok_or(DecodeError::Truncated));
        let built = match (leaf.stored(outer), extent.transpose()?) {
            (_, Some(None)) | (None, None) => self.gaps.left_out(leaf),
            (None, Some(Some(extent))) => self.skip(extent).map(|()| self.gaps.left_out(leaf))?,
            (Some(structure), _) if leaf.is_ignored() => {
                let (around, inside) = (self.gaps.enter(), self.value(structure, idle)?);
                self.gaps.leave(around, leaf, inside)
            }
            (Some(structure), _) => Some(self.value(structure, idle)?),
        };
        self.in_ignored = outer;
        Ok(built)
    }

    fn extents(&mut self) -> Decoded<Vec<Option<Extent>>> {
        let count = Some(self.varint()?).filter(|&count| count > 0).ok_or(DecodeError::Invalid("optional field"))?;
        let extent = |_| match self.array()? {
            [0] => Ok(None),
            [1] => Ok(Some([self.size()?, self.size()?, self.size()?])),
            _ => Err(DecodeError::Invalid("optional field")),
        };
        let mut extents = (0..count).map(extent).collect::<Decoded<Vec<_>>>()?;
        extents.reverse();
        Ok(extents)
    }

    /// Passes over a field that another build wrote.
    fn skip(&mut self, [bits, bytes, inside]: Extent) -> Decoded<()> {
        let fits = bits <= self.shape.len() * 8 - self.bits;
        let extents = self.extents.as_mut().filter(|extents| fits && inside <= extents.len());
        extents.map(|extents| extents.truncate(extents.len() - inside)).ok_or(DecodeError::Truncated)?;
        self.bits += bits;
        self.bytes(bytes).map(drop)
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
