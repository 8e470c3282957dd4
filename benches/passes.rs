//! `rewritten` on a query plan, beside the same pass by hand. `benches/ratios.py` turns the times into ratios.

mod common;

use std::{hint::black_box, sync::Arc};

use common::{
    tidily,
    trees::{Seed, Shape},
};
use divan::Bencher;
use polytypic::prelude::*;

const NODES: [u32; 2] = [2_000, 100_000];

fn main() {
    divan::main();
}

/// Which scans a rule renumbers. They are numbered from left to right.
#[derive(Clone, Copy)]
enum Scans {
    None,
    One(u32),
    Half,
}

impl Scans {
    #[inline]
    fn renumber(self, table: u32) -> Option<u32> {
        let is_chosen = match self {
            Self::None => table == u32::MAX,
            Self::One(chosen) => table == chosen,
            Self::Half => table.is_multiple_of(2),
        };
        is_chosen.then(|| table + 1)
    }
}

/// A plan with more `$Unary` operators, whose inputs are `$Input`s, which `$new` makes of a node and `$node` looks through. `$renew` gives one a
/// new node, and keeps the rest of it.
macro_rules! plan {
    ($module:ident [$($Unary:ident)*], $Input:ty, $new:expr, $node:expr, $renew:expr $(, $($item:item)*)?) => {
        mod $module {
            use super::*;

            $($($item)*)?

            #[derive(Regular, Clone, PartialEq)]
            enum Plan {
                Scan { table: u32 },
                Filter { predicate: u32, input: $Input },
                Join { key: u32, left: $Input, right: $Input },
                Union(Vec<$Input>),
                $($Unary(u32, $Input),)*
            }
            use Plan::*;

            fn grow(seed: Seed, tables: &mut u32) -> Plan {
                let mut input = |seed| $new(grow(seed, tables));
                match seed.shape(true) {
                    (Shape::Unary(a), random) => {
                        let kinds: &[fn(u32, $Input) -> Plan] = &[|predicate, input| Filter { predicate, input } $(, $Unary)*];
                        kinds[random as usize % kinds.len()](random, input(a))
                    }
                    (Shape::Binary(a, b), key) => Join { key, left: input(a), right: input(b) },
                    (Shape::Many(all), _) => Union(all.into_iter().map(input).collect()),
                    (Shape::Leaf(_), _) => (Scan { table: *tables }, *tables += 1).0,
                }
            }

            #[inline]
            fn rule(node: &Plan, scans: Scans) -> Option<Plan> {
                if let Scan { table } = *node { scans.renumber(table).map(|table| Scan { table }) } else { None }
            }

            /// It has no stack check, and does not look for shared nodes.
            mod by_hand {
                use super::*;

                #[inline]
                fn input<const DOWN: bool>(old: &$Input, rule: &impl Fn(&Plan) -> Option<Plan>) -> Option<$Input> {
                    rewritten::<DOWN>($node(old), rule).map(|new| $renew(old, new))
                }

                #[inline]
                fn inputs<const DOWN: bool>(node: &Plan, rule: &impl Fn(&Plan) -> Option<Plan>) -> Option<Plan> {
                    let or_old = |new: Option<$Input>, old: &$Input| new.unwrap_or_else(|| old.clone());
                    match node {
                        Scan { .. } => None,
                        Filter { predicate, input: old } => Some(Filter { predicate: *predicate, input: input::<DOWN>(old, rule)? }),
                        $($Unary(n, old) => Some($Unary(*n, input::<DOWN>(old, rule)?)),)*
                        Join { key, left, right } => match (input::<DOWN>(left, rule), input::<DOWN>(right, rule)) {
                            (None, None) => None,
                            (a, b) => Some(Join { key: *key, left: or_old(a, left), right: or_old(b, right) }),
                        },
                        Union(all) => {
                            let (first, new) = all.iter().enumerate().find_map(|(i, old)| Some((i, input::<DOWN>(old, rule)?)))?;
                            let mut inputs = Vec::with_capacity(all.len());
                            inputs.extend_from_slice(&all[..first]);
                            inputs.push(new);
                            inputs.extend(all[first + 1..].iter().map(|old| or_old(input::<DOWN>(old, rule), old)));
                            Some(Union(inputs))
                        }
                    }
                }

                pub fn rewritten<const DOWN: bool>(node: &Plan, rule: &impl Fn(&Plan) -> Option<Plan>) -> Option<Plan> {
                    if DOWN {
                        let new = rule(node);
                        inputs::<DOWN>(new.as_ref().unwrap_or(node), rule).or(new)
                    } else {
                        match inputs::<DOWN>(node, rule) {
                            None => rule(node),
                            Some(new) => Some(rule(&new).unwrap_or(new)),
                        }
                    }
                }
            }

            fn time(bencher: Bencher, nodes: u32, scans: fn(u32) -> Scans, pass: fn(&Plan, Scans) -> Option<Plan>) {
                let mut tables = 0;
                let (plan, scans) = (tidily(|| grow(Seed::new(nodes), &mut tables)), scans(tables));
                assert!(pass(&plan, scans) == by_hand::rewritten::<false>(&plan, &|node| rule(node, scans)));
                bencher.with_inputs(|| tidily(|| ())).bench_local_values(|()| pass(black_box(&plan), black_box(scans)));
            }

            cases!(up, rewritten, false);
            cases!(down, rewritten_down, true);
        }
    };
}

macro_rules! cases {
    ($order:ident, $method:ident, $down:literal) => {
        mod $order {
            use super::*;

            cases!(@ no_change, $method, $down, |_| Scans::None);
            cases!(@ one_change, $method, $down, |tables| Scans::One(tables / 2));
            cases!(@ many_changes, $method, $down, |_| Scans::Half);
        }
    };
    (@ $name:ident, $method:ident, $down:literal, $scans:expr) => {
        mod $name {
            use super::*;

            #[divan::bench(args = NODES, sample_count = 60)]
            fn hand(bencher: Bencher, nodes: u32) {
                time(bencher, nodes, $scans, |plan, scans| by_hand::rewritten::<$down>(plan, &move |node| rule(node, scans)));
            }

            #[divan::bench(args = NODES, sample_count = 60)]
            fn polytypic(bencher: Bencher, nodes: u32) {
                time(bencher, nodes, $scans, |plan, scans| plan.$method(move |node| rule(node, scans)));
            }
        }
    };
}

plan!(arc [], Arc<Plan>, Arc::new, Arc::as_ref, |_, new| Arc::new(new));
plan!(wide [Project Sort Limit Distinct Window Aggregate Alias Explain], Arc<Plan>, Arc::new, Arc::as_ref, |_, new| Arc::new(new));
plan!(boxed [], Box<Plan>, Box::new, Box::as_ref, |_, new| Box::new(new));
plan!(
    helper [],
    Input,
    |plan| Input { rows: 0, plan: Arc::new(plan) },
    Input::plan,
    |old: &Input, new| Input { rows: old.rows, plan: Arc::new(new) },
    #[derive(Regular, Clone, PartialEq)]
    struct Input {
        rows: u64,
        plan: Arc<Plan>,
    }
    impl Input {
        fn plan(&self) -> &Plan {
            &self.plan
        }
    }
);
