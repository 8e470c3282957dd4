//! Costs that grow no faster than the job, counted in bytes and calls.

use std::{cell::Cell, collections::HashMap, rc::Rc};

use allocation_counter::measure;
use polytypic::{
    AsLeaf, Open, Rule, Rules, Strategy, Subst, Unifier, Unify, Walk, Zipper, anti_unify, generic, prelude::*,
    solve::Solver, unify,
};

use crate::support::{COMPARED, Symbol, is_linear};

/// The most bytes that `f` holds at once.
pub fn peak<R>(f: impl FnOnce() -> R) -> u64 {
    measure(|| drop(f())).bytes_max
}

#[derive(Regular, Clone, Debug, PartialEq)]
enum Term {
    #[regular(var)]
    Var(u32),
    Text(String),
    Blob(#[regular(opaque)] Vec<u8>),
    Int(usize),
    Let(usize, Box<Term>),
    List(Vec<Term>),
    Record(HashMap<u8, Term>),
}
use Term::{Blob, Int, Let, List, Text, Var};

#[test]
fn a_large_leaf_is_not_copied_for_each_node() {
    let costs = |term: Term| {
        let owned = term.clone_deep();
        let costs = [
            peak(|| Rules::new().normalize(&term).unwrap().drop_deep()),
            peak(|| Open::<Term, u8>::from(&term)),
            peak(|| Some(Zipper::new(owned)).map(|mut zipper| while zipper.down() {})),
            peak(|| unify(&Var(0), &term).unwrap()),
            peak(|| unify(&Int(0), &term).unwrap_err().to_string()),
        ];
        term.drop_deep();
        costs
    };
    let small_blobs = |n| (0..n).map(|_| Let(0, Box::new(Blob(vec![]))));
    is_linear(500, |n| costs(List([Text("x".repeat(20 * n))].into_iter().chain((0..n).map(Int)).collect())));
    is_linear(500, |n| costs(List([Blob(vec![0; 20 * n])].into_iter().chain(small_blobs(n)).collect())));
    is_linear(500, |n| costs((0..n).fold(Text("x".repeat(20 * n)), |body, name| Let(name, Box::new(body)))));
    is_linear(500, |n| costs((0..n).fold(Blob(vec![0; 20 * n]), |left, _| List(vec![left, Blob(vec![])]))));
}

#[test]
fn outermost_does_not_rebuild_a_wide_node_at_each_step() {
    let not = |term| Let(0, Box::new(term));
    is_linear(500, |n| {
        let mut rules = Rules::new().with_strategy(Strategy::Outermost);
        rules.add(Rule::new(not(not(Var(0))), Var(0))).unwrap();
        rules.add(Rule::new(Let(1, Box::new(Let(2, Box::new(Let(3, Box::new(Var(0))))))), Var(0))).unwrap();
        let term = Let(1, Box::new(List(vec![not(not(Int(1))); n])));
        [measure(|| assert_eq!(rules.normalize(&term).unwrap().size(), n + 2)).bytes_total]
    });
}

#[test]
fn reaching_the_step_limit_builds_nothing() {
    is_linear(25, |limit| {
        let mut rules = Rules::new().with_step_limit(limit as u64);
        rules.add(Rule::new(Let(0, Box::new(Var(0))), Let(0, Box::new(List(vec![Var(0), Var(0)]))))).unwrap();
        [peak(|| format!("{:?}", rules.normalize(&Let(0, Box::new(Int(1)))).unwrap_err().clone()))]
    });
}

#[test]
fn repeating_a_call_keeps_nothing() {
    let record = Term::Record([(0, Int(0)), (1, Var(1))].into());
    let costs = |calls| {
        let (mut subst, mut unifier, mut composed) = (Subst::new(), Unifier::new(), Subst::new());
        let first = Subst::from_iter([(0, record.clone())]);
        let costs = [
            peak(|| (0..calls).for_each(|call| subst.insert(call % 2, &List(vec![record.clone(), Var(1000 + call)])))),
            peak(|| (0..calls).for_each(|_| unifier.unify_all([(&Var(0), &record), (&record, &Var(0))]).unwrap())),
            peak(|| (0..calls).for_each(|_| composed = first.compose(&composed))),
        ];
        assert_eq!((subst.len(), subst.get(&1)), (2, Some(List(vec![record.clone(), Var(999 + calls)]))));
        assert_eq!(composed.get(&0).as_ref(), Some(&record));
        costs
    };
    let (few, many) = (costs(100), costs(2000));
    assert!(few.iter().zip(many).all(|(few, many)| many < 2 * few), "{few:?}, and then {many:?}");
}

#[test]
fn rewrite_follows_a_redex_that_moves_down() {
    const DOUBLE: usize = 0;
    let (double, next) = (|term| Let(DOUBLE, Box::new(term)), |term| Let(1, Box::new(term)));
    for distance in [2, 5] {
        is_linear(300, |n| {
            let (mut term, mut calls) = (double((0..n).fold(Int(0), |term, _| next(term))), 0);
            term.rewrite_mut(|node| {
                calls += 1;
                let Let(DOUBLE, inner) = node else { return false };
                *node = match std::mem::replace(&mut **inner, Int(0)) {
                    Let(_, rest) => (0..distance).fold(double(*rest), |term, _| next(term)),
                    zero => zero,
                };
                true
            });
            assert_eq!(term.size(), distance * n + 1);
            term.drop_deep();
            [calls]
        });
    }
}

#[test]
fn rewrite_follows_one_along_a_list() {
    is_linear(100, |n| {
        let (mut term, mut calls) = (Int(n), 0);
        term.rewrite(|node| {
            calls += 1;
            let Int(left @ 1..) = node else { return None };
            Some((0..16).fold(Int(left - 1), |rest, _| List(vec![Var(0), rest])))
        });
        term.drop_deep();
        [calls]
    });
}

#[test]
fn rewrite_does_not_scan_a_wide_node_after_each_step() {
    is_linear(300, |n| {
        let (mut term, mut calls) = (List((0..n).map(Int).collect()), 0);
        term.rewrite_mut(|node| (calls += 1, if let List(items) = node { items.pop().is_some() } else { false }).1);
        assert_eq!(term, List(vec![]));
        [calls]
    });
}

impl Walk for Symbol {
    type View = AsLeaf;
}

fn comparisons<R>(f: impl FnOnce() -> R) -> u64 {
    COMPARED.set(1);
    f();
    COMPARED.get()
}

/// Adding `n` rules, using them on `n` terms, and generalising `n` differences.
fn symbols_are_hashed<T: Unify<Var = u32> + std::fmt::Debug>(app: impl Fn(Symbol, Vec<T>) -> T) {
    is_linear(200, |n| {
        let (atom, mut rules) = (|i| app(Symbol(i), vec![]), Rules::new());
        let list = |from| app(Symbol(0), (from..from + n).map(atom).collect());
        [
            comparisons(|| (0..n).for_each(|i| rules.add(Rule::new(atom(i), atom(n))).unwrap())),
            comparisons(|| rules.normalize(&list(n / 2)).unwrap()),
            comparisons(|| anti_unify(&list(0), &list(n), || 0)),
        ]
    });
}

#[test]
fn symbols_are_hashed_wherever_a_declaration_shows_that_they_can_be() {
    #[derive(Regular, Debug)]
    struct Qualified<T>(Option<Module>, T);
    #[derive(Clone, Debug, PartialEq, Hash)]
    struct Module;
    impl Walk for Module {
        type View = AsLeaf;
    }
    type Path = Vec<Symbol>;
    #[derive(Regular, Debug)]
    enum Wrapped {
        #[regular(var)]
        Var(u32),
        App(Qualified<Symbol>, Vec<Self>),
    }
    #[derive(Regular, Debug)]
    enum Aliased {
        #[regular(var)]
        Var(u32),
        App(Path, Vec<Self>),
    }
    #[derive(Regular, Debug)]
    enum Declared {
        #[regular(var)]
        Var(u32),
        App(Symbol, Vec<Self>),
        Keyed(HashMap<Symbol, Vec<Self>>),
    }
    #[derive(Regular, Debug)]
    #[regular(opaque(S))]
    enum Generic<S: std::hash::Hash> {
        #[regular(var)]
        Var(u32),
        App(S, Vec<Self>),
    }
    symbols_are_hashed(Declared::App);
    symbols_are_hashed(|symbol, args| Wrapped::App(Qualified(None, symbol), args));
    symbols_are_hashed(|symbol, args| Aliased::App(vec![symbol], args));
    symbols_are_hashed(|symbol, args| Declared::Keyed([(symbol, args)].into()));
    symbols_are_hashed(Generic::App);
    is_linear(200, |n| {
        let record = Declared::Keyed((0..n).map(|i| (Symbol(i), vec![])).collect());
        [comparisons(|| assert!(generic::equal_with(&record, &record, |_, _| None)))]
    });
}

#[test]
fn the_variables_of_another_sort_are_hashed() {
    #[derive(Regular, Debug)]
    struct Node(Kind);
    #[derive(Regular, Debug)]
    enum Kind {
        #[regular(var)]
        Var(Symbol),
        List(Vec<Node>),
    }
    is_linear(200, |n| {
        let list = |from| Node(Kind::List((from..from + n).map(|i| Node(Kind::Var(Symbol(i)))).collect()));
        [comparisons(|| unify(&list(0), &list(n)).unwrap())]
    });
}

thread_local! {
    static LOOKS: Cell<u64> = const { Cell::new(0) };
}

/// A variable that counts how often it is compared.
#[derive(Clone, Debug, Eq)]
struct Watched(u32);

impl PartialEq for Watched {
    fn eq(&self, other: &Self) -> bool {
        LOOKS.set(LOOKS.get() + 1);
        self.0 == other.0
    }
}

impl std::hash::Hash for Watched {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.0.hash(state);
    }
}

impl polytypic::Fresh for Watched {
    fn nth(index: u32) -> Self {
        Self(index)
    }
}

#[derive(Regular, Clone, Debug)]
enum Type {
    #[regular(var)]
    Var(Watched),
    Pair(Box<Type>, Box<Type>),
    Effectful(Effect, Box<Type>, Box<Type>),
    Shared(Rc<Type>),
    Tuple(Vec<Type>),
}

#[derive(Regular, Clone, Debug)]
enum Effect {
    #[regular(var)]
    Var(u32),
    Io(Box<Type>),
}

fn pair(a: &Type, b: &Type) -> Type {
    Type::Pair(Box::new(a.clone()), Box::new(b.clone()))
}

/// The bytes that `f` allocates, and its looks at variables, given a solver and so many variables.
fn solver_costs(count: usize, f: impl FnOnce(&mut Solver<Type>, &[Type])) -> [u64; 2] {
    let mut solver = Solver::new();
    let variables: Vec<_> = (0..count).map(|_| solver.fresh()).collect();
    LOOKS.set(0);
    [measure(|| f(&mut solver, &variables)).bytes_total, LOOKS.get()]
}

#[test]
fn a_bound_term_is_not_read_or_copied_each_time_that_it_is_taken_apart() {
    let take_apart = |solver: &mut Solver<Type>, variables: &[Type]| {
        let [z, mentions @ .., _] = variables else { panic!() };
        let (mentions, variables) = mentions.split_at(mentions.len() / 2);
        mentions.iter().zip(variables.iter().rev()).for_each(|(a, b)| solver.unify(a, &pair(b, b)).unwrap());
        let above = |below| Type::Effectful(Effect::Io(Box::new(z.clone())), Box::new(below), Box::new(z.clone()));
        let deep = variables.iter().fold(z.clone(), |below, _| above(below));
        solver.unify(&variables[0], &deep).unwrap();
        let before = solver.snapshot();
        variables.windows(2).for_each(|next| solver.unify(&next[0], &above(next[1].clone())).unwrap());
        solver.rollback_to(before);
        assert!(solver.shallow(&variables[0]).pequal(&deep));
        deep.drop_deep();
    };
    is_linear(2000, |size| solver_costs(size, take_apart));
}

#[test]
fn a_type_that_is_built_from_the_inside_is_not_read_at_each_step() {
    let build = |solver: &mut Solver<Type>, variables: &[Type]| {
        let (outside, inside) = variables.split_at(variables.len() / 2);
        outside.iter().zip(inside).for_each(|(a, b)| solver.unify(a, &pair(b, b)).unwrap());
        inside.iter().zip(&outside[1..]).rev().for_each(|(a, b)| solver.unify(a, b).unwrap());
    };
    is_linear(1000, |size| solver_costs(size, build));
}

#[test]
fn one_call_reads_a_shared_term_once_however_many_variables_it_is_bound_to() {
    let bind_all = |solver: &mut Solver<Type>, variables: &[Type]| {
        let [z, variables @ ..] = variables else { panic!() };
        let shared = Type::Shared(Rc::new(Type::Tuple(vec![z.clone(); variables.len()])));
        solver.unify(&Type::Tuple(variables.to_vec()), &Type::Tuple(vec![shared; variables.len()])).unwrap();
    };
    is_linear(500, |size| solver_costs(size, bind_all));
}

#[test]
fn generalising_does_not_read_the_environment() {
    let nest = |solver: &mut Solver<Type>, variables: &[Type]| {
        for next in variables.windows(2) {
            solver.unify(&next[1], &pair(&next[0], &variables[0])).unwrap();
            let level = solver.enter_level();
            let ty = pair(&solver.fresh(), &next[1]);
            solver.leave_level(level);
            let scheme = solver.generalize(level, &ty);
            assert_eq!(solver.instantiate(&scheme).size(), 3);
        }
    };
    is_linear(500, |size| solver_costs(size, nest));
}

#[test]
fn a_small_problem_allocates_little_more_than_its_answer() {
    let (pattern, term) = (List(vec![Var(0), Let(1, Var(1).into())]), List(vec![Int(7), Let(1, Int(8).into())]));
    let (other, subst) = (List(vec![Int(7), Int(8)]), unify(&pattern, &term).unwrap());
    let counts = [
        measure(|| assert!(polytypic::match_pattern(&pattern, &other).is_none())),
        measure(|| assert!(polytypic::match_pattern(&pattern, &term).is_some())),
        measure(|| assert!(unify(&pattern, &term).is_ok())),
        measure(|| assert_eq!(subst.apply(&pattern), term)),
    ];
    assert_eq!(counts.map(|measured| measured.count_total), [0, 1, 1, 2]);
}

#[test]
fn applying_does_not_copy_a_binding_that_it_does_not_use() {
    let subst = Subst::from_iter([(0, Text("x".repeat(1 << 20)))]);
    for width in [10, 100] {
        let term = List((0..width).map(Int).collect());
        assert!(peak(|| assert_eq!(subst.apply(&term), term)) < 1 << 16);
    }
}
