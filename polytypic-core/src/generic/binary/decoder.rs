//! Reading the binary form.

use alloc::vec::Vec;
use core::{any::type_name, ops::RangeInclusive};

use super::{
    DecodeError, PLAIN, WITH_OPTIONAL_FIELDS,
    optional::{Extent, Optional},
    width,
};
use crate::{
    base::{guard, hold, is_huge, make_ample_room, make_room_for, with_room, with_room_for},
    generic::{
        gaps::Gaps,
        grammar::Filler,
        omitted::{Doubts, can_lose_a_part},
    },
    shape::{
        Holding, Opener, Supply, View, Walk, Wanted, free, free_all,
        reflect::{Kind, Leaf, Owned, Scalar, ScalarKind, Type},
        unzigzag,
    },
};

pub(super) fn decode<T: Walk + 'static>(bytes: &[u8], doubts: &mut Doubts) -> Decoded<T> {
    let mut decoder = Decoder::start(bytes)?;
    decoder.doubts = *doubts;
    let value = decoder.field::<T::View, T>().map(|value| hold(value, free::<T::View, T>));
    *doubts = decoder.doubts;
    decoder.finish()?;
    value.map(|value| value.take()).ok_or(DecodeError::Invalid(type_name::<T>()))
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
    doubts: Doubts,
    /// How much input was left at the value being read, and for how many levels that has been so.
    idle: (usize, usize),
    /// The first, after which nothing more is read. A value that is missing without one is a gap.
    error: Option<DecodeError>,
}

type Decoded<T> = Result<T, DecodeError>;

impl<'a> Decoder<'a> {
    /// Reads what comes before the shape.
    fn start(bytes: &'a [u8]) -> Decoded<Self> {
        let mut decoder = Self { contents: bytes, ..Self::default() };
        match decoder.array()? {
            [PLAIN] => {}
            [WITH_OPTIONAL_FIELDS] => decoder.extents = Some(decoder.extents()?),
            [other] => return Err(DecodeError::UnknownVersion(other)),
        }
        decoder.shape = decoder.counted_bytes()?;
        Ok(decoder)
    }

    fn finish(mut self) -> Decoded<()> {
        self.error.map_or(Ok(()), Err)?;
        let (padding, extents_left) = (self.shape.len() * 8 - self.bits, self.extents.as_ref().map_or(0, Vec::len));
        if padding >= 8 || self.take_bits(padding as u32)? != 0 || !self.contents.is_empty() || extents_left > 0 {
            return Err(DecodeError::Trailing);
        }
        Ok(())
    }

    #[cold]
    fn fail(&mut self, error: DecodeError) {
        self.error.get_or_insert(error);
    }

    /// What `read` gives, or else its error is noted.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn attempt<T>(&mut self, read: impl FnOnce(&mut Self) -> Decoded<T>) -> Option<T> {
        read(self).map_err(|error| self.fail(error)).ok()
    }

    #[inline]
    fn bits_left(&self) -> usize {
        (self.shape.len() + self.contents.len()).saturating_mul(8) - self.bits
    }

    #[inline]
    fn take_bits(&mut self, mut width: u32) -> Decoded<u64> {
        let mut number = 0;
        while width > 0 {
            let byte = self.shape.get(self.bits / 8).ok_or(DecodeError::Truncated)?;
            let used = (self.bits % 8) as u32;
            let taken = width.min(8 - used);
            number = number << taken | u64::from(byte << used >> (8 - taken));
            self.bits += taken as usize;
            width -= taken;
        }
        Ok(number)
    }

    #[inline]
    fn bytes(&mut self, count: usize) -> Decoded<&'a [u8]> {
        self.contents.split_off(..count).ok_or(DecodeError::Truncated)
    }

    #[inline]
    fn array<const N: usize>(&mut self) -> Decoded<[u8; N]> {
        self.bytes(N)?.try_into().map_err(|_| DecodeError::Truncated)
    }

    #[inline]
    fn counted_bytes(&mut self) -> Decoded<&'a [u8]> {
        let count = self.size()?;
        self.bytes(count)
    }

    #[inline]
    fn size(&mut self) -> Decoded<usize> {
        Ok(self.varint()?.try_into().unwrap_or(usize::MAX))
    }

    #[inline]
    fn varint(&mut self) -> Decoded<u128> {
        let &[byte @ ..0x80, ref rest @ ..] = self.contents else { return self.long_varint() };
        self.contents = rest;
        Ok(byte.into())
    }

    /// Accepts only the shortest form of a number.
    fn long_varint(&mut self) -> Decoded<u128> {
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

    #[inline]
    fn value<V: View<X>, X: 'static>(&mut self) -> Option<X> {
        if self.error.is_some() {
            return None;
        }
        let (outer, left) = (self.idle, self.bits_left());
        self.idle = (left, if outer.0 == left { outer.1 + 1 } else { 0 });
        let built = match () {
            () if self.idle.1 > IDLE_DEPTH => None,
            () if const { V::FACTS.leaf.is_some() } => self.leaf::<V, X>(),
            () => V::construct(self),
        };
        self.idle = outer;
        self.gaps.note(const { !matches!(V::FACTS.holding, Holding::Borrowed) });
        if built.is_none() && !self.gaps.any() {
            self.fail(DecodeError::Invalid(type_name::<X>()));
        }
        built
    }

    fn leaf<V: View<X>, X: 'static>(&mut self) -> Option<X> {
        let Kind::Leaf(leaf) = V::kind() else { return None };
        let outer = self.in_ignored;
        if leaf.contents.is_some() || !(outer || leaf.is_ignored()) && leaf.structure().is_some() {
            return V::open(LeafReader(self));
        }
        self.in_ignored |= leaf.is_ignored();
        let built = match self.attempt(|decoder| decoder.is_written(Type::viewed::<V, X>(), &leaf, outer))? {
            false => self.gaps.left_out(leaf).and_then(Owned::downcast),
            true if leaf.is_ignored() => {
                let (around, inside) = (self.gaps.enter(), V::open(LeafReader(self)));
                let fill = || Filler::of(leaf).build()?.downcast();
                let built = if self.error.is_some() { inside } else { inside.or_else(fill) };
                self.gaps.close(around, built)
            }
            true => V::open(LeafReader(self)),
        };
        self.in_ignored = outer;
        built
    }

    /// Whether the inside of a leaf of type `ty` comes next. If this build cannot read it, it is passed over. `outer`
    /// says whether the leaf is inside an ignored field.
    fn is_written(&mut self, ty: Type, leaf: &Leaf, outer: bool) -> Decoded<bool> {
        let is_optional = self.in_ignored && self.extents.is_some() && self.optional.includes(ty);
        let extent =
            self.extents.as_mut().filter(|_| is_optional).map(|extents| extents.pop().ok_or(DecodeError::Truncated));
        match (self.doubts.stored(leaf, outer), extent.transpose()?) {
            (_, Some(None)) | (None, None) => Ok(false),
            (None, Some(Some(extent))) => self.skip(extent).map(|()| false),
            (Some(_), _) => Ok(true),
        }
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

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn take_scalar(&mut self, kind: ScalarKind) -> Decoded<Option<Scalar<'a>>> {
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

    /// How many entries a collection has.
    #[inline]
    fn count(&mut self, lengths: &RangeInclusive<usize>) -> Decoded<usize> {
        let count = if lengths.start() == lengths.end() { *lengths.start() as u64 } else { self.gamma()? - 1 };
        if count > self.bits_left() as u64 { Err(DecodeError::Truncated) } else { Ok(count as usize) }
    }

    /// Reads the bit that follows an entry that wrote nothing, and starts with the type of this `name`.
    fn filler_bit(&mut self, name: &'static str) -> Decoded<()> {
        if self.take_bits(1)? == 0 { Ok(()) } else { Err(DecodeError::Invalid(name)) }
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

impl Supply for Decoder<'_> {
    #[inline]
    fn variant(&mut self, count: usize) -> usize {
        self.attempt(|decoder| decoder.take_bits(width(count))).map_or(count, |index| index as usize)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn scalar(&mut self, kind: ScalarKind) -> Option<Scalar<'_>> {
        self.attempt(|decoder| decoder.take_scalar(kind))?
    }

    #[inline]
    fn field<V: View<X>, X: 'static>(&mut self) -> Option<X> {
        // The frames that build a value have several copies of it.
        if const { is_huge::<X>() } {
            return make_room_for(size_of::<X>(), || self.value::<V, X>());
        } else if const { size_of::<X>() > 2048 } {
            return make_ample_room(|| self.value::<V, X>());
        } else if const { V::NESTS || size_of::<X>() > 256 } {
            guard!(self.field::<V, X>());
        }
        self.value::<V, X>()
    }

    fn entries<First, W: Wanted>(&mut self, lengths: RangeInclusive<usize>) -> Option<Vec<W::Made>> {
        let count = self.attempt(|decoder| decoder.count(&lengths))?;
        // Making room for huge entries may map a new stack, which an empty collection is spared.
        if count == 0 {
            return lengths.contains(&0).then(Vec::new);
        }
        let entries = with_room_for!(W::Made, self.read_entries::<First, W>(count))?;
        let entries = hold(entries, free_all::<W, Vec<_>>);
        (entries.get().len() == count && lengths.contains(&count)).then(|| entries.take())
    }

    fn may_repeat(&mut self, key: Type) -> bool {
        can_lose_a_part(key, self.in_ignored)
    }
}

impl Decoder<'_> {
    /// Reads `count` entries. Any that has a gap in it is missing from the result.
    #[inline]
    fn read_entries<First, W: Wanted>(&mut self, count: usize) -> Option<Vec<W::Made>> {
        // Nothing is reserved: nested collections could each claim the whole of the rest.
        let mut entries = hold(Vec::new(), free_all::<W, Vec<_>>);
        for _ in 0..count {
            let before = self.bits_left();
            if let Some(entry) = W::ask(self) {
                entries.get_mut().push(entry);
            }
            if self.error.is_some() {
                return None;
            }
            if before == self.bits_left() {
                self.attempt(|decoder| decoder.filler_bit(type_name::<First>()))?;
            }
        }
        Some(entries.take())
    }
}

/// Reads what is inside a leaf.
struct LeafReader<'d, 'a>(&'d mut Decoder<'a>);

impl<X: 'static> Opener<X> for LeafReader<'_, '_> {
    type Out = Option<X>;

    fn closed(self) -> Option<X> {
        None
    }

    #[inline]
    fn structure<V: View<X>>(self) -> Option<X> {
        self.0.field::<V, X>()
    }

    fn parts<F: Walk + 'static>(self, _: fn(&X) -> F, join: fn(F) -> Option<X>) -> Option<X> {
        // A stand-in's form may hold the type around it, which no survey sees.
        with_room(|| join(self.0.field::<F::View, F>()?))
    }
}
