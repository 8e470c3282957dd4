//! Counting a type's values.

use alloc::vec;

use super::{
    grammar::{Grammar, Nonterminal, Production},
    requires::{Encoding, requires},
};
use crate::{
    base::with_room,
    shape::{Walk, reflect::Type},
};

/// How many values a type has. See [`cardinality`] for an example.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Cardinality {
    /// Exactly so many.
    Finite(u128),
    /// Finitely many, but 2<sup>128</sup> or more.
    TooLarge,
    /// There is no bound on their size.
    Infinite,
}

use Cardinality::{Finite, Infinite, TooLarge};

/// The number of values of `T`. Floats are counted by their bits, and `ignore` fields not at all.
///
#[doc = example!(Expr)]
/// use polytypic::generic::{Cardinality, cardinality};
///
/// assert_eq!(cardinality::<Option<(bool, u8)>>(), Cardinality::Finite(513));
/// assert_eq!(cardinality::<[u64; 2]>(), Cardinality::TooLarge);
/// assert_eq!(cardinality::<Expr<bool>>(), Cardinality::Infinite);
/// assert_eq!(cardinality::<Expr<std::convert::Infallible>>(), Cardinality::Finite(0));
/// ```
pub fn cardinality<T: Walk + 'static>() -> Cardinality {
    requires::<Encoding, T>();
    of(&Grammar::of(Type::of::<T>()))
}

pub(super) fn of(grammar: &Grammar) -> Cardinality {
    count(grammar, 0, &mut vec![None; grammar.productions.len()])
}

/// Only parts that some value really has are followed, so meeting a symbol inside itself means that
/// it has values of any depth.
fn count(grammar: &Grammar, symbol: Nonterminal, known: &mut [Option<Cardinality>]) -> Cardinality {
    if let Some(count) = known[symbol].or(grammar.least[symbol].is_none().then_some(Finite(0))) {
        return count;
    }
    known[symbol] = Some(Infinite);
    let mut product = |fields: &[Nonterminal]| match grammar.least_of(fields) {
        Some(_) => with_room(|| fields.iter().map(|&field| count(grammar, field, known)).fold(Finite(1), times)),
        None => Finite(0),
    };
    let total = match &grammar.productions[symbol] {
        Production::Scalar { last, .. } => plus(Finite(*last), Finite(1)),
        Production::Filler(_) => Finite(1),
        #[cfg(feature = "proptest")]
        Production::Drawn(_) => Infinite,
        Production::Choice { constructors, .. } => {
            constructors.iter().map(|fields| product(fields)).fold(Finite(0), plus)
        }
        Production::Repeat { entry, lengths, .. } if *lengths.end() == 0 || grammar.least_of(entry).is_none() => {
            Finite(1)
        }
        // Each key is absent, or has one of the values.
        Production::Repeat { entry, distinct: true, .. } => {
            power(plus(product(&entry[1..]), Finite(1)), product(&entry[..1]))
        }
        Production::Repeat { lengths, .. } if *lengths.end() == usize::MAX => Infinite,
        Production::Repeat { entry, lengths, .. } => match product(entry) {
            Finite(1) => Finite((lengths.end() - lengths.start()) as u128 + 1),
            // The sum outgrows `u128` within that many terms.
            each => lengths
                .clone()
                .take(u128::BITS as usize + 1)
                .map(|length| power(each, Finite(length as u128)))
                .fold(Finite(0), plus),
        },
    };
    *known[symbol].insert(total)
}

/// Combines counts that are not zero by an operation that does not make them smaller.
fn combine(a: Cardinality, b: Cardinality, exact: impl FnOnce(u128, u128) -> Option<u128>) -> Cardinality {
    if let (Finite(a), Finite(b)) = (a, b) { exact(a, b).map_or(TooLarge, Finite) } else { a.max(b) }
}

fn plus(a: Cardinality, b: Cardinality) -> Cardinality {
    combine(a, b, u128::checked_add)
}

fn times(a: Cardinality, b: Cardinality) -> Cardinality {
    combine(a, b, u128::checked_mul)
}

/// For a base of two or more.
fn power(base: Cardinality, exponent: Cardinality) -> Cardinality {
    if exponent == Finite(0) {
        Finite(1)
    } else {
        combine(base, exponent, |base, exponent| base.checked_pow(exponent.try_into().ok()?))
    }
}
