//! `Pass::inside` finds what `walk_mut` lends, but for fields that are `opaque` or `ignore`.

use std::{cell::Cell, collections::BTreeMap, rc::Rc};

use polytypic::{AsText, Pass, Walk, prelude::*};
use proptest::{collection::vec, prelude::*};

use crate::support::{check_few, is_linear};

/// It is recursive, and is a leaf where it is listed.
#[derive(Walk, Clone, Debug, PartialEq)]
struct Path(u32, Vec<Path>);

#[derive(Walk, Clone, Debug, PartialEq)]
struct Tagged<T>(u32, T);

/// All that it holds is leaves.
#[derive(Walk, Clone, Debug, PartialEq)]
#[regular(opaque(Path))]
struct Imports(Rc<[Path]>, BTreeMap<u32, Path>);

#[derive(Walk, Clone, Debug, PartialEq)]
#[regular(opaque(Path))]
enum Type {
    #[regular(var)]
    Var(u32),
    Named(Path, &'static str),
    Text(#[regular(with = AsText)] u32),
    Paths(Vec<Path>, Option<Rc<Tagged<Path>>>),
    Module(Rc<Imports>, Rc<Type>, Rc<Type>),
    Checked(#[regular(sealed)] u32, Declared),
}

/// Here a path is looked into.
#[derive(Walk, Clone, Debug, PartialEq)]
struct Declared(Vec<Path>);

fn types() -> impl Strategy<Value = Type> {
    let path = || (0..4u32, 0..4u32).prop_map(|(outer, inner)| Path(outer, vec![Path(inner, vec![])]));
    let leaves = prop_oneof![
        (0..4u32).prop_map(Type::Var),
        (0..4u32).prop_map(Type::Text),
        path().prop_map(|path| Type::Named(path, "name")),
        (vec(path(), 0..3), path()).prop_map(|(all, one)| Type::Paths(all, Some(Rc::new(Tagged(1, one))))),
        vec(path(), 0..3).prop_map(|paths| Type::Checked(1, Declared(paths))),
    ];
    leaves.prop_recursive(3, 12, 2, move |inner| {
        (vec(path(), 0..3), path(), inner.clone(), proptest::option::of(inner)).prop_map(|(all, one, left, right)| {
            let left = Rc::new(left);
            let right = right.map_or_else(|| left.clone(), Rc::new);
            Type::Module(Rc::new(Imports(all.into(), [(3, one)].into())), left, right)
        })
    })
}

/// `rule` is applied by `walk_mut`, and by a pass that also takes parents first.
#[track_caller]
fn agree<T: Walk + 'static>(ty: &Type, rule: impl Fn(&T) -> Option<T>) {
    let (mut expected, mut has_changed) = (ty.clone(), false);
    expected.walk_mut(|value: &mut T| {
        if let Some(new) = rule(value) {
            *value = new;
            has_changed = true;
        }
    });
    assert_eq!(Pass::inside(ty).rewritten_down(|value, _| rule(value)), has_changed.then_some(expected));
}

#[test]
fn a_pass_changes_what_walk_mut_does() {
    check_few(types(), |ty| {
        let longer = |paths: &Vec<Path>| (paths.len() == 1).then(|| vec![paths[0].clone(), Path(9, vec![])]);
        agree(&ty, |n: &u32| (n % 2 == 1).then(|| n + 10));
        agree(&ty, |path: &Path| (path.0 % 2 == 1).then(|| Path(path.0 + 10, path.1.clone())));
        agree(&ty, longer);
        agree(&ty, |tagged: &Tagged<Path>| Some(Tagged(7, tagged.1.clone())));
        agree(&ty, |_: &&'static str| Some("renamed"));
        agree(&ty, |ty: &Type| (*ty == Type::Var(0)).then_some(Type::Var(1)));
    });
}

#[test]
fn it_passes_over_a_hidden_field() {
    #[derive(Walk)]
    struct Scan(Path, #[regular(opaque)] Path, #[regular(ignore)] Path);

    let path = |n| Path(n, vec![]);
    let new = Pass::inside(&Scan(path(0), path(0), path(0))).rewritten(|_: &Path, _| Some(path(1))).unwrap();
    assert_eq!([new.0.0, new.1.0, new.2.0], [1, 0, 0]);
}

#[derive(Walk, Clone, Debug, PartialEq)]
enum List {
    Nil,
    Cons(Expr, Rc<List>),
}

#[derive(Walk, Clone, Debug, PartialEq)]
enum Expr {
    Lit(usize),
    Tuple(Rc<List>),
    Pair(Rc<List>, Rc<List>),
}

/// Every tail of a list of so many items, shortest first.
fn tails(length: usize) -> Vec<Rc<List>> {
    let mut tails = vec![Rc::new(List::Nil)];
    for index in 0..length {
        tails.push(Rc::new(List::Cons(Expr::Lit(0), tails[index].clone())));
    }
    tails
}

#[test]
fn contexts_are_linear_in_a_list_whose_tails_are_shared() {
    thread_local!(static USES: Cell<u64> = const { Cell::new(0) });

    #[derive(Clone, Eq)]
    struct Counted;

    impl PartialEq for Counted {
        fn eq(&self, _: &Self) -> bool {
            USES.set(USES.get() + 1);
            true
        }
    }

    impl std::hash::Hash for Counted {
        fn hash<H: std::hash::Hasher>(&self, _: &mut H) {
            USES.set(USES.get() + 1);
        }
    }

    is_linear(200, |length| {
        let (left, right, made) = (tails(length), tails(length), Cell::new(0));
        let pair = Expr::Pair(left[length].clone(), right[length].clone());
        let down = |_: &Expr, _: &Counted, _| {
            made.set(made.get() + 1);
            Counted
        };
        assert_eq!(Pass::over(&pair).with(Counted, down).rewritten(|_, _| None), None);
        [made.get(), USES.take()]
    });
}

#[test]
fn a_shared_tail_is_used_again_only_where_its_contexts_are_the_same() {
    check_few((0..6usize, 0..6usize, 1..4usize), |(left, right, period)| {
        let tails = tails(5);
        let pair = Expr::Pair(tails[left].clone(), tails[right].clone());
        let calls = Cell::new(0);
        let numbered = Pass::over(&pair).with(0, |_, _, index| index % period).rewritten(|node, at| {
            calls.set(calls.get() + 1);
            matches!(node, Expr::Lit(_)).then(|| Expr::Lit(*at.context()))
        });
        let expected: Vec<_> = (0..left + right).map(|index| Expr::Lit(index % period)).collect();
        assert!(numbered.as_ref().unwrap_or(&pair).children().eq(&expected));
        let distinct = if right % period == 0 { left.max(right) } else { left + right };
        assert_eq!(calls.get(), distinct + 1);
    });
}
