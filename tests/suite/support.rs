//! Types, generators and naive oracles that several tests use.

use std::{cell::Cell, collections::HashMap, fmt::Debug};

use polytypic::prelude::*;
use proptest::{
    prelude::*,
    test_runner::{Config, RngSeed, TestRunner},
};

/// Checks a property on a few hundred cases, which [`seed`] chooses.
#[track_caller]
pub fn check<S: Strategy>(strategy: S, property: impl Fn(S::Value))
where
    S::Value: Debug,
{
    check_cases(300, strategy, property);
}

/// [`check`] for a property that is slow, or is checked for many types.
#[track_caller]
#[allow(dead_code)]
pub fn check_few<S: Strategy<Value: Debug>>(strategy: S, property: impl Fn(S::Value)) {
    check_cases(100, strategy, property);
}

/// Four times the input must cost less than six times as much, in each measure.
#[track_caller]
#[allow(dead_code)]
pub fn is_linear<const N: usize>(size: usize, cost: impl Fn(usize) -> [u64; N]) {
    let (small, large) = (cost(size), cost(4 * size));
    assert!(small.iter().zip(large).all(|(small, large)| large < 6 * small), "{small:?}, and then {large:?}");
}

thread_local!(pub static COMPARED: Cell<u64> = const { Cell::new(0) });

/// A name that counts its comparisons in [`COMPARED`].
#[derive(Clone, Debug, Eq)]
#[allow(dead_code)]
pub struct Symbol(pub usize);

impl PartialEq for Symbol {
    fn eq(&self, other: &Self) -> bool {
        COMPARED.set(COMPARED.get() + 1);
        self.0 == other.0
    }
}

impl std::hash::Hash for Symbol {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.0.hash(state);
    }
}

/// Runs a test on a thread with a stack of 256 KiB.
#[allow(dead_code)]
pub fn on_a_small_stack(test: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(256 << 10).spawn(test).unwrap().join().unwrap();
}

/// The same in every run, unless `POLYTYPIC_SEED` gives another.
pub fn seed() -> RngSeed {
    let given = std::env::var("POLYTYPIC_SEED").ok();
    RngSeed::Fixed(given.map_or(1995, |seed| seed.parse().expect("POLYTYPIC_SEED must be a whole number")))
}

#[track_caller]
fn check_cases<S: Strategy<Value: Debug>>(cases: u32, strategy: S, property: impl Fn(S::Value)) {
    let config = Config { cases, rng_seed: seed(), failure_persistence: None, ..Config::default() };
    let test = |value| {
        property(value);
        Ok(())
    };
    TestRunner::new(config).run(&strategy, test).unwrap();
}

#[derive(Regular, Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[regular(derive(Clone, Debug, PartialEq))]
pub enum Expr<A> {
    Nil,
    Lit(A),
    Add(Box<Self>, Box<Self>),
    Call { name: String, tag: Option<A>, args: Vec<(u8, Self)> },
}

pub fn exprs() -> impl Strategy<Value = Expr<i8>> + Clone {
    let leaves = prop_oneof![Just(Expr::Nil), (-2..3i8).prop_map(Expr::Lit)];
    leaves.prop_recursive(5, 30, 3, |inner| {
        let call = ("[fg]", proptest::option::of(0..2i8), proptest::collection::vec((0..2u8, inner.clone()), 0..4));
        prop_oneof![
            (inner.clone(), inner).prop_map(|(a, b)| Expr::Add(Box::new(a), Box::new(b))),
            call.prop_map(|(name, tag, args)| Expr::Call { name, tag, args }),
        ]
    })
}

impl<A> Expr<A> {
    pub fn naive_children(&self) -> Vec<&Self> {
        match self {
            Expr::Nil | Expr::Lit(_) => vec![],
            Expr::Add(a, b) => vec![a, b],
            Expr::Call { args, .. } => args.iter().map(|(_, arg)| arg).collect(),
        }
    }

    pub fn naive_map<B>(&self, f: &mut dyn FnMut(&A) -> B) -> Expr<B> {
        match self {
            Expr::Nil => Expr::Nil,
            Expr::Lit(a) => Expr::Lit(f(a)),
            Expr::Add(a, b) => Expr::Add(Box::new(a.naive_map(f)), Box::new(b.naive_map(f))),
            Expr::Call { name, tag, args } => Expr::Call {
                name: name.clone(),
                tag: tag.as_ref().map(&mut *f),
                args: args.iter().map(|(n, arg)| (*n, arg.naive_map(f))).collect(),
            },
        }
    }
}

#[derive(Regular, Clone, Debug, PartialEq, Eq, Hash)]
pub enum Term {
    #[regular(var)]
    Var(u32),
    App(String, Vec<Term>),
}

pub fn app<const N: usize>(name: &str, args: [Term; N]) -> Term {
    Term::App(name.into(), args.into())
}

/// Parses `f(X,a)`, in which each capital letter is a variable.
pub fn parse(text: &str) -> Term {
    fn term(rest: &mut &str) -> Term {
        let (name, after) = rest.split_at(rest.find(['(', ',', ')']).unwrap_or(rest.len()));
        *rest = after;
        let mut args = Vec::new();
        if rest.starts_with('(') {
            while !rest.starts_with(')') {
                *rest = &rest[1..];
                args.push(term(rest));
            }
            *rest = &rest[1..];
        }
        let is_var = name.starts_with(|first: char| first.is_uppercase());
        if is_var { Term::Var(u32::from_str_radix(name, 36).unwrap()) } else { Term::App(name.into(), args) }
    }
    term(&mut text.replace(' ', "").as_str())
}

/// Pairs of terms, with the answers of SWI-Prolog 9.0.4.
pub fn recorded_cases() -> Vec<Vec<&'static str>> {
    let rows: Vec<Vec<_>> =
        include_str!("data/unification.tsv").lines().skip(1).map(|line| line.split('\t').collect()).collect();
    assert_eq!(rows.len(), 2000);
    rows
}

/// Prints a term with its variables renamed `V0`, `V1`, .. by first occurrence.
pub fn canonical(term: &Term) -> String {
    fn print(term: &Term, seen: &mut HashMap<u32, usize>) -> String {
        let next = seen.len();
        match term {
            Term::Var(var) => format!("V{}", seen.entry(*var).or_insert(next)),
            Term::App(name, args) if args.is_empty() => name.clone(),
            Term::App(name, args) => {
                format!("{name}({})", args.iter().map(|arg| print(arg, seen)).collect::<Vec<_>>().join(","))
            }
        }
    }
    print(term, &mut HashMap::new())
}

pub fn terms(variables: u32) -> impl Strategy<Value = Term> + Clone {
    let leaves = prop_oneof![5 => (0..variables).prop_map(Term::Var), 1 => "[ab]".prop_map(|name| app(&name, []))];
    leaves.prop_recursive(3, 8, 2, |inner| {
        prop_oneof![1 => inner.clone().prop_map(|a| app("g", [a])), 3 => (inner.clone(), inner).prop_map(|(a, b)| app("f", [a, b]))]
    })
}

/// Robinson's algorithm, as in a textbook.
#[derive(Clone, Default)]
pub struct Model(HashMap<u32, Term>);

impl Model {
    pub fn resolve(&self, term: &Term) -> Term {
        match term {
            Term::Var(var) => self.0.get(var).map_or(term.clone(), |bound| self.resolve(bound)),
            Term::App(name, args) => Term::App(name.clone(), args.iter().map(|arg| self.resolve(arg)).collect()),
        }
    }

    pub fn unify(mut self, a: &Term, b: &Term) -> Option<Self> {
        fn occurs(var: u32, term: &Term) -> bool {
            match term {
                Term::Var(other) => var == *other,
                Term::App(_, args) => args.iter().any(|arg| occurs(var, arg)),
            }
        }
        match (self.resolve(a), self.resolve(b)) {
            (a, b) if a == b => Some(self),
            (Term::Var(var), term) | (term, Term::Var(var)) => (!occurs(var, &term)).then(|| {
                self.0.insert(var, term);
                self
            }),
            (Term::App(f, xs), Term::App(g, ys)) if f == g && xs.len() == ys.len() => {
                xs.iter().zip(&ys).try_fold(self, |model, (x, y)| model.unify(x, y))
            }
            _ => None,
        }
    }
}
