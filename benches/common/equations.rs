//! Families of equations that make simple unifiers slow.

use std::rc::Rc;

use polytypic::{Regular, Unifier, drop_deep};

#[derive(Regular, Clone, Debug)]
pub enum Term {
    #[regular(var)]
    Var(u32),
    F(Rc<Term>, Rc<Term>),
    H(Vec<Term>),
}
use Term::{F, H, Var};

/// Equations, to be solved by one call each.
pub struct Problem(Vec<(Term, Term)>);

impl Drop for Problem {
    fn drop(&mut self) {
        drop_deep(std::mem::take(&mut self.0));
    }
}

impl Problem {
    pub fn solve(&self) -> Unifier<Term> {
        let mut unifier = Unifier::new();
        assert!(self.0.iter().all(|(left, right)| unifier.unify(left, right).is_ok()));
        unifier
    }
}

fn f(a: Term, b: Term) -> Term {
    F(Rc::new(a), Rc::new(b))
}

/// `h(X1..Xn, f(Y0,Y0)..f(Yn-1,Yn-1), Xn) = h(f(X0,X0)..f(Xn-1,Xn-1), Y1..Yn, Yn)`
pub fn exponential(n: u32) -> Problem {
    let (x, y) = (|i| Var(2 * i), |i| Var(2 * i + 1));
    let left = (1..=n).map(x).chain((0..n).map(|i| f(y(i), y(i)))).chain([x(n)]);
    let right = (0..n).map(|i| f(x(i), x(i))).chain((1..=n).map(y)).chain([y(n)]);
    Problem(vec![(H(left.collect()), H(right.collect()))])
}

/// `X0 = X1`, `X1 = X2`, .., and then each variable against the first.
pub fn variable_chain(n: u32) -> Problem {
    Problem((0..n).map(|i| (Var(i), Var(i + 1))).chain((0..n).map(|i| (Var(0), Var(i)))).collect())
}

/// `X0 = f(f(..f(Z, Z).., Z), Z)`, and then `X0 = f(X1, Z)`, `X1 = f(X2, Z)`, ... Every `X` is inside
/// another term from the start, in the order that is worst for the occurs check.
pub fn taken_apart(n: u32) -> Problem {
    let z = || Var(n + 1);
    let mentioned = (Var(n + 2), H((0..=n).rev().map(Var).collect()));
    let deep = (Var(0), (0..n).fold(z(), |below, _| f(below, z())));
    Problem([mentioned, deep].into_iter().chain((0..n).map(|i| (Var(i), f(Var(i + 1), z())))).collect())
}
