//! Parsing the text form. The type being read is the grammar.

mod standard;

use alloc::{
    format,
    string::{String, ToString},
    vec,
    vec::Vec,
};
use core::fmt::{self, Display};

use super::{
    gaps::Gaps,
    omitted::{Doubts, can_lose_a_part_in_text},
    requires::{Building, requires},
    show::brackets,
};
use crate::{
    base::with_room,
    shape::{
        Walk,
        reflect::{Collection, Data, Kind, Leaf, Owned, Scalar, ScalarKind, Style, Type},
    },
};

/// Parses what [`show`](super::show) prints, or what derived `Debug` does with `{:?}` or `{:#?}`.
///
/// Time and memory are linear in the length of the text. An `ignore` field whose type does not
/// implement `Walk` is skipped, and gets its `Default`.
///
/// # Errors
///
/// If the text is not exactly one `T`.
///
#[doc = example!(Expr)]
/// use polytypic::generic::read;
///
/// assert_eq!(read("Neg(Lit(7))"), Ok(neg(lit(7u8))));
/// let error = read::<Expr<u8>>("Neg(\n  Lit(700))").unwrap_err();
/// assert_eq!((error.line, error.column), (2, 7));
/// assert_eq!(error.to_string(), "line 2, column 7: expected a `u8`");
/// ```
pub fn read<T: Walk + 'static>(text: &str) -> Result<T, ReadError> {
    requires::<Building, T>();
    let text = text.strip_prefix('\u{feff}').unwrap_or(text);
    let value = Doubts::in_either_reading(|doubts| {
        let mut reader = Reader { doubts: *doubts, ..Reader::new(text) };
        let value = reader.whole();
        *doubts = reader.doubts;
        value
    });
    value.map_err(|Failure { left, expected }| {
        let before = &text[..text.len() - left];
        let line = before.rsplit('\n').next().unwrap_or_default();
        ReadError { line: 1 + before.matches('\n').count(), column: 1 + line.chars().count(), expected }
    })
}

/// Where and why [`read`], which has an example, failed.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ReadError {
    /// The line, from 1.
    pub line: usize,
    /// The column in characters, from 1.
    pub column: usize,
    /// What should have been there.
    pub expected: String,
}

impl Display for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "line {}, column {}: expected {}", self.line, self.column, self.expected)
    }
}

impl core::error::Error for ReadError {}

struct Failure {
    /// The length of the text from the mistake on.
    left: usize,
    expected: String,
}

type Parsed<T> = Result<T, Failure>;

#[derive(Clone, Copy)]
struct Reader<'a> {
    rest: &'a str,
    gaps: Gaps,
    doubts: Doubts,
    in_ignored: bool,
}

/// Whether a reader that skips this text stops at its end, whatever comes next.
pub(super) fn can_be_skipped(text: &str) -> bool {
    [(", ", ", "), (" }", "}")].into_iter().all(|(after, left)| {
        let followed = format!("{text}{after}");
        let mut reader = Reader::new(&followed);
        reader.skip_value().is_ok() && reader.rest == left
    })
}

impl<'a> Reader<'a> {
    fn new(text: &'a str) -> Self {
        Self { rest: text, gaps: Gaps::default(), doubts: Doubts::None, in_ignored: false }
    }

    fn expected(&self, what: impl ToString) -> Failure {
        Failure { left: self.rest.len(), expected: what.to_string() }
    }

    fn skip_space(&mut self) -> &'a str {
        self.rest = self.rest.trim_start();
        self.rest
    }

    fn eat(&mut self, token: &str) -> bool {
        self.skip_space().strip_prefix(token).map(|rest| self.rest = rest).is_some()
    }

    fn expect(&mut self, token: &str) -> Parsed<()> {
        if self.eat(token) { Ok(()) } else { Err(self.expected(format_args!("`{token}`"))) }
    }

    fn next(&mut self) -> Option<char> {
        let mut chars = self.rest.chars();
        let next = chars.next();
        self.rest = chars.as_str();
        next
    }

    /// A name or a number.
    fn word(&mut self) -> &'a str {
        let is_part = |char: char| !char.is_whitespace() && !"()[]{}<>,:\"'".contains(char);
        let (word, rest) = self.skip_space().split_at(self.rest.find(|char| !is_part(char)).unwrap_or(self.rest.len()));
        self.rest = rest;
        word
    }

    /// All of the text, as a `T`.
    fn whole<T: Walk + 'static>(&mut self) -> Parsed<T> {
        let value = self.value(Type::of::<T>())?;
        match self.skip_space() {
            "" => value.downcast().ok_or_else(|| self.expected("a value")),
            _ => Err(self.expected("the end of the text")),
        }
    }

    fn value(&mut self, ty: Type) -> Parsed<Owned> {
        self.skip_space();
        let start = *self;
        let built = with_room(|| match ty.kind() {
            Kind::Scalar(kind) => self.scalar(ty, kind),
            Kind::Pointer(target) => Ok(ty.build(0, vec![self.value(target)?])),
            Kind::Data(data) => self.data(ty, data),
            Kind::Collection(collection) => self.collection(ty, &collection),
            Kind::Leaf(leaf) => self.leaf(leaf),
        })?;
        self.gaps.tolerate(ty, built).ok_or_else(|| start.expected(format_args!("a `{}`", ty.name())))
    }

    fn leaf(&mut self, leaf: Leaf) -> Parsed<Option<Owned>> {
        match (leaf.contents, self.doubts.stored(&leaf, self.in_ignored)) {
            (Some(contents), _) => self.standard(contents),
            (None, Some(structure)) if leaf.is_ignored() => {
                let outer = core::mem::replace(&mut self.in_ignored, true);
                let (around, inside) = (self.gaps.enter(), self.value(structure)?);
                self.in_ignored = outer;
                Ok(self.gaps.leave(around, leaf, inside))
            }
            (None, Some(structure)) => self.value(structure).map(Some),
            (None, None) => self.skip_value().map(|()| self.gaps.left_out(leaf)),
        }
    }

    fn scalar(&mut self, ty: Type, kind: ScalarKind) -> Parsed<Option<Owned>> {
        let text;
        let scalar = match kind {
            ScalarKind::Bool => self.word().parse().ok().map(Scalar::Bool),
            ScalarKind::Unsigned { .. } => self.word().parse().ok().map(Scalar::Unsigned),
            ScalarKind::Signed { .. } => self.word().parse().ok().map(Scalar::Signed),
            ScalarKind::F32 => self.word().parse().ok().map(Scalar::F32),
            ScalarKind::F64 => self.word().parse().ok().map(Scalar::F64),
            ScalarKind::Char => self.quoted("'")?.parse().ok().map(Scalar::Char),
            ScalarKind::Str => {
                text = self.quoted("\"")?;
                Some(Scalar::Str(&text))
            }
        };
        Ok(scalar.and_then(|scalar| ty.build_scalar(scalar)))
    }

    fn quoted(&mut self, quote: &str) -> Parsed<String> {
        let start = *self;
        String::from_utf8(self.quoted_bytes(quote, false)?).map_err(|_| start.expected("text"))
    }

    /// With `raw`, there may be escapes such as `\xFF`, for any byte.
    fn quoted_bytes(&mut self, quote: &str, raw: bool) -> Parsed<Vec<u8>> {
        self.expect(quote)?;
        let mut bytes = Vec::new();
        loop {
            let here = *self;
            let bad_escape = || here.expected("an escape such as `\\n` or `\\u{e9}`");
            let char = match self.next().ok_or_else(|| here.expected(format_args!("a closing `{quote}`")))? {
                '\\' if raw && self.rest.starts_with('x') => {
                    let (digits, rest) = self.rest[1..].split_at_checked(2).ok_or_else(bad_escape)?;
                    bytes.push(u8::from_str_radix(digits, 16).map_err(|_| bad_escape())?);
                    self.rest = rest;
                    continue;
                }
                '\\' => self.escape().ok_or_else(bad_escape)?,
                char if quote.starts_with(char) => return Ok(bytes),
                char => char,
            };
            bytes.extend(char.encode_utf8(&mut [0; 4]).bytes());
        }
    }

    fn escape(&mut self) -> Option<char> {
        Some(match self.next()? {
            'n' => '\n',
            'r' => '\r',
            't' => '\t',
            '0' => '\0',
            'u' => {
                let (digits, rest) = self.rest.strip_prefix('{')?.split_once('}')?;
                self.rest = rest;
                char::from_u32(u32::from_str_radix(digits, 16).ok()?)?
            }
            char @ ('\\' | '"' | '\'') => char,
            _ => return None,
        })
    }

    fn data(&mut self, ty: Type, data: Data) -> Parsed<Option<Owned>> {
        let (start, constructors) = (*self, data.description().constructors());
        let is_tuple = data.description().name().is_empty();
        let name = if is_tuple { "" } else { self.word() };
        let Some(index) = constructors.iter().position(|constructor| constructor.name() == name) else {
            let names: Vec<_> = constructors.iter().map(|constructor| format!("`{}`", constructor.name())).collect();
            return match &names[..] {
                [_, ..] if names.len() <= 8 => Err(start.expected(names.join(" or "))),
                _ => Err(start.expected(format_args!("a variant of `{}`", data.description().name()))),
            };
        };
        let (constructor, mut fields) = (&constructors[index], Vec::new());
        let (open, close) = match constructor.style() {
            Style::Phantom => return self.skip_value().map(|()| ty.build(index, fields)),
            _ if constructor.fields().is_empty() && !is_tuple => return Ok(ty.build(index, fields)),
            _ if constructor.is_bare => return Ok(ty.build(index, vec![self.value(data.field_types()[index][0])?])),
            Style::Named => ("{", "}"),
            _ => ("(", ")"),
        };
        self.expect(open)?;
        for (field, &field_type) in constructor.fields().iter().zip(data.field_types()[index]) {
            if !fields.is_empty() {
                self.expect(",")?;
            }
            if let Some(name) = field.name() {
                self.expect(name)?;
                self.expect(":")?;
            }
            fields.push(self.value(field_type)?);
        }
        let _trailing = !fields.is_empty() && self.eat(",");
        self.expect(close)?;
        Ok(ty.build(index, fields))
    }

    fn collection(&mut self, ty: Type, collection: &Collection) -> Parsed<Option<Owned>> {
        let (start, (open, close), mut fields) = (*self, brackets(collection.style), Vec::new());
        self.expect(open)?;
        while !self.eat(close) {
            for (index, &part) in collection.entry.iter().enumerate() {
                if index > 0 {
                    self.expect(":")?;
                }
                fields.push(self.value(part)?);
            }
            if !self.eat(",") && !self.rest.starts_with(close) {
                return Err(self.expected(format_args!("`,` or `{close}`")));
            }
        }
        let count = fields.len() / collection.entry.len();
        let built = ty.build_with(0, fields, &|key| can_lose_a_part_in_text(key, self.in_ignored));
        self.gaps.tolerate(ty, built).map(Some).ok_or_else(|| {
            match (*collection.lengths.start(), *collection.lengths.end()) {
                _ if collection.lengths.contains(&count) => start.expected("entries whose keys all differ"),
                (least, _) if count < least => start.expected(format_args!("at least {least} items")),
                (_, most) => start.expected(format_args!("at most {most} items")),
            }
        })
    }

    /// Passes over text up to the next comma or closing bracket that is not nested.
    fn skip_value(&mut self) -> Parsed<()> {
        let mut depth = 0usize;
        while let Some(char) = self.rest.chars().next() {
            match char {
                '"' | '\'' if { *self }.is_literal(char) => {
                    self.quoted(if char == '"' { "\"" } else { "'" })?;
                    continue;
                }
                '-' if self.rest.starts_with("->") => _ = self.next(),
                '(' | '[' | '{' | '<' => depth += 1,
                ',' | ')' | ']' | '}' if depth == 0 => break,
                ':' if depth == 0 && self.rest.starts_with(": ") => break,
                ')' | ']' | '}' | '>' => depth = depth.saturating_sub(1),
                _ => {}
            }
            self.next();
        }
        Ok(())
    }

    /// Tells `'a'` from the lifetime `'a`.
    fn is_literal(mut self, quote: char) -> bool {
        self.next();
        quote == '"' || self.next() == Some('\\') || self.next() == Some('\'')
    }
}
