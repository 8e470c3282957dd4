//! Rewriting, by closures and by rule sets.

use std::collections::HashMap;

use polytypic::{Rule, RuleError, Rules, Strategy, Subst, match_pattern, prelude::*};
use proptest::strategy::Strategy as _;

use crate::support::{Term, app, check, check_few, parse, terms};

fn rules(strategy: Strategy, pairs: &[(&str, &str)]) -> Rules<Term> {
    let mut rules = Rules::new().with_strategy(strategy);
    pairs.iter().for_each(|(left, right)| rules.add(Rule::new(parse(left), parse(right))).unwrap());
    rules
}

/// One leftmost step, by searching the whole term.
fn naive_step(rules: &[(Term, Term)], term: &Term, strategy: Strategy) -> Option<Term> {
    let here = || rules.iter().find_map(|(left, right)| Some(match_pattern(left, term)?.apply(right)));
    let below = || {
        let Term::App(name, args) = term else { return None };
        let (index, new) =
            args.iter().enumerate().find_map(|(index, arg)| Some((index, naive_step(rules, arg, strategy)?)))?;
        Some(Term::App(name.clone(), [&args[..index], &[new], &args[index + 1..]].concat()))
    };
    if strategy == Strategy::Outermost { here().or_else(below) } else { below().or_else(here) }
}

#[test]
fn each_strategy_takes_the_same_steps_as_a_naive_search() {
    let is_valid = |(left, right): &(Term, Term)| Rules::new().add(Rule::new(left.clone(), right.clone())).is_ok();
    let rule = (terms(2), terms(2), terms(2))
        .prop_map(|(a, b, right)| (app("f", [a, b]), right))
        .prop_filter("valid", is_valid);
    let subject = (terms(2), terms(2), terms(2)).prop_map(|(a, b, c)| app("f", [app("f", [a, b]), app("g", [c])]));
    check((proptest::collection::vec(rule, 1..5), subject, 0..5u64), |(pairs, term, limit)| {
        for strategy in [Strategy::Innermost, Strategy::Outermost] {
            let mut rules = Rules::new().with_strategy(strategy).with_step_limit(limit);
            pairs.iter().for_each(|(left, right)| rules.add(Rule::new(left.clone(), right.clone())).unwrap());
            let expected = (0..limit).fold(term.clone(), |term, _| naive_step(&pairs, &term, strategy).unwrap_or(term));
            let expected = if naive_step(&pairs, &expected, strategy).is_none() { Ok(expected) } else { Err(expected) };
            assert_eq!(rules.normalize(&term).map_err(|stopped| stopped.into_term()), expected, "{strategy:?}");
        }
    });
}

/// A left side, a right side, and terms that must or must not have the same normal form.
type Conditional = (Term, Term, Option<(Term, Term, bool)>);

/// `None` if it takes more than the steps that are `left`.
fn naive_innermost(rules: &[Conditional], term: &Term, left: &mut u64) -> Option<Term> {
    fn instance(rules: &[Conditional], term: &Term, found: Option<&Subst<Term>>, left: &mut u64) -> Option<Term> {
        let Term::App(name, args) = term else { return Some(found.map_or(term.clone(), |found| found.apply(term))) };
        let args = args.iter().map(|arg| instance(rules, arg, found, left)).collect::<Option<_>>()?;
        let redex = Term::App(name.clone(), args);
        for (pattern, right, condition) in rules {
            let Some(found) = match_pattern(pattern, &redex) else { continue };
            *left = left.checked_sub(1)?;
            let mut normal = |side| instance(rules, side, Some(&found), left);
            match condition {
                Some((a, b, equal)) if (normal(a)? == normal(b)?) != *equal => {}
                _ => return normal(right),
            }
        }
        Some(redex)
    }
    instance(rules, term, None, left)
}

#[test]
fn overlapping_rules_with_conditions_agree_with_a_naive_evaluator() {
    let build = |(left, right, condition): Conditional| match condition {
        Some((a, b, true)) => Rule::new(left, right).when_equal(a, b),
        Some((a, b, false)) => Rule::new(left, right).when_different(a, b),
        None => Rule::new(left, right),
    };
    // Rules for `f0` call only `f1`, and those build only `f2`, which is what all match on. So most runs end.
    let renamed = |mut term: Term, level: u8| {
        term.transform(|node: &mut Term| match node {
            Term::App(name, _) if name == "f" => *name = format!("f{level}"),
            _ => {}
        });
        term
    };
    let rule = ([(); 4].map(|()| terms(2)), 0..3, 0..2u8).prop_map(|([a, b, c, d], kind, level)| {
        let ([a, b], [c, d]) = ([a, b].map(|arg| renamed(arg, 2)), [c, d].map(|side| renamed(side, level + 1)));
        // Some left sides are general enough to match often.
        let (a, b) = if c.size().is_multiple_of(3) { (Term::Var(0), Term::Var(1)) } else { (a, b) };
        // The right side repeats parts of the condition, of the left side and of itself.
        let right = app("f2", [c.clone(), app("f2", [a.clone(), c.clone()])]);
        (app(&format!("f{level}"), [a, b]), right, (kind < 2).then_some((c, d, kind == 0)))
    });
    let subject = [(); 3].map(|()| terms(2)).prop_map(|args| {
        let [a, b, c] = args.map(|arg| renamed(arg, 2));
        app("f0", [app("f0", [a, b]), c])
    });
    let rewritten = std::cell::Cell::new(0);
    check_few((proptest::collection::vec(rule, 10..40), subject), |(mut all, term)| {
        let (mut rules, mut left) = (Rules::new(), 20);
        all.retain(|rule| rules.add(build(rule.clone())).is_ok());
        let Some(expected) = naive_innermost(&all, &term, &mut left) else {
            return assert!(rules.with_step_limit(20).normalize(&term).is_err());
        };
        assert_eq!(rules.normalize(&term).unwrap(), expected);
        let rules = rules.with_step_limit(20 - left);
        assert_eq!(rules.normalize(&term).unwrap(), expected);
        assert!(left == 20 || rules.with_step_limit(19 - left).normalize(&term).is_err());
        rewritten.set(rewritten.get() + u32::from(expected != term));
    });
    assert!(rewritten.get() > 30, "{rewritten:?}");
}

#[test]
fn equal_subterms_of_a_rule_are_evaluated_once() {
    let mut rules = rules(Strategy::Innermost, &[("first(X,Y)", "X"), ("deep(z)", "a")]);
    let thrice = Rule::new(parse("deep(s(N))"), parse("first(deep(N),deep(N))"));
    rules.add(thrice.when_equal(parse("deep(N)"), parse("a"))).unwrap();
    let hundred = (0..100).fold(parse("z"), |n, _| app("s", [n]));
    assert_eq!(rules.normalize(&app("deep", [hundred])).unwrap(), parse("a"));
}

#[test]
fn subterms_that_differ_in_what_is_not_compared_stay_apart() {
    #[derive(Regular, Debug, PartialEq)]
    enum T {
        #[regular(var)]
        Var(u8),
        Float(f32),
        At(#[regular(ignore)] u8),
        List(Vec<T>),
    }
    let mut rules = Rules::new();
    let right = || T::List(vec![T::At(1), T::At(2), T::Float(0.0), T::Float(-0.0)]);
    rules.add(Rule::new(T::List(vec![T::At(3), T::Float(0.0)]), right())).unwrap();
    let normal = rules.normalize(&T::List(vec![T::At(4), T::Float(-0.0)])).unwrap();
    assert_eq!(format!("{normal:?}"), format!("{:?}", right()));
}

#[test]
fn closures_reach_the_same_normal_form_as_rules() {
    let pairs = [
        ("f(f(X,Y),Z)", "f(X,f(Y,Z))"),
        ("g(g(X))", "X"),
        ("g(f(X,Y))", "f(g(Y),g(X))"),
        ("f(a,X)", "X"),
        ("f(X,a)", "X"),
        ("g(a)", "a"),
    ];
    let (set, parsed) = (rules(Strategy::Innermost, &pairs), pairs.map(|(left, right)| (parse(left), parse(right))));
    let rule = |term: &Term| parsed.iter().find_map(|(left, right)| Some(match_pattern(left, term)?.apply(right)));
    check(terms(3).prop_map(|term| app("g", [app("f", [term.clone(), term])])), |term| {
        let (mut by_value, mut in_place, normal) = (term.clone(), term.clone(), set.normalize(&term).unwrap());
        by_value.rewrite(rule);
        in_place.rewrite_mut(|node| rule(node).map(|new| *node = new).is_some());
        assert_eq!([&by_value, &in_place], [&normal; 2]);
    });
}

#[test]
fn conditions_compare_normal_forms() {
    for strategy in [Strategy::Innermost, Strategy::Outermost] {
        let mut rules = rules(strategy, &[("even(z)", "yes"), ("even(s(z))", "no"), ("even(s(s(N)))", "even(N)")]);
        rules.add(Rule::new(parse("up(N)"), parse("N")).when_equal(parse("even(N)"), parse("yes"))).unwrap();
        rules.add(Rule::new(parse("up(N)"), parse("s(N)")).when_different(parse("even(N)"), parse("yes"))).unwrap();
        assert_eq!(rules.normalize(&parse("p(up(s(s(z))),up(up(s(z))))")).unwrap(), parse("p(s(s(z)),s(s(z)))"));
    }
}

#[test]
fn a_condition_that_never_ends_meets_the_step_limit() {
    let mut rules = Rules::new().with_step_limit(100_000);
    rules.add(Rule::new(parse("f(X)"), parse("a")).when_different(parse("f(X)"), parse("b"))).unwrap();
    assert_eq!(rules.normalize(&parse("g(f(c))")).unwrap_err().into_term(), parse("g(f(c))"));
}

#[test]
fn a_bad_rule_is_refused_and_changes_nothing() {
    let mut rules = Rules::new();
    let Err(RuleError::Unbound { var, .. }) = rules.add(Rule::new(parse("f(X)"), parse("g(X,Y)"))) else { panic!() };
    assert_eq!(var.as_term(), Some(&parse("Y")));
    assert!(rules.add(Rule::new(parse("f(X)"), parse("X")).when_equal(parse("Z"), parse("a"))).is_err());
    assert!(matches!(rules.add(Rule::new(parse("X"), parse("a"))), Err(RuleError::VariableOnTheLeft)));
    assert!(rules.is_empty() && rules.normalize(&parse("f(a)")).unwrap() == parse("f(a)"));
}

#[test]
fn normal_subterms_are_not_visited_again() {
    use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
    static TRIED: AtomicUsize = AtomicUsize::new(0);
    for strategy in [Strategy::Innermost, Strategy::Outermost] {
        let mut rules = rules(strategy, &[("count(s(N),X)", "count(N,X)")]);
        rules.add(Rule::new(parse("probe"), parse("a")).when(|_| TRIED.fetch_add(1, Relaxed) == usize::MAX)).unwrap();
        let normal = rules.normalize(&parse("p(probe,count(s(s(s(z))),probe))")).unwrap();
        assert_eq!((normal, TRIED.swap(0, Relaxed)), (parse("p(probe,count(z,probe))"), 2));
    }
}

#[test]
fn rules_match_maps_by_key_and_carry_ignored_fields() {
    #[derive(Regular, Clone, Debug, PartialEq)]
    enum T {
        #[regular(var)]
        Var(u8),
        Int(u8, #[regular(ignore)] u8),
        Record(HashMap<u8, T>),
        Pick(Box<T>),
    }
    let record = |f: fn(u8) -> T| T::Record((0..20).map(|key| (key, f(key))).collect());
    let mut rules = Rules::new();
    rules.add(Rule::new(T::Pick(Box::new(record(T::Var))), record(|key| T::Var(19 - key)))).unwrap();
    let (numbers, reversed) = (record(|key| T::Int(key, 2 * key)), record(|key| T::Int(19 - key, 38 - 2 * key)));
    assert_eq!(rules.normalize(&numbers).unwrap(), numbers);
    assert_eq!(rules.normalize(&T::Pick(Box::new(numbers))).unwrap(), reversed);
}

#[test]
fn outermost_tries_a_condition_again_once_the_arguments_are_normal() {
    let mut rules = rules(Strategy::Outermost, &[("eq(X,X)", "true"), ("eq(X,Y)", "false"), ("one", "1")]);
    rules.add(Rule::new(parse("check(X)"), parse("ok")).when_equal(parse("eq(X,1)"), parse("true"))).unwrap();
    assert_eq!(rules.normalize(&parse("check(one)")).unwrap(), parse("ok"));
    assert_eq!(rules.normalize(&parse("p(check(q(one)),check(one))")).unwrap(), parse("p(check(q(1)),ok)"));
}

#[test]
fn outermost_takes_the_same_steps_in_each_copy_of_an_argument() {
    let pairs =
        [("twice(X)", "p(X,g(X))"), ("g(f(a,X))", "X"), ("f(b,X)", "f(a,X)"), ("g(g(X))", "X"), ("f(X,X)", "b")];
    let parsed = pairs.map(|(left, right)| (parse(left), parse(right)));
    check((terms(1), 0..20u64), |(inside, limit)| {
        let term = app("twice", [app("twice", [app("f", [app("g", [app("g", [parse("b")])]), inside])])]);
        let step = |term: &Term| naive_step(&parsed, term, Strategy::Outermost);
        let expected = (0..limit).fold(term.clone(), |term, _| step(&term).unwrap_or(term));
        let outcome = rules(Strategy::Outermost, &pairs).with_step_limit(limit).normalize(&term);
        assert_eq!(outcome.is_ok(), step(&expected).is_none());
        assert_eq!(outcome.unwrap_or_else(|stopped| stopped.into_term()), expected);
    });
}

#[test]
fn outermost_takes_the_same_steps_whatever_it_remembers() {
    // `f` and `g` are both defined and matched on, and `twice` puts its argument under different patterns.
    let is_valid = |(left, right): &(Term, Term)| Rules::new().add(Rule::new(left.clone(), right.clone())).is_ok();
    let rule = (terms(3), terms(3)).prop_filter("valid", is_valid);
    let subject = (terms(1), terms(1)).prop_map(|(a, b)| app("f", [app("g", [parse("a")]), app("f", [a, b])]));
    let doubling = (parse("twice(X)"), parse("p(X,g(X),f(X,X),g(g(X)))"));
    check((proptest::collection::vec(rule, 1..6), subject, 0..25u64), |(mut pairs, inside, limit)| {
        pairs.push(doubling.clone());
        let term = app("twice", [app("twice", [inside])]);
        let (mut expected, mut steps) = (term.clone(), 0);
        while steps < limit && expected.size() < 1000 {
            expected = naive_step(&pairs, &expected, Strategy::Outermost).unwrap_or(expected);
            steps += 1;
        }
        let mut rules = Rules::new().with_strategy(Strategy::Outermost).with_step_limit(steps);
        pairs.iter().for_each(|(left, right)| rules.add(Rule::new(left.clone(), right.clone())).unwrap());
        assert_eq!(rules.normalize(&term).unwrap_or_else(|stopped| stopped.into_term()), expected);
    });
}

/// Each of these would take 2^100 steps if a subterm were worked out for each of its places.
#[test]
fn outermost_works_a_subterm_out_once() {
    let pairs = [
        ("and(yes,X)", "X"),
        ("both(X)", "and(X,X)"),
        ("min(s(X),s(Y))", "s(min(X,Y))"),
        ("min(z,Y)", "z"),
        ("same(X)", "min(X,X)"),
        ("count(z)", "s(s(z))"),
    ];
    let mut rules = rules(Strategy::Outermost, &pairs);
    rules.add(Rule::new(parse("some(X)"), parse("X")).when_different(parse("X"), parse("z"))).unwrap();
    let count = Rule::new(parse("count(s(N))"), parse("min(count(N),s(s(s(z))))"));
    rules.add(count.when_equal(parse("count(N)"), parse("s(s(z))"))).unwrap();
    let tower = |name, bottom| (0..100).fold(parse(bottom), |below, _| app(name, [below]));
    for (given, expected) in [
        (tower("some", "a"), "a"),
        (tower("both", "yes"), "yes"),
        (tower("same", "s(s(s(z)))"), "s(s(s(z)))"),
        (app("count", [tower("s", "z")]), "s(s(z))"),
    ] {
        assert_eq!(rules.normalize(&given).unwrap(), parse(expected));
    }
}

#[test]
fn a_wrapper_moves_with_its_variable_and_is_no_left_side() {
    use std::sync::Arc;
    #[derive(Regular, Clone, Debug, PartialEq)]
    struct Node(#[regular(ignore)] u32, Arc<Kind>);
    #[derive(Regular, Debug, PartialEq)]
    enum Kind {
        #[regular(var)]
        Var(u32),
        Int(u8),
        Neg(Node),
        Sub(Node, Node),
    }
    let at = |line, kind| Node(line, Arc::new(kind));
    let (x, y, int) = (|| at(0, Kind::Var(0)), || at(0, Kind::Var(1)), |line| at(line, Kind::Int(1)));
    for strategy in [Strategy::Innermost, Strategy::Outermost] {
        let mut rules = Rules::new().with_strategy(strategy);
        assert!(matches!(rules.add(Rule::new(x(), int(0))), Err(RuleError::VariableOnTheLeft)));
        rules.add(Rule::new(at(0, Kind::Neg(at(0, Kind::Neg(x())))), x())).unwrap();
        rules.add(Rule::new(at(0, Kind::Neg(at(0, Kind::Sub(x(), y())))), at(99, Kind::Sub(y(), x())))).unwrap();
        assert_eq!(rules.normalize(&at(7, Kind::Neg(at(8, Kind::Neg(int(9)))))).unwrap(), int(9));
        let swapped = rules.normalize(&at(1, Kind::Neg(at(2, Kind::Sub(int(3), int(4))))));
        assert_eq!(swapped.unwrap(), at(99, Kind::Sub(int(4), int(3))));
    }

    // A wrapper with a field that is compared does not match every term.
    #[derive(Regular, Debug, PartialEq)]
    struct Tagged(bool, Plain);
    #[derive(Regular, Debug, PartialEq)]
    enum Plain {
        #[regular(var)]
        Var(u32),
        Unit,
    }
    let mut rules = Rules::new();
    rules.add(Rule::new(Tagged(true, Plain::Var(0)), Tagged(false, Plain::Var(0)))).unwrap();
    assert_eq!(rules.normalize(&Tagged(true, Plain::Unit)).unwrap(), Tagged(false, Plain::Unit));
}
