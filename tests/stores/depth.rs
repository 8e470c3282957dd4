//! Chains of a million ids on a stack of 256 KiB, and cycles.

use polytypic::{
    Unify,
    prelude::*,
    solve::{Cause, StoreSolver},
    store::Store,
};

use crate::{
    kinds::{Cell, Kind, Numbered, Shipped, Tree},
    support::{is_linear, on_a_small_stack},
};

const DEEP: u32 = 1_000_000;

fn chain(store: &mut Numbered, bottom: u32, length: u32) -> u32 {
    (0..length).fold(bottom, |below, _| store.call("g", vec![below]))
}

#[test]
fn reading_and_changing_a_chain() {
    on_a_small_stack(|| {
        let mut store = Numbered::new();
        let (var, a) = (store.var(0), store.call("a", vec![]));
        let (open, ground) = (chain(&mut store, var, DEEP), chain(&mut store, a, DEEP));
        assert_eq!(store.subterms(open).unwrap().len(), DEEP as usize + 1);
        assert_eq!(store.fold::<u32>(open, |id, _, of| store.children(id).map(|below| of[below] + 1).sum()), Ok(DEEP));
        assert_eq!(store.try_fold(open, |id, _, _| if id == open { Err(id) } else { Ok(()) }), Ok(Err(open)));
        assert_eq!(store.match_pattern(open, ground), Ok(Some(vec![(0, a)])));
        assert_eq!(store.rewritten(ground, |_, _| None), Ok(None));
        let replaced = store.substitute(open, |_| Some(a)).unwrap();
        assert_eq!(store.equal(replaced, ground), Ok(true));
    });
}

#[test]
fn solving_a_chain() {
    on_a_small_stack(|| {
        let (mut store, mut solver) = (Numbered::new(), StoreSolver::new());
        let level = solver.enter_level();
        let (var, whole, a) = (store.add(solver.fresh()), store.add(solver.fresh()), store.call("a", vec![]));
        solver.leave_level(level);
        let (open, ground) = (chain(&mut store, var, DEEP), chain(&mut store, a, DEEP));
        solver.unify(&mut store, whole, open).unwrap();
        assert!(matches!(solver.unify(&mut store, var, whole).unwrap_err().cause, Cause::Cycle));

        let scheme = solver.generalize(&mut store, level, whole).unwrap();
        let instance = solver.instantiate(&mut store, &scheme).unwrap();
        solver.unify(&mut store, instance, ground).unwrap();
        let resolved = solver.resolve(&mut store, instance).unwrap();
        assert_eq!((store.equal(resolved, ground), solver.shallow(&store, var)), (Ok(true), var));
    });
}

#[test]
fn a_chain_is_interned_and_comes_back() {
    on_a_small_stack(|| {
        let (tree, mut arena) =
            ((0..DEEP).fold(Tree::Var(0), |below, _| Tree::App(String::new(), vec![below])), Shipped::new());
        let id = arena.intern(&tree);
        let back = arena.tree(id);
        assert!(arena.len() == DEEP as usize + 1 && back.pequal(&tree));
        polytypic::drop_deep((tree, back));
    });
}

/// A store that counts how often it is read.
#[derive(Default)]
struct Counting(Numbered, std::cell::Cell<u32>);

impl Store<Cell> for Counting {
    fn node(&self, id: u32) -> impl std::ops::Deref<Target = Cell> {
        self.1.set(self.1.get() + 1);
        self.0.node(id)
    }

    fn add(&mut self, node: Cell) -> u32 {
        self.0.add(node)
    }
}

#[test]
fn taking_a_chain_apart_is_linear() {
    let reads = |length| {
        let (mut store, mut solver) = (Counting::default(), StoreSolver::new());
        let (bottom, mut rest) = (store.add(solver.fresh()), store.add(solver.fresh()));
        let whole = chain(&mut store.0, bottom, length);
        solver.unify(&mut store, rest, whole).unwrap();
        for _ in 0..length {
            let below = store.add(solver.fresh());
            let pattern = store.0.call("g", vec![below]);
            solver.unify(&mut store, std::mem::replace(&mut rest, below), pattern).unwrap();
        }
        assert_eq!(solver.shallow(&store, rest), solver.shallow(&store, bottom));
        store.1.get()
    };
    assert!(reads(8000) < 5 * reads(2000));
}

#[test]
fn a_wide_node_is_read_once_however_many_variables_are_bound_to_it() {
    for depth in [0, 1, 5] {
        is_linear(200, |width| {
            let (mut store, mut solver) = (Counting::default(), StoreSolver::new());
            let leaves = (0..width).map(|_| store.add(solver.fresh())).collect();
            let wide = store.0.call("f", leaves);
            for _ in 0..width {
                let (var, term) = (store.add(solver.fresh()), chain(&mut store.0, wide, depth));
                solver.unify(&mut store, var, term).unwrap();
            }
            [store.1.get().into()]
        });
    }
}

#[test]
fn a_large_term_is_read_once_however_many_schemes_lead_to_it() {
    for is_ground in [true, false] {
        is_linear(500, |size| {
            let (mut store, mut solver) = (Counting::default(), StoreSolver::new());
            let bottom = store.add(solver.fresh());
            if is_ground {
                let constant = store.0.call("a", vec![]);
                solver.unify(&mut store, bottom, constant).unwrap();
            }
            let large = chain(&mut store.0, bottom, size as u32);
            let schemes = (0..size).map(|_| {
                let (var, term) = (store.add(solver.fresh()), chain(&mut store.0, large, 1));
                solver.unify(&mut store, var, term).unwrap();
                let level = solver.enter_level();
                solver.leave_level(level);
                solver.generalize(&mut store, level, var).unwrap()
            });
            let last = schemes.collect::<Vec<_>>().pop().unwrap();
            let cost = store.1.get();
            if is_ground {
                let elsewhere = StoreSolver::new().instantiate(&mut store, &last).unwrap();
                let bottom = (0..=size).fold(elsewhere, |id, _| store.children(id).next().unwrap());
                assert!(store.node(bottom).as_var().is_none());
            }
            [cost.into()]
        });
    }
}

#[test]
fn a_wide_node_is_not_read_again_after_each_run_of_new_ones() {
    is_linear(300, |width| {
        let (mut store, mut solver) = (Counting::default(), StoreSolver::new());
        let [left, right] = [(); 2].map(|()| {
            let leaf = store.0.call("a", vec![]);
            let wide = store.0.call("f", vec![leaf; width]);
            let items = (0..width).map(|_| chain(&mut store.0, wide, 12)).collect();
            store.0.call("f", items)
        });
        solver.unify(&mut store, left, right).unwrap();
        [store.1.get().into()]
    });
}

#[test]
fn a_cycle_is_an_error() {
    for (approach, length) in [(0, 1), (0, 2), (5, 3), (1000, 264), (3, 1009), (0, 50_000)] {
        on_a_small_stack(move || {
            let (mut store, mut solver) = (Numbered::new(), StoreSolver::new());
            let (level, var) = (solver.enter_level(), store.add(solver.fresh()));
            let mut cyclic = |length: u32| {
                let first = store.var(1);
                let last = chain(&mut store, first, length - 1);
                store[first as usize] = store.app("g", vec![last]);
                (chain(&mut store, last, approach), first..=last)
            };
            let ((term, on_cycle), (other, _)) = (cyclic(length), cyclic(length + 1));
            let cycles = [
                store.subterms(term).err(),
                store.fold(term, |_, _, _| ()).err(),
                store.equal(term, other).err(),
                store.match_pattern(term, other).err(),
                store.rewritten(term, |_, _| None).err(),
                store.substitute(term, |_| None).err(),
                solver.resolve(&mut store, term).err(),
                solver.generalize(&mut store, level, term).err(),
            ];
            assert!(cycles.iter().all(|cycle| cycle.is_some_and(|cycle| on_cycle.contains(&cycle.id))), "{cycles:?}");
            for left in [var, other] {
                let error = solver.unify(&mut store, left, term).unwrap_err();
                assert!(matches!(error.cause, Cause::CyclicIds) && error.to_string().ends_with("contains itself"));
                assert!(matches!(solver.gather(&mut store, left, term, ()).unwrap_err()[0].cause, Cause::CyclicIds));
            }
            assert_eq!(solver.shallow(&store, var), var);
        });
    }
}
