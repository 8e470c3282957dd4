//! The text form.

use alloc::string::{String, ToString};
use core::{
    cell::RefCell,
    fmt::{self, Display, Formatter, Write},
};

use super::{
    read::can_be_skipped,
    requires::{Printing, requires},
};
use crate::{
    base::with_room,
    shape::{
        Walk,
        reflect::{CollectionStyle, Constructor, Kind, Leaf, Notation, Owned, Scalar, Style, Value},
    },
};

/// The text that `#[derive(Debug)]` prints with `{:?}`, at any depth. [`read`](super::read) is its inverse.
///
/// So a marked field whose type implements `Walk` is printed as that, whatever `Debug` it has, and one with a
/// [`StandIn`](crate::StandIn) as its form. Any other `ignore` field is put in quotes if its text could be mistaken for
/// what follows it.
///
#[doc = example!(Expr)]
/// assert_eq!(polytypic::generic::show(&neg(lit("a"))), r#"Neg(Lit("a"))"#);
/// ```
pub fn show<T: Walk + 'static>(value: &T) -> String {
    requires::<Printing, T>();
    show_with(value, |_| None)
}

/// [`show`], with the text that `case` gives for a value, wherever it gives one.
///
/// A leaf with no case that cannot be printed is shown as `_`.
///
#[doc = example!(Expr)]
/// let hex = |value: polytypic::reflect::Value| value.downcast_ref::<u8>().map(|n| format!("{n:#x}"));
/// assert_eq!(polytypic::generic::show_with(&neg(lit(255u8)), hex), "Neg(Lit(0xff))");
/// ```
pub fn show_with<T: Walk + 'static>(value: &T, case: impl FnMut(Value<'_>) -> Option<String>) -> String {
    struct Shown<'a, F>(Value<'a>, RefCell<F>);

    impl<F: FnMut(Value<'_>) -> Option<String>> Display for Shown<'_, F> {
        fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
            // Writing to a string cannot fail, but a leaf's own `Debug` may say that it did.
            let case: TextCase<'_> = &mut |value, f| self.1.borrow_mut()(value).map(|text| f.write_str(&text));
            let _ = write_value(self.0, f, Purpose::Reading { skipped: false }, case);
            Ok(())
        }
    }

    Shown(Value::of(value), RefCell::new(case)).to_string()
}

type TextCase<'c> = &'c mut dyn FnMut(Value<'_>, &mut Formatter<'_>) -> Option<fmt::Result>;

/// What the text is for.
#[derive(Clone, Copy)]
enum Purpose {
    /// People, who get each leaf's own `Debug`.
    Debugging,
    /// `read` too, which skips the leaves in an ignored field.
    Reading { skipped: bool },
}

pub(crate) fn write_with(value: Value<'_>, f: &mut Formatter<'_>, case: TextCase<'_>) -> fmt::Result {
    write_value(value, f, Purpose::Debugging, case)
}

fn write_value(value: Value<'_>, f: &mut Formatter<'_>, purpose: Purpose, case: TextCase<'_>) -> fmt::Result {
    with_room(|| {
        case(value, f).unwrap_or_else(|| match value.kind() {
            Kind::Scalar(_) => value.scalar().map_or(Ok(()), |scalar| write_scalar(scalar, f)),
            Kind::Pointer(_) => value.fields().into_iter().try_for_each(|target| write_value(target, f, purpose, case)),
            Kind::Data(data) => {
                write_data(&data.description().constructors()[value.constructor()], value, f, purpose, case)
            }
            Kind::Collection(collection) => {
                let (open, close) = brackets(collection.style);
                f.write_str(open)?;
                for (index, field) in value.fields().into_iter().enumerate() {
                    let separator = if index % collection.entry.len() == 0 { ", " } else { ": " };
                    f.write_str(if index == 0 { "" } else { separator })?;
                    write_value(field, f, purpose, case)?;
                }
                f.write_str(close)
            }
            Kind::Leaf(leaf) => write_leaf(&leaf, value, f, purpose, case),
        })
    })
}

fn write_leaf(
    leaf: &Leaf,
    value: Value<'_>,
    f: &mut Formatter<'_>,
    purpose: Purpose,
    case: TextCase<'_>,
) -> fmt::Result {
    let stand_in = leaf.contents.filter(|contents| matches!(contents.notation, Notation::Form));
    let form = stand_in.and_then(|contents| (contents.parts)(value));
    let inside = form.as_ref().map(Owned::value).or(leaf.open(value));
    let Purpose::Reading { skipped } = purpose else {
        return leaf.debug(value, f).unwrap_or_else(|| match inside {
            Some(inside) => write_value(inside, f, purpose, case),
            None => f.write_str("_"),
        });
    };
    let skipped = skipped || leaf.is_ignored();
    match inside.filter(|_| form.is_some() || leaf.stored(skipped).is_some()) {
        Some(inside) => write_value(inside, f, Purpose::Reading { skipped }, case),
        None if skipped && leaf.contents.is_none() => {
            let mut text = String::new();
            write!(text, "{value:?}")?;
            if can_be_skipped(&text) { f.write_str(&text) } else { write!(f, "{text:?}") }
        }
        None => write_leaf(leaf, value, f, Purpose::Debugging, case),
    }
}

pub(super) fn brackets(style: CollectionStyle) -> (&'static str, &'static str) {
    if style == CollectionStyle::List { ("[", "]") } else { ("{", "}") }
}

fn write_scalar(scalar: Scalar<'_>, f: &mut Formatter<'_>) -> fmt::Result {
    match scalar {
        Scalar::Bool(x) => write!(f, "{x:?}"),
        Scalar::Char(x) => write!(f, "{x:?}"),
        Scalar::Unsigned(x) => write!(f, "{x:?}"),
        Scalar::Signed(x) => write!(f, "{x:?}"),
        Scalar::F32(x) => write!(f, "{x:?}"),
        Scalar::F64(x) => write!(f, "{x:?}"),
        Scalar::Str(x) => write!(f, "{x:?}"),
    }
}

fn write_data(
    constructor: &Constructor,
    value: Value<'_>,
    f: &mut Formatter<'_>,
    purpose: Purpose,
    case: TextCase<'_>,
) -> fmt::Result {
    let (name, fields) = (constructor.name(), constructor.fields());
    f.write_str(name)?;
    let (open, close) = match constructor.style() {
        Style::Phantom => return f.write_str(value.ty().name().trim_start_matches(|char| char != '<')),
        _ if fields.is_empty() && !name.is_empty() => return Ok(()),
        _ if constructor.is_bare => (" ", ""),
        Style::Named => (" { ", " }"),
        _ if fields.len() == 1 && name.is_empty() => ("(", ",)"),
        _ => ("(", ")"),
    };
    f.write_str(open)?;
    let bare_number = bare_number(value);
    for (index, (field, value)) in fields.iter().zip(value.fields()).enumerate() {
        f.write_str(if index == 0 { "" } else { ", " })?;
        field.name().map_or(Ok(()), |name| write!(f, "{name}: "))?;
        match &bare_number {
            Some(number) => case(value, f).unwrap_or_else(|| f.write_str(number))?,
            None => write_value(value, f, purpose, case)?,
        }
    }
    f.write_str(close)
}

/// The text of the field, if `value` is a JSON number. Alone that prints as `Number(1)`, and so does the variant around it.
pub(super) fn bare_number(value: Value<'_>) -> Option<String> {
    #[cfg(feature = "serde_json")]
    if let Some(serde_json::Value::Number(number)) = value.downcast_ref() {
        return Some(number.to_string());
    }
    let _ = value;
    None
}

impl fmt::Debug for Value<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write_with(*self, f, &mut |_, _| None)
    }
}

impl fmt::Debug for Owned {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(&self.value(), f)
    }
}
