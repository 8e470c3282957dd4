//! Writing the binary form.

use alloc::{vec, vec::Vec};
use core::convert::Infallible;

use super::{
    PLAIN, WITH_OPTIONAL_FIELDS,
    optional::{Extent, Optional},
    width,
};
use crate::{
    base::{guard, hold, with_room},
    shape::{
        Context, Opener, View, Visit, Walk, free,
        reflect::{Collection, Kind, Leaf, Scalar, ScalarKind, Type},
    },
};

pub(super) fn encode<T: Walk + 'static>(value: &T) -> Vec<u8> {
    let mut encoder = Encoder::default();
    let Ok(()) = encoder.visit::<T::View, T>(value);
    encoder.finish()
}

#[inline]
fn write_varint(bytes: &mut Vec<u8>, mut number: u128) {
    while number >= 0x80 {
        bytes.push(number as u8 | 0x80);
        number >>= 7;
    }
    bytes.push(number as u8);
}

#[inline]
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
    fn finish(self) -> Vec<u8> {
        let mut bytes = vec![PLAIN];
        if !self.extents.is_empty() {
            bytes[0] = WITH_OPTIONAL_FIELDS;
            write_varint(&mut bytes, self.extents.len() as u128);
            for extent in self.extents {
                bytes.push(extent.is_some().into());
                extent.into_iter().flatten().for_each(|size| write_varint(&mut bytes, size as u128));
            }
        }
        write_varint(&mut bytes, self.shape.len() as u128);
        bytes.extend(self.shape);
        bytes.extend(self.contents);
        bytes
    }

    /// Writes a `number` that fits in `width` bits.
    #[inline]
    fn put_bits(&mut self, number: u64, mut width: u32) {
        while width > 0 {
            let room = 8 - (self.bits % 8) as u32;
            let taken = width.min(room);
            width -= taken;
            // The bits that were written before fall off the top.
            let part = ((number >> width) as u8) << (room - taken);
            match self.shape.last_mut() {
                Some(last) if room < 8 => *last |= part,
                _ => self.shape.push(part),
            }
            self.bits += taken as usize;
        }
    }

    fn position(&self) -> Extent {
        [self.bits, self.contents.len(), self.extents.len()]
    }

    /// How much has been written.
    #[inline]
    fn written(&self) -> usize {
        self.bits + self.contents.len()
    }

    fn leaf<V: View<X>, X: 'static>(&mut self, leaf: &Leaf, x: &X) {
        if leaf.contents.is_some() || !(self.in_ignored || leaf.is_ignored()) {
            return V::open(LeafWriter(self, x));
        }
        let (outer, index) = (core::mem::replace(&mut self.in_ignored, true), self.extents.len());
        let is_optional = self.optional.includes(Type::viewed::<V, X>());
        self.extents.extend(is_optional.then_some(None));
        if leaf.stored(outer).is_some() {
            let start = self.position();
            V::open(LeafWriter(self, x));
            if is_optional {
                self.extents[index] = Some(core::array::from_fn(|i| self.position()[i] - start[i]));
            }
        }
        self.in_ignored = outer;
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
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
                self.contents.extend_from_slice(x.as_bytes());
            }
        }
    }

    #[inline]
    fn collection<V: View<X>, X: 'static>(&mut self, Collection { entry, lengths, .. }: &Collection, x: &X) {
        if lengths.start() != lengths.end() {
            // Elias's gamma code, of one more than the count.
            let number = V::count(x) as u64 + 1;
            self.put_bits(0, number.ilog2());
            self.put_bits(number, number.ilog2() + 1);
        }
        let (start, fields) = (self.written(), entry.len());
        let Ok(()) = V::each(&mut EntryWriter { encoder: self, start, fields, left: fields }, x);
    }
}

impl Context for Encoder {
    type Error = Infallible;
}

impl<'a> Visit<'a, 'static> for Encoder {
    #[inline]
    fn visit<V: View<X>, X: 'static>(&mut self, x: &'a X) -> Result<(), Infallible> {
        if V::NESTS {
            guard!(self.visit::<V, X>(x));
        }
        match V::kind() {
            Kind::Scalar(kind) => V::scalar(x).into_iter().for_each(|scalar| self.scalar(scalar, kind)),
            Kind::Leaf(leaf) if const { V::FACTS.leaf.is_some() } => self.leaf::<V, X>(&leaf, x),
            Kind::Collection(collection) if const { V::FACTS.is_collection } => self.collection::<V, X>(&collection, x),
            Kind::Data(data) => {
                self.put_bits(V::variant(x) as u64, width(data.field_types().len()));
                return V::each(self, x);
            }
            _ => return V::each(self, x),
        }
        Ok(())
    }
}

/// Writes a collection's entries, of so many `fields` each, and a bit after any that wrote nothing.
struct EntryWriter<'e> {
    encoder: &'e mut Encoder,
    /// How much had been written before this entry.
    start: usize,
    fields: usize,
    left: usize,
}

impl Context for EntryWriter<'_> {
    type Error = Infallible;
}

impl<'a> Visit<'a, 'static> for EntryWriter<'_> {
    #[inline]
    fn visit<V: View<X>, X: 'static>(&mut self, x: &'a X) -> Result<(), Infallible> {
        let Ok(()) = self.encoder.visit::<V, X>(x);
        self.left -= 1;
        if self.left == 0 {
            self.encoder.put_bits(0, (self.start == self.encoder.written()).into());
            (self.start, self.left) = (self.encoder.written(), self.fields);
        }
        Ok(())
    }
}

/// Writes what is inside a leaf.
struct LeafWriter<'a, X>(&'a mut Encoder, &'a X);

impl<X: 'static> Opener<X> for LeafWriter<'_, X> {
    type Out = ();

    fn closed(self) {}

    #[inline]
    fn structure<V: View<X>>(self) {
        let Ok(()) = self.0.visit::<V, X>(self.1);
    }

    fn parts<F: Walk + 'static>(self, split: fn(&X) -> F, _: fn(F) -> Option<X>) {
        // A stand-in's form may hold the type around it, which no survey sees.
        with_room(|| {
            let parts = hold(split(self.1), free::<F::View, F>);
            let Ok(()) = self.0.visit::<F::View, F>(parts.get());
        });
    }
}
