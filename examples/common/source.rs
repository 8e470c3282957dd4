//! Source text: reading it, the pieces that every grammar uses, and pointing into it.

use std::{fmt::Display, path::Path};

use winnow::{
    ModalResult, Parser,
    ascii::multispace0,
    combinator::{cut_err, eof, preceded, terminated},
    error::{ContextError, ErrMode, StrContext, StrContextValue},
    token::take_while,
};

use super::Failure;

pub struct Source {
    pub name: String,
    pub text: String,
}

impl Source {
    pub fn new(name: impl Display, text: &str) -> Self {
        Self {
            name: name.to_string(),
            text: text.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n"),
        }
    }

    /// Reads a file of UTF-8, or of UTF-16 with a byte-order mark. Whatever follows `comment` on a
    /// line is left out, and may be in any encoding.
    pub fn read(path: &Path, comment: &str) -> Result<Self, Failure> {
        let bytes = std::fs::read(path).map_err(|error| Failure::BadInput(format!("{}: {error}", path.display())))?;
        let utf16 = |unit: fn([u8; 2]) -> u16| {
            String::from_utf16_lossy(&bytes.as_chunks().0.iter().copied().map(unit).collect::<Vec<_>>())
        };
        let text = match bytes[..] {
            [0xff, 0xfe, ..] => utf16(u16::from_le_bytes),
            [0xfe, 0xff, ..] => utf16(u16::from_be_bytes),
            _ => String::from_utf8_lossy(&bytes).into_owned(),
        };
        let source = Self::new(path.display(), &text).without_comments(comment);
        match source.text.find(['\u{fffd}', '\0']) {
            Some(offset) => {
                Err(Failure::BadInput(source.point(offset, "this is not UTF-8 text; save the file as UTF-8")))
            }
            None => Ok(source),
        }
    }

    pub fn without_comments(self, comment: &str) -> Self {
        let lines: Vec<_> = self.text.split('\n').map(|line| line.split(comment).next().unwrap_or("")).collect();
        Self { text: lines.join("\n"), ..self }
    }

    /// The offset of a slice of the text.
    pub fn offset(&self, part: &str) -> usize {
        part.as_ptr().addr() - self.text.as_ptr().addr()
    }

    /// `name:line:column: message`, then the line around that place with a caret under it.
    pub fn point(&self, offset: usize, message: impl Display) -> String {
        const CONTEXT: usize = 60;
        let (before, after) = self.text.split_at(offset);
        let (line, left) = (1 + before.matches('\n').count(), before.rsplit('\n').next().unwrap_or(""));
        let column = left.chars().count();
        let shown = left
            .chars()
            .skip(column.saturating_sub(CONTEXT))
            .chain(after.chars().take_while(|&c| c != '\n').take(CONTEXT));
        let (shown, indent) = (shown.collect::<String>().replace('\t', " "), " ".repeat(column.min(CONTEXT)));
        format!("{}:{line}:{}: {message}\n  {shown}\n  {indent}^", self.name, column + 1)
    }

    /// Parses all of `part`, a slice of the text.
    pub fn parse<'s, T>(
        &self,
        part: &'s str,
        parser: impl Parser<&'s str, T, ErrMode<ContextError>>,
    ) -> Result<T, Failure> {
        terminated(parser, expect(preceded(multispace0, eof), "nothing more")).parse(part).map_err(|error| {
            let rest = &part[error.offset()..];
            let cause = error.inner().context().next().map_or("expected something else".into(), ToString::to_string);
            Failure::BadInput(self.point(self.offset(rest) + rest.len() - rest.trim_start().len(), cause))
        })
    }
}

/// `parser`, which must succeed here. If it does not, `what` was expected.
pub fn expect<'s, T>(
    mut parser: impl Parser<&'s str, T, ErrMode<ContextError>>,
    what: &'static str,
) -> impl Parser<&'s str, T, ErrMode<ContextError>> {
    let parser = move |input: &mut &'s str| {
        let start = *input;
        parser
            .parse_next(input)
            .inspect_err(|error| *input = if let ErrMode::Backtrack(_) = error { start } else { input })
    };
    cut_err(parser).context(StrContext::Expected(StrContextValue::Description(what)))
}

pub fn symbol<'s>(text: &'static str) -> impl Parser<&'s str, &'s str, ErrMode<ContextError>> {
    preceded(multispace0, text)
}

/// A name or a number.
pub fn word<'s>(input: &mut &'s str) -> ModalResult<&'s str> {
    preceded(multispace0, take_while(1.., |c: char| c.is_alphanumeric() || "_'\"".contains(c))).parse_next(input)
}

pub fn keyword<'s>(text: &'static str) -> impl Parser<&'s str, &'s str, ErrMode<ContextError>> {
    word.verify(move |word: &str| word == text)
}
