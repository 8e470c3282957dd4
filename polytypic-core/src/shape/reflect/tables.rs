//! Unpacking the flat lists of literals in which the derive describes a type.
//!
//! The compiler checks such a list much faster than a call for each item, and runs these functions only for a
//! type that a program asks about.

pub use super::contents::Contents;
use crate::shape::reflect::{Constructor, Field, Style, Type};

/// The fields of all constructors, from the name and functor of each. `positions` has the index, degree and
/// coefficient of those whose functor is not `Const T`.
pub const fn all_fields<const N: usize>(
    fields: [(&'static str, &'static str); N],
    mut positions: &[(usize, Option<usize>, &'static str)],
) -> [Field; N] {
    let (mut all, mut index) = ([const { Field::new("", "", None, "") }; N], 0);
    while index < N {
        let (name, functor) = fields[index];
        all[index] = match positions {
            [(at, degree, coefficient), later @ ..] if *at == index => {
                positions = later;
                Field::new(name, functor, *degree, coefficient)
            }
            _ => Field::new(name, functor, Some(0), functor.split_at("Const ".len()).1),
        };
        index += 1;
    }
    all
}

/// The constructors with these names and styles, each with so many of the `fields`.
pub const fn all_constructors<const N: usize>(
    constructors: [(&'static str, Style, usize); N],
    mut fields: &'static [Field],
) -> [Constructor; N] {
    let (mut all, mut index) = ([const { Constructor::new("", Style::Unit, &[]) }; N], 0);
    while index < N {
        let (name, style, count) = constructors[index];
        let (own, later) = fields.split_at(count);
        (all[index], fields, index) = (Constructor::new(name, style, own), later, index + 1);
    }
    all
}

/// The types of all fields, from the index of each among the `distinct` ones.
pub const fn all_types<const D: usize, const N: usize>(distinct: [Type; D], fields: [usize; N]) -> [Type; N] {
    let (mut all, mut index) = ([Type::of::<()>(); N], 0);
    while index < N {
        all[index] = distinct[fields[index]];
        index += 1;
    }
    all
}

/// The `types` divided among constructors with so many fields each.
pub const fn by_constructor<const N: usize>(mut types: &'static [Type], counts: [usize; N]) -> [&'static [Type]; N] {
    let (mut all, mut index): ([&[Type]; N], _) = ([&[]; N], 0);
    while index < N {
        (all[index], types) = types.split_at(counts[index]);
        index += 1;
    }
    all
}
