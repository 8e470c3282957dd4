//! Programs, and the types that are written in them. Each `&str` is a slice of the source, and so says where it is.

use polytypic::{Regular, with_stack};
use winnow::{
    ModalResult, Parser,
    ascii::{digit1, multispace0},
    combinator::{alt, opt, preceded, repeat, separated, terminated},
};

use crate::common::{
    Failure,
    source::{Source, expect, keyword, symbol, word},
};

#[derive(Regular)]
pub enum Expr<'s> {
    Name(&'s str),
    Integer(&'s str),
    Float(&'s str),
    Lambda(&'s str, Box<Self>),
    Apply(Box<Self>, Box<Self>),
    Let(&'s str, Box<Self>, Box<Self>),
    Record(&'s str, Vec<(&'s str, Self)>),
    Select(Box<Self>, &'s str),
    Annotated(Box<Self>, Written<'s>),
    Alias { name: &'s str, parameters: Vec<&'s str>, definition: Written<'s>, body: Box<Self> },
}

#[derive(Regular)]
pub enum Written<'s> {
    Name(&'s str, Vec<Self>),
    Function(Box<Self>, Box<Self>),
    Record(Vec<(&'s str, Self)>, Option<&'s str>),
}

impl<'s> Expr<'s> {
    /// The first word or brace in the expression.
    pub fn start(mut self: &Self) -> &'s str {
        loop {
            match self {
                Expr::Name(first) | Expr::Integer(first) | Expr::Float(first) | Expr::Record(first, _) => return first,
                Expr::Lambda(name, _) | Expr::Let(name, ..) | Expr::Alias { name, .. } => return name,
                Expr::Apply(first, _) | Expr::Select(first, _) | Expr::Annotated(first, _) => self = first,
            }
        }
    }
}

pub fn parse(source: &Source) -> Result<Expr<'_>, Failure> {
    source.parse(&source.text, expression)
}

pub fn parse_type(text: &str) -> Option<Written<'_>> {
    written.parse(text).ok()
}

fn name<'s>(input: &mut &'s str) -> ModalResult<&'s str> {
    word.verify(|word: &str| !["let", "in", "type"].contains(&word) && !word.starts_with(|c: char| c.is_ascii_digit()))
        .parse_next(input)
}

/// Labels, each with `separator` and a value.
fn fields<'s, X>(
    input: &mut &'s str,
    (separator, expected): (&'static str, &'static str),
    value: fn(&mut &'s str) -> ModalResult<X>,
) -> ModalResult<Vec<(&'s str, X)>> {
    separated(0.., (name, preceded(expect(symbol(separator), expected), value)), symbol(",")).parse_next(input)
}

fn lambdas<'s>(parameters: Vec<&'s str>, body: Expr<'s>) -> Expr<'s> {
    parameters.into_iter().rfold(body, |body, parameter| Expr::Lambda(parameter, Box::new(body)))
}

fn annotated<'s>(expr: Expr<'s>, ty: Option<Written<'s>>) -> Expr<'s> {
    ty.into_iter().fold(expr, |expr, ty| Expr::Annotated(Box::new(expr), ty))
}

fn annotation<'s>(input: &mut &'s str) -> ModalResult<Option<Written<'s>>> {
    opt(preceded(symbol(":"), written)).parse_next(input)
}

fn body<'s>(input: &mut &'s str) -> ModalResult<Box<Expr<'s>>> {
    preceded(expect(keyword("in"), "`in`"), expression).map(Box::new).parse_next(input)
}

/// After parameters, an annotation is that of the result.
fn binding<'s>(input: &mut &'s str) -> ModalResult<Expr<'s>> {
    let (name, parameters, ty) = (expect(name, "a name"), repeat(0.., name), annotation).parse_next(input)?;
    let value = preceded(expect(symbol("="), "a parameter, `:` or `=`"), expression).parse_next(input)?;
    Ok(Expr::Let(name, Box::new(lambdas(parameters, annotated(value, ty))), body(input)?))
}

fn alias<'s>(input: &mut &'s str) -> ModalResult<Expr<'s>> {
    let capitalised = name.verify(|name: &str| name.starts_with(char::is_uppercase));
    let parameter = name.verify(|name: &str| !name.starts_with(char::is_uppercase));
    let (name, parameters) =
        (expect(capitalised, "a name with a capital"), repeat(0.., parameter)).parse_next(input)?;
    let definition = preceded(expect(symbol("="), "a parameter or `=`"), written).parse_next(input)?;
    Ok(Expr::Alias { name, parameters, definition, body: body(input)? })
}

fn lambda<'s>(input: &mut &'s str) -> ModalResult<Expr<'s>> {
    let parameters = terminated(repeat(0.., name), expect(symbol("."), "a parameter or `.`")).parse_next(input)?;
    Ok(lambdas(parameters, expression(input)?))
}

fn record<'s>(input: &mut &'s str) -> ModalResult<Expr<'s>> {
    let record = Expr::Record(symbol("{").parse_next(input)?, fields(input, ("=", "`=`"), expression)?);
    expect(symbol("}"), "a field or `}`").parse_next(input).map(|_| record)
}

fn operand<'s>(input: &mut &'s str) -> ModalResult<Expr<'s>> {
    let float = preceded(multispace0, (digit1, '.', digit1).take()).map(Expr::Float);
    let integer = word.verify(|word: &str| word.bytes().all(|byte| byte.is_ascii_digit())).map(Expr::Integer);
    let group =
        (symbol("("), expression, annotation, expect(symbol(")"), "`)`")).map(|(_, expr, ty, _)| annotated(expr, ty));
    let open_ended =
        alt((preceded(symbol("\\"), lambda), preceded(keyword("let"), binding), preceded(keyword("type"), alias)));
    let mut expr = alt((float, integer, name.map(Expr::Name), group, record, open_ended)).parse_next(input)?;
    while let Some(label) = opt(preceded(symbol("."), expect(name, "a field"))).parse_next(input)? {
        expr = Expr::Select(Box::new(expr), label);
    }
    Ok(expr)
}

fn expression<'s>(input: &mut &'s str) -> ModalResult<Expr<'s>> {
    with_stack(|| {
        let first = expect(operand, "an expression").parse_next(input)?;
        let arguments: Vec<_> = repeat(0.., operand).parse_next(input)?;
        Ok(arguments.into_iter().fold(first, |callee, argument| Expr::Apply(Box::new(callee), Box::new(argument))))
    })
}

fn record_type<'s>(input: &mut &'s str) -> ModalResult<Written<'s>> {
    let fields = fields(input, (":", "`:`"), written)?;
    let variable = name.verify(|name: &str| !name.starts_with(char::is_uppercase));
    let rest = opt(preceded(symbol("|"), expect(variable, "a variable"))).parse_next(input)?;
    expect(symbol("}"), "a field, `|` or `}`").parse_next(input).map(|_| Written::Record(fields, rest))
}

fn type_operand<'s>(input: &mut &'s str) -> ModalResult<Written<'s>> {
    let group = preceded(symbol("("), terminated(written, expect(symbol(")"), "`)`")));
    alt((name.map(|name| Written::Name(name, Vec::new())), group, preceded(symbol("{"), record_type))).parse_next(input)
}

fn written<'s>(input: &mut &'s str) -> ModalResult<Written<'s>> {
    with_stack(|| {
        let applied = (name, repeat(0.., type_operand)).map(|(name, arguments)| Written::Name(name, arguments));
        let from = expect(alt((applied, type_operand)), "a type").parse_next(input)?;
        let to = opt(preceded(symbol("->"), written)).parse_next(input)?;
        Ok(to.into_iter().fold(from, |from, to| Written::Function(Box::new(from), Box::new(to))))
    })
}
