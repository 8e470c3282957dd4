//! The kinds of store. Each stands for plain [`Term`]s, by translations that are written by hand.

use std::{
    cell::{Ref, RefCell},
    collections::HashMap,
    fmt::Debug,
    hash::{Hash, Hasher},
    marker::PhantomData,
    ops::Deref,
    rc::Rc,
};

use polytypic::{
    Regular, Unify, Walk,
    store::{Arena, Id, Node, Store},
};

use crate::support::Term;

pub trait Kind: Store<Self::Node> + Default {
    type Id: Copy + Eq + Hash + Debug;
    type Node: Node<Id = Self::Id> + Unify<Var = u32>;

    fn app(&self, name: &str, args: Vec<Self::Id>) -> Self::Node;
    /// The name and arguments of a node that is no variable.
    fn top(node: &Self::Node) -> (String, Vec<Self::Id>);

    fn call(&mut self, name: &str, args: Vec<Self::Id>) -> Self::Id {
        self.add(self.app(name, args))
    }

    fn var(&mut self, var: u32) -> Self::Id {
        self.add(Self::Node::from_var(var))
    }

    /// Equal subterms of one term have one id, whether or not the store interns.
    fn of(&mut self, term: &Term) -> Self::Id {
        fn build<'t, K: Kind>(store: &mut K, term: &'t Term, known: &mut HashMap<&'t Term, K::Id>) -> K::Id {
            let id = known.get(term).copied().unwrap_or_else(|| match term {
                Term::Var(var) => store.var(*var),
                Term::App(name, args) => {
                    let args = args.iter().map(|arg| build(store, arg, known)).collect();
                    store.call(name, args)
                }
            });
            *known.entry(term).or_insert(id)
        }
        build(self, term, &mut HashMap::new())
    }

    fn plain(&self, id: Self::Id) -> Term {
        let node = self.node(id);
        node.as_var().copied().map(Term::Var).unwrap_or_else(|| {
            let (name, args) = Self::top(&node);
            Term::App(name, args.into_iter().map(|arg| self.plain(arg)).collect())
        })
    }
}

/// Another crate's arena, and ids inside a helper type.
pub type LaArena = la_arena::Arena<Ty>;
pub type TyId = la_arena::Idx<Ty>;

#[derive(Walk, Debug, PartialEq)]
#[regular(id(TyId))]
pub enum Ty {
    #[regular(var)]
    Var(u32),
    Two(String, TyId, TyId),
    Other(Rc<Call>),
}

#[derive(Walk, Debug, PartialEq)]
#[regular(opaque(TyId))]
pub struct Call(String, Vec<TyId>);

impl Store<Ty> for LaArena {
    fn node(&self, id: TyId) -> impl Deref<Target = Ty> {
        &self[id]
    }

    fn add(&mut self, node: Ty) -> TyId {
        self.alloc(node)
    }
}

impl Kind for LaArena {
    type Id = TyId;
    type Node = Ty;

    fn app(&self, name: &str, args: Vec<TyId>) -> Ty {
        if let [a, b] = args[..] { Ty::Two(name.into(), a, b) } else { Ty::Other(Rc::new(Call(name.into(), args))) }
    }

    fn top(node: &Ty) -> (String, Vec<TyId>) {
        match node {
            Ty::Two(name, a, b) => (name.clone(), vec![*a, *b]),
            Ty::Other(call) => (call.0.clone(), call.1.clone()),
            Ty::Var(_) => unreachable!(),
        }
    }
}

/// A vector, whose ids are plain numbers, as the variables are.
pub type Numbered = Vec<Cell>;

#[derive(Regular, Debug, PartialEq)]
#[regular(id(u32))]
pub enum Cell {
    #[regular(var)]
    Var(u32),
    App(#[regular(opaque)] u32, Vec<u32>),
}

impl Store<Cell> for Numbered {
    fn node(&self, id: u32) -> impl Deref<Target = Cell> {
        &self[id as usize]
    }

    fn add(&mut self, node: Cell) -> u32 {
        self.push(node);
        self.len() as u32 - 1
    }
}

impl Kind for Numbered {
    type Id = u32;
    type Node = Cell;

    fn app(&self, name: &str, args: Vec<u32>) -> Cell {
        Cell::App(name.bytes().rfold(0, |code, byte| code << 8 | u32::from(byte)), args)
    }

    fn top(node: &Cell) -> (String, Vec<u32>) {
        let Cell::App(name, args) = node else { unreachable!() };
        (name.to_le_bytes().into_iter().take_while(|&byte| byte > 0).map(char::from).collect(), args.clone())
    }
}

/// An interner that adds through `&self`. It panics if a node is still borrowed then.
#[derive(Default)]
pub struct Interner(RefCell<(Vec<Interned>, HashMap<Interned, Symbol>)>);

#[derive(Walk, Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Symbol(usize);

#[derive(Walk, Clone, Debug, PartialEq, Eq, Hash)]
#[regular(id(Symbol))]
pub enum Interned {
    #[regular(var)]
    Var(u32),
    App(String, Rc<[Symbol]>),
}

impl Interner {
    fn intern(&self, node: Interned) -> Symbol {
        let (nodes, ids) = &mut *self.0.borrow_mut();
        *ids.entry(node).or_insert_with_key(|node| (Symbol(nodes.len()), nodes.push(node.clone())).0)
    }
}

impl Store<Interned> for Interner {
    fn node(&self, id: Symbol) -> impl Deref<Target = Interned> {
        Ref::map(self.0.borrow(), |(nodes, _)| &nodes[id.0])
    }

    fn add(&mut self, node: Interned) -> Symbol {
        self.intern(node)
    }
}

impl Kind for Interner {
    type Id = Symbol;
    type Node = Interned;

    fn app(&self, name: &str, args: Vec<Symbol>) -> Interned {
        Interned::App(name.into(), args.into())
    }

    fn top(node: &Interned) -> (String, Vec<Symbol>) {
        let Interned::App(name, args) = node else { unreachable!() };
        (name.clone(), args.to_vec())
    }
}

/// A context that hands out references, for nodes and for lists.
#[derive(Default)]
pub struct Tcx<'tcx>(PhantomData<&'tcx ()>);

#[derive(Clone, Copy)]
pub struct Lent<'tcx>(&'tcx LentKind<'tcx>);

impl PartialEq for Lent<'_> {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.0, other.0)
    }
}

impl Eq for Lent<'_> {}

impl Hash for Lent<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        std::ptr::hash(self.0, state);
    }
}

impl Debug for Lent<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{:p}", self.0)
    }
}

#[derive(Walk, Debug)]
#[regular(id(Lent<'tcx>))]
pub enum LentKind<'tcx> {
    #[regular(var)]
    Var(u32),
    One(&'tcx str, Lent<'tcx>),
    Other(Signature<'tcx>),
}

#[derive(Walk, Debug)]
#[regular(id(Lent<'tcx>))]
pub struct Signature<'tcx>(&'tcx str, &'tcx [Lent<'tcx>]);

impl<'tcx> Store<LentKind<'tcx>> for Tcx<'tcx> {
    fn node(&self, id: Lent<'tcx>) -> impl Deref<Target = LentKind<'tcx>> {
        id.0
    }

    fn add(&mut self, node: LentKind<'tcx>) -> Lent<'tcx> {
        Lent(Box::leak(Box::new(node)))
    }

    fn add_slice<'a>(&self, ids: &[Lent<'tcx>]) -> &'a [Lent<'tcx>]
    where
        Lent<'tcx>: 'a,
    {
        ids.to_vec().leak()
    }
}

impl<'tcx> Kind for Tcx<'tcx> {
    type Id = Lent<'tcx>;
    type Node = LentKind<'tcx>;

    fn app(&self, name: &str, args: Vec<Lent<'tcx>>) -> LentKind<'tcx> {
        let name = name.to_owned().leak();
        if let [only] = args[..] { LentKind::One(name, only) } else { LentKind::Other(Signature(name, args.leak())) }
    }

    fn top(node: &LentKind<'tcx>) -> (String, Vec<Lent<'tcx>>) {
        match *node {
            LentKind::One(name, only) => (name.into(), vec![only]),
            LentKind::Other(Signature(name, args)) => (name.into(), args.to_vec()),
            LentKind::Var(_) => unreachable!(),
        }
    }
}

/// The arena that ships.
pub type Shipped = Arena<Tree>;

#[derive(Regular, Debug, PartialEq)]
#[regular(arena)]
pub enum Tree {
    #[regular(var)]
    Var(u32),
    App(String, Vec<Tree>),
}

impl Kind for Shipped {
    type Id = Id<Tree>;
    type Node = TreeF<Id<Tree>>;

    fn app(&self, name: &str, args: Vec<Id<Tree>>) -> Self::Node {
        TreeF::App(name.into(), args)
    }

    fn top(node: &Self::Node) -> (String, Vec<Id<Tree>>) {
        let TreeF::App(name, args) = node else { unreachable!() };
        (name.clone(), args.clone())
    }
}
