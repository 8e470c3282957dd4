//! Each operation, on each awkward type, against a naive one on the plain term.

use std::{
    collections::HashMap,
    hash::{DefaultHasher, Hasher},
};

use polytypic::{
    Open, Rule, Rules, Strategy, Unifier, Unify, UnifyError, Zipper, anti_unify, generic, is_variant, match_pattern,
    prelude::*, rename_apart, solve::Solver, unify, variables,
};
use proptest::{collection::vec, prelude::Strategy as Generate, prop_oneof};

use crate::{
    support::{Model, Term, app, canonical, check_few, parse, terms},
    types::{Awkward, Record, Shared, Sorted, Spanned, Symbolic},
};

/// Some terms come after much that is shared, since sharing is looked for only in a long traversal.
fn pairs() -> impl Generate<Value = (Term, Term)> {
    let padding = (0..8).fold(parse("a"), |half, _| app("f", [half.clone(), half]));
    let wide = || vec(terms(4), 3).prop_map(|args| Term::App("w".into(), [&args[..], &args[..]].concat()));
    let pad = move |term| app("f", [padding.clone(), term]);
    prop_oneof![
        6 => (terms(4), terms(4)),
        6 => (wide(), wide()),
        3 => (wide(), terms(2)).prop_map(|(term, image)| (term.clone(), naive_apply(&[(0, image)].into(), &term))),
        2 => (wide(), wide()).prop_map(move |(a, b)| (pad(a), pad(b))),
    ]
}

fn naive_apply(bindings: &HashMap<u32, Term>, term: &Term) -> Term {
    match term {
        Term::Var(var) => bindings.get(var).unwrap_or(term).clone(),
        Term::App(name, args) => Term::App(name.clone(), args.iter().map(|arg| naive_apply(bindings, arg)).collect()),
    }
}

fn naive_match(pattern: &Term, term: &Term, found: &mut HashMap<u32, Term>) -> bool {
    match (pattern, term) {
        (Term::Var(var), _) => found.entry(*var).or_insert_with(|| term.clone()) == term,
        (Term::App(f, xs), Term::App(g, ys)) => {
            f == g && xs.len() == ys.len() && xs.iter().zip(ys).all(|(x, y)| naive_match(x, y, found))
        }
        _ => false,
    }
}

fn naive_normalize(rules: &[(Term, Term)], term: &Term) -> Term {
    let Term::App(name, args) = term else { return term.clone() };
    let term = Term::App(name.clone(), args.iter().map(|arg| naive_normalize(rules, arg)).collect());
    let step = rules.iter().find_map(|(left, right)| {
        let mut found = HashMap::new();
        naive_match(left, &term, &mut found).then(|| naive_apply(&found, right))
    });
    step.map_or(term, |next| naive_normalize(rules, &next))
}

fn naive_generalise(a: &Term, b: &Term, differences: &mut HashMap<(Term, Term), u32>) -> Term {
    let next = 100 + differences.len() as u32;
    match (a, b) {
        (Term::App(f, xs), Term::App(g, ys)) if f == g && xs.len() == ys.len() => {
            Term::App(f.clone(), xs.iter().zip(ys).map(|(x, y)| naive_generalise(x, y, differences)).collect())
        }
        _ if a == b => a.clone(),
        _ => Term::Var(*differences.entry((a.clone(), b.clone())).or_insert(next)),
    }
}

fn pre_order<T: Awkward>(term: &T) -> Vec<&T> {
    [term].into_iter().chain(term.naive_children().into_iter().flat_map(pre_order)).collect()
}

fn traversals<T: Awkward>() {
    check_few(pairs(), |(a, b)| {
        let (x, y) = (T::of(&a), T::of(&b));
        let (expected, mut walked) = (pre_order(&x), Vec::new());
        x.walk(|node: &T| walked.push(node));
        for found in [x.subterms().collect(), walked] {
            assert!(
                found.iter().map(|&node| std::ptr::from_ref(node)).eq(expected.iter().map(|&node| &raw const *node))
            );
        }
        assert_eq!(
            (x.size(), x.clone_deep().plain(), x.map_children(T::clone).plain()),
            (expected.len(), a.clone(), a.clone())
        );
        assert_eq!([x.pequal(&y), generic::equal_with(&x, &y, |_, _| None)], [a == b; 2]);
        let hash = |term: &T| {
            let mut state = DefaultHasher::new();
            generic::hash(term, &mut state);
            state.finish()
        };
        assert!(x.pequal(&T::of(&a)) && (hash(&x) == hash(&y)) == (a == b) && hash(&x) == hash(&T::of(&a)));

        let (mut changed, image) = (x.clone(), parse("h(b)"));
        changed.transform(|node| {
            if node.top().err() == Some(1) {
                *node = T::of(&image);
            }
        });
        assert_eq!((changed.plain(), x.plain()), (naive_apply(&[(1, image)].into(), &a), a));
    });
}

fn zippers<T: Awkward>() {
    check_few((pairs(), vec(0..6usize, 0..4)), |((a, _), path)| {
        let mut zipper = Zipper::new(T::of(&a));
        for index in path {
            let children: Vec<_> = zipper.focus().naive_children().into_iter().map(T::plain).collect();
            assert_eq!(zipper.down(), !children.is_empty());
            let Some(last) = children.len().checked_sub(1) else { break };
            assert!((0..index.min(last)).all(|_| zipper.right()));
            assert_eq!(zipper.focus().plain(), children[index.min(last)]);
            zipper = zipper.clone();
            assert_eq!(zipper.focus().plain(), children[index.min(last)]);
        }
        assert_eq!(zipper.rebuild().plain(), a);
    });
}

fn solving<T: Awkward>() {
    check_few(vec(pairs(), 1..4), |equations| {
        let (mut solver, mut model) = (Solver::new(), Model::default());
        for (index, (a, b)) in (100..).zip(&equations) {
            // The left side is stored first, and the right is given.
            let expected = model.clone().unify(a, b);
            solver.unify(&T::var(index), &T::of(a)).unwrap();
            assert_eq!(solver.clone().gather(&T::var(index), &T::of(b), ()).is_ok(), expected.is_some());
            assert_eq!(solver.unify(&T::var(index), &T::of(b)).is_ok(), expected.is_some());
            model = expected.unwrap_or(model);
            assert_eq!(canonical(&solver.resolve(&T::var(index)).plain()), canonical(&model.resolve(a)));
        }
    });
}

fn unification<T: Awkward>() {
    check_few(vec(pairs(), 1..4), |equations| {
        let (mut unifier, mut model) = (Unifier::new(), Model::default());
        for (index, (a, b)) in (100..).zip(&equations) {
            let (x, y) = (T::of(a), T::of(b));
            match (unify(&x, &y), Model::default().unify(a, b)) {
                (Ok(subst), Some(model)) => {
                    assert_eq!(canonical(&subst.apply(&x).plain()), canonical(&model.resolve(a)));
                    assert!(subst.compose(&subst.clone()).apply(&y).pequal(&subst.apply(&x)));
                }
                (Err(error), None) => assert!(error.to_string().len() < 500),
                (ours, model) => panic!("{ours:?}, but the model says {}", model.is_some()),
            }
            // Stored against given, and stored against stored.
            let (var, other) = (T::var(index), if index % 2 == 0 { y.clone() } else { T::var(index + 100) });
            unifier.unify_all([(&var, &x), (&other, &y)]).unwrap();
            let expected = model.clone().unify(a, b);
            assert_eq!(unifier.unifies(&other, &var), expected.is_some());
            (unifier, model) = (unifier.clone(), expected.unwrap_or(model));
            assert_eq!(canonical(&unifier.resolve(&var).plain()), canonical(&model.resolve(a)));
        }
    });
}

fn matching<T: Awkward>() {
    check_few(pairs(), |(a, b)| {
        let (x, y, matches) = (T::of(&a), T::of(&b), naive_match(&a, &b, &mut HashMap::new()));
        assert_eq!(match_pattern(&x, &y).map(|subst| subst.apply(&x).plain()), matches.then(|| b.clone()));
        assert_eq!(is_variant(&x, &y), canonical(&a) == canonical(&b));

        let (pattern, value) = (Open::from_template(&x, |node| node.top().err()), Open::from(&y));
        let found = match_pattern(&pattern, &value).map(|subst| subst.apply(&pattern).to_ground().unwrap().plain());
        assert_eq!(found, matches.then_some(b));
    });
}

fn rewriting<T: Awkward>() {
    let pairs_of_sides =
        [("g(g(X))", "X"), ("g(f(X,Y))", "f(g(Y),g(X))"), ("f(b,X)", "X"), ("f(X,b)", "X"), ("g(b)", "b")];
    let plain = pairs_of_sides.map(|(left, right)| (parse(left), parse(right)));
    let sides = plain.each_ref().map(|(left, right)| (T::of(left), T::of(right)));
    let sets = [Strategy::Innermost, Strategy::Outermost].map(|strategy| {
        let mut rules = Rules::new().with_strategy(strategy);
        sides.iter().for_each(|(left, right)| rules.add(Rule::new(left.clone(), right.clone())).unwrap());
        rules
    });
    check_few((pairs(), terms(2)), |((a, _), b)| {
        let (small, large) = (app("g", [app("f", [b.clone(), b])]), app("h", [a]));
        for (rules, term) in sets.iter().flat_map(|rules| [(rules, &small), (rules, &large)]) {
            assert_eq!(rules.normalize(&T::of(term)).unwrap().plain(), naive_normalize(&plain, term));
        }
        let mut term = T::of(&small);
        term.rewrite(|node| sides.iter().find_map(|(left, right)| Some(match_pattern(left, node)?.apply(right))));
        assert_eq!(term.plain(), naive_normalize(&plain, &small));
    });
}

/// For a type whose variables are its own.
fn variable_operations<T: Awkward + Unify<Var = u32>>() {
    check_few(pairs(), |(a, b)| {
        let (x, y, mut next, mut expected) = (T::of(&a), T::of(&b), 100.., Vec::new());
        let general = anti_unify(&x, &y, || next.next().unwrap());
        assert_eq!(canonical(&general.plain()), canonical(&naive_generalise(&a, &b, &mut HashMap::new())));
        assert_eq!(canonical(&rename_apart(&x, || next.next().unwrap()).plain()), canonical(&a));
        for var in pre_order(&x).into_iter().filter_map(T::as_var) {
            expected.extend(Some(var).filter(|var| !expected.contains(var)));
        }
        assert_eq!(variables(&x), expected);

        let mut unifier = Unifier::new();
        unifier.unify(&T::var(50), &x).unwrap();
        let head = unifier.head(&T::var(50)).clone();
        assert_eq!((head.depth() <= 2, unifier.resolve(&head).plain()), (true, a));
    });
}

/// For a type of one sort.
fn paths<T: Awkward>() {
    check_few(pairs(), |(a, b)| {
        let ground = |term| T::of(&naive_apply(&(0..4).map(|var| (var, app(&var.to_string(), []))).collect(), term));
        let (x, y, mut unifier) = (ground(&a), ground(&b), Unifier::new());
        unifier.unify(&T::var(0), &y).unwrap();
        for error in [unify(&x, &y).err(), unifier.unify(&x, &T::var(0)).err()] {
            let Some(UnifyError::Clash { left, right, path, .. }) = error else { return assert_eq!(a, b) };
            let at_path = path.iter().fold(&x, |term, &index| term.children().nth(index).unwrap());
            assert!(at_path.pequal(left.as_term().unwrap()) && !at_path.top_eq(right.as_term().unwrap()));
        }
    });
}

macro_rules! laws {
    ($($module:ident: $ty:ty, $($extra:ident)*;)*) => {$(
        mod $module {
            use super::*;
            laws!(@each $ty, traversals zippers unification solving matching rewriting $($extra)*);
        }
    )*};
    (@each $ty:ty, $($law:ident)*) => {$(
        #[test]
        fn $law() {
            laws!(@call $ty, $law);
        }
    )*};
    // These do not compile for a declared leaf, and so cannot be in a generic function.
    (@call $ty:ty, contents) => {
        check_few(pairs(), |(a, b)| {
            let (x, y) = (<$ty>::of(&a), <$ty>::of(&b));
            assert_eq!(generic::read::<$ty>(&generic::show(&x)).unwrap().plain(), a);
            assert_eq!(generic::decode::<$ty>(&generic::encode(&x)).unwrap().plain(), a);
            assert_eq!((generic::compare(&x, &y).is_eq(), generic::compare(&x, &y)), (a == b, generic::compare(&y, &x).reverse()));
            assert_eq!(generic::Trie::from_iter([(x, ())]).get(&y).is_some(), a == b);
        })
    };
    (@call $ty:ty, $law:ident) => { super::$law::<$ty>() };
}

laws! {
    colliding_keys: Record, variable_operations paths contents;
    wrapper_with_spans: Spanned, contents;
    two_sorts: Sorted, variable_operations contents;
    shared_subterms: Shared, variable_operations paths contents;
    declared_symbols: Symbolic, variable_operations paths;
}
