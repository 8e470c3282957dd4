//! Rule sets in runs that are long enough for the engine to collect its garbage, and rules that compute.

use std::{
    rc::Rc,
    sync::atomic::{AtomicUsize, Ordering::Relaxed},
};

use polytypic::{Rule, Rules, Strategy::*, prelude::*};

use crate::{
    costs::peak,
    support::is_linear,
    support::{Term, app, on_a_small_stack, parse},
    types::{Awkward, Record, Shared, Sorted, Spanned, Symbolic},
};

fn peano(n: usize) -> Term {
    (0..n).fold(parse("z"), |n, _| app("s", [n]))
}

/// Sorts a list in descending order, leaving litter behind, beside a subterm that no rule mentions.
fn long_run<T: Awkward>() {
    let of = |text: &str| T::of(&parse(text));
    let list = |order: &mut dyn Iterator<Item = usize>| order.fold(parse("nil"), |rest, n| app("c", [peano(n), rest]));
    let plain = [("lt(X,z)", "no"), ("lt(z,s(Y))", "yes"), ("lt(s(X),s(Y))", "id(id(lt(X,Y),w(X,Y,X)),w(Y,X,Y))")];
    let lists =
        [("id(X,Y)", "X"), ("put(X,nil)", "c(X,nil)"), ("sort(nil)", "nil"), ("sort(c(X,L))", "put(X,sort(L))")];
    for strategy in [Innermost, Outermost] {
        let mut rules = Rules::new().with_strategy(strategy);
        plain.iter().chain(&lists).for_each(|(left, right)| rules.add(Rule::new(of(left), of(right))).unwrap());
        let put = |right| Rule::new(of("put(X,c(Y,L))"), of(right));
        rules.add(put("c(Y,put(X,L))").when_equal(of("lt(X,Y)"), of("yes"))).unwrap();
        rules.add(put("c(X,c(Y,L))").when_different(of("lt(X,Y)"), of("yes"))).unwrap();
        let beside = |term| app("top", [parse("other(V,a,b)"), term, parse("other(b,V)")]);
        let given = beside(app("sort", [list(&mut (0..48).map(|n| n * 29 % 48))]));
        assert_eq!(rules.normalize(&T::of(&given)).unwrap().plain(), beside(list(&mut (0..48))), "{strategy:?}");
    }
}

/// Each step of a count down makes new heads, and passes on some that an earlier step made.
fn computed_heads<T: Awkward>(get: fn(&polytypic::Match<T>, u32) -> T) {
    let number = |n: usize| T::app(&n.to_string(), vec![]);
    for strategy in [Innermost, Outermost] {
        let mut rules = Rules::new().with_strategy(strategy);
        let count = Rule::computed(T::app("count", vec![T::var(0)]), move |found| {
            let n: usize = get(found, 0).top().ok()?.0.parse().ok()?;
            let rest = T::app("count", vec![number(n.checked_sub(1)?)]);
            Some(if n.is_multiple_of(100) {
                T::app("at", vec![number(n), rest, T::var(0), number(n + 1)])
            } else {
                rest
            })
        });
        rules.add(count).unwrap();
        let at = |rest, n| app("at", [parse(&format!("{n}00")), rest, Term::Var(0), parse(&format!("{n}01"))]);
        let normal = rules.normalize(&T::app("count", vec![number(1500)])).unwrap();
        assert_eq!(normal.plain(), (1..=15).fold(parse("count(0)"), at));
    }
}

#[test]
fn long_runs_keep_what_is_alive() {
    long_run::<Record>();
    long_run::<Shared>();
    long_run::<Sorted>();
    long_run::<Spanned>();
    long_run::<Symbolic>();
}

#[test]
fn computed_heads_outlive_their_terms() {
    computed_heads::<Record>(|found, var| found.get(&var).unwrap());
    computed_heads::<Shared>(|found, var| found.get(&var).unwrap());
}

#[derive(Regular, Debug, PartialEq)]
enum Sum {
    #[regular(var)]
    Var(u32),
    Int(u64),
    Text(String),
    Add(Box<Sum>, Box<Sum>),
    Down(Box<Sum>),
}
use Sum::{Down, Int, Text, Var};

fn add(a: Sum, b: Sum) -> Sum {
    Sum::Add(Box::new(a), Box::new(b))
}

fn folding(strategy: polytypic::Strategy, calls: &'static AtomicUsize) -> Rules<Sum> {
    let mut rules = Rules::new().with_strategy(strategy);
    let fold = Rule::computed(add(Var(0), Var(1)), |found| {
        calls.fetch_add(1, Relaxed);
        match (found.leaf(&0)?, found.leaf(&1)?) {
            (Int(a), Int(b)) => Some(Int(a.checked_add(*b)?)),
            (Text(a), Text(b)) => Some(Text(format!("{a}{b}"))),
            _ => None,
        }
    });
    rules.add(fold).unwrap();
    rules
}

#[test]
fn a_computed_rule_may_decline_and_comes_after_its_conditions() {
    static CALLS: AtomicUsize = AtomicUsize::new(0);
    for strategy in [Innermost, Outermost] {
        let mut rules = folding(strategy, &CALLS);
        let twice = Rule::computed(add(Var(0), Var(1)), |found| Some(Down(Box::new(found.get(&1)?))));
        rules.add(twice.when_equal(Var(0), add(Var(1), Int(1)))).unwrap();
        rules.add(Rule::new(add(Var(0), Int(0)), Var(0))).unwrap();
        let normal = |term| rules.normalize(&term).unwrap();
        assert_eq!(normal(add(add(Var(1), add(Int(0), Int(0))), add(Int(2), Int(3)))), add(Var(1), Int(5)));
        assert_eq!(normal(add(Int(u64::MAX), Int(5))), add(Int(u64::MAX), Int(5)));
        assert_eq!(normal(add(Int(u64::MAX), Int(u64::MAX - 1))), Down(Box::new(Int(u64::MAX - 1))));
    }
}

#[test]
fn folding_is_linear_whether_or_not_it_succeeds() {
    static CALLS: AtomicUsize = AtomicUsize::new(0);
    for strategy in [Innermost, Outermost] {
        for first in [|| Int(0), || Var(0)] {
            is_linear(400, |n| {
                let (rules, sum) = (folding(strategy, &CALLS), (0..n).fold(first(), |sum, _| add(sum, Int(1))));
                let bytes = allocation_counter::measure(|| rules.normalize(&sum).unwrap().drop_deep()).bytes_total;
                [bytes, CALLS.swap(0, Relaxed) as u64]
            });
        }
    }
}

#[test]
fn what_closures_make_is_freed_on_the_way() {
    static CALLS: AtomicUsize = AtomicUsize::new(0);
    for strategy in [Innermost, Outermost] {
        for join in [add, |sum, text| add(text, sum)] {
            is_linear(2000, |n| {
                let text = || Text("x".repeat(20));
                let (rules, sum) = (folding(strategy, &CALLS), (0..n).fold(text(), |sum, _| join(sum, text())));
                let bytes = peak(|| assert_eq!(rules.normalize(&sum).unwrap(), Text("x".repeat(20 * n + 20))));
                sum.drop_deep();
                [bytes]
            });
        }
    }
}

/// Each level counts for long enough to be collected, in steps that the level above sees. Then it has the level below twice.
#[test]
fn outermost_remembers_across_collections() {
    static CALLS: AtomicUsize = AtomicUsize::new(0);
    const END: Sum = Int(700);
    let mut rules = folding(Outermost, &CALLS);
    let after = |count, then| Down(Box::new(Down(Box::new(add(count, Down(Box::new(then)))))));
    rules
        .add(Rule::new(after(Var(1), Var(0)), after(add(Var(1), Int(1)), Var(0))).when_different(Var(1), END))
        .unwrap();
    rules.add(Rule::new(after(Var(1), Var(0)), add(Var(0), Var(0)))).unwrap();
    let tower = (0..24).fold(Int(1), |below, _| after(Int(0), below));
    assert_eq!(rules.normalize(&tower).unwrap(), Int(1 << 24));
}

#[test]
fn outermost_does_not_keep_a_stream_that_it_has_been_through() {
    let mut rules = Rules::new().with_strategy(Outermost);
    rules.add(Rule::new(parse("ones"), parse("c(a,ones)"))).unwrap();
    rules.add(Rule::new(parse("last(c(X,Y))"), parse("last(Y)"))).unwrap();
    let mut peak_within = |steps| {
        rules = std::mem::take(&mut rules).with_step_limit(steps);
        peak(|| rules.normalize(&parse("p(last(ones))")).unwrap_err())
    };
    let (short, long) = (peak_within(50_000), peak_within(200_000));
    assert!(long < 2 * short, "{short}, and then {long}");
}

#[test]
fn a_small_shared_subterm_is_rewritten_once() {
    static CALLS: AtomicUsize = AtomicUsize::new(0);
    for strategy in [Innermost, Outermost] {
        let rules = twice_is(strategy, |found| {
            CALLS.fetch_add(1, Relaxed);
            found.get(&0)
        });
        let bottom = Rc::new(Linked::Twice(Linked::List(vec![]).into()));
        let given = (0..3).fold(bottom, |half, _| Rc::new(Linked::Pair(half.clone(), half)));
        let normal = rules.normalize(&given).unwrap();
        assert!(normal.subterms().all(|node| !matches!(node, Linked::Pair(a, b) if !Rc::ptr_eq(a, b))));
        assert_eq!(CALLS.swap(0, Relaxed), 1);
    }
}

#[derive(Regular, Debug, PartialEq)]
enum Linked {
    #[regular(var)]
    Var(u32),
    Call(char, Rc<[Linked]>),
    Twice(Rc<Linked>),
    Pair(Rc<Linked>, Rc<Linked>),
    List(Vec<Linked>),
    Record(Box<Fields>),
}

#[derive(Regular, Debug, PartialEq)]
enum Fields {
    #[regular(var)]
    Var(u32),
    All(Vec<Linked>),
}

fn twice_is(
    strategy: polytypic::Strategy,
    right: fn(&polytypic::Match<'_, Linked>) -> Option<Linked>,
) -> Rules<Linked> {
    let mut rules = Rules::new().with_strategy(strategy);
    rules.add(Rule::computed(Linked::Twice(Linked::Var(0).into()), right)).unwrap();
    rules
}

#[test]
fn a_computed_result_keeps_its_sharing() {
    for strategy in [Innermost, Outermost] {
        let rules = twice_is(strategy, |found| found.get(&0).map(Rc::new).map(|half| Linked::Pair(half.clone(), half)));
        let normal = rules.normalize(&(0..12).fold(Linked::Var(1), |term, _| Linked::Twice(term.into()))).unwrap();
        assert_eq!(normal.size(), (1 << 13) - 1);
        assert!(normal.subterms().all(|node| !matches!(node, Linked::Pair(a, b) if !Rc::ptr_eq(a, b))));
    }
}

#[test]
fn a_constant_with_an_empty_shared_slice_is_a_leaf() {
    let call = |name, arguments: Vec<Linked>| Linked::Call(name, arguments.into());
    for strategy in [Innermost, Outermost] {
        let rules = twice_is(strategy, |found| match found.leaf(&0)? {
            Linked::Call(name, none) => Some(Linked::Call(char::from(*name as u8 + 1), none.clone())),
            _ => None,
        });
        let twice = |term| Linked::Twice(Rc::new(term));
        assert_eq!(rules.normalize(&twice(twice(call('a', vec![])))).unwrap(), call('c', vec![]));
        let stuck = twice(call('a', vec![call('a', vec![])]));
        assert_eq!(rules.normalize(&stuck).unwrap(), stuck);
    }
}

#[test]
fn a_wide_node_of_a_sort_that_no_rule_has_is_not_copied_for_each_parent() {
    let rules = twice_is(Innermost, |found| found.get(&0));
    is_linear(200, |n| {
        let record = |width| Linked::Record(Fields::All((0..width).map(|_| Linked::Var(1)).collect()).into());
        let list = || Linked::List([n].into_iter().chain(vec![0; n]).map(record).collect());
        [peak(|| assert_eq!(rules.normalize(&Linked::Twice(list().into())).unwrap(), list()))]
    });
}

#[test]
fn computed_rules_loop_in_constant_space_and_recurse_to_any_depth() {
    static CALLS: AtomicUsize = AtomicUsize::new(0);
    on_a_small_stack(|| {
        for strategy in [Innermost, Outermost] {
            let run = |around: fn(Sum) -> Sum, n| {
                let mut rules = folding(strategy, &CALLS);
                let down = Rule::computed(Down(Box::new(Var(0))), move |found| match found.leaf(&0)? {
                    Int(0) => Some(Int(0)),
                    Int(n) => Some(around(Down(Box::new(Int(n - 1))))),
                    _ => None,
                });
                rules.add(down).unwrap();
                rules.normalize(&Down(Box::new(Int(n)))).unwrap()
            };
            let [short, long] = [1000, 8000].map(|n| peak(|| assert_eq!(run(|rest| rest, n), Int(0))));
            assert!(long < 2 * short, "{short}, and then {long}");
            assert_eq!(run(|rest| add(rest, Int(1)), 10_000), Int(10_000));
        }
    });
}
