//! Hash tables: paired by key, and in one order.

use std::collections::{BTreeMap, HashMap};

use polytypic::{UnifyError, Zipper, anti_unify, generic, prelude::*, unify};

use crate::{
    support::check_few,
    types::{Key, worn},
};

#[derive(Regular, Clone, Debug, PartialEq)]
enum Tree<A> {
    #[regular(var)]
    Var(u32),
    Leaf(A),
    Some(Box<Self>),
    Record(HashMap<Key, Self>),
}

fn leaves(count: usize) -> impl Iterator<Item = Tree<usize>> {
    (0..count).map(Tree::Leaf)
}

#[test]
fn parameters_stay_with_their_keys() {
    check_few((0..12usize, 0..12usize), |(outer, inner)| {
        let record = |values: Vec<_>| Tree::Record(worn(values, || Tree::Var(0)));
        let make = |f: fn(usize) -> usize| {
            let inside = |i| record((0..inner).map(|j| Tree::Leaf(f(100 * i + j))).collect());
            record((0..outer).map(inside).collect())
        };
        let (tree, doubled) = (make(|n| n), make(|n| 2 * n));
        let (shape, contents) = tree.clone().separate();
        assert_eq!(shape.combine(contents).as_ref(), Some(&tree));
        assert_eq!([tree.pmap_ref(|n| 2 * n), tree.clone().pmap(|n| 2 * n)], [doubled.clone(), doubled.clone()]);
        assert_eq!(tree.clone().pzip(doubled.clone()).unwrap().punzip(), (tree.clone(), doubled));
        assert_eq!([tree.clone().cata(Tree::inn), Tree::ana(tree.clone(), Tree::out)], [tree.clone(), tree]);
    });
}

#[test]
fn every_operation_has_the_maps_own_order() {
    check_few(0..15usize, |count| {
        let map: HashMap<_, _> = (0..).map(|n| Key(4 * n)).zip(leaves(count)).collect();
        let (order, tree): (Vec<_>, _) = (map.keys().map(|key| key.0 / 4).collect(), Tree::Record(map));
        let mut seen: [Vec<usize>; 7] = Default::default();
        seen[0].extend(tree.children().flat_map(|child| child.flatten()));
        seen[1].extend(tree.clone_deep().pmap(|n| n).flatten());
        seen[2] = tree.clone().separate().1;
        seen[3].extend(unify(&Tree::Var(0), &tree).unwrap().get(&0).unwrap().flatten());
        tree.clone()
            .pzip_with(Tree::Record((0..).map(|n| Key(4 * n)).zip(leaves(count)).collect()), |n, _| seen[4].push(n));
        tree.cata_ref(|layer| seen[5].extend(if let TreeRefF::Leaf(n) = layer { Some(n) } else { None }));
        tree.clone().pmap_mut(|n| seen[6].push(*n));
        assert_eq!(seen, [(); 7].map(|()| order.clone()));
    });
}

#[test]
fn a_long_error_shows_each_key_with_its_own_value() {
    for count in [300, 3000] {
        let record = Tree::Record(worn(leaves(count).map(|leaf| Tree::Some(Box::new(leaf))), || Tree::Var(0)));
        let Err(UnifyError::Clash { left, .. }) = unify(&record, &Tree::Leaf(0)) else { panic!() };
        let text = format!("{left:?}");
        let entries: Vec<_> =
            text.split("Key(").filter_map(|entry| entry.strip_suffix(")), ")?.split_once("): Some(Leaf(")).collect();
        assert!(entries.iter().all(|(key, value)| key == value) && (count > 300 || entries.len() > 3), "{text}");
    }
}

#[test]
fn a_map_inside_another_sort_is_generalised_once() {
    #[derive(Regular, Clone, Debug, PartialEq)]
    enum Type {
        #[regular(var)]
        Var(u32),
        Int(u8),
        Pair(Vec<Type>),
        Record(Row),
    }
    #[derive(Regular, Clone, Debug, PartialEq)]
    enum Row {
        #[regular(var)]
        Var(u32),
        Fields(HashMap<u8, Type>),
    }
    let record = || Type::Record(Row::Fields((0..8).map(|n| (n, Type::Int(n))).collect()));
    let (left, right, mut next) = (Type::Pair(vec![record(), record()]), Type::Pair(vec![Type::Int(0); 2]), 0..);
    assert_eq!(anti_unify(&left, &right, || next.next().unwrap()), Type::Pair(vec![Type::Var(0); 2]));
}

#[test]
fn a_large_key_does_not_upset_a_zipper() {
    #[derive(Regular, Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
    struct Pattern(usize, Vec<Pattern>);
    #[derive(Regular, Clone, Debug, PartialEq)]
    enum Expr {
        Int(usize),
        Match(BTreeMap<Pattern, Expr>, HashMap<Pattern, Expr>),
    }
    let arms = |range: std::ops::Range<_>| range.map(|n| (Pattern(n, vec![Pattern(0, vec![]); 40]), Expr::Int(n)));
    let expr = Expr::Match(arms(0..3).collect(), arms(3..20).collect());
    let mut zipper = Zipper::new(expr.clone());
    assert!(zipper.down());
    assert!(expr.children().all(|child| (zipper.focus() == child, zipper.right()).0));
    assert_eq!(zipper.rebuild(), expr);
}

#[test]
fn keys_are_compared_without_their_ignored_fields() {
    #[derive(Regular, Clone, Debug, PartialEq, Eq, Hash)]
    struct Ident(u8, #[regular(ignore)] u8);
    #[derive(Regular, Clone, Debug)]
    struct Record<A>(HashMap<Ident, A>);
    let entries = || proptest::collection::hash_map((0..2u8, 0..3u8), 0..2u8, 2);
    check_few((entries(), entries()), |(a, b)| {
        let [x, y] =
            [&a, &b].map(|map| Record(map.iter().map(|(&(name, line), &value)| (Ident(name, line), value)).collect()));
        let [a, b] = [a, b].map(|map| {
            let mut entries: Vec<_> = map.into_iter().map(|((name, _), value)| (name, value)).collect();
            entries.sort_unstable();
            entries
        });
        assert_eq!(
            [x.pequal(&y), generic::compare(&x, &y).is_eq(), generic::equal_with(&x, &y, |_, _| None)],
            [a == b; 3]
        );
        assert_eq!(x.pzip(y).is_some(), a.iter().map(|entry| entry.0).eq(b.iter().map(|entry| entry.0)));
    });
}
