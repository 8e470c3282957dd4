//! Reading and printing terms.

use std::{collections::HashMap, fmt::Write};

use polytypic::with_stack;
use winnow::{
    ModalResult, Parser,
    ascii::space0,
    combinator::{alt, eof, fail, opt, peek, preceded, repeat},
};

use super::{
    common::{
        Failure,
        source::{Source, expect, keyword, symbol, word},
    },
    term::{Deep, Term},
};

/// The terms of a file, each with the text that it starts at, and the names of their free variables.
#[derive(Default)]
pub struct Program<'s> {
    pub terms: Vec<(&'s str, Deep)>,
    free: Vec<&'s str>,
}

pub fn parse<'s>(source: &'s Source) -> Result<Program<'s>, Failure> {
    source.parse(&source.text, |input: &mut &'s str| {
        let mut reader = Reader::default();
        while !input.trim_start().is_empty() {
            let term = (input.trim_start(), reader.term(input, false)?);
            reader.program.terms.push(term);
            expect(end_of_line, "an argument, or the end of the line").parse_next(input)?;
        }
        Ok(reader.program)
    })
}

fn end_of_line<'s>(input: &mut &'s str) -> ModalResult<&'s str> {
    peek(preceded(space0, alt(("\n", eof)))).parse_next(input)
}

fn name<'s>(input: &mut &'s str) -> ModalResult<&'s str> {
    word.verify(|word: &str| !["let", "in"].contains(&word)).parse_next(input)
}

#[derive(Default)]
struct Reader<'s> {
    program: Program<'s>,
    /// The number of binders around this place, and how many are around each binder of a name.
    depth: usize,
    binders: HashMap<&'s str, Vec<usize>>,
    numbers: HashMap<&'s str, usize>,
}

impl<'s> Reader<'s> {
    /// Unless it is `enclosed`, a term ends with the first line on which it is complete.
    fn term(&mut self, input: &mut &'s str, enclosed: bool) -> ModalResult<Deep> {
        with_stack(|| {
            let Some(mut term) = self.operand(input, enclosed)? else {
                return expect(fail, "a term").parse_next(input);
            };
            while (enclosed || opt(end_of_line).parse_next(input)?.is_none())
                && let Some(argument) = self.operand(input, enclosed)?
            {
                term = term.apply(argument);
            }
            Ok(term)
        })
    }

    fn operand(&mut self, input: &mut &'s str, enclosed: bool) -> ModalResult<Option<Deep>> {
        Ok(Some(match opt(alt((name, keyword("let"), symbol("\\"), symbol("(")))).parse_next(input)? {
            None => return Ok(None),
            Some("let") => self.definitions(input, enclosed)?,
            Some("\\") => {
                let names: Vec<_> = expect(repeat(1.., name), "a parameter").parse_next(input)?;
                expect(symbol("."), "`.`").parse_next(input)?;
                self.function(&names, |reader| reader.term(input, enclosed))?
            }
            Some("(") => (self.term(input, true)?, expect(symbol(")"), "`)`").parse_next(input)?).0,
            Some(name) => Deep(self.variable(name)),
        }))
    }

    /// `a = t; b = u in v` is `(\a. (\b. v) u) t`.
    fn definitions(&mut self, input: &mut &'s str, enclosed: bool) -> ModalResult<Deep> {
        let (name, _) = (expect(name, "a name"), expect(symbol("="), "`=`")).parse_next(input)?;
        let value = self.term(input, true)?;
        let next = alt((preceded(opt(symbol(";")), keyword("in")), symbol(";")));
        let is_last = expect(next, "`;` or `in`").parse_next(input)? == "in";
        let rest = |reader: &mut Self| {
            if is_last { reader.term(input, enclosed) } else { with_stack(|| reader.definitions(input, enclosed)) }
        };
        Ok(self.function(&[name], rest)?.apply(value))
    }

    fn function(&mut self, names: &[&'s str], body: impl FnOnce(&mut Self) -> ModalResult<Deep>) -> ModalResult<Deep> {
        for name in names {
            self.binders.entry(name).or_default().push(self.depth);
            self.depth += 1;
        }
        let body = body(self)?;
        self.depth -= names.len();
        names.iter().for_each(|name| _ = self.binders.entry(name).or_default().pop());
        Ok(names.iter().fold(body, |body, _| body.lambda()))
    }

    fn variable(&mut self, name: &'s str) -> Term {
        let free = &mut self.program.free;
        match self.binders.get(name).and_then(|binders| binders.last()) {
            Some(around) => Term::Bound(self.depth - around - 1),
            None => Term::Free(*self.numbers.entry(name).or_insert_with(|| (free.len(), free.push(name)).0)),
        }
    }
}

impl Program<'_> {
    /// Prints terms with their bound variables named `x0`, `x1` and so on, or `xx0` if such a name is free.
    pub fn printer(&self) -> impl Fn(&Term) -> String {
        let numbered =
            self.free.iter().map(|name| name.trim_end_matches(|c: char| c.is_ascii_digit()).len()).zip(&self.free);
        let taken = numbered.filter(|&(stem, name)| stem < name.len() && name.bytes().take(stem).all(|c| c == b'x'));
        let stem = "x".repeat(taken.map(|(stem, _)| stem).max().unwrap_or(0) + 1);
        move |term| {
            let mut text = String::new();
            self.print(term, &stem, 0, &mut text);
            text
        }
    }

    fn print(&self, term: &Term, stem: &str, depth: usize, text: &mut String) {
        let part = |part, depth, is_grouped: bool, text: &mut String| {
            text.extend(is_grouped.then_some('('));
            with_stack(|| self.print(part, stem, depth, text));
            text.extend(is_grouped.then_some(')'));
        };
        match term {
            Term::Bound(index) => _ = write!(text, "{stem}{}", depth - index - 1),
            Term::Free(number) => text.push_str(self.free[*number]),
            Term::Lambda(body) => {
                let _ = write!(text, "\\{stem}{depth}.");
                part(body, depth + 1, false, text);
            }
            Term::Apply(function, argument) => {
                part(function, depth, matches!(**function, Term::Lambda(_)), text);
                text.push(' ');
                part(argument, depth, matches!(**argument, Term::Lambda(_) | Term::Apply(..)), text);
            }
        }
    }
}
