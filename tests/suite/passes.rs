//! Passes and closure rewriting, where their cases need types of their own. `awkward` has their laws.

use std::{
    cell::Cell,
    collections::{BTreeMap, BTreeSet},
    rc::Rc,
    sync::Arc,
};

use polytypic::{Pass, Strategy::*, prelude::*};

use crate::support::{Term, app, parse};

#[derive(Regular, Clone, Debug, PartialEq)]
enum Expr {
    Column(Column),
    Not(Arc<Expr>),
    Cast(Box<Expr>, Arc<Type>),
    Exists(Arc<Plan>),
}

#[derive(Regular, Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Column(u32);

#[derive(Regular, Debug, PartialEq)]
enum Type {
    Int,
    Pair(Arc<Type>, Arc<Type>),
}

#[derive(Regular, Clone, Debug, PartialEq)]
enum Plan {
    Scan(Arc<[Column]>, BTreeSet<Column>, #[regular(opaque)] Column),
    Filter(Arc<Expr>, Arc<Plan>),
    Join(Arc<Plan>, Arc<Plan>),
}

fn column(n: u32) -> Arc<Expr> {
    Arc::new(Expr::Column(Column(n)))
}

fn scan(n: u32) -> Arc<Plan> {
    Arc::new(Plan::Scan([Column(0), Column(n)].into(), [Column(n)].into(), Column(1)))
}

#[test]
fn a_pass_reaches_the_expressions_in_a_plan_and_keeps_the_rest() {
    let (untouched, filtered) = (scan(1), Arc::new(Plan::Filter(column(1), scan(1))));
    let plan =
        Plan::Filter(Arc::new(Expr::Exists(filtered.clone())), Arc::new(Plan::Join(untouched.clone(), filtered)));
    let mut calls = 0;
    let new = Pass::inside(&plan).rewritten(|e: &Expr, _| {
        calls += 1;
        (*e == *column(1)).then(|| Expr::Not(column(2)))
    });
    let Some(Plan::Filter(predicate, join)) = &new else { panic!() };
    let (Expr::Exists(inner), Plan::Join(left, right)) = (&**predicate, &**join) else { panic!() };
    assert!(Arc::ptr_eq(left, &untouched) && Arc::ptr_eq(inner, right));
    assert_eq!((&**right, calls), (&Plan::Filter(Arc::new(Expr::Not(column(2))), scan(1)), 2));
}

#[test]
fn a_pass_reaches_flat_types_in_slices_and_keys_but_not_in_marked_fields() {
    let renamed = Pass::inside(&scan(1)).rewritten(|&Column(n): &Column, _| (n == 1).then_some(Column(7)));
    assert_eq!(renamed, Some(scan(7)));
    assert_eq!(Pass::inside(&scan(2)).rewritten(|&Column(n): &Column, _| (n == 1).then_some(Column(7))), None);
}

#[test]
fn a_shared_helper_with_no_terms_is_neither_unfolded_nor_copied() {
    let ty = (0..100).fold(Arc::new(Type::Int), |half, _| Arc::new(Type::Pair(half.clone(), half)));
    let cast = Expr::Cast(Box::new(Expr::Not(column(1))), ty.clone());
    let rule = |e: &Expr| if let Expr::Not(inner) = e { Some(Expr::clone(inner)) } else { None };
    let [mut innermost, mut outermost] = [cast.clone(), cast.clone()];
    innermost.rewrite(rule);
    assert_eq!(outermost.rewrite_within(Outermost, 9, rule), Ok(1));
    for new in [cast.rewritten(rule).unwrap(), innermost, outermost] {
        assert!(matches!(&new, Expr::Cast(e, same) if **e == *column(1) && Arc::ptr_eq(same, &ty)));
    }
    assert_eq!((cast.size(), cast.fold_tree(|_, below| below.len())), (3, 1));
}

#[test]
fn a_shared_helper_is_not_unfolded_after_a_step() {
    let ty = (0..100).fold(Arc::new(Type::Int), |half, _| Arc::new(Type::Pair(half.clone(), half)));
    let mut e = Expr::Not(column(1));
    e.rewrite(|e| matches!(e, Expr::Not(_)).then(|| Expr::Cast(Box::new(Expr::Column(Column(2))), ty.clone())));
    assert!(matches!(&e, Expr::Cast(_, same) if Arc::ptr_eq(same, &ty)));
}

#[test]
fn the_first_change_may_be_in_any_of_many_fields() {
    #[derive(Regular, Clone, Debug, PartialEq)]
    enum Wide {
        Leaf(u8),
        Many(u8, Rc<Self>, String, Option<Rc<Self>>, bool, Vec<Self>, char, Box<Self>, (u8, Box<Self>)),
    }
    let many = |leaves: [u8; 5]| {
        let [a, b, c, d, e] = leaves.map(Wide::Leaf);
        Wide::Many(1, a.into(), "x".into(), Some(b.into()), true, vec![c], 'y', d.into(), (2, e.into()))
    };
    for ones in 0..32u8 {
        let leaves = [0, 1, 2, 3, 4].map(|place| ones >> place & 1);
        let new = many(leaves).rewritten(|node| (*node == Wide::Leaf(1)).then_some(Wide::Leaf(7)));
        assert_eq!(new, (ones > 0).then(|| many(leaves.map(|leaf| 7 * leaf))));
    }
}

#[test]
fn a_rule_may_name_the_pointer() {
    let plan = (0..100).fold(scan(1), |half, _| Arc::new(Plan::Join(half.clone(), half)));
    let mut calls = 0;
    let rule = |node: &Arc<Plan>, _: &mut _| (calls += 1, matches!(**node, Plan::Scan(..)).then(|| scan(2))).1;
    let new = Pass::inside(&plan).rewritten(rule).unwrap();
    assert_eq!(
        (new.fold_shared(|node, below| below.first().copied().unwrap_or(*node == *scan(2))), calls),
        (true, 101)
    );
}

#[test]
fn rewrite_leaves_alone_what_a_weak_pointer_watches() {
    let mut e = Expr::Not(Arc::new(Expr::Not(column(1))));
    let Expr::Not(inner) = &e else { panic!() };
    let watcher = Arc::downgrade(inner);
    e.rewrite(|_| None);
    assert!(watcher.upgrade().is_some());

    #[derive(Regular)]
    struct Borrowing<'a>(&'a str, Option<Rc<Self>>);
    let mut list = Borrowing("a", Some(Rc::new(Borrowing("b", None))));
    let watcher = list.1.as_ref().map(Rc::downgrade).unwrap();
    list.rewrite(|_| None);
    assert!(watcher.upgrade().is_some());
}

#[test]
fn rewrite_asks_for_no_copy_of_what_is_never_shared() {
    struct Unique;
    #[derive(Regular)]
    enum Owned {
        Leaf(#[regular(opaque)] Unique),
        Typed(Arc<Type>, Box<Owned>),
        Unit,
    }
    #[derive(Regular)]
    enum Borrowing<'a> {
        Leaf(&'a str, #[regular(opaque)] Unique),
        Not(Box<Self>),
        Unit,
    }
    let mut owned = Owned::Typed(Arc::new(Type::Int), Box::new(Owned::Unit));
    owned.rewrite(|node| matches!(node, Owned::Unit).then_some(Owned::Leaf(Unique)));
    assert!(matches!(owned.children().next(), Some(Owned::Leaf(_))));
    let mut borrowing = Borrowing::Not(Box::new(Borrowing::Unit));
    borrowing.rewrite(|node| matches!(node, Borrowing::Unit).then_some(Borrowing::Leaf("x", Unique)));
    assert!(matches!(borrowing.children().next(), Some(Borrowing::Leaf("x", _))));
}

#[test]
fn a_fold_reaches_children_behind_aliases() {
    type Table = BTreeMap<&'static str, Value>;
    #[derive(Regular)]
    enum Value {
        Int(i64),
        Array(Vec<Value>),
        Table(Table),
    }
    let value = Value::Table([("a", Value::Int(1)), ("b", Value::Array(vec![Value::Int(2), Value::Int(4)]))].into());
    let sum = |node: &Value, below: Vec<i64>| if let Value::Int(n) = node { *n } else { below.iter().sum() };
    assert_eq!([value.fold_tree(sum), value.fold_shared(sum)], [7; 2]);
}

#[test]
fn outermost_comes_back_from_an_endless_argument_however_deep_the_rule_looks() {
    let rule = |term: &Term| {
        let Term::App(name, _) = term else { return None };
        match name.as_str() {
            "ones" => Some(app("1", [parse("ones")])),
            "twenty" => (term.depth() > 20).then(|| parse("done")),
            _ => None,
        }
    };
    let mut term = parse("twenty(ones)");
    assert!(term.rewrite_within(Outermost, 40, rule).is_ok());
    assert_eq!(term, parse("done"));

    let error = parse("twenty(ones)").rewrite_within(Innermost, 5, rule).unwrap_err();
    assert_eq!(error.to_string(), "no normal form within 5 steps");
}

#[test]
fn outermost_calls_the_rule_a_bounded_number_of_times_for_each_step() {
    let calls = |mut term: Term| {
        let calls = Cell::new(0);
        let rule = |node: &Term| (calls.set(calls.get() + 1), (*node == Term::Var(0)).then_some(Term::Var(1))).1;
        assert_eq!(term.rewrite_within(Outermost, u64::MAX, rule), Ok(2000));
        term.drop_deep();
        calls.get()
    };
    assert!(calls(Term::App("wide".into(), vec![Term::Var(0); 2000])) < 20_000);
    assert!(calls((0..2000).fold(parse("a"), |rest, _| app("list", [Term::Var(0), rest]))) < 50_000);
    assert!(calls((0..2000).fold(parse("a"), |rest, _| app("list", [rest, Term::Var(0)]))) < 80_000);
}

#[test]
fn a_rule_that_leads_back_to_a_shared_term_still_meets_the_limit() {
    let again = column(1);
    let rule = |e: &Expr| (*e == *again).then(|| Expr::Not(again.clone()));
    for strategy in [Innermost, Outermost] {
        assert!(Expr::Not(again.clone()).rewrite_within(strategy, 500, rule).is_err());
    }
}

#[test]
fn a_hand_written_type_is_measured_without_being_unfolded() {
    struct Node(Vec<Rc<Node>>);
    impl Children for Node {
        fn try_each_child<'a, E>(&'a self, f: impl FnMut(&'a Self) -> Result<(), E>) -> Result<(), E> {
            self.0.iter().map(|child| &**child).try_for_each(f)
        }
        fn try_each_child_mut<E>(&mut self, f: impl FnMut(&mut Self) -> Result<(), E>) -> Result<(), E> {
            self.0.iter_mut().filter_map(Rc::get_mut).try_for_each(f)
        }
        fn map_children<'a>(&'a self, f: impl FnMut(&'a Self) -> Self) -> Self {
            Node(self.0.iter().map(|child| &**child).map(f).map(Rc::new).collect())
        }
    }
    let doubled =
        |times| (0..times).fold(Node(vec![]), |half, _| Node(std::iter::repeat_n(Rc::new(half), 2).collect()));
    assert_eq!((doubled(40).size(), doubled(100).depth()), ((2 << 40) - 1, 101));
    assert_eq!(doubled(40).fold_shared(|_, below| below.into_iter().sum::<u64>().max(1)), 1 << 40);

    let grown = doubled(2).rewritten(|node| node.0.is_empty().then(|| doubled(1)));
    assert_eq!((grown.map(|node| node.size()), doubled(2).rewritten(|_| None).is_none()), (Some(15), true));
}
