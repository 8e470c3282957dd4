//! One theory, written for trees and for ids, gives the same answers.

use polytypic::{
    Unify,
    solve::{Ids, Related, Relation, Solver, StoreSolver, Theory},
};
use proptest::{collection::vec, prelude::*};

use crate::{
    kinds::{Interner, Kind, LaArena, Tcx},
    support::{Term, app, check, parse, terms},
};

/// `b` goes with anything. `g(x)` against an `f` is short for `f(x, g(Y))`, with a new `Y`. `g(X)` against `a` waits for
/// `X`. A variable with data cannot be `a`, and the data of two is their sum.
struct Odd;

macro_rules! odd {
    ($Ref:ty, top: $top:expr, shallow: $shallow:expr, expand: $expand:expr) => {
        type Data = u32;
        type Mode = ();
        type Error = &'static str;

        fn relate<'a>(&'a self, cx: &mut Relation<'a, Terms!(), Self>, left: $Ref, right: $Ref, (): ()) -> Related {
            let ((ours, args), (theirs, _)): ((String, Vec<$Ref>), _) = ($top(cx, left), $top(cx, right));
            match (&*ours, &*theirs) {
                ("b", _) | (_, "b") => Ok(()),
                ("g", "f") => {
                    let long = $expand(cx, args[0]);
                    cx.relate(long, right, ())
                }
                ("g", "a") if $top(cx, $shallow(cx, args[0])).0.is_empty() => cx.defer(left, right, ()),
                ("g", "a") => cx.relate(args[0], right, ()),
                ("f", "f") if cx.attempt(|cx| cx.structurally(left, right, ())) => Ok(()),
                _ => cx.structurally(left, right, ()),
            }
        }

        fn check<'a>(&'a self, cx: &mut Relation<'a, Terms!(), Self>, _: u32, term: $Ref) -> Related {
            if $top(cx, term).0 == "a" { cx.fail("not that") } else { Ok(()) }
        }

        fn merge<'a>(
            &'a self,
            _: &mut Relation<'a, Terms!(), Self>,
            a: u32,
            b: u32,
        ) -> Result<u32, polytypic::solve::Clash> {
            Ok(a + b)
        }
    };
}

macro_rules! Terms {
    () => {
        Term
    };
}

impl Theory<Term> for Odd {
    odd! {
        &'a Term,
        top: |_: &_, term: &'a Term| match term {
            Term::App(name, args) => (name.clone(), args.iter().collect()),
            Term::Var(_) => (String::new(), vec![]),
        },
        shallow: Relation::<Term, Self>::shallow,
        expand: |cx: &mut Relation<'a, Term, Self>, x: &Term| {
            let new = cx.fresh();
            cx.keep(app("f", [x.clone(), app("g", [new])]))
        }
    }
}

macro_rules! Terms {
    () => { Ids<K::Node, K> };
}

impl<K: Kind> Theory<Terms!()> for Odd {
    odd! {
        K::Id,
        top: |cx: &Relation<'a, Terms!(), Self>, id| {
            Some(&*cx.node(id)).filter(|node| node.as_var().is_none()).map(K::top).unwrap_or_default()
        },
        shallow: Relation::<Terms!(), Self>::shallow,
        expand: |cx: &mut Relation<'a, Terms!(), Self>, x| {
            let new = cx.fresh();
            let new = cx.store().add(new);
            let rest = cx.store().call("g", vec![new]);
            cx.store().call("f", vec![x, rest])
        }
    }
}

fn agrees<K: Kind>() {
    let all = Term::App("all".into(), (0..6).map(Term::Var).collect());
    check(vec((terms(6), prop_oneof![3 => terms(6), 1 => Just(parse("a"))]), 0..6), |equations| {
        let (mut store, mut ours, mut trees) =
            (K::default(), StoreSolver::with_theory(Odd), Solver::<Term, _>::with_theory(Odd));
        for data in 0..6 {
            let _ =
                if data < 3 { (ours.fresh_with(data), trees.fresh_with(data)) } else { (ours.fresh(), trees.fresh()) };
        }
        for (a, b) in &equations {
            let (x, y, everything) = (store.of(a), store.of(b), store.of(&all));
            let cause = ours.unify(&mut store, x, y).map_err(|error| format!("{:?}", error.cause));
            assert_eq!(cause, trees.unify(a, b).map_err(|error| format!("{:?}", error.cause)));
            let resolved = ours.resolve(&mut store, everything).unwrap();
            assert_eq!(store.plain(resolved), trees.resolve(&all));
            assert!((0..3).all(|var| ours.data(&Unify::from_var(var)) == trees.data(&Term::Var(var))));
        }
        let waiting =
            ours.take_deferred().into_iter().map(|(left, ..)| ours.resolve(&mut store, left).map(|id| store.plain(id)));
        assert!(waiting.eq(trees.take_deferred().into_iter().map(|(left, ..)| Ok(left))));
    });
}

#[test]
fn in_an_arena() {
    agrees::<LaArena>();
}

#[test]
fn in_an_interner() {
    agrees::<Interner>();
}

#[test]
fn behind_references() {
    agrees::<Tcx>();
}

/// The second child of an `f` is related in the mode `true`, in which `a` is not `b`, and the first in the other.
/// Under an `r`, the first is also turned round.
struct SecondIsStrict;

impl<K: Kind> Theory<Terms!()> for SecondIsStrict {
    type Data = ();
    type Mode = bool;
    type Error = std::convert::Infallible;

    fn relate(&self, cx: &mut Relation<'_, Terms!(), Self>, left: K::Id, right: K::Id, is_strict: bool) -> Related {
        let [(name, ours), (_, theirs)] = [left, right].map(|id| K::top(&cx.node(id)));
        match &*name {
            "f" => cx.relate(ours[0], theirs[0], false)?,
            "r" => cx.relate(theirs[0], ours[0], false)?,
            "a" if !is_strict => return Ok(()),
            _ => return cx.structurally(left, right, is_strict),
        }
        cx.relate(ours[1], theirs[1], true)
    }
}

#[test]
fn a_path_tells_equal_siblings_apart() {
    let paths = |left, right| {
        let mut store = Interner::default();
        let [left, right] = [left, right].map(|text| store.of(&parse(text)));
        let errors = StoreSolver::with_theory(SecondIsStrict).gather(&mut store, left, right, true).unwrap_err();
        errors.into_iter().map(|error| error.path).collect::<Vec<_>>()
    };
    assert_eq!(paths("f(a,a)", "f(b,b)"), [[1]]);
    assert_eq!(paths("r(a,a)", "r(b,b)"), [[0], [1]]);
    assert_eq!(paths("r(b,b)", "r(a,a)"), [[1]]);
    assert_eq!(paths("g(a,c,a,b,a)", "g(b,c,b,a,b)"), [[0], [2], [3], [4]]);
    assert_eq!(paths("g(f(a,a),f(a,a))", "g(f(b,b),f(b,b))"), [[0, 1], [1, 1]]);
}
