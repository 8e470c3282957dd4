//! What is known of each variable, as a union-find.
//!
//! Union is by rank, without path compression, so that a look-up changes nothing and costs `log n`.

use alloc::vec::Vec;
use core::{
    any::TypeId,
    sync::atomic::{AtomicBool, Ordering::Relaxed},
};

use super::{
    agenda::ListId,
    ground::Groundness,
    occurs::Reach,
    roll::{Roll, VarId},
    stock::TermId,
    terms::Handle,
};
use crate::{
    base::{UndoMark, Undoable},
    shape::Walk,
    traverse::{Part, PartRef},
    unify::{Fresh, NONE, Unify, id, unseen, unseen_var},
};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Status {
    Free,
    Rigid,
    Bound,
    /// To a term that is worth looking for a later binding `within`.
    BoundToLarge,
}

impl Status {
    pub(super) fn is_bound(self) -> bool {
        matches!(self, Self::Bound | Self::BoundToLarge)
    }
}

/// A variable's place in the union-find. All but `parent` means something only at a root.
#[derive(Clone, Copy)]
pub(super) struct Variable {
    pub(super) parent: VarId,
    pub(super) status: Status,
    /// What it is bound to, or else the variable that stands for the class. A class of one needs neither.
    pub(super) term: TermId,
    /// An index in `Variables::data`.
    pub(super) data: u32,
    /// The deferred pairs that mention it.
    pub(super) waiting: ListId,
    pub(super) reach: Reach,
    pub(super) rank: u8,
    /// For `occurs`, which explains it.
    pub(super) sunk: u8,
}

/// Makes the next unseen variable of one sort.
pub(super) type Mint<T> = fn(&mut u32, &Roll<T>) -> Part<T>;

/// The variables of a [`Solver`](super::Solver). It and a [`Relation`](super::Relation) both have these methods.
///
/// A variable that the solver did not make has no data, and is at the outermost level. So is one that was made
/// since a snapshot that has been rolled back.
///
#[doc = example!(Type)]
/// struct Origins;
///
/// impl Theory<Type> for Origins {
///     type Data = &'static str;
///     type Mode = ();
///     type Error = std::convert::Infallible;
/// }
///
/// let mut solver = Solver::with_theory(Origins);
/// let (a, b, rigid) = (solver.fresh(), solver.fresh_with("argument"), solver.rigid(None));
/// solver.unify(&a, &b).unwrap();
/// assert_eq!(solver.data(&a), Some(&"argument"));
/// assert!(solver.is_free(&a) && !solver.is_free(&rigid));
/// assert!(solver.unify(&rigid, &Type::Int).is_err());
/// ```
pub struct Variables<T: Unify, Data> {
    pub(super) roll: Roll<T>,
    pub(super) classes: Undoable<Variable>,
    /// It only grows, so that going back is cutting it short.
    pub(super) data: Vec<Data>,
    /// Set by each look at any data. It is atomic only so that the solver stays `Sync`.
    pub(super) is_data_read: AtomicBool,
    /// By root, as far as `generalize` has needed to know. Calls do not change it, so only snapshots mark it.
    pub(super) groundness: Undoable<Groundness>,
    /// The present level, and the latest that a variable has been made at. See `levels`.
    pub(super) level: u32,
    pub(super) last_level: u32,
    pub(super) last_order: i32,
    /// The index of the next new variable.
    pub(super) supply: u32,
    /// For `T` and the other sorts, once a variable of theirs has been made.
    own_mint: Option<Mint<T>>,
    mints: Vec<(Option<TypeId>, Mint<T>)>,
}

#[derive(Clone, Copy)]
pub(super) struct VariablesMark {
    pub(super) classes: UndoMark,
    data: usize,
    pub(super) level: u32,
    last_level: u32,
    last_order: i32,
}

impl<T: Unify, Data> Variables<T, Data> {
    /// A variable that the solver has neither seen nor made, at the present level.
    ///
    /// The indices count up from 0, so get all variables here, or number your own elsewhere.
    #[inline]
    pub fn fresh(&mut self) -> T
    where
        T::Var: Fresh,
    {
        self.make_term(Status::Free, None)
    }

    /// A [`fresh`](Self::fresh) variable that carries `data`.
    pub fn fresh_with(&mut self, data: Data) -> T
    where
        T::Var: Fresh,
    {
        self.make_term(Status::Free, Some(data))
    }

    /// A new variable of the sort `S`.
    ///
    #[doc = example!(Type)]
    /// #[derive(Regular, Debug, PartialEq)]
    /// enum Row { #[regular(var)] Rest(u32), Field(Type, Box<Row>) }
    ///
    /// let mut solver = Solver::<Type>::new();
    /// let (free, rigid): (Row, Row) = (solver.fresh_in(Some(())), solver.rigid_in(None));
    /// assert_eq!((solver.data_in(&free), solver.is_free_in(&free)), (Some(&()), true));
    /// assert_eq!((solver.data_in(&rigid), solver.is_free_in(&rigid)), (None, false));
    /// ```
    pub fn fresh_in<S: Unify<Var: Fresh> + Walk + 'static>(&mut self, data: Option<Data>) -> S
    where
        T: Walk + 'static,
    {
        self.make(mint_other::<T, S>, Status::Free, data).downcast()
    }

    /// A new variable that cannot be bound: it stands for some type that is not known here, as a type parameter
    /// does. No variable of a level around the present one, or of an earlier level, can be bound to a term that
    /// contains it. So to check that it is not in a result, unify that with a variable made after leaving the level.
    pub fn rigid(&mut self, data: Option<Data>) -> T
    where
        T::Var: Fresh,
    {
        self.make_term(Status::Rigid, data)
    }

    /// [`rigid`](Self::rigid) for another sort. [`fresh_in`](Self::fresh_in) has an example.
    pub fn rigid_in<S: Unify<Var: Fresh> + Walk + 'static>(&mut self, data: Option<Data>) -> S
    where
        T: Walk + 'static,
    {
        self.make(mint_other::<T, S>, Status::Rigid, data).downcast()
    }

    /// The data of `term`, if it is a free or rigid variable that has any.
    pub fn data(&self, term: &T) -> Option<&Data> {
        self.data_of(self.root_of(PartRef::Term(term))?)
    }

    /// [`data`](Self::data) for another sort. [`fresh_in`](Self::fresh_in) has an example.
    pub fn data_in<S: Walk + 'static>(&self, term: &S) -> Option<&Data>
    where
        T: Walk + 'static,
    {
        self.data_of(self.root_of(PartRef::new(term))?)
    }

    /// Whether `term` is a variable that can still be bound.
    pub fn is_free(&self, term: &T) -> bool {
        self.can_bind(PartRef::Term(term))
    }

    /// [`is_free`](Self::is_free) for another sort. [`fresh_in`](Self::fresh_in) has an example.
    pub fn is_free_in<S: Walk + 'static>(&self, term: &S) -> bool
    where
        T: Walk + 'static,
    {
        self.can_bind(PartRef::new(term))
    }

    fn can_bind(&self, term: PartRef<'_, T>) -> bool {
        term.is_var() && self.root_of(term).is_none_or(|root| self.class(root).status == Status::Free)
    }

    pub(super) fn new() -> Self {
        Self {
            roll: Roll::new(),
            classes: Undoable::new(),
            data: Vec::new(),
            is_data_read: AtomicBool::new(false),
            groundness: Undoable::new(),
            level: 0,
            last_level: 0,
            last_order: 0,
            supply: 0,
            own_mint: None,
            mints: Vec::new(),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn make_term(&mut self, status: Status, data: Option<Data>) -> T
    where
        T::Var: Fresh,
    {
        self.own_mint = Some(mint_term);
        let var = unseen_var::<T>(&mut self.supply, 1, |var| self.roll.find(PartRef::Term(var)).is_some());
        self.add(PartRef::Term(&T::from_var(var.clone())), status, self.level, data);
        T::from_var(var)
    }

    pub(super) fn make(&mut self, mint: Mint<T>, status: Status, data: Option<Data>) -> Part<T> {
        let var = mint(&mut self.supply, &self.roll);
        if self.mint(var.as_ref()).is_none() {
            self.mints.push((var.as_ref().sort(), mint));
        }
        self.add(var.as_ref(), status, self.level, data);
        var
    }

    /// How to make more variables of this one's sort.
    pub(super) fn mint(&self, var: PartRef<'_, T>) -> Option<Mint<T>> {
        let listed = || self.mints.iter().find(|(sort, _)| *sort == var.sort()).map(|&(_, mint)| mint);
        var.own().and(self.own_mint).or_else(listed)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn add(&mut self, var: PartRef<'_, T>, status: Status, level: u32, data: Option<Data>) -> VarId {
        self.last_level = self.last_level.max(level);
        let data = data.map_or(NONE, |data| self.add_data(data));
        let (parent, reach) = (self.roll.add(var), Reach::of_new(status, level));
        self.classes.push(Variable { parent, status, term: NONE, data, waiting: NONE, reach, rank: 0, sunk: 0 });
        parent
    }

    pub(super) fn add_data(&mut self, data: Data) -> u32 {
        self.data.push(data);
        id(self.data.len() - 1)
    }

    pub(super) fn data_of(&self, root: VarId) -> Option<&Data> {
        self.is_data_read.store(true, Relaxed);
        self.data.get(self.class(root).data as usize)
    }

    /// The root of a term that is a variable, and has been seen.
    #[inline]
    pub(super) fn root_of(&self, term: PartRef<'_, T>) -> Option<VarId> {
        term.is_var().then(|| self.roll.find(term))?.map(|var| self.root(var))
    }

    /// The root of a variable, which is added if it has not been seen.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn intern(&mut self, var: PartRef<'_, T>) -> VarId {
        let var = self.roll.find_in_place(var).unwrap_or_else(|| match var {
            PartRef::Term(term) => self.find_or_add(term),
            other => self.find_or_add(other),
        });
        self.root(var)
    }

    #[inline(never)]
    fn find_or_add<'a>(&mut self, var: impl Handle<PartRef<'a, T>>) -> VarId
    where
        T: 'a,
    {
        self.roll.find(var.part()).unwrap_or_else(|| self.add(var.part(), Status::Free, 0, None))
    }

    #[inline]
    pub(super) fn root(&self, mut var: VarId) -> VarId {
        while self.class(var).parent != var {
            var = self.class(var).parent;
        }
        var
    }

    #[inline]
    pub(super) fn class(&self, root: VarId) -> &Variable {
        &self.classes[root as usize]
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn change(&mut self, root: VarId) -> &mut Variable {
        self.classes.change(root as usize)
    }

    #[inline]
    pub(super) fn mark(&mut self) -> VariablesMark {
        let Self { level, last_level, last_order, .. } = *self;
        VariablesMark { classes: self.classes.mark(), data: self.data.len(), level, last_level, last_order }
    }

    pub(super) fn back_to(&mut self, mark: VariablesMark) {
        self.level = mark.level;
        self.last_level = mark.last_level;
        self.last_order = mark.last_order;
        self.classes.back_to(mark.classes);
        self.roll.truncate(mark.classes.len);
        self.data.truncate(mark.data);
    }
}

fn mint_term<T: Unify<Var: Fresh>>(supply: &mut u32, roll: &Roll<T>) -> Part<T> {
    Part::Term(unseen(supply, 1, |var| roll.find(PartRef::Term(var)).is_some()))
}

fn mint_other<T: Unify + Walk + 'static, S: Unify<Var: Fresh> + Walk + 'static>(
    supply: &mut u32,
    roll: &Roll<T>,
) -> Part<T> {
    Part::new(unseen::<S>(supply, 1, |var| roll.find(PartRef::new(var)).is_some()))
}

impl<T: Unify, Data: Clone> Variables<T, Data> {
    /// Not `Clone`, which would let a hook put an older copy in its place.
    pub(super) fn duplicate(&self) -> Self {
        Self {
            roll: self.roll.clone(),
            classes: self.classes.clone(),
            data: self.data.clone(),
            is_data_read: AtomicBool::new(false),
            groundness: self.groundness.clone(),
            mints: self.mints.clone(),
            ..*self
        }
    }
}
