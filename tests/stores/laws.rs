//! Each algorithm, in each kind of store, against the same algorithm on the tree.

use std::collections::HashSet;

use polytypic::{
    Subst, Unify, match_pattern,
    prelude::*,
    solve::{Solver, StoreSolver},
};
use proptest::{collection::vec, prelude::*};

use crate::{
    kinds::{Interner, Kind, LaArena, Numbered, Shipped, Tcx},
    support::{Term, app, canonical, check_few, parse, recorded_cases, terms},
};

/// Some terms come after many others, since a traversal changes its ways once it has run for a while.
fn padded(variables: u32) -> impl Strategy<Value = Term> + Clone {
    let padding = (0..300).fold(parse("a"), |below, _| app("g", [below]));
    let repeated = || vec(terms(variables), 3).prop_map(|args| Term::App("w".into(), [&args[..], &args[..]].concat()));
    prop_oneof![6 => terms(variables), 3 => repeated(), 1 => repeated().prop_map(move |term| app("f", [padding.clone(), term]))]
}

fn reading<K: Kind>() {
    check_few((padded(4), padded(4)), |(a, b)| {
        let mut store = K::default();
        let (x, y, again) = (store.of(&a), store.of(&b), store.of(&a));
        assert!(store.children(x).map(|child| store.plain(child)).eq(a.children().cloned()));
        let (mut seen, subterms) = (HashSet::new(), store.subterms(x).unwrap());
        assert!(subterms.iter().map(|&id| store.plain(id)).eq(a.subterms().filter(|term| seen.insert(*term)).cloned()));

        let mut calls = 0;
        let size = store.fold::<usize>(x, |id, _, of| {
            calls += 1;
            1 + store.children(id).map(|child| of[child]).sum::<usize>()
        });
        assert_eq!((size, calls), (Ok(a.size()), subterms.len()));
        let first_var = store.try_fold(x, |_, node, _| node.as_var().copied().map_or(Ok(()), Err));
        assert_eq!(first_var, Ok(a.try_fold_tree(|term, _| term.as_var().copied().map_or(Ok(()), Err))));
        assert_eq!((store.equal(x, y), store.equal(x, again)), (Ok(a == b), Ok(true)));
    });
}

fn changing<K: Kind>() {
    /// `g(g(x))` is `x`, and `X1` is `h(b)`.
    fn simplify(term: &Term) -> Option<Term> {
        let below_g =
            |term: &Term| matches!(term, Term::App(g, _) if g == "g").then(|| term.children().next().cloned())?;
        if *term == Term::Var(1) { Some(parse("h(b)")) } else { below_g(&below_g(term)?) }
    }
    check_few((padded(4), terms(4)), |(a, image)| {
        let mut store = K::default();
        let (x, y, mut seen) = (store.of(&a), store.of(&image), 0);
        let new = store.rewritten(x, |store, id| {
            seen += 1;
            simplify(&store.plain(id)).map(|term| store.of(&term))
        });
        assert_eq!(new.unwrap().map(|new| store.plain(new)), a.rewritten(simplify));
        assert_eq!(seen, store.subterms(x).unwrap().len());

        let new = store.substitute(x, |&var| (var < 2).then_some(y)).unwrap();
        assert_eq!(store.plain(new), Subst::from_iter([(0, image.clone()), (1, image)]).apply(&a));
        assert_eq!((store.substitute(x, |_| None), store.plain(x)), (Ok(x), a));
    });
}

fn matching<K: Kind>() {
    check_few((padded(4), terms(4), any::<bool>()), |(a, b, is_instance)| {
        let b = if is_instance { Subst::from_iter([(0, b), (1, Term::Var(0))]).apply(&a) } else { b };
        let mut store = K::default();
        let (x, y) = (store.of(&a), store.of(&b));
        let found = store.match_pattern(x, y).unwrap();
        let found = found.map(|found| found.into_iter().map(|(var, id)| (var, store.plain(id))).collect::<Vec<_>>());
        let with_term = |subst: Subst<Term>| {
            polytypic::variables(&a).into_iter().map(|&var| (var, subst.apply(&Term::Var(var)))).collect()
        };
        assert_eq!(found, match_pattern(&a, &b).map(with_term));
    });
}

fn recorded<K: Kind>() {
    let short = |text: &str| text.split(['(', ',', ')']).all(|name| name.len() <= 4);
    for row in recorded_cases().into_iter().filter(|row| short(row[0]) && short(row[1])) {
        let (mut store, mut solver) = (K::default(), StoreSolver::new());
        let (left, right) = (store.of(&parse(row[0])), store.of(&parse(row[1])));
        let solved = solver.unify(&mut store, left, right).map(|()| solver.resolve(&mut store, left).unwrap());
        assert_eq!(solved.map_or("fail".into(), |term| canonical(&store.plain(term))), row[2], "{row:?}");
    }
}

/// Variables 0 to 3 are made before a level, 4 to 9 inside it, and 10 is rigid there. Some calls are taken back.
fn solving<K: Kind>() {
    let equation = (prop_oneof![3 => (0..11u32).prop_map(Term::Var), 2 => padded(11)], padded(11), any::<bool>());
    check_few((vec(equation, 0..8), terms(11)), |(equations, ty)| {
        let (mut store, mut ours, mut trees) = (K::default(), StoreSolver::new(), Solver::<Term>::new());
        let all = Term::App("all".into(), (0..11).map(Term::Var).collect());
        (0..4).for_each(|_| _ = (ours.fresh(), trees.fresh()));
        let levels = (ours.enter_level(), trees.enter_level());
        (4..10).for_each(|_| _ = (ours.fresh(), trees.fresh()));
        let _ = (ours.rigid(None), trees.rigid(None));
        for (a, b, is_taken_back) in &equations {
            let (x, y, everything, before) =
                (store.of(a), store.of(b), store.of(&all), (ours.snapshot(), trees.snapshot()));
            assert_eq!(ours.clone().gather(&mut store, x, y, ()).is_ok(), trees.clone().gather(a, b, ()).is_ok());
            let error = ours.unify(&mut store, x, y).err().map(|error| (error.path, store.plain(error.left)));
            let expected = trees.unify(a, b).err().map(|error| (error.path, error.left.as_term().unwrap().clone()));
            assert_eq!(error, expected);
            if *is_taken_back {
                ours.rollback_to(before.0);
                trees.rollback_to(before.1);
            }
            let resolved = ours.resolve(&mut store, everything).unwrap();
            assert_eq!(store.plain(resolved), trees.resolve(&all));
            assert!(store.plain(ours.shallow(&store, x)).top_eq(trees.shallow(a)));
        }
        ours.leave_level(levels.0);
        trees.leave_level(levels.1);

        let term = store.of(&ty);
        let schemes = (ours.generalize(&mut store, levels.0, term).unwrap(), trees.generalize(levels.1, &ty));
        assert!(schemes.0.variables().eq(schemes.1.variables()));
        let instance = ours.instantiate(&mut store, &schemes.0).unwrap();
        let (instance, expected) = (ours.resolve(&mut store, instance).unwrap(), trees.instantiate(&schemes.1));
        assert_eq!(store.plain(instance), trees.resolve(&expected));
    });
}

/// Each of these would take 2^200 steps on the tree.
fn sharing<K: Kind>() {
    let (mut store, mut solver) = (K::default(), StoreSolver::new());
    let [var, a, b, whole] = ["X", "a", "a", "W"].map(|text| store.of(&parse(text)));
    let [open, ground, again] =
        [var, a, b].map(|bottom| (0..200).fold(bottom, |half, _| store.call("f", vec![half, half])));
    assert_eq!((store.subterms(open).unwrap().len(), store.equal(ground, again)), (201, Ok(true)));
    assert_eq!(store.match_pattern(open, ground), Ok(Some(vec![(33, a)])));
    let replaced = store.substitute(open, |_| Some(b)).unwrap();
    assert_eq!(store.equal(replaced, ground), Ok(true));

    let level = solver.enter_level();
    solver.leave_level(level);
    assert_eq!(solver.generalize(&mut store, level, open).unwrap().body(), open);
    solver.unify(&mut store, whole, open).unwrap();
    assert!(solver.unify(&mut store, var, whole).is_err());
    solver.unify(&mut store, whole, ground).unwrap();
    let resolved = solver.resolve(&mut store, whole).unwrap();
    assert_eq!(store.equal(resolved, again), Ok(true));
}

macro_rules! laws {
    ($($module:ident: $kind:ty;)*) => {$(
        mod $module {
            use super::*;
            laws!(@each $kind, reading changing matching recorded solving sharing);
        }
    )*};
    (@each $kind:ty, $($law:ident)*) => {$(
        #[test]
        fn $law() {
            super::$law::<$kind>();
        }
    )*};
}

laws! {
    la_arena: LaArena;
    plain_numbers: Numbered;
    interner: Interner;
    references: Tcx;
    shipped: Shipped;
}
