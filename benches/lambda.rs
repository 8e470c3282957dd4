//! The `lambda` example, beside the same reduction with its two traversals written by hand. It normalises the terms in
//! the file that `LAMBDA_FILE` names, or else in the example's own.
#![allow(dead_code, reason = "only a part of the example is used")]

#[path = "../examples/common/mod.rs"]
mod common;
#[path = "../examples/lambda/reduce.rs"]
mod reduce;
#[path = "../examples/lambda/syntax.rs"]
mod syntax;
#[path = "../examples/lambda/term.rs"]
mod term;

use std::rc::Rc;

use common::source::Source;
use divan::Bencher;
use term::{
    Fuel, Spent,
    Term::{self, Apply, Bound, Free, Lambda},
};

const NO_LIMITS: reduce::Limits = reduce::Limits { steps: u64::MAX, nodes: u64::MAX };

fn main() {
    divan::main();
}

/// `term` with what `variable` gives for each index, at its depth. It keeps the pointers to what does not change.
fn map(
    term: &Term,
    depth: usize,
    fuel: &mut Fuel,
    variable: &impl Fn(usize, usize, &mut Fuel) -> Result<Option<Term>, Spent>,
) -> Result<Option<Term>, Spent> {
    fuel.burn()?;
    let or_old = |new: Option<Term>, old: &Rc<Term>| new.map_or_else(|| old.clone(), Rc::new);
    Ok(match term {
        Bound(index) => variable(*index, depth, fuel)?,
        Free(_) => None,
        Lambda(body) => map(body, depth + 1, fuel, variable)?.map(|body| Lambda(Rc::new(body))),
        Apply(f, x) => match (map(f, depth, fuel, variable)?, map(x, depth, fuel, variable)?) {
            (None, None) => None,
            (g, y) => Some(Apply(or_old(g, f), or_old(y, x))),
        },
    })
}

fn shift(term: &Term, by: usize, fuel: &mut Fuel) -> Result<Term, Spent> {
    let shifted = map(term, 0, fuel, &|index, depth, _| Ok((index >= depth).then(|| Bound(index + by))))?;
    Ok(shifted.unwrap_or_else(|| term.clone()))
}

fn substitute(body: &Term, argument: &Term, fuel: &mut Fuel) -> Result<Term, Spent> {
    let substituted = map(body, 0, fuel, &|index, depth, fuel| match index {
        0 if depth == 0 => Ok(Some(argument.clone())),
        _ if index == depth => shift(argument, depth, fuel).map(Some),
        _ => Ok((index > depth).then(|| Bound(index - 1))),
    })?;
    Ok(substituted.unwrap_or_else(|| body.clone()))
}

fn time(bencher: Bencher, substitute: impl Fn(&Term, &Term, &mut Fuel) -> Result<Term, Spent> + Copy) {
    let file = std::env::var("LAMBDA_FILE")
        .unwrap_or(concat!(env!("CARGO_MANIFEST_DIR"), "/../examples/data/church.lam").into());
    let source = Source::read(file.as_ref(), "--").unwrap();
    let terms = syntax::parse(&source).unwrap().terms;
    let normal = |given: &Term| reduce::normalize(given, NO_LIMITS, substitute).unwrap();
    for (_, given) in &terms {
        assert_eq!(normal(&given.0).0, reduce::normalize(&given.0, NO_LIMITS, term::substitute).unwrap().0);
    }
    bencher.bench_local(|| terms.iter().map(|(_, given)| normal(&given.0)).collect::<Vec<_>>());
}

mod normal_forms {
    use super::*;

    #[divan::bench(sample_count = 15)]
    fn hand(bencher: Bencher) {
        time(bencher, substitute);
    }

    #[divan::bench(sample_count = 15)]
    fn polytypic(bencher: Bencher) {
        time(bencher, term::substitute);
    }
}
