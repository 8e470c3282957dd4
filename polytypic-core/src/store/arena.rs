//! A hash-consing arena for the layers of a tree.

use alloc::vec::Vec;
use core::{
    cmp::Ordering,
    convert::Infallible,
    fmt::{self, Debug},
    hash::{Hash, Hasher},
    marker::PhantomData,
    ops::{Deref, Index},
};

use hashbrown::HashTable;

use super::{Node, Store, each_id};
use crate::{
    base::{guard, hold, infallible, widen},
    shape::{
        Auto, Call, Context, Equals, Fingerprint, Hashes, Here, LeafTraits, MapRef, Opaque, Orders, Plain, Prints,
        Probe, Standard, Step, Surveyed, Walk, Whole, copy, free, free_all, identical, needs,
    },
    traverse::{Built, CataShared, Children, Layering, Made, Regular, Uses},
};

/// A type whose terms can be kept in an [`Arena`], which has an example. `#[regular(arena)]` implements this.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be kept in an `Arena`",
    note = "add `#[regular(arena)]` beside its `#[derive(Regular)]`"
)]
pub trait Intern: Regular<Layer<Id<Self>>: Node<Id = Id<Self>>> {
    /// A layer with copies of the payload, and the context's result for each child.
    #[doc(hidden)]
    fn __copy_layer<'a, Cx: Step<Here, &'a Self, Out = Id<Self>>>(
        &'a self,
        cx: &mut Cx,
    ) -> Result<Self::Layer<Cx::Out>, Cx::Error>;
}

/// From a derived type to a layer that has copies of its payload. `L` lists the code for each sort in the layer.
pub struct Copied<L>(PhantomData<L>);

/// The code `C` of a hash table that a layer lists. Equal tables must have their entries in one order.
pub struct Canonical<C>(PhantomData<C>);

impl<'a, X, Entry: Walk, C: MapRef<'a, X, Cx, Out = Vec<Entry>>, Cx: Context> MapRef<'a, X, Cx> for Canonical<C> {
    type Out = Vec<Entry>;
    type Code = C::Code;

    fn map_ref(table: &'a X, cx: &mut Cx) -> Result<Vec<Entry>, Cx::Error> {
        let mut entries = C::map_ref(table, cx)?;
        entries.sort_by_cached_key(Fingerprint::whole::<Auto, Entry>);
        Ok(entries)
    }
}

/// A [`Store`] that has each distinct subterm of some trees once, so that equal terms have equal ids.
///
/// Its nodes are the type's layers, with ids for children. Two are one node if they are `pequal` and their floats, outside
/// leaves, have the same bits. Of those that differ only in `ignore` fields, the first is kept. Nothing is ever removed.
///
/// ```
/// use polytypic::{prelude::*, store::{Arena, Store}};
///
/// #[derive(Regular, Debug, PartialEq)]
/// #[regular(arena)]
/// enum Expr { Lit(f64), Add(Box<Expr>, Box<Expr>) }
///
/// let sum = Expr::Add(Box::new(Expr::Lit(0.5)), Box::new(Expr::Lit(0.5)));
/// let mut arena = Arena::new();
/// let id = arena.intern(&sum);
/// assert_eq!(arena.len(), 2);
///
/// let half = arena.add(ExprF::Lit(0.5));
/// assert_eq!(arena.add(ExprF::Add(half, half)), id);
/// assert!(matches!(arena[half], ExprF::Lit(0.5)));
/// assert_eq!(arena.tree(id), sum);
/// ```
///
/// # Panics
///
/// As a slice does for an index, it may panic if it is given an id of another arena. It holds at most `u32::MAX` nodes.
pub struct Arena<T: Intern> {
    /// Children come before their parents, so there are no cycles.
    nodes: Vec<Interned<T>>,
    /// Each node's id, with its hash.
    ids: HashTable<(u32, Id<T>)>,
}

type Interned<T> = <T as Regular>::Layer<Id<T>>;

/// A term in an [`Arena`], which has an example. A child's id is less than its parent's.
pub struct Id<T>(u32, PhantomData<fn() -> T>);

impl<T> Id<T> {
    /// How many nodes the arena had before this one, for a table of your own beside it.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl<T: Intern> Arena<T> {
    /// An arena with no nodes.
    pub fn new() -> Self {
        Self { nodes: Vec::new(), ids: HashTable::new() }
    }

    /// The number of nodes.
    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.nodes.is_empty()
    }

    /// The id of a tree, whose new subterms are added. One that is shared is read once.
    pub fn intern(&mut self, tree: &T) -> Id<T> {
        infallible(CataShared::<CopiedPayload, _, _, _>::new(|node| Ok(self.add(node))).step(tree))
    }

    /// The tree that an id stands for.
    ///
    /// With `Rc` or `Arc` children it takes linear memory. With `Box` children it can be exponentially larger.
    pub fn tree(&self, id: Id<T>) -> T
    where
        T: Children,
    {
        let (mut uses, mut pending) = (Uses::new(), alloc::vec![id]);
        while let Some(id) = pending.pop() {
            if uses.note(id) {
                super::node::push_ids(&self[id], &mut pending);
            }
        }
        self.build(id, &mut uses)
    }

    fn build(&self, id: Id<T>, uses: &mut Uses<Id<T>, T>) -> T
    where
        T: Children,
    {
        guard!(self.build(id, uses));
        let made = uses.take(&id).unwrap_or_else(|again| {
            let children = &mut Call::<_, Infallible, Built>::new(|child| Ok(self.build(child, uses)));
            let tree = Made::own(infallible(T::__embed::<_, Plain, _>(copy::<Whole<Auto>, _>(&self[id]), children)));
            if again { uses.keep(id, tree) } else { tree }
        });
        made.into_part().own()
    }
}

impl<T: Intern> Store<Interned<T>> for Arena<T> {
    #[inline]
    fn node(&self, id: Id<T>) -> impl Deref<Target = Interned<T>> {
        &self[id]
    }

    fn add(&mut self, node: Interned<T>) -> Id<T> {
        let node = hold(node, free::<Auto, _>);
        let hash = Fingerprint::whole::<Auto, _>(node.get()) as u32;
        let is_it = |&(known, id): &(u32, Id<T>)| known == hash && identical::<Auto, _>(&self[id], node.get());
        if let Some(&(_, id)) = self.ids.find(widen(hash), is_it) {
            return id;
        }
        let id = Id(self.len().try_into().expect("the arena is full"), PhantomData);
        let is_ours = each_id(node.get(), |child| if child < id { Ok(()) } else { Err(()) }).is_ok();
        assert!(is_ours, "this node has an id of another arena");
        self.nodes.push(node.take());
        self.ids.insert_unique(widen(hash), (hash, id), |&(hash, _)| widen(hash));
        id
    }
}

/// The layer has a copy of the term's payload, and so can be a node.
struct CopiedPayload;

impl<'a, T: Intern + 'a> Layering<'a, T, Id<T>> for CopiedPayload {
    type Layer = Interned<T>;

    #[inline]
    fn layer<Cx: Step<Here, &'a T, Out = Id<T>>>(tree: &'a T, cx: &mut Cx) -> Result<Interned<T>, Cx::Error> {
        tree.__copy_layer(cx)
    }
}

impl<T: Intern> Index<Id<T>> for Arena<T> {
    type Output = T::Layer<Id<T>>;

    #[inline]
    fn index(&self, id: Id<T>) -> &Self::Output {
        &self.nodes[id.index()]
    }
}

impl<T: Intern> Default for Arena<T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<T: Intern> Clone for Arena<T> {
    fn clone(&self) -> Self {
        let mut arena = Self { nodes: Vec::with_capacity(self.len()), ids: self.ids.clone() };
        arena.nodes.extend(self.nodes.iter().map(copy::<Whole<Auto>, _>));
        arena
    }
}

/// A payload may be deep.
impl<T: Intern> Drop for Arena<T> {
    fn drop(&mut self) {
        free_all::<Whole<Auto>, _>(core::mem::take(&mut self.nodes));
    }
}

impl<T: Intern> Debug for Arena<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Arena").field("len", &self.len()).finish_non_exhaustive()
    }
}

// Derives would ask the same of `T`.
impl<T> Clone for Id<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Id<T> {}

impl<T> PartialEq for Id<T> {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

impl<T> Eq for Id<T> {}

impl<T> PartialOrd for Id<T> {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<T> Ord for Id<T> {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        self.0.cmp(&other.0)
    }
}

impl<T> Hash for Id<T> {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u32(self.0);
    }
}

impl<T> Debug for Id<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "#{}", self.0)
    }
}

impl<T> Walk for Id<T> {
    type View = Opaque<Standard>;
}

impl<T> LeafTraits<Id<T>> for Standard {
    type Blame = Surveyed;

    const HAS: u8 = needs::EQ | needs::CLONE | needs::DEBUG | needs::ORDER;
    const EQ: Option<Equals<Id<T>>> = Probe::<Id<T>>::EQ;
    const CLONE: Option<fn(&Id<T>) -> Id<T>> = Probe::<Id<T>>::CLONE;
    const DEBUG: Option<Prints<Id<T>>> = Probe::<Id<T>>::DEBUG;
    const HASH: Option<Hashes<Id<T>>> = Probe::<Id<T>>::HASH;
    const ORDER: Option<Orders<Id<T>>> = Probe::<Id<T>>::ORDER;
}
