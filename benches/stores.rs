//! Folds and unification over an `la-arena`, against hand-written code for the same arena.

#[macro_use]
mod common;

use std::{hint::black_box, ops::Deref};

use divan::Bencher;
use ena::unify::InPlaceUnificationTable;
use la_arena::{ArenaMap, Idx};
use polytypic::{
    Walk,
    solve::{Ids, Related, Relation, StoreSolver, Theory},
    store::Store,
};
use rustc_hash::FxHashMap;

fn main() {
    divan::main();
}

type TyId = Idx<Ty>;
type Types = la_arena::Arena<Ty>;

#[derive(Walk, Clone)]
#[regular(id(TyId))]
enum Ty {
    #[regular(var)]
    Var(u32),
    Int,
    Bool,
    Error,
    List(TyId),
    Function(TyId, TyId),
    Tuple(Vec<TyId>),
}

impl Store<Ty> for Types {
    fn node(&self, id: TyId) -> impl Deref<Target = Ty> {
        &self[id]
    }

    fn add(&mut self, node: Ty) -> TyId {
        self.alloc(node)
    }
}

/// A random type of so many nodes. With `vars`, some of its leaves are new variables in the place of `Int`.
fn random(types: &mut Types, size: u32, state: &mut u32, vars: &mut Option<u32>) -> TyId {
    *state = common::next(*state);
    let (choice, first) = ((*state >> 8) % 10, 1 + (*state >> 12) % size.saturating_sub(2).max(1));
    let mut below = |size| random(types, size, state, vars);
    let node = match (size, choice) {
        (1, 0..3) => vars.as_mut().map_or(Ty::Int, |next| Ty::Var(std::mem::replace(next, *next + 1))),
        (1, _) => Ty::Bool,
        (2, _) | (_, 0) => Ty::List(below(size - 1)),
        (_, 1..4) => Ty::Tuple(vec![below(first), below(size - 1 - first)]),
        _ => Ty::Function(below(first), below(size - 1 - first)),
    };
    types.alloc(node)
}

/// 100,000 nodes, in terms of `size` each.
fn forest(size: u32) -> (Types, Vec<TyId>) {
    let (mut types, mut state) = (Types::new(), 7);
    let roots = (0..100_000 / size).map(|_| random(&mut types, size, &mut state, &mut None)).collect();
    (types, roots)
}

/// The cost of a type, as a layout pass might work it out.
macro_rules! cost {
    ($node:expr, $of:expr) => {
        match $node {
            Ty::Var(_) | Ty::Int => 8u64,
            Ty::Bool | Ty::Error => 1,
            Ty::List(item) => 3 + $of(*item),
            Ty::Function(from, to) => $of(*from).max($of(*to)) + 1,
            Ty::Tuple(items) => items.iter().map(|item| $of(*item)).sum(),
        }
    };
}

mod fold {
    use super::*;

    const SIZES: [u32; 3] = [12, 1000, 100_000];

    fn run(bencher: Bencher, size: u32, fold: impl Fn(&Types, TyId) -> u64) {
        let (types, roots) = forest(size);
        assert!(roots.iter().all(|&root| fold(&types, root) == unfolding(&types, root)));
        bencher.bench_local(|| roots.iter().map(|&root| fold(black_box(&types), root)).sum::<u64>());
    }

    fn unfolding(types: &Types, id: TyId) -> u64 {
        cost!(&types[id], |child| unfolding(types, child))
    }

    #[divan::bench(args = SIZES)]
    fn polytypic(bencher: Bencher, size: u32) {
        run(bencher, size, |types, root| {
            types.fold::<u64>(root, |_, node, of| cost!(node, |child| of[child])).unwrap()
        });
    }

    /// It remembers each id in a hash map.
    #[divan::bench(args = SIZES)]
    fn hand(bencher: Bencher, size: u32) {
        fn fold(types: &Types, id: TyId, known: &mut FxHashMap<TyId, u64>) -> u64 {
            known.get(&id).copied().unwrap_or_else(|| {
                let cost = cost!(&types[id], |child| fold(types, child, known));
                known.insert(id, cost);
                cost
            })
        }
        run(bencher, size, |types, root| fold(types, root, &mut FxHashMap::default()));
    }

    /// It remembers them in a vector as long as the arena, which suits only a term that is most of that.
    #[divan::bench(args = [100_000])]
    fn hand_dense(bencher: Bencher, size: u32) {
        fn fold(types: &Types, id: TyId, known: &mut ArenaMap<TyId, u64>) -> u64 {
            known.get(id).copied().unwrap_or_else(|| {
                let cost = cost!(&types[id], |child| fold(types, child, known));
                known.insert(id, cost);
                cost
            })
        }
        run(bencher, size, |types, root| fold(types, root, &mut ArenaMap::with_capacity(types.len())));
    }

    /// It remembers nothing, and so is exponential on a term that shares.
    #[divan::bench(args = SIZES)]
    fn hand_forgetful(bencher: Bencher, size: u32) {
        run(bencher, size, unfolding);
    }
}

keys!(u32);

/// A unifier over `ena`, with an error type and levels. It remembers no pairs, and does not look for cycles of ids.
#[derive(Default)]
struct ByHand(InPlaceUnificationTable<Key>);

impl ByHand {
    /// As with polytypic, a call that fails changes nothing.
    fn attempt(&mut self, types: &Types, left: TyId, right: TyId) -> bool {
        let before = self.0.snapshot();
        let unified = self.unify(types, left, right);
        if unified {
            self.0.commit(before)
        } else {
            self.0.rollback_to(before)
        }
        unified
    }

    /// What a type is bound to, and its level if it is still a variable.
    fn shallow(&mut self, types: &Types, id: TyId) -> (TyId, u32) {
        let Ty::Var(var) = types[id] else { return (id, 0) };
        match self.0.probe_value(Key(var)) {
            Value::Bound(bound) => (Idx::from_raw(bound.into()), 0),
            Value::Free { level } => (id, level),
        }
    }

    fn unify(&mut self, types: &Types, left: TyId, right: TyId) -> bool {
        let ((left, ours), (right, theirs)) = (self.shallow(types, left), self.shallow(types, right));
        match (&types[left], &types[right]) {
            _ if left == right => true,
            (Ty::Var(a), Ty::Var(b)) => self.0.unify_var_var(Key(*a), Key(*b)).is_ok(),
            (Ty::Var(a), _) => self.bind(types, Key(*a), ours, right),
            (_, Ty::Var(b)) => self.bind(types, Key(*b), theirs, left),
            (Ty::Error, _) | (_, Ty::Error) | (Ty::Int, Ty::Int) | (Ty::Bool, Ty::Bool) => true,
            (Ty::List(a), Ty::List(b)) => self.unify(types, *a, *b),
            (Ty::Function(a, b), Ty::Function(c, d)) => self.unify(types, *a, *c) && self.unify(types, *b, *d),
            (Ty::Tuple(a), Ty::Tuple(b)) => {
                a.len() == b.len() && a.iter().zip(b).all(|(a, b)| self.unify(types, *a, *b))
            }
            _ => false,
        }
    }

    fn bind(&mut self, types: &Types, key: Key, level: u32, id: TyId) -> bool {
        !self.occurs(types, key, level, id) && self.0.unify_var_value(key, Value::Bound(id.into_raw().into())).is_ok()
    }

    /// It also lowers the variables that it meets to `level`.
    fn occurs(&mut self, types: &Types, key: Key, level: u32, id: TyId) -> bool {
        let (id, theirs) = self.shallow(types, id);
        match &types[id] {
            Ty::Var(var) => {
                if theirs > level {
                    self.0.union_value(Key(*var), Value::Free { level });
                }
                self.0.unioned(key, Key(*var))
            }
            Ty::Int | Ty::Bool | Ty::Error => false,
            Ty::List(item) => self.occurs(types, key, level, *item),
            Ty::Function(from, to) => self.occurs(types, key, level, *from) || self.occurs(types, key, level, *to),
            Ty::Tuple(items) => items.iter().any(|item| self.occurs(types, key, level, *item)),
        }
    }
}

struct Recovery;

impl Theory<Ids<Ty, Types>> for Recovery {
    type Data = ();
    type Mode = ();
    type Error = std::convert::Infallible;

    fn relate(&self, cx: &mut Relation<'_, Ids<Ty, Types>, Self>, left: TyId, right: TyId, _: ()) -> Related {
        let is_error = |id| matches!(*cx.node(id), Ty::Error);
        if is_error(left) || is_error(right) { Ok(()) } else { cx.structurally(left, right, ()) }
    }
}

/// The stream of small equations that `unification` solves as trees.
mod inference {
    use super::*;

    programs!(Box<Type>);

    fn stored() -> (Vec<Step>, Types, Vec<[TyId; 2]>) {
        fn store(types: &mut Types, ty: &Type) -> TyId {
            let node = match ty {
                Type::Var(var) => Ty::Var(*var),
                Type::Int => Ty::Int,
                Type::Bool => Ty::Bool,
                Type::Error => Ty::Error,
                Type::List(item) => Ty::List(store(types, item)),
                Type::Function(from, to) => Ty::Function(store(types, from), store(types, to)),
            };
            types.alloc(node)
        }
        let (program, mut types) = (Program::new(), Types::new());
        let equations = program.equations.iter().map(|(a, b)| [a, b].map(|ty| store(&mut types, ty))).collect();
        (program.steps, types, equations)
    }

    #[divan::bench]
    fn hand(bencher: Bencher) {
        let (steps, types, equations) = stored();
        bencher.bench_local(|| {
            let (mut unifier, mut level) = (ByHand::default(), 0);
            for &step in &steps {
                match step {
                    Step::Enter => level += 1,
                    Step::Leave => level -= 1,
                    Step::Fresh => drop(black_box(Ty::Var(unifier.0.new_key(Value::Free { level }).0))),
                    Step::Unify(index) => assert!(unifier.attempt(&types, equations[index][0], equations[index][1])),
                }
            }
        });
    }

    #[divan::bench]
    fn polytypic(bencher: Bencher) {
        let (steps, mut types, equations) = stored();
        bencher.bench_local(|| {
            let (mut solver, mut levels) = (StoreSolver::with_theory(Recovery), Vec::new());
            for &step in &steps {
                match step {
                    Step::Enter => levels.push(solver.enter_level()),
                    Step::Leave => solver.leave_level(levels.pop().unwrap()),
                    Step::Fresh => drop(black_box(solver.fresh())),
                    Step::Unify(index) => {
                        assert!(solver.unify(&mut types, equations[index][0], equations[index][1]).is_ok());
                    }
                }
            }
        });
    }
}

/// One equation between two types of 100,000 nodes, of which one has variables.
mod large_pair {
    use super::*;

    fn stored() -> (Types, [TyId; 2], u32) {
        let (mut types, mut vars) = (Types::new(), Some(0));
        let pair = [&mut vars, &mut None].map(|vars| random(&mut types, 100_000, &mut 7, vars));
        (types, pair, vars.unwrap_or(0))
    }

    #[divan::bench]
    fn hand(bencher: Bencher) {
        let (types, [left, right], vars) = stored();
        bencher.bench_local(|| {
            let mut unifier = ByHand::default();
            (0..vars).for_each(|_| _ = unifier.0.new_key(Value::Free { level: 0 }));
            assert!(unifier.attempt(&types, left, right));
        });
    }

    #[divan::bench]
    fn polytypic(bencher: Bencher) {
        let (mut types, [left, right], _) = stored();
        bencher.bench_local(|| assert!(StoreSolver::with_theory(Recovery).unify(&mut types, left, right).is_ok()));
    }
}
