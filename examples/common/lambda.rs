//! The lambda calculus with `let`, written `let id = \x. x in id 1`.

use polytypic::{Regular, with_stack};
use winnow::{
    ModalResult, Parser,
    combinator::{alt, delimited, opt, preceded, repeat},
};

use super::{
    Failure,
    source::{Source, expect, keyword, symbol, word},
};

/// Numbers and built-in constants are names too.
#[derive(Regular, Clone, Debug, PartialEq)]
pub enum Expr<'s> {
    Name(&'s str),
    Lambda(&'s str, Box<Self>),
    Apply(Box<Self>, Box<Self>),
    Let(&'s str, Box<Self>, Box<Self>),
}

impl<'s> Expr<'s> {
    /// The first name in the expression, which says where it is in the source.
    pub fn start(mut self: &Self) -> &'s str {
        loop {
            match self {
                Expr::Name(name) | Expr::Lambda(name, _) | Expr::Let(name, ..) => return name,
                Expr::Apply(function, _) => self = function,
            }
        }
    }
}

pub fn parse(source: &Source) -> Result<Expr<'_>, Failure> {
    source.parse(&source.text, expression)
}

fn name<'s>(input: &mut &'s str) -> ModalResult<&'s str> {
    alt((word.verify(|word: &str| !["let", "in"].contains(&word)), symbol("!"))).parse_next(input)
}

/// The parameters of a function, then `separator` and its body.
fn function<'s>(input: &mut &'s str, separator: &'static str, expected: &'static str) -> ModalResult<Expr<'s>> {
    let parameters: Vec<&str> = repeat(0.., name).parse_next(input)?;
    let body = preceded(expect(symbol(separator), expected), expression).parse_next(input)?;
    Ok(parameters.into_iter().rfold(body, |body, parameter| Expr::Lambda(parameter, Box::new(body))))
}

fn operand<'s>(input: &mut &'s str) -> ModalResult<Expr<'s>> {
    let lambda = preceded(symbol("\\"), |input: &mut &'s str| function(input, ".", "a parameter or `.`"));
    let definition = |input: &mut &'s str| function(input, "=", "a parameter or `=`");
    let binding = (keyword("let"), expect(name, "a name"), definition, expect(keyword("in"), "`in`"), expression)
        .map(|(_, name, value, _, body)| Expr::Let(name, Box::new(value), Box::new(body)));
    let group = delimited(symbol("("), expression, expect(symbol(")"), "`)`"));
    alt((name.map(Expr::Name), lambda, binding, group)).parse_next(input)
}

fn expression<'s>(input: &mut &'s str) -> ModalResult<Expr<'s>> {
    with_stack(|| {
        let mut expr = expect(operand, "an expression").parse_next(input)?;
        while let Some(argument) = opt(operand).parse_next(input)? {
            expr = Expr::Apply(Box::new(expr), Box::new(argument));
        }
        Ok(expr)
    })
}
