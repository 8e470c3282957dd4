//! Every supported container, in layers, in `pmap` and `pzip`, and in the walk.

use std::{
    borrow::Cow,
    collections::{BTreeMap, BTreeSet, HashMap, HashSet, VecDeque},
    rc::Rc,
    sync::Arc,
};

use polytypic::{AsContainer, Container, Walk, prelude::*, unify};

#[derive(Clone, Debug, PartialEq)]
struct Ring<T>(Vec<T>);

impl<T> Container for Ring<T> {
    type Item = T;
    type With<U> = Ring<U>;

    fn items(&self) -> impl ExactSizeIterator<Item = &T> {
        self.0.iter()
    }
    fn items_mut(&mut self) -> impl Iterator<Item = &mut T> {
        self.0.iter_mut()
    }
    fn into_items(self) -> impl Iterator<Item = T> {
        self.0.into_iter()
    }
    fn from_vec(items: Vec<T>) -> Self {
        Ring(items)
    }
}

impl<T: Walk> Walk for Ring<T> {
    type View = AsContainer;
}

#[derive(Regular, Clone, Debug, PartialEq)]
struct Both<L, R>(L, R);

type Dictionary<V> = HashMap<u8, V>;

/// Checks a type that recurses through `$ty`, which `$build` makes from two children.
macro_rules! container {
    ($($(#[$attr:meta])* $name:ident: $ty:ty = $build:expr;)*) => {$(
        $(#[$attr])*
        #[test]
        fn $name() {
            #[derive(Regular, Clone, Debug, PartialEq)]
            enum T<A> {
                #[regular(var)]
                Var(u8),
                Leaf(A),
                Node($ty),
            }
            fn node<A: Clone>(a: T<A>, b: T<A>) -> T<A> {
                let build: fn(T<A>, T<A>) -> _ = $build;
                T::Node(build(a, b))
            }
            let make = |[a, b, c]: [i32; 3]| node(T::Leaf(a), node(T::Leaf(b), T::Leaf(c)));
            let t = make([1, 2, 3]);

            assert_eq!((t.size(), t.depth(), t.flatten().sum::<i32>()), (5, 3, 6));
            assert_eq!(t.clone().cata(T::inn), t);
            assert_eq!(T::ana(t.clone(), T::out), t);
            assert_eq!(T::hylo(t.clone(), T::out, T::inn), t);
            let mut nodes = 0;
            t.cata_ref(|layer| _ = layer.fmap(|()| nodes += 1));
            assert_eq!(nodes, 4);

            let doubled = make([2, 4, 6]);
            assert_eq!(t.clone().pmap(|n| 2 * n), doubled);
            assert_eq!(t.pmap_ref(|n| 2 * n), doubled);
            assert_eq!(t.clone().pzip_with(make([1, 2, 3]), |a, b| a + b), Some(doubled.clone()));
            assert_eq!(t.clone().pzip(node(T::Leaf(1), T::Leaf(2))), None);
            assert!(t.pequal_by(&doubled, |a, b| 2 * a == *b));
            assert!(t.pequal(&make([1, 2, 3])) && !t.pequal(&make([1, 3, 2])));
            let (shape, contents) = t.clone().separate();
            assert_eq!(shape.combine(contents).as_ref(), Some(&t));

            let [mut mapped, mut walked, mut transformed] = [(); 3].map(|()| t.clone_deep());
            mapped.pmap_mut(|n| *n *= 2);
            walked.walk_mut(|n: &mut i32| *n *= 2);
            transformed.transform(|node| if let T::Leaf(n) = node { *n *= 2 });
            assert_eq!([mapped, walked, transformed], [(); 3].map(|()| doubled.clone()));
            assert_eq!(t, make([1, 2, 3]), "other owners are untouched");

            let pattern = node(T::Var(0), node(T::Leaf(2), T::Var(1)));
            assert_eq!(unify(&pattern, &t).unwrap().apply(&pattern), t);
            assert_eq!(unify(&T::Var(2), &t).unwrap().get(&2), Some(t));
        }
    )*};
}

container! {
    array: Box<[Self; 2]> = |a, b| Box::new([a, b]);
    array_of_pointers: [Rc<Self>; 2] = |a, b| [Rc::new(a), Rc::new(b)];
    boxed_slice: Box<[Self]> = |a, b| [a, b].into();
    rc_slice: Rc<[Self]> = |a, b| [a, b].into();
    arc_slice: Arc<[Self]> = |a, b| [a, b].into();
    arc_of_vec: Arc<Vec<Self>> = |a, b| Arc::new(vec![a, b]);
    deque: VecDeque<Self> = |a, b| [a, b].into();
    result: Vec<Result<Self, Box<Self>>> = |a, b| vec![Ok(a), Err(Box::new(b))];
    twelve: Box<(Self, u8, u8, u8, u8, u8, u8, u8, u8, u8, u8, Self)> = |a, b| Box::new((a, 1, 2, 3, 4, 5, 6, 7, 8, 9, 0, b));
    btree_map: BTreeMap<String, Self> = |a, b| [("a".into(), a), ("b".into(), b)].into();
    hash_map: HashMap<String, Self> = |a, b| [("a".into(), a), ("b".into(), b)].into();
    derived_container: Box<Both<Self, Option<Self>>> = |a, b| Box::new(Both(a, Some(b)));
    foreign_container: Ring<Self> = |a, b| Ring(vec![a, b]);
    #[cfg(feature = "smallvec")]
    small_vec: smallvec::SmallVec<[Box<Self>; 1]> = |a, b| vec![Box::new(a), Box::new(b)].into();
    #[cfg(feature = "indexmap")]
    index_map: indexmap::IndexMap<u8, Self> = |a, b| [(2, a), (1, b)].into();
}

#[derive(Regular, Clone, Debug, PartialEq)]
enum Record<A> {
    #[regular(var)]
    Var(u8),
    Leaf(A),
    Fields(#[regular(shape = "HashMap<u8, Self>")] Dictionary<Self>),
}

#[test]
fn hash_maps_are_paired_by_key() {
    let record = |f: fn(u8) -> Record<u32>| Record::Fields((0..100).map(|key| (key, f(key))).collect());
    let (numbers, variables) = (record(|key| Record::Leaf(key.into())), record(Record::Var));
    assert!(numbers.pequal(&record(|key| Record::Leaf(key.into()))));
    assert!(numbers.clone().pzip(record(|key| Record::Leaf(key.into()))).unwrap().flatten().all(|(a, b)| a == b));
    let (shape, contents) = numbers.clone().separate();
    assert_eq!(shape.combine(contents).unwrap(), numbers);

    // Both records are stored before they meet, each in an order of its own.
    let mut unifier = polytypic::Unifier::new();
    for (a, b) in
        [(&Record::Var(200), &numbers), (&Record::Var(201), &variables), (&Record::Var(200), &Record::Var(201))]
    {
        unifier.unify(a, b).unwrap();
    }
    assert!((0..100).all(|key| unifier.resolve(&Record::Var(key)) == Record::Leaf(key.into())));
    assert_eq!(unifier.resolve(&Record::Var(201)), numbers);

    let other_keys = Record::Fields((1..101).map(|key| (key, Record::Leaf(0))).collect());
    assert!(unify(&variables, &other_keys).is_err());
}

#[test]
fn sets_and_keys_hold_children() {
    #[derive(Regular, Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
    enum Value {
        Int(u8),
        Set(BTreeSet<Value>),
        Map(BTreeMap<Value, Value>),
    }
    use Value::{Int, Map, Set};
    let mut value = Map([(Int(1), Set([Int(2), Int(3)].into()))].into());
    let sum = value.cata_ref(|layer| match layer {
        ValueRefF::Int(n) => *n,
        ValueRefF::Set(items) => items.iter().sum(),
        ValueRefF::Map(entries) => entries.iter().map(|(key, value)| key * 10 + value).sum(),
    });
    assert_eq!((sum, value.size()), (15, 5));
    assert_eq!(value.clone().cata(Value::inn), value);
    value.transform(|node| {
        if let Int(n) = node {
            *n = 9 - *n;
        }
    });
    assert_eq!(value, Map([(Int(8), Set([Int(6), Int(7)].into()))].into()));
    assert_eq!(value.try_transform(|node| if *node == Int(7) { Err(()) } else { Ok(()) }), Err(()));
    assert_eq!(value.size(), 5, "an error loses no entry");
}

#[test]
fn sets_and_keys_hold_parameters() {
    #[derive(Regular, Debug, PartialEq)]
    struct Index<A: Eq + std::hash::Hash>(BTreeSet<A>, HashSet<A>, BTreeMap<A, Vec<A>>);
    let index = Index([1, 2].into(), [3].into(), [(4, vec![5])].into());
    assert!(index.flatten().eq(&[1, 2, 3, 4, 5]));
    assert_eq!(index.pmap(|n| -n), Index([-2, -1].into(), [-3].into(), [(-4, vec![-5])].into()));
}

#[test]
fn cows_and_references() {
    #[derive(Regular, Debug, PartialEq)]
    struct Row<'a, A: Clone>(Cow<'a, [A]>, Cow<'a, A>);
    let (cells, last) = ([1, 2], 3);
    let mut row = Row(Cow::Borrowed(&cells), Cow::Borrowed(&last));
    assert_eq!(row.pmap_ref(|n| n > &1), Row(vec![false, true].into(), Cow::Owned(true)));
    row.pmap_mut(|n| *n += 1);
    assert!(row.flatten().eq(&[2, 3, 4]) && cells == [1, 2]);

    #[derive(Regular)]
    struct Lent<'a, A>(&'a A, &'a [A]);
    assert!(Lent(&last, &cells).flatten().eq(&[3, 1, 2]));

    #[derive(Regular)]
    struct Builtin(&'static [&'static str], Vec<Builtin>);
    let mut builtin = Builtin(&["x"], vec![Builtin(&[], vec![])]);
    builtin.transform(|node| node.0 = &["y", "z"]);
    let mut names = Vec::new();
    builtin.walk(|name: &&str| names.push(*name));
    assert_eq!(names, ["y", "z", "y", "z"]);
}

#[test]
fn only_what_holds_a_target_is_unshared() {
    #[derive(Regular, Clone)]
    struct Schema(Vec<Column>);
    #[derive(Regular, Clone)]
    struct Column(String);
    #[derive(Regular, Clone)]
    struct Plan(u32, Arc<Schema>, Option<Arc<Plan>>);
    let schema = Arc::new(Schema(vec![Column("id".into())]));
    let input = Arc::new(Plan(1, schema.clone(), None));
    let mut plan = Plan(2, schema.clone(), Some(input.clone()));
    plan.transform(|node| node.0 += 10);
    assert_eq!((plan.2.as_ref().unwrap().0, input.0), (11, 1));
    assert!(plan.subterms().all(|node| Arc::ptr_eq(&node.1, &schema)));
}
