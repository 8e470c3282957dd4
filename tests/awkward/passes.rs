//! What keeps or uses sharing, on each awkward type, against a naive function on the plain, unfolded term.

use std::collections::HashSet;

use allocation_counter::measure;
use polytypic::{
    Pass, Rule, Rules, Strategy::*, Subst, Unifier, Unify, anti_unify, generic, prelude::*, solve::Solver, variables,
};
use proptest::{collection::vec, prelude::Strategy as Generate, prop_oneof};

use crate::{
    support::{Term, app, check_few, parse, terms},
    types::{Awkward, Lending, Record, Shared, Sliced, Sorted, Spanned, Straight, StraightRefF, Symbolic, doubled},
};

/// Terms that repeat their subterms, some of them more often than it takes for sharing to be looked for.
fn repetitive() -> impl Generate<Value = Term> {
    let grown = (vec(terms(3), 2), vec((0..3u8, 0..20usize, 0..20usize), 1..9)).prop_map(|(mut all, steps)| {
        for (kind, a, b) in steps {
            let [a, b] = [a, b].map(|back| all[all.len() - 1 - back % all.len().min(3)].clone());
            all.push(
                [app("g", [a.clone()]), app("f", [a.clone(), b.clone()]), app("h", [a.clone(), b, a])][kind as usize]
                    .clone(),
            );
        }
        all.pop().unwrap()
    });
    prop_oneof![terms(3), grown]
}

fn arguments(term: &Term) -> &[Term] {
    if let Term::App(_, args) = term { args } else { &[] }
}

fn with_arguments(term: &Term, mut f: impl FnMut(&Term, usize) -> Term) -> Term {
    let Term::App(name, args) = term else { return term.clone() };
    Term::App(name.clone(), args.iter().zip(0..).map(|(arg, index)| f(arg, index)).collect())
}

/// `g(g(x))` is `x`, `f(X0, y)` is `g(y)`, and `X1` is `b`. It makes a term smaller, or takes a variable out.
fn simplify<T: Awkward>(node: &T) -> Option<T> {
    match node.top() {
        Err(1) => Some(T::app("b", vec![])),
        Ok(("g", args)) => args[0].top().ok().filter(|(name, _)| *name == "g").map(|(_, args)| args[0].clone()),
        Ok(("f", args)) if matches!(args[0].top(), Err(0)) => Some(T::app("g", vec![args[1].clone()])),
        _ => None,
    }
}

fn naive_simplify(term: &Term) -> Option<Term> {
    match (term, arguments(term)) {
        (Term::Var(1), _) => Some(parse("b")),
        (Term::App(g, _), [Term::App(inner, args)]) if g == "g" && inner == "g" => Some(args[0].clone()),
        (Term::App(f, _), [Term::Var(0), y]) if f == "f" => Some(app("g", [y.clone()])),
        _ => None,
    }
}

fn naive_up(term: &Term) -> Term {
    let below = with_arguments(term, |arg, _| naive_up(arg));
    naive_simplify(&below).unwrap_or(below)
}

fn naive_down(term: &Term) -> Term {
    with_arguments(naive_simplify(term).as_ref().unwrap_or(term), |arg, _| naive_down(arg))
}

/// One step, at the leftmost outermost place.
fn naive_step(term: &Term, rule: fn(&Term) -> Option<Term>) -> Option<Term> {
    rule(term).or_else(|| {
        let (at, new) =
            arguments(term).iter().zip(0..).find_map(|(arg, index)| Some((index, naive_step(arg, rule)?)))?;
        Some(with_arguments(term, |arg, index| if index == at { &new } else { arg }.clone()))
    })
}

fn if_changed(old: &Term, new: Term) -> Option<Term> {
    (new != *old).then_some(new)
}

fn passes<T: Awkward>() {
    check_few(repetitive(), |term| {
        let t = T::of(&term);
        let plain = |new: Option<T>| new.as_ref().map(T::plain);
        assert_eq!(plain(t.rewritten(simplify)), if_changed(&term, naive_up(&term)));
        assert_eq!(plain(t.rewritten_down(simplify)), if_changed(&term, naive_down(&term)));
        assert_eq!(t.try_rewritten(|n| simplify(n).map_or(Ok(None), |_| Err(()))).is_err(), naive_up(&term) != term);

        let inside =
            Pass::inside(&(7u8, vec![Some(t.clone()), None, Some(t.clone())])).rewritten(|n: &T, _| simplify(n));
        let inside = inside.map(|(_, all)| all.into_iter().map(plain).collect::<Vec<_>>());
        assert_eq!(inside, if_changed(&term, naive_up(&term)).map(|new| vec![Some(new.clone()), None, Some(new)]));

        fn beside_h(term: &Term) -> Term {
            if arguments(term).len() == 3 {
                return term.clone();
            }
            let below = with_arguments(term, |arg, _| beside_h(arg));
            naive_simplify(&below).unwrap_or(below)
        }
        let skipping = Pass::over(&t).skipping(|n| matches!(n.top(), Ok(("h", _))));
        assert_eq!(plain(skipping.rewritten(|n, _| simplify(n))), if_changed(&term, beside_h(&term)));
        assert_eq!(t.plain(), term);
    });
}

fn folds<T: Awkward>() {
    fn size(term: &Term) -> usize {
        1 + arguments(term).iter().map(size).sum::<usize>()
    }
    fn depth(term: &Term) -> usize {
        1 + arguments(term).iter().map(depth).max().unwrap_or(0)
    }
    check_few(repetitive(), |term| {
        let t = T::of(&term);
        assert_eq!((t.size(), t.depth()), (size(&term), depth(&term)));
        // Each result says whose it is, so that the order of the children is checked too.
        let describe = |node: &T, below: Vec<(Option<usize>, usize)>| {
            let arity = |node: &T| node.top().ok().map(|(_, args)| args.len());
            assert!(below.iter().map(|result| result.0).eq(node.naive_children().into_iter().map(arity)));
            (arity(node), 1 + below.iter().map(|result| result.1).sum::<usize>())
        };
        assert_eq!([t.fold_tree(describe).1, t.fold_shared(describe).1], [size(&term); 2]);

        let mut seen = 0;
        t.walk_with_ancestors(|node, ancestors| {
            let parents = ancestors.last().map_or(vec![&t], |parent| parent.naive_children());
            assert!(parents.into_iter().any(|child| std::ptr::eq(child, node)));
            assert!(ancestors.first().is_none_or(|&root| std::ptr::eq(root, &t)));
            seen += 1;
        });
        assert_eq!(seen, size(&term));
    });
}

/// These depend on the order of the children.
fn ordered<T: Awkward>() {
    /// Each variable becomes the number of first arguments of `f` that it is in.
    fn numbered(term: &Term, depth: u32) -> Term {
        let inner = |index| depth + u32::from(index == 0 && arguments(term).len() == 2);
        if let Term::Var(_) = term { Term::Var(depth) } else { with_arguments(term, |arg, i| numbered(arg, inner(i))) }
    }
    check_few(repetitive(), |term| {
        let t = T::of(&term);
        let pass = || {
            Pass::over(&t)
                .with(0, |parent, depth, index| depth + u32::from(index == 0 && matches!(parent.top(), Ok(("f", _)))))
        };
        let number = |node: &T, depth: u32| node.top().err().filter(|&var| var != depth).map(|_| T::var(depth));
        for new in [
            pass().rewritten(|n, at| number(n, *at.context())),
            pass().rewritten_down(|n, at| number(n, *at.context())),
        ] {
            assert_eq!(new.map(|new| new.plain()), if_changed(&term, numbered(&term, 0)));
        }

        let first = Pass::over(&t).rewritten_down(|node, at| simplify(node).inspect(|_| at.stop()));
        assert_eq!(first.map(|new| new.plain()), naive_step(&term, naive_simplify));
    });
}

fn fixpoints<T: Awkward>() {
    check_few(repetitive(), |term| {
        let normal = std::iter::successors(Some(term.clone()), |term| if_changed(term, naive_up(term))).last().unwrap();
        let given = T::of(&term);
        for strategy in [Innermost, Outermost] {
            let mut t = given.clone();
            let steps = t.rewrite_within(strategy, u64::MAX, simplify).unwrap();
            assert_eq!((t.plain(), steps == 0), (normal.clone(), normal == term));
            assert_eq!(given.clone().rewrite_within(strategy, 0, simplify).is_err(), steps > 0);
        }
        let mut t = T::of(&term);
        t.rewrite(simplify);
        assert_eq!((t.plain(), given.plain()), (normal, term));
    });
}

#[test]
fn outermost_takes_the_steps_of_the_naive_strategy() {
    /// It is not confluent, and looks at whole arguments.
    fn rule(term: &Term) -> Option<Term> {
        match arguments(term) {
            [x, y] if x == y => Some(parse("c")),
            [x, _] if *x == parse("b") => Some(Term::Var(0)),
            _ => naive_simplify(term),
        }
    }
    check_few((terms(2), terms(2), terms(2)), |(a, b, c)| {
        let term = app("f", [app("f", [a, b]), app("g", [c])]);
        let steps: Vec<_> = std::iter::successors(Some(term.clone()), |term| naive_step(term, rule)).collect();
        for (limit, expected) in (0..).zip(&steps) {
            let mut t = term.clone();
            let outcome = t.rewrite_within(Outermost, limit, rule).map_err(|error| error.limit);
            assert_eq!(
                (&t, outcome),
                (expected, if limit as usize + 1 == steps.len() { Ok(limit) } else { Err(limit) })
            );
        }
    });
}

/// Where each distinct node keeps its name. A node that has been copied has it elsewhere.
fn names<T: Awkward>(term: &T, found: &mut HashSet<usize>) {
    if let Ok((name, args)) = term.top()
        && found.insert(name.as_ptr().addr())
    {
        args.into_iter().for_each(|arg| names(arg, found));
    }
}

fn copied<T: Awkward>(old: &T, new: &T) -> usize {
    let [mut before, mut after] = [HashSet::new(), HashSet::new()];
    names(old, &mut before);
    names(new, &mut after);
    after.difference(&before).count()
}

/// Only the nodes above a change are copied, and each of them once. It is for types that have all of a node behind
/// its pointer.
fn pointers<T: Awkward>() {
    check_few(repetitive(), |term| {
        let term = app("top", [term, Term::Var(1)]);
        let distinct: HashSet<_> = term.subterms().collect();
        let above = distinct.iter().filter(|sub| sub.as_var().is_none() && variables(**sub).contains(&&1)).count();
        let (t, from, to) = (T::of(&term), T::var(1), T::var(9));
        let rule = |node: &T| matches!(node.top(), Err(1)).then(|| T::var(9));
        let (up, down) = (t.rewritten(rule).unwrap(), t.rewritten_down(rule).unwrap());
        let mut in_place = [t.clone(), t.clone()];
        in_place[0].rewrite(rule);
        in_place[1].rewrite_within(Outermost, u64::MAX, rule).unwrap();
        for new in [&up, &down, &in_place[0]] {
            assert_eq!((new.plain(), copied(&t, new)), (up.plain(), above));
        }

        // These may copy a shared node once for each place, but still only those above a change.
        let (mut unifier, mut solver, mut rules) = (Unifier::new(), Solver::<T>::default(), Rules::new());
        let b = T::app("new", vec![]);
        unifier.unify(&from, &b).unwrap();
        solver.unify(&from, &b).unwrap();
        rules.add(Rule::new(T::app("top", vec![to.clone(), from.clone()]), T::app("moved", vec![from, to]))).unwrap();
        let untouched = |new: &T| {
            let mut old = HashSet::new();
            names(&t, &mut old);
            new.subterms().all(|sub| {
                let is_touched = || {
                    sub.subterms().any(|leaf| !matches!(leaf.top(), Ok(("f" | "g" | "h" | "a" | "b", _)) | Err(0 | 2)))
                };
                sub.top().is_err() || old.contains(&sub.top().unwrap().0.as_ptr().addr()) || is_touched()
            })
        };
        let applied = unifier.clone().into_subst().apply(&t);
        assert!([&in_place[1], &applied, &unifier.resolve(&t), &solver.resolve(&t)].into_iter().all(untouched));
        assert_eq!(copied(&t, &rules.normalize(&t).unwrap()), 1);
    });
}

/// The rule is called once for each distinct node.
fn calls<T: Awkward>() {
    check_few(repetitive(), |term| {
        let (t, distinct) = (T::of(&term), term.subterms().collect::<HashSet<_>>().len());
        let mut calls = [0; 3];
        let _ = t.rewritten(|node| (calls[0] += 1, matches!(node.top(), Err(1)).then(|| T::var(9))).1);
        let _ = t.rewritten_down(|node| (calls[1] += 1, matches!(node.top(), Err(1)).then(|| T::var(9))).1);
        t.fold_shared(|_, _| calls[2] += 1);
        assert_eq!(calls, [distinct; 3]);
    });
}

/// Unfolded, these would never end.
fn exponential<T: Awkward>() {
    let [redexes, normal, other] = ["g(g(a))", "a", "b"].map(|bottom| doubled::<T>(bottom, 100));
    assert_eq!((normal.size(), normal.depth(), doubled::<T>("a", 40).size()), (usize::MAX, 101, (2 << 40) - 1));
    assert_eq!(normal.fold_shared(|_, below| below.into_iter().sum::<u128>().max(1)), 1 << 100);
    assert!(normal.rewritten(simplify).is_none() && redexes.rewritten(simplify).unwrap().pequal(&normal));
    assert!(redexes.rewritten_down(simplify).unwrap().pequal(&normal));
    let with_depth = Pass::over(&redexes).with(0, |_, depth, index| depth + index).rewritten(|node, _| simplify(node));
    assert!(with_depth.unwrap().pequal(&normal));
    let mut fresh = T::of(&parse("X")).as_var().cloned();
    assert!(anti_unify(&normal, &other, || fresh.take().unwrap()).pequal(&doubled("X", 100)));
}

/// The same, for what goes on into its own results.
fn exponential_fixpoints<T: Awkward>() {
    let [redexes, normal] = ["g(g(a))", "a"].map(|bottom| doubled::<T>(bottom, 60));
    for strategy in [Innermost, Outermost] {
        let mut t = redexes.clone();
        t.rewrite_within(strategy, u64::MAX, simplify).unwrap();
        assert!(t.pequal(&normal));
    }
}

fn allocations<T: Awkward>() {
    fn tree<T: Awkward>(depth: u32) -> T {
        if depth == 0 { T::var(2) } else { T::app("f", vec![tree(depth - 1), tree(depth - 1)]) }
    }
    let mut t = tree::<T>(9);
    let counted = measure(|| {
        assert!(t.rewritten(|_| None).is_none() && t.rewritten_down(|_| None).is_none());
        assert!(Pass::over(&t).with(0, |_, depth, _| depth + 1).rewritten(|_, _| None).is_none());
        assert_eq!((t.size(), t.depth()), (1023, 10));
        t.rewrite(|_| None);
    });
    assert_eq!(counted.count_total, 0);
}

macro_rules! laws {
    ($($module:ident: $ty:ty, $($extra:ident)*;)*) => {$(
        mod $module {
            use super::*;
            laws!(@each $ty, passes folds fixpoints allocations $($extra)*);
        }
    )*};
    (@each $ty:ty, $($law:ident)*) => {$(
        #[test]
        fn $law() {
            super::$law::<$ty>();
        }
    )*};
}

laws! {
    colliding_keys: Record, ;
    tree: Symbolic, ordered;
    wrapper_with_spans: Spanned, ordered pointers exponential_fixpoints;
    two_sorts: Sorted, ordered exponential exponential_fixpoints;
    helpers_and_slices: Shared, ordered pointers exponential exponential_fixpoints;
    straight: Straight, ordered pointers calls exponential exponential_fixpoints;
    borrowing: Lending<'static>, ordered pointers calls exponential exponential_fixpoints;
    borrowing_with_slices: Sliced<'static>, ordered exponential;
}

#[test]
fn cata_shared_folds_each_distinct_node_once() {
    check_few(repetitive(), |term| {
        let mut calls = 0;
        let folded = Straight::of(&term).cata_shared(|layer| {
            calls += 1;
            match layer {
                StraightRefF::Var(var) => Term::Var(*var),
                StraightRefF::App(name, args) => Term::App(name.clone(), args),
            }
        });
        assert_eq!((&folded, calls), (&term, term.subterms().collect::<HashSet<_>>().len()));
    });
}

#[test]
fn anti_unification_agrees_with_that_of_trees() {
    check_few((repetitive(), repetitive()), |(a, b)| {
        let (a, b) = (app("f", [a.clone(), a]), app("f", [naive_up(&b), b]));
        let general = |[a, b]: [&Term; 2]| {
            let (mut ours, mut theirs) = (10.., 10..);
            let shared = anti_unify(&Straight::of(a), &Straight::of(b), || ours.next().unwrap());
            assert_eq!(shared.plain(), anti_unify(a, b, || theirs.next().unwrap()));
        };
        [[&a, &b], [&a, &naive_up(&a)]].into_iter().for_each(general);
    });
}

#[test]
fn a_shared_node_is_drawn_once() {
    let graph = generic::to_dot(&Straight::of(&parse("f(g(a), g(a), h(g(a)))")));
    assert_eq!([r#"\"g\""#, r#"\"a\""#, "-> n2 "].map(|text| graph.matches(text).count()), [1, 1, 3]);
    assert!(generic::to_dot(&doubled::<Shared>("a", 100)).len() < 50_000);
}

#[test]
fn a_subterm_keeps_its_pointer_where_a_rule_moves_it() {
    let mut rules = Rules::new();
    rules.add(Rule::new(Straight::of(&parse("swap(X, Y)")), Straight::of(&parse("pair(Y, X)")))).unwrap();
    let given = Straight::app("swap", vec![Straight::var(0), Straight::app("w", vec![Straight::var(0)])]);
    let given = Straight::app("top", vec![given, Straight::var(0)]);
    let normal = rules.normalize(&given).unwrap();
    let leaves = |term: &Straight| -> Vec<_> {
        term.children().next().unwrap().children().chain(term.children().skip(1)).map(std::ptr::from_ref).collect()
    };
    let (before, after) = (leaves(&given), leaves(&normal));
    assert_eq!(after, [before[1], before[0], before[2]]);
    assert_eq!(copied(&given, &Subst::new().apply(&given)), 1);
}
