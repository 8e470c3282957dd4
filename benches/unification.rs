//! The unifier's growth on hard problems, and its speed on everyday `inference`.

#[macro_use]
mod common;
mod inference;

use common::equations;
use divan::Bencher;
use polytypic::{Rule, Rules, prelude::*};

fn main() {
    divan::main();
}

macro_rules! growth {
    ($($family:ident)*) => {$(
        #[divan::bench(args = [100_000, 1_000_000], sample_count = 7)]
        fn $family(bencher: Bencher, n: u32) {
            let problem = equations::$family(n);
            bencher.bench_local(|| drop(problem.solve()));
        }
    )*};
}

growth!(exponential variable_chain taken_apart);

/// A thousand steps, among so many rules that have the same symbol at the top.
#[divan::bench(args = [10, 10_000])]
fn unrelated_rules(bencher: Bencher, count: u32) {
    #[derive(Regular, Debug)]
    enum Term {
        #[regular(var)]
        Var(u32),
        Number(u32),
        Next(Box<Term>),
    }
    let mut rules = Rules::new();
    for n in 0..count {
        rules.add(Rule::new(Term::Next(Box::new(Term::Number(n))), Term::Number((n + 1) % 10))).unwrap();
    }
    let term = (0..1000).fold(Term::Number(0), |term, _| Term::Next(Box::new(term)));
    bencher.bench_local(|| rules.normalize(&term));
}
