//! The incremental unifier.

use alloc::vec::Vec;
use core::{
    fmt::{self, Debug},
    marker::PhantomData,
    ops::Deref,
};

use super::{
    Export, Fresh, Graph, Many, NodeId, Side, Snapshot, Snapshots, StoredTerm, Subst, Subterm, Unify, UnifyError,
    graph::Mark, merge::Merger, occurs, unseen,
};
use crate::{
    base::{Memo, guard, hold, with_room},
    shape::Walk,
    traverse::{Children, Part, PartRef},
};

/// Solves equations one after another, and can take them back.
///
/// It keeps no borrow of the terms it is given. A call that fails leaves it exactly as it was.
/// Variables of other sorts inside a `T` are solved too; the methods that end in `_in` take a term
/// of such a sort, or any other value that holds terms.
///
#[doc = example!(Term)]
/// let mut unifier = polytypic::Unifier::<Term>::new();
/// let (item, list) = (unifier.fresh(), unifier.fresh());
/// unifier.unify(&list, &app("List", [item.clone()])).unwrap();
///
/// let before = unifier.snapshot();
/// unifier.unify(&item, &atom("Int")).unwrap();
/// assert_eq!(unifier.resolve(&list), app("List", [atom("Int")]));
///
/// unifier.rollback_to(before);
/// assert_eq!(unifier.resolve(&list), app("List", [item]));
/// ```
pub struct Unifier<T: Children, Terms = Finite> {
    graph: Graph<T>,
    snapshots: Snapshots<Mark>,
    /// The next index for `fresh`, which counts up, and for `head`, which counts down.
    supply: [u32; 2],
    suspects: Vec<NodeId>,
    terms: PhantomData<Terms>,
}

/// The mode of a [`Unifier`] that does the occurs check. It is the default.
#[derive(Debug)]
pub enum Finite {}

/// The mode of a [`Unifier`] that allows cyclic answers: see [`Unifier::rational`].
#[derive(Debug)]
pub enum Rational {}

pub trait Finiteness {
    const OCCURS_CHECK: bool;
}

impl Finiteness for Finite {
    const OCCURS_CHECK: bool = true;
}

impl Finiteness for Rational {
    const OCCURS_CHECK: bool = false;
}

/// The top of a term. See [`Unifier::head`].
pub struct Head<'a, T: Children>(Result<Subterm<T>, &'a T>);

impl<T: Children> Deref for Head<'_, T> {
    type Target = T;

    fn deref(&self) -> &T {
        match &self.0 {
            Ok(built) => built.as_part().same_sort(),
            Err(given) => given,
        }
    }
}

impl<T: Unify, Terms: Finiteness> Default for Unifier<T, Terms> {
    fn default() -> Self {
        let supply = [0, i32::MAX.cast_unsigned()];
        Self { graph: Graph::new(), snapshots: Snapshots::new(), supply, suspects: Vec::new(), terms: PhantomData }
    }
}

impl<T: Unify> Unifier<T> {
    /// A unifier that knows nothing yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// A unifier without the occurs check, for which `X = f(X)` has a solution: an infinite term.
    ///
    #[doc = example!(Term)]
    /// let mut unifier = polytypic::Unifier::rational();
    /// unifier.unify(&Var(0), &app("f", [Var(0)])).unwrap();
    /// unifier.unify(&Var(0), &app("f", [app("f", [Var(0)])])).unwrap();
    /// assert!(unifier.resolve(&Var(0)).is_err());
    /// ```
    pub fn rational() -> Unifier<T, Rational> {
        Unifier::default()
    }

    /// `term`, with all that is known of its variables put in.
    ///
    /// With `Rc` or `Arc` children the result shares its repeated subterms, keeps the pointers of those that do not
    /// change, and takes linear memory.
    /// With `Box` children it can be exponentially larger than the equations were.
    ///
    #[doc = example!(Term)]
    /// let mut unifier = polytypic::Unifier::new();
    /// unifier.unify(&Var(0), &atom("a")).unwrap();
    /// assert_eq!(unifier.resolve(&app("f", [Var(0), Var(1)])), app("f", [atom("a"), Var(1)]));
    /// ```
    pub fn resolve(&self, term: &T) -> T {
        Export::resolving(&self.graph).term(Side::Term(PartRef::Term(term))).own()
    }

    /// [`resolve`](Self::resolve) for any value that holds terms.
    ///
    #[doc = example!(Term)]
    /// let mut unifier = polytypic::Unifier::new();
    /// unifier.unify(&Var(0), &atom("a")).unwrap();
    /// assert_eq!(unifier.resolve_in(&vec![Var(0), Var(1)]), [atom("a"), Var(1)]);
    /// ```
    pub fn resolve_in<S: Walk + 'static>(&self, value: &S) -> S
    where
        T: Walk + 'static,
    {
        Export::resolving(&self.graph).term(Side::Term(PartRef::new(value))).downcast()
    }

    /// The solution so far, as a substitution. It takes linear time, and unfolds nothing.
    ///
    #[doc = example!(Term)]
    /// let mut unifier = polytypic::Unifier::new();
    /// unifier.unify(&Var(0), &atom("a")).unwrap();
    /// assert_eq!(unifier.into_subst().get(&0), Some(atom("a")));
    /// ```
    pub fn into_subst(self) -> Subst<T> {
        Subst::of_many(Many::solved(self.graph))
    }
}

impl<T: Unify> Unifier<T, Rational> {
    /// `term`, with all that is known of its variables put in. See [`Unifier::rational`] for an example.
    ///
    /// # Errors
    ///
    /// [`UnifyError::Cycle`], if the result is infinite.
    pub fn resolve(&self, term: &T) -> Result<T, UnifyError<T>> {
        self.try_resolve(PartRef::Term(term)).map(Part::own)
    }

    /// [`resolve`](Self::resolve) for any value that holds terms.
    ///
    /// # Errors
    ///
    /// [`UnifyError::Cycle`], if the result is infinite.
    pub fn resolve_in<S: Walk + 'static>(&self, value: &S) -> Result<S, UnifyError<T>>
    where
        T: Walk + 'static,
    {
        self.try_resolve(PartRef::new(value)).map(Part::downcast)
    }

    fn try_resolve(&self, term: PartRef<'_, T>) -> Result<Part<T>, UnifyError<T>> {
        Export::resolving(&self.graph).try_term(Side::Term(term)).map_err(|cycle| UnifyError::cycle(&self.graph, cycle))
    }
}

impl<T: Unify, Terms: Finiteness> Unifier<T, Terms> {
    /// Makes two terms equal. The [type](Unifier) has an example.
    ///
    /// # Errors
    ///
    /// If they cannot be, given the equations so far.
    #[inline]
    pub fn unify(&mut self, left: &T, right: &T) -> Result<(), UnifyError<T>> {
        self.explained([(PartRef::Term(left), PartRef::Term(right))])
    }

    /// Solves all the equations or none, with one occurs check.
    ///
    /// # Errors
    ///
    /// If they have no common solution.
    ///
    #[doc = example!(Term)]
    /// let mut unifier = polytypic::Unifier::new();
    /// let (a, b) = (atom("a"), atom("b"));
    /// assert!(unifier.unify_all([(&Var(0), &a), (&Var(0), &b)]).is_err());
    /// assert_eq!(unifier.resolve(&Var(0)), Var(0));
    /// ```
    pub fn unify_all<'a>(&mut self, equations: impl IntoIterator<Item = (&'a T, &'a T)>) -> Result<(), UnifyError<T>>
    where
        T: 'a,
    {
        self.explained(equations.into_iter().map(|(left, right)| (PartRef::Term(left), PartRef::Term(right))))
    }

    /// [`unify`](Self::unify) for any two values that hold terms.
    ///
    /// # Errors
    ///
    /// If they cannot be made equal.
    ///
    #[doc = example!(Term)]
    /// let mut unifier = polytypic::Unifier::<Term>::new();
    /// unifier.unify_in(&(1, Var(0)), &(1, atom("a"))).unwrap();
    /// assert_eq!(unifier.resolve(&Var(0)), atom("a"));
    /// ```
    pub fn unify_in<S: Walk + 'static>(&mut self, left: &S, right: &S) -> Result<(), UnifyError<T>>
    where
        T: Walk + 'static,
    {
        self.explained([(PartRef::new(left), PartRef::new(right))])
    }

    /// [`unify`](Self::unify) for a search, which needs no explanation. An error holds copies of the
    /// subterms that clash; this copies nothing when it fails.
    ///
    #[doc = example!(Term)]
    /// let mut unifier = polytypic::Unifier::new();
    /// assert!(unifier.unifies(&Var(0), &atom("a")));
    /// assert!(!unifier.unifies(&Var(0), &atom("b")));
    /// ```
    #[must_use]
    #[inline]
    pub fn unifies(&mut self, left: &T, right: &T) -> bool {
        self.solve([(PartRef::Term(left), PartRef::Term(right))], false).is_ok()
    }

    #[inline]
    fn explained<'a>(
        &mut self,
        equations: impl IntoIterator<Item = (PartRef<'a, T>, PartRef<'a, T>)>,
    ) -> Result<(), UnifyError<T>>
    where
        T: 'a,
    {
        self.solve(equations, true)
            .map_err(|error| error.unwrap_or_else(|| unreachable!("an explanation was asked for")))
    }

    #[inline]
    fn solve<'a>(
        &mut self,
        equations: impl IntoIterator<Item = (PartRef<'a, T>, PartRef<'a, T>)>,
        explain: bool,
    ) -> Result<(), Option<UnifyError<T>>>
    where
        T: 'a,
    {
        if self.snapshots.is_empty() {
            self.graph.forget_marks();
        }
        let mark = self.graph.mark();
        // Unless it is taken, this goes back to the mark, so that even a panic in the user's `Hash`, `Eq` or
        // `Clone` changes nothing.
        let mut graph = hold(&mut self.graph, |graph| graph.back_to(mark));
        let mut merger = Merger::new(graph.get_mut(), &mut self.suspects, explain);
        with_room(|| {
            for (index, (left, right)) in equations.into_iter().enumerate() {
                if merger.terms(left, right, true).is_err() {
                    return Err(merger.way.as_ref().and_then(|way| UnifyError::clash(merger.graph, way, index)));
                }
            }
            if Terms::OCCURS_CHECK && !merger.suspects.is_empty() {
                let checked = occurs::check(merger.graph, merger.suspects);
                checked.map_err(|cycle| explain.then(|| UnifyError::cycle(merger.graph, cycle)))?;
            }
            Ok(())
        })?;
        graph.take();
        Ok(())
    }

    /// A variable that this unifier has neither seen nor made. The [type](Unifier) has an example.
    ///
    /// The indices count up from 0, so get all variables here, or number your own elsewhere.
    pub fn fresh(&mut self) -> T
    where
        T::Var: Fresh,
    {
        unseen(&mut self.supply[0], 1, |var| self.graph.lookup(PartRef::Term(var)).is_some())
    }

    /// [`fresh`](Self::fresh) for another sort.
    ///
    #[doc = example!(Term)]
    /// #[derive(Regular, Debug, PartialEq)]
    /// enum Row { #[regular(var)] Rest(u32), Field(Term, Box<Row>) }
    ///
    /// assert_eq!(polytypic::Unifier::<Term>::new().fresh_in::<Row>(), Row::Rest(0));
    /// ```
    pub fn fresh_in<S: Unify<Var: Fresh> + Walk + 'static>(&mut self) -> S
    where
        T: Walk + 'static,
    {
        unseen(&mut self.supply[0], 1, |var| self.graph.lookup(PartRef::new(var)).is_some())
    }

    /// The top of `term`, looking through bound variables, at a cost that does not grow with its size.
    ///
    /// The children of the result are variables that stand for the real children, and can be unified
    /// and resolved like any others. New ones count down from index `i32::MAX`, and are unbound by a
    /// rollback to any earlier snapshot, even if the term itself is older. A part of another sort is
    /// spelt out as far as its variables and children.
    ///
    #[doc = example!(Term)]
    /// let mut unifier = polytypic::Unifier::new();
    /// unifier.unify(&Var(0), &app("List", [app("List", [atom("Int")])])).unwrap();
    ///
    /// let Term::App(name, arguments) = &*unifier.head(&Var(0)) else { panic!() };
    /// assert_eq!(name, "List");
    /// assert_eq!(unifier.resolve(&arguments[0]), app("List", [atom("Int")]));
    /// ```
    pub fn head<'a>(&mut self, term: &'a T) -> Head<'a, T>
    where
        T::Var: Fresh,
    {
        let node = term.as_var().and_then(|_| self.graph.lookup(PartRef::Term(term)));
        let Some(node) = node.map(|node| self.graph.representative(node)) else { return Head(Err(term)) };
        self.name_children(node, &mut Memo::new());
        let graph = &self.graph;
        let stop_at_variables = |child, is_root: bool| {
            let var = graph.class(graph.find(child)).var().filter(|_| !is_root);
            var.unwrap_or_else(|| graph.representative(child))
        };
        Head(Ok(Subterm::new(Export::new(graph, stop_at_variables).term(Side::Term(PartRef::Term(term))))))
    }

    /// Gives a variable to each class that `head` will stop at.
    fn name_children(&mut self, node: NodeId, named: &mut Memo<NodeId>)
    where
        T::Var: Fresh,
    {
        guard!(self.name_children(node, named));
        if named.repeats(true, || node) {
            return;
        }
        for index in 0..self.graph.children(node).len() {
            let root = self.graph.find(self.graph.children(node)[index]);
            if self.graph.class(root).var().is_some() {
                continue;
            }
            if self.graph.shell(root).own().is_none() {
                self.name_children(self.graph.representative(root), named);
                continue;
            }
            let var = unseen(&mut self.supply[1], -1, |var| self.graph.lookup(PartRef::Term(var)).is_some());
            let var = self.graph.intern_var(PartRef::Term(&var));
            self.graph.union(root, var);
        }
    }

    /// Remembers the present state. Snapshots nest. The [type](Unifier) has an example.
    pub fn snapshot(&mut self) -> Snapshot {
        self.snapshots.open(self.graph.mark())
    }

    /// Forgets all that was learnt since the snapshot, and closes it along with any newer ones.
    /// It does nothing if the snapshot was closed by an older one, or is another unifier's. A clone has
    /// the snapshots that were open when it was made. The [type](Unifier) has an example.
    pub fn rollback_to(&mut self, snapshot: Snapshot) {
        if let Some(mark) = self.snapshots.close(snapshot) {
            self.graph.back_to(mark);
        }
    }

    /// Keeps all that was learnt since the snapshot, and closes it along with any newer ones. An
    /// older snapshot can still take it back.
    ///
    #[doc = example!(Term)]
    /// let mut unifier = polytypic::Unifier::new();
    /// let attempt = unifier.snapshot();
    /// unifier.unify(&Var(0), &atom("a")).unwrap();
    /// unifier.commit(attempt);
    /// assert_eq!(unifier.resolve(&Var(0)), atom("a"));
    /// ```
    pub fn commit(&mut self, snapshot: Snapshot) {
        self.snapshots.close(snapshot);
    }
}

impl<T: Unify, Terms> Clone for Unifier<T, Terms> {
    fn clone(&self) -> Self {
        Self { graph: self.graph.clone(), snapshots: self.snapshots.clone(), suspects: Vec::new(), ..*self }
    }
}

/// Prints the bound variables, each with the beginning of its term.
impl<T: Unify + Debug, Terms> Debug for Unifier<T, Terms> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let graph = &self.graph;
        let bindings =
            graph.vars().iter().map(|&var| (var, graph.representative(var))).filter(|(var, term)| var != term);
        f.debug_map().entries(bindings.map(|(var, term)| (StoredTerm(graph, var), StoredTerm(graph, term)))).finish()
    }
}
