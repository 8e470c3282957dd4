//! Parsing what the standard leaves print.

use alloc::{format, vec};

use super::{Parsed, Reader};
use crate::shape::reflect::{Contents, Kind, Notation, Owned, Type};

impl<'a> Reader<'a> {
    /// `None` if the text is not such a value.
    pub(super) fn standard(&mut self, contents: &Contents) -> Parsed<Option<Owned>> {
        let ty = contents.from_parts.ty;
        let parts = match contents.notation {
            Notation::Word(parse) => return Ok(self.address(parse)),
            #[cfg(feature = "serde_json")]
            Notation::Number(parse) => {
                let is_wrapped = self.eat("Number(");
                let number = parse(self.word());
                return Ok(number.filter(|_| !is_wrapped || self.eat(")")));
            }
            Notation::Bare | Notation::Form => Some(self.value(ty)?),
            Notation::Range => self.range(ty)?,
            Notation::Duration => nanoseconds(self.word()).map(Owned::new),
            #[cfg(feature = "std-types")]
            Notation::SystemTime => self.system_time()?.map(Owned::new),
            Notation::Bytes => Some(Owned::new(self.quoted_bytes("\"", true)?)),
        };
        Ok(parts.and_then(contents.from_parts.build))
    }

    /// A word that may have colons in it, and square brackets around its start. As a key, one more follows.
    fn address(&mut self, parse: fn(&str) -> Option<Owned>) -> Option<Owned> {
        let start = if self.rest.starts_with('[') { self.rest.find(']')? + 1 } else { 0 };
        let is_end = |char: char| char.is_whitespace() || ",)]}".contains(char);
        let word = &self.rest[..self.rest[start..].find(is_end).map_or(self.rest.len(), |end| start + end)];
        let (word, value) =
            [word, word.strip_suffix(':').unwrap_or(word)].into_iter().find_map(|word| Some((word, parse(word)?)))?;
        self.rest = &self.rest[word.len()..];
        Some(value)
    }

    /// The bounds, and for an inclusive range whether it is exhausted, as a tuple of type `ty`.
    fn range(&mut self, ty: Type) -> Parsed<Option<Owned>> {
        let Kind::Data(tuple) = ty.kind() else { return Ok(None) };
        let (bound, is_inclusive) = (tuple.field_types()[0][0], tuple.field_types()[0].len() > 2);
        // A number would take the dots for its own.
        let length = self.rest.find(|char: char| !char.is_ascii_digit() && char != '-').unwrap_or(self.rest.len());
        let start = if length == 0 {
            self.value(bound)?
        } else {
            let (digits, rest) = self.rest.split_at(length);
            let Ok(start) = Reader::new(digits).value(bound) else { return Ok(None) };
            self.rest = rest;
            start
        };
        self.expect(if is_inclusive { "..=" } else { ".." })?;
        let mut fields = vec![start, self.value(bound)?];
        fields.extend(is_inclusive.then(|| Owned::new(self.eat("(exhausted)"))));
        Ok(ty.build(0, fields))
    }

    /// Nanoseconds since 1970, from the form of Unix, that of WebAssembly, or that of Windows, which counts tenths of
    /// microseconds since 1601.
    #[cfg(feature = "std-types")]
    fn system_time(&mut self) -> Parsed<Option<i128>> {
        const SECOND: i128 = 1_000_000_000;
        self.expect("SystemTime")?;
        if self.eat("(") {
            let time = nanoseconds(self.word()).and_then(|since| since.try_into().ok());
            let _trailing = self.eat(",");
            return self.expect(")").map(|()| time);
        }
        self.expect("{")?;
        let is_unix = !self.skip_space().starts_with("intervals");
        let mut field = |name| {
            let _separator = self.eat(",");
            self.expect(name).and_then(|()| self.expect(":")).map(|()| self.word().parse::<i64>().ok().map(i128::from))
        };
        let time = if is_unix {
            field("tv_sec")?.zip(field("tv_nsec")?).map(|(seconds, rest)| seconds * SECOND + rest)
        } else {
            field("intervals")?.map(|intervals| intervals * 100 - 11_644_473_600 * SECOND)
        };
        let _trailing = self.eat(",");
        self.expect("}").map(|()| time)
    }
}

/// The length of a duration such as `1.5ms`.
fn nanoseconds(text: &str) -> Option<u128> {
    let units = [("ns", 0), ("µs", 3), ("ms", 6), ("s", 9)];
    let (number, places) = units.into_iter().find_map(|(unit, places)| Some((text.strip_suffix(unit)?, places)))?;
    let (whole, fraction) = number.split_once('.').unwrap_or((number, ""));
    (!whole.is_empty() && fraction.len() <= places).then(|| format!("{whole}{fraction:0<places$}").parse().ok())?
}
