//! Writing the binary form.

use alloc::{vec, vec::Vec};

use super::{
    PLAIN, WITH_OPTIONAL_FIELDS,
    optional::{Extent, Optional},
    width,
};
use crate::{
    base::with_room,
    shape::reflect::{Collection, Kind, Leaf, Scalar, ScalarKind, Value},
};

pub(super) fn encode(value: Value<'_>) -> Vec<u8> {
    let mut encoder = Encoder::default();
    encoder.value(value);
    let mut bytes = vec![PLAIN];
    if !encoder.extents.is_empty() {
        bytes[0] = WITH_OPTIONAL_FIELDS;
        write_varint(&mut bytes, encoder.extents.len() as u128);
        for extent in encoder.extents {
            bytes.push(extent.is_some().into());
            extent.into_iter().flatten().for_each(|size| write_varint(&mut bytes, size as u128));
        }
    }
    write_varint(&mut bytes, encoder.shape.len() as u128);
    bytes.extend(encoder.shape);
    bytes.extend(encoder.contents);
    bytes
}

fn write_varint(bytes: &mut Vec<u8>, mut number: u128) {
    while number >= 0x80 {
        bytes.push(number as u8 | 0x80);
        number >>= 7;
    }
    bytes.push(number as u8);
}

fn zigzag(number: i128) -> u128 {
    (number << 1 ^ number >> 127).cast_unsigned()
}

#[derive(Default)]
struct Encoder {
    shape: Vec<u8>,
    bits: usize,
    contents: Vec<u8>,
    /// For each optional field, in pre-order, what it takes up if it is written.
    extents: Vec<Option<Extent>>,
    optional: Optional,
    in_ignored: bool,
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
        with_room(|| match value.kind() {
            Kind::Scalar(kind) => value.scalar().into_iter().for_each(|scalar| self.scalar(scalar, kind)),
            Kind::Leaf(leaf) => self.leaf(&leaf, value),
            Kind::Collection(collection) => self.collection(&value.fields(), &collection),
            kind => {
                if let Kind::Data(data) = kind {
                    self.put_bits(value.constructor() as u64, width(data.field_types().len()));
                }
                value.fields().into_iter().for_each(|field| self.value(field));
            }
        });
    }

    fn position(&self) -> Extent {
        [self.bits, self.contents.len(), self.extents.len()]
    }

    fn leaf(&mut self, leaf: &Leaf, value: Value<'_>) {
        if let Some(parts) = leaf.contents.and_then(|contents| (contents.parts)(value)) {
            return self.value(parts.value());
        }
        let (outer, index) = (self.in_ignored, self.extents.len());
        self.in_ignored |= leaf.is_ignored();
        let is_optional = self.in_ignored && self.optional.includes(value.ty());
        self.extents.extend(is_optional.then_some(None));
        if let Some(inside) = leaf.open(value).filter(|_| leaf.stored(outer).is_some()) {
            let start = self.position();
            self.value(inside);
            if is_optional {
                self.extents[index] = Some(core::array::from_fn(|i| self.position()[i] - start[i]));
            }
        }
        self.in_ignored = outer;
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
