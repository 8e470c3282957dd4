//! Which values in a node are its children.

use std::{
    borrow::Cow,
    collections::{BTreeSet, HashMap},
    ops::Deref,
    rc::Rc,
};

use polytypic::{Regular, Walk, store::Store};

#[derive(Walk, Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Ref(u8);

#[derive(Regular, Clone, Debug, PartialEq)]
struct Spanned<T>(u16, T);

#[derive(Walk, Clone, Debug, PartialEq)]
#[regular(id(Ref))]
enum Item {
    Leaf,
    Everywhere(Option<Spanned<Ref>>, HashMap<u8, Ref>, BTreeSet<Ref>, Rc<Vec<u8>>, Box<Item>),
    Hidden(#[regular(opaque)] Ref, #[regular(ignore)] Ref, Ref),
}

/// It makes each node on demand.
struct Items(Vec<Item>);

impl Store<Item> for Items {
    fn node(&self, id: Ref) -> impl Deref<Target = Item> {
        Cow::Owned(self.0[usize::from(id.0)].clone())
    }

    fn add(&mut self, node: Item) -> Ref {
        self.0.push(node);
        Ref(self.0.len() as u8 - 1)
    }
}

#[test]
fn ids_are_found_anywhere_but_in_marked_fields() {
    let (mut items, bytes) = (Items(vec![Item::Leaf; 8]), Rc::new(vec![1]));
    let item = |[a, b, c, d]: [Ref; 4]| {
        let nested = Box::new(Item::Hidden(Ref(0), Ref(0), d));
        Item::Everywhere(Some(Spanned(0, a)), [(0, b)].into(), [c].into(), bytes.clone(), nested)
    };
    let id = items.add(item([0, 1, 2, 3].map(Ref)));
    assert!(items.children(id).eq([0, 1, 2, 3].map(Ref)));
    let new = items.rewritten(id, |_, Ref(n)| (n < 4).then_some(Ref(n + 4))).unwrap().unwrap();
    assert_eq!(*items.node(new), item([4, 5, 6, 7].map(Ref)));
    assert_eq!(Rc::strong_count(&bytes), 3, "a pointer with no id behind it is kept");
}

#[derive(Walk, Debug, PartialEq)]
#[regular(id(I))]
enum Generic<Name, I> {
    Leaf(Name),
    Many(Vec<Spanned<I>>),
}

impl<'src> Store<Generic<&'src str, usize>> for Vec<Generic<&'src str, usize>> {
    fn node(&self, id: usize) -> impl Deref<Target = Generic<&'src str, usize>> {
        &self[id]
    }

    fn add(&mut self, node: Generic<&'src str, usize>) -> usize {
        self.push(node);
        self.len() - 1
    }
}

#[test]
fn an_id_may_be_a_parameter() {
    let source = String::from("xy");
    let mut store = vec![Generic::Leaf(&source[..1]), Generic::Leaf(&source[1..]), Generic::Many(vec![Spanned(7, 0)])];
    assert_eq!(store.rewritten(2, |_, id| (id == 0).then_some(1)), Ok(Some(3)));
    assert_eq!((&store[3], store.equal(2, 3)), (&Generic::Many(vec![Spanned(7, 1)]), Ok(false)));
}

/// A store for any node whose ids are `u32`s. Like an interner, it can be added to while it is in use.
struct Shared<N>(std::cell::RefCell<Vec<N>>);

impl<N: polytypic::store::Node<Id = u32>> Store<N> for &Shared<N> {
    fn node(&self, id: u32) -> impl Deref<Target = N> {
        std::cell::Ref::map(self.0.borrow(), |nodes| &nodes[id as usize])
    }

    fn add(&mut self, node: N) -> u32 {
        self.0.borrow_mut().push(node);
        self.0.borrow().len() as u32 - 1
    }
}

type Index = u32;

#[test]
fn numbers_that_a_type_lists_as_opaque_are_not_ids() {
    #[derive(Walk, Debug, PartialEq)]
    #[regular(id(Index), opaque(u32))]
    enum Sized {
        #[regular(var)]
        Var(char),
        Array(Index, u32),
    }

    let store = &Shared(vec![Sized::Var('a'), Sized::Array(0, 0)].into());
    let new = { store }.substitute(1, |_| Some({ store }.add(Sized::Var('b')))).unwrap();
    assert_eq!(*store.node(new), Sized::Array(2, 0));
}

#[test]
fn a_node_that_borrows_has_its_other_types_walked() {
    #[derive(Walk, Debug, PartialEq)]
    #[regular(id(Index))]
    struct Pair(Index, Index);

    #[derive(Walk, Debug, PartialEq)]
    #[regular(id(Index))]
    enum Call<'src> {
        None,
        Some(&'src str, self::Index, Option<Spanned<Pair>>, Ref),
    }

    let call = |[a, b, c]: [Index; 3]| Call::Some("f", a, Some(Spanned(0, Pair(b, c))), Ref(0));
    let mut store = &Shared(vec![Call::None, Call::None, call([0, 1, 0])].into());
    assert!(store.children(2).eq([0, 1, 0]));
    let new = store.rewritten(2, |_, id| (id < 2).then(|| 1 - id)).unwrap().unwrap();
    assert_eq!((&*store.node(new), store.equal(2, new)), (&call([1, 0, 1]), Ok(true)));
}

#[test]
fn an_id_may_be_an_associated_type() {
    trait Interner {
        type Ty: Copy + Eq + std::hash::Hash;
    }

    impl Interner for () {
        type Ty = u32;
    }

    #[derive(Walk)]
    #[regular(id(I::Ty))]
    struct Signature<I: Interner>(Vec<I::Ty>);

    #[derive(Walk)]
    #[regular(id(I::Ty))]
    struct Function<I: Interner>(Signature<I>, I::Ty);

    let store = &Shared(vec![Function::<()>(Signature(vec![1, 2]), 3)].into());
    assert!(store.children(0).eq([1, 2, 3]));
}

#[test]
fn what_a_node_shares_is_not_unfolded() {
    #[derive(Walk)]
    enum Kind {
        Star,
        Arrow(Rc<Kind>, Rc<Kind>),
    }

    #[derive(Walk)]
    #[regular(id(Index))]
    enum Arguments {
        None,
        More(Rc<Arguments>, Rc<Kind>, Index),
    }

    let kind = (0..200).fold(Rc::new(Kind::Star), |half, _| Rc::new(Kind::Arrow(half.clone(), half)));
    let list = (0..300).fold(Arguments::None, |rest, _| Arguments::More(Rc::new(rest), kind.clone(), 0));
    let mut store = &Shared(vec![Arguments::None, Arguments::None, list].into());
    let new = store.rewritten(2, |_, id| (id == 0).then_some(1)).unwrap().unwrap();
    assert!(store.children(new).eq([1; 300]) && store.equal(new, 2) == Ok(true));
    assert_eq!(Rc::strong_count(&kind), 601);
}
