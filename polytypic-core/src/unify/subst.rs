//! Substitutions.

use alloc::{borrow::Cow, boxed::Box};
use core::fmt::{self, Debug};

use super::{Few, Many, StoredTerm, Unify};
use crate::{
    base::{guard, hold},
    shape::Walk,
    traverse::{Children, Part, PartRef},
};

/// A finite map from variables to terms, applied all at once.
///
/// The terms are stored with their common parts shared, and are built when asked for. So a
/// substitution stays small even where its terms, as trees, are exponentially large.
///
#[doc = example!(Term)]
/// let swap: polytypic::Subst<Term> = [(0, Var(1)), (1, Var(0))].into_iter().collect();
/// assert_eq!(swap.apply(&app("f", [Var(0), Var(1), Var(2)])), app("f", [Var(1), Var(0), Var(2)]));
/// assert_eq!((swap.get(&0), swap.get(&2)), (Some(Var(1)), None));
/// assert_eq!(swap.iter().collect::<Vec<_>>(), [(&0, Var(1)), (&1, Var(0))]);
/// assert_eq!(swap.len(), 2);
/// ```
pub struct Subst<T: Children>(Stored<T>);

enum Stored<T: Children> {
    Few(Few<T>),
    Many(Box<Many<T>>),
}

impl<T: Unify> Subst<T> {
    /// The substitution that changes nothing.
    pub fn new() -> Self {
        Self::of_few(Few::new())
    }

    #[inline]
    pub(super) fn of_few(few: Few<T>) -> Self {
        Self(Stored::Few(few))
    }

    pub(crate) fn of_many(many: Many<T>) -> Self {
        Self(Stored::Many(Box::new(many)))
    }

    fn as_many(&self) -> Cow<'_, Many<T>> {
        match &self.0 {
            Stored::Few(few) => Cow::Owned(few.to_many()),
            Stored::Many(many) => Cow::Borrowed(many),
        }
    }

    /// The bindings whose variables `select` takes. Only their terms are built.
    fn selected<'a, V>(
        &'a self,
        select: impl Fn(PartRef<'a, T>) -> Option<V> + Copy,
    ) -> impl Iterator<Item = (V, Part<T>)> {
        let (few, many) = match &self.0 {
            Stored::Few(few) => (Some(few), None),
            Stored::Many(many) => (None, Some(many)),
        };
        let few = few.into_iter().flat_map(Few::bindings);
        few.filter_map(move |(var, term)| Some((select(var)?, term.duplicate()))).chain(many.into_iter().flat_map(
            move |many| {
                many.bindings().filter_map(move |(var, term)| Some((select(many.graph.shell(var))?, many.build(term))))
            },
        ))
    }

    fn look_up(&self, var: PartRef<'_, T>) -> Option<Part<T>> {
        match &self.0 {
            Stored::Few(few) => Some(few.get(var)?.term.as_ref().duplicate()),
            Stored::Many(many) => many.get(var),
        }
    }

    fn store(&mut self, var: PartRef<'_, T>, term: PartRef<'_, T>) {
        guard!(self.store(var, term));
        if let Stored::Few(few) = &mut self.0
            && few.insert(var, term).is_err()
        {
            *self = Self::of_many(few.to_many());
        }
        if let Stored::Many(many) = &mut self.0 {
            many.insert(var, term);
        }
    }

    #[inline]
    fn substitute(&self, term: PartRef<'_, T>) -> Part<T> {
        match &self.0 {
            Stored::Few(few) => few.apply(term),
            Stored::Many(many) => many.apply(term),
        }
    }

    /// The number of variables that it changes, of all sorts.
    pub fn len(&self) -> usize {
        match &self.0 {
            Stored::Few(few) => few.count_bindings(),
            Stored::Many(many) => many.bindings().count(),
        }
    }

    /// Whether it changes nothing.
    pub fn is_empty(&self) -> bool {
        match &self.0 {
            Stored::Few(few) => few.count_bindings() == 0,
            Stored::Many(many) => many.bindings().next().is_none(),
        }
    }

    /// The term that replaces `var`, unless it stays as it is.
    pub fn get(&self, var: &T::Var) -> Option<T> {
        self.look_up(PartRef::Term(&T::from_var(var.clone()))).map(Part::own)
    }

    /// The variables of `T` that it changes, in the order that it met them, with their terms.
    pub fn iter(&self) -> impl Iterator<Item = (&T::Var, T)> {
        self.selected(|var| var.own()?.as_var()).map(|(var, term)| (var, term.own()))
    }

    /// Makes `term` the replacement of `var`. The other bindings are not affected.
    ///
    #[doc = example!(Term)]
    /// let mut subst = polytypic::Subst::new();
    /// subst.insert(0, &app("f", [Var(0)]));
    /// assert_eq!(subst.apply(&Var(0)), app("f", [Var(0)]));
    /// ```
    pub fn insert(&mut self, var: T::Var, term: &T) {
        self.store(PartRef::Term(&T::from_var(var)), PartRef::Term(term));
    }

    /// `term` with each variable replaced, once: what is put in is not looked at again.
    ///
    /// With `Rc` or `Arc` children the result shares its repeated subterms, and has the pointers of those that do not
    /// change.
    pub fn apply(&self, term: &T) -> T {
        self.substitute(PartRef::Term(term)).own()
    }

    /// The substitution that applies this one and then `next`.
    ///
    #[doc = example!(Term)]
    /// use polytypic::Subst;
    ///
    /// let first = Subst::from_iter([(0, app("f", [Var(1)]))]);
    /// let both = first.compose(&Subst::from_iter([(1, atom("a"))]));
    /// assert_eq!(both.apply(&app("g", [Var(0), Var(1)])), app("g", [app("f", [atom("a")]), atom("a")]));
    /// ```
    #[must_use]
    pub fn compose(&self, next: &Self) -> Self {
        Self::of_many(next.as_many().into_owned().after(&self.as_many()))
    }
}

/// The same for the other sorts inside a `T`.
///
#[doc = example!(Term)]
/// #[derive(Regular, Debug, PartialEq)]
/// enum Row { #[regular(var)] Rest(char), End }
///
/// let mut subst = polytypic::Subst::<Term>::from_iter([(0, atom("a"))]);
/// subst.insert_in('r', &Row::End);
/// assert_eq!(subst.get_in::<Row>(&'r'), Some(Row::End));
/// assert_eq!(subst.iter_in::<Row>().collect::<Vec<_>>(), [(&'r', Row::End)]);
/// assert_eq!(subst.apply_in(&(Var(0), Row::Rest('r'))), (atom("a"), Row::End));
/// ```
impl<T: Unify + Walk + 'static> Subst<T> {
    /// [`get`](Self::get) for a variable of the sort `S`.
    pub fn get_in<S: Unify + Walk + 'static>(&self, var: &S::Var) -> Option<S> {
        self.look_up(PartRef::new(&S::from_var(var.clone()))).map(Part::downcast)
    }

    /// [`iter`](Self::iter) for the variables of the sort `S`.
    pub fn iter_in<S: Unify + 'static>(&self) -> impl Iterator<Item = (&S::Var, S)> {
        self.selected(|var| var.downcast::<S>()?.as_var()).map(|(var, term)| (var, term.downcast()))
    }

    /// [`insert`](Self::insert) for a variable of the sort `S`.
    pub fn insert_in<S: Unify + Walk + 'static>(&mut self, var: S::Var, term: &S) {
        self.store(PartRef::new(&S::from_var(var)), PartRef::new(term));
    }

    /// [`apply`](Self::apply) for any value that holds terms.
    pub fn apply_in<S: Walk + 'static>(&self, value: &S) -> S {
        self.substitute(PartRef::new(value)).downcast()
    }
}

impl<T: Unify> Default for Subst<T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<T: Unify> FromIterator<(T::Var, T)> for Subst<T> {
    fn from_iter<I: IntoIterator<Item = (T::Var, T)>>(bindings: I) -> Self {
        let mut subst = Self::new();
        for (var, term) in bindings {
            subst.insert(var, hold(term, T::drop_deep).get());
        }
        subst
    }
}

impl<T: Unify> Clone for Subst<T> {
    fn clone(&self) -> Self {
        Self(match &self.0 {
            Stored::Few(few) => Stored::Few(few.clone()),
            Stored::Many(many) => Stored::Many(many.clone()),
        })
    }
}

/// Prints each variable with the beginning of its term.
impl<T: Unify + Debug> Debug for Subst<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let subst = self.as_many();
        let stored = |node| StoredTerm(&subst.graph, node);
        f.debug_map().entries(subst.bindings().map(|(var, term)| (stored(var), stored(term)))).finish()
    }
}
