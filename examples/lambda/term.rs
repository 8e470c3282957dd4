//! Lambda terms with de Bruijn indices, and substitution on them.

use std::rc::Rc;

use polytypic::{Pass, Regular};

#[derive(Regular, Clone, Debug, PartialEq)]
pub enum Term {
    /// The variable of the binder that is so many others away.
    Bound(usize),
    /// A name that nothing binds, by its number.
    Free(usize),
    Lambda(Rc<Term>),
    Apply(Rc<Term>, Rc<Term>),
}
use Term::{Bound, Lambda};

/// How many binders a child is under.
fn under(parent: &Term, depth: &usize, _: usize) -> usize {
    depth + usize::from(matches!(parent, Lambda(_)))
}

/// `term`, moved under `by` more binders.
fn shift(term: &Term, by: usize, fuel: &mut Fuel) -> Result<Term, Spent> {
    let shifted = Pass::over(term).with(0, under).try_rewritten(|node, at| {
        fuel.burn().map(|()| match *node {
            Bound(index) if index >= *at.context() => Some(Bound(index + by)),
            _ => None,
        })
    });
    Ok(shifted?.unwrap_or_else(|| term.clone()))
}

/// The `body` of a function, with `argument` for its parameter.
pub fn substitute(body: &Term, argument: &Term, fuel: &mut Fuel) -> Result<Term, Spent> {
    let substituted = Pass::over(body).with(0, under).try_rewritten(|node, at| match (node, *at.context()) {
        (Bound(0), 0) => Ok(Some(argument.clone())),
        (&Bound(index), depth) if index == depth => shift(argument, depth, fuel).map(Some),
        (&Bound(index), depth) if index > depth => Ok(Some(Bound(index - 1))),
        _ => fuel.burn().map(|()| None),
    });
    Ok(substituted?.unwrap_or_else(|| body.clone()))
}

/// How many more times something may be done.
pub struct Fuel(pub u64);

#[derive(Debug)]
pub struct Spent;

impl Fuel {
    pub fn burn(&mut self) -> Result<(), Spent> {
        self.0.checked_sub(1).map(|left| self.0 = left).ok_or(Spent)
    }
}

/// A term that is freed without overflowing the stack, however deep it has grown.
pub struct Deep(pub Term);

impl Deep {
    pub fn lambda(self) -> Self {
        Self(Lambda(self.into_pointer()))
    }

    pub fn apply(self, argument: Self) -> Self {
        Self(Term::Apply(self.into_pointer(), argument.into_pointer()))
    }

    fn into_pointer(mut self) -> Rc<Term> {
        Rc::new(std::mem::replace(&mut self.0, Bound(0)))
    }
}

impl Drop for Deep {
    fn drop(&mut self) {
        polytypic::drop_deep(std::mem::replace(&mut self.0, Bound(0)));
    }
}
