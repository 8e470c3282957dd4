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
struct Spanned<T>(u32, T);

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
