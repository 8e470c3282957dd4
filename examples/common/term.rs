//! First-order terms, written `f(X, g(a))`.

use std::{
    fmt::{self, Display},
    rc::Rc,
};

use polytypic::{Regular, with_stack};
use winnow::{
    ModalResult, Parser,
    combinator::{delimited, not, opt, separated},
};

use super::source::{expect, symbol, word};

#[derive(Regular, Clone, Debug, PartialEq)]
#[regular(borrow_only)]
pub enum Term {
    #[regular(var)]
    Var(String),
    /// The arguments are counted, so a result that repeats a subterm holds it once.
    App(String, Vec<Rc<Term>>),
}

/// Terms come from input and may be of any depth, so even an implicit drop must not recurse natively.
impl Drop for Term {
    fn drop(&mut self) {
        if let Term::App(_, arguments) = self {
            with_stack(|| arguments.clear());
        }
    }
}

/// Parses a term. A name for which `variable` gives one is a variable, and takes no arguments.
/// `seen` is told every other name, and its number of arguments.
pub fn term_with<'s>(
    input: &mut &'s str,
    variable: &impl Fn(&str) -> Option<String>,
    seen: &mut impl FnMut(&'s str, usize),
) -> ModalResult<Term> {
    let name = word(input)?;
    if let Some(variable) = variable(name) {
        return expect(not(symbol("(")), "no arguments after a variable").value(Term::Var(variable)).parse_next(input);
    }
    let argument = expect(|input: &mut &'s str| with_stack(|| term_with(input, variable, seen)), "a term");
    let arguments =
        delimited(symbol("("), separated(1.., argument.map(Rc::new), symbol(",")), expect(symbol(")"), "`,` or `)`"));
    let arguments: Vec<_> = { opt(arguments) }.parse_next(input)?.unwrap_or_default();
    seen(name, arguments.len());
    Ok(Term::App(name.into(), arguments))
}

/// Parses a term as Prolog does: a name that starts with a capital or `_` is a variable.
pub fn term(input: &mut &str) -> ModalResult<Term> {
    let variable = |name: &str| match name {
        // Each `_` is a variable of its own, so it is named by where it is.
        "_" => Some(format!("_@{:p}", name.as_ptr())),
        _ => name.starts_with(|first: char| first.is_uppercase() || first == '_').then(|| name.to_owned()),
    };
    expect(|input: &mut &str| term_with(input, &variable, &mut |_, _| ()), "a term").parse_next(input)
}

/// `f(a, b)`, or with `{:#}`, `f(a,b)`.
impl Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (name, arguments) = match self {
            Term::Var(name) => return f.write_str(name.split('@').next().unwrap_or(name)),
            Term::App(name, arguments) => (name, arguments),
        };
        f.write_str(name)?;
        for (index, argument) in arguments.iter().enumerate() {
            f.write_str(if index == 0 {
                "("
            } else if f.alternate() {
                ","
            } else {
                ", "
            })?;
            with_stack(|| argument.fmt(f))?;
        }
        f.write_str(if arguments.is_empty() { "" } else { ")" })
    }
}
