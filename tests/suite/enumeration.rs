//! Producing values: the smallest, all of them, how many, and random ones.

use std::{
    collections::{BTreeMap, BTreeSet, HashSet},
    convert::Infallible,
    fmt::Debug,
};

use polytypic::{
    Walk,
    generic::{Cardinality::*, cardinality, empty, enumerate},
    prelude::*,
};

use crate::{sorts::Type, support::Expr};

#[derive(Regular, Clone, Debug, PartialEq, Eq, Hash)]
enum Tree {
    Fork(Box<Tree>, Box<Tree>),
    Leaf,
}

#[derive(Regular, Debug, PartialEq)]
struct Loop(Box<Loop>);

#[derive(Regular, Debug, PartialEq)]
enum Almost {
    Never(Loop, Box<Almost>),
    Flag(bool, #[regular(ignore)] u64),
    Nothing(Vec<Infallible>),
}

fn distinct<T: Debug>(values: impl Iterator<Item = T>) -> usize {
    values.map(|value| format!("{value:?}")).collect::<HashSet<_>>().len()
}

#[track_caller]
fn has_exactly<T: Walk + Debug + 'static>(count: usize) {
    assert_eq!(cardinality::<T>(), Finite(count as u128));
    assert_eq!((enumerate::<T>().count(), distinct(enumerate::<T>())), (count, count));
    assert_eq!(format!("{:?}", empty::<T>()), format!("{:?}", enumerate::<T>().next()));
}

#[test]
fn finite_types_are_counted_and_listed() {
    has_exactly::<Loop>(0);
    has_exactly::<Almost>(3);
    has_exactly::<(i8, Option<bool>)>(768);
    has_exactly::<[Result<bool, ()>; 4]>(81);
    has_exactly::<BTreeSet<(Option<bool>, Option<bool>)>>(512);
    has_exactly::<BTreeMap<Option<bool>, Option<Option<bool>>>>(125);
    has_exactly::<BTreeSet<BTreeSet<bool>>>(16);
    assert_eq!(cardinality::<char>(), Finite(('\0'..=char::MAX).count() as u128));
}

#[test]
fn large_and_infinite_types() {
    assert_eq!([cardinality::<u128>(), cardinality::<BTreeSet<u8>>()], [TooLarge; 2]);
    assert_eq!(
        [cardinality::<Tree>(), cardinality::<String>(), cardinality::<Type>(), cardinality::<Vec<()>>()],
        [Infinite; 4]
    );
    assert_eq!((cardinality::<(u128, Infallible)>(), cardinality::<[u64; 0]>()), (Finite(0), Finite(1)));
    assert_eq!((empty(), empty()), (Some(Tree::Leaf), Some(Type::Var(0))));
    assert_eq!(empty::<Box<[Option<u8>; 5000]>>().map(|all| all.len()), Some(5000));
}

#[test]
fn trees_come_in_catalan_numbers_of_each_size() {
    let trees: Vec<Tree> = enumerate().take(1 + 1 + 2 + 5 + 14 + 42 + 132).collect();
    let runs: Vec<_> = trees.chunk_by(|a, b| a.size() == b.size()).map(|run| (run[0].size(), run.len())).collect();
    assert_eq!(runs, [(1, 1), (3, 1), (5, 2), (7, 5), (9, 14), (11, 42), (13, 132)]);
    assert_eq!(distinct(trees.iter()), trees.len());
}

#[test]
fn every_value_is_reached_once() {
    let wanted = Expr::Call { name: "\0".into(), tag: Some(-1i8), args: vec![(2, Expr::Nil)] };
    let position = enumerate::<Expr<i8>>().position(|e| e == wanted).unwrap();
    assert_eq!(distinct(enumerate::<Expr<i8>>().take(position)), position);
    assert_eq!(distinct(enumerate::<(BTreeMap<u64, String>, Type)>().take(3000)), 3000);
}

#[cfg(feature = "proptest")]
mod arbitrary {
    use polytypic::generic::arbitrary;
    use proptest::test_runner::{Config, TestError, TestRunner};

    use super::*;
    use crate::support::check;

    fn minimal<T: Walk + Debug + 'static>(fails: impl Fn(&T) -> bool) -> T {
        let config = Config {
            rng_seed: crate::support::seed(),
            failure_persistence: None,
            max_shrink_iters: 100_000,
            ..Config::default()
        };
        let test = |value| if fails(&value) { Err(proptest::test_runner::TestCaseError::fail("")) } else { Ok(()) };
        match TestRunner::new(config).run(&arbitrary::<T>(40), test) {
            Err(TestError::Fail(_, value)) => value,
            other => panic!("{other:?}"),
        }
    }

    #[test]
    fn respects_its_bound_and_uses_it() {
        let largest = std::cell::Cell::new(0);
        check(arbitrary::<Tree>(31), |tree| largest.set(largest.get().max(tree.size())));
        assert!((21..=31).contains(&largest.get()), "{largest:?}");
        check(arbitrary::<(Type, BTreeSet<bool>)>(20), |(ty, _)| assert!(ty.size() <= 20));
    }

    #[test]
    fn shrinks_to_a_minimal_case() {
        assert_eq!(minimal(|e: &Expr<i32>| e.subterms().any(|e| matches!(e, Expr::Lit(100..)))), Expr::Lit(100));
        assert_eq!(minimal(|tree: &Tree| tree.depth() > 3).size(), 7);
        assert_eq!(minimal(|words: &Vec<String>| words.len() > 1), ["", ""]);
    }
}

#[test]
#[cfg(feature = "proptest")]
fn shrinking_keeps_proptests_contract() {
    use proptest::{
        strategy::{Strategy, check_strategy_sanity},
        test_runner::{Config, TestCaseError, TestError, TestRunner},
    };
    #[derive(Regular, Clone, Debug, PartialEq)]
    enum Expr {
        Lit(bool),
        Neg(Box<Expr>),
        Add(Box<Expr>, Box<Expr>),
    }
    check_strategy_sanity(polytypic::generic::arbitrary::<Expr>(4), None);

    let config = Config { failure_persistence: None, rng_seed: crate::support::seed(), ..Config::default() };
    let inner = polytypic::generic::arbitrary::<Expr>(20).prop_filter("not a leaf", |expr| expr.size() > 1);
    let failure = TestRunner::new(config).run(&inner, |_| Err(TestCaseError::fail("always")));
    assert!(matches!(failure, Err(TestError::Fail(_, smallest)) if smallest.size() <= 3));
}
