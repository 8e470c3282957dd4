//! Substitutions.

use alloc::{borrow::Cow, vec, vec::Vec};
use core::fmt::{self, Debug};

use super::{Export, Few, Graph, NodeId, Sharing, Side, StoredTerm, Unify};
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
pub struct Subst<T: Children> {
    /// The bindings, until they outgrow it. It is empty unless the graph is.
    few: Few<T>,
    /// No two nodes in it are merged, so a variable's node is a plain leaf.
    pub(crate) graph: Graph<T>,
    /// What each variable's node is replaced by. The others, and those past the end, stay.
    targets: Vec<NodeId>,
    /// The graph's size when it last had nothing in it from a binding that has been replaced.
    tidy_size: usize,
}

impl<T: Unify> Subst<T> {
    /// The substitution that changes nothing.
    pub fn new() -> Self {
        Self::of_few(Few::new())
    }

    #[inline]
    pub(super) fn of_few(few: Few<T>) -> Self {
        Self { few, graph: Graph::new(), targets: Vec::new(), tidy_size: 0 }
    }

    pub(super) fn solved(mut graph: Graph<T>) -> Self {
        let target = |node| if graph.is_var(node) { graph.representative(node) } else { node };
        let targets = (0..).take(graph.len()).map(target).collect();
        graph.freeze();
        Self { few: Few::new(), tidy_size: graph.size(), graph, targets }
    }

    /// The same substitution, with its bindings in the graph.
    fn as_graph(&self) -> Cow<'_, Self> {
        if self.few.len() == 0 {
            return Cow::Borrowed(self);
        }
        let (graph, targets) = self.few.to_graph();
        Cow::Owned(Self { few: Few::new(), graph, targets, tidy_size: 0 })
    }

    #[cold]
    fn move_to_graph(&mut self) {
        if let Cow::Owned(moved) = self.as_graph() {
            *self = moved;
        }
    }

    /// A variable's node, or the number that will be its node if the bindings move to the graph.
    #[inline]
    pub(super) fn number(&mut self, var: PartRef<'_, T>) -> NodeId {
        if self.graph.len() == 0 {
            match self.few.number(var) {
                Ok(number) => return number as NodeId,
                Err(_) => self.move_to_graph(),
            }
        }
        self.graph.intern_var(var)
    }

    /// Binds the variable with this number, and says whether it was bound before.
    pub(super) fn assign(&mut self, var: NodeId, term: PartRef<'_, T>, shared: bool, sharing: &mut Sharing) -> bool {
        if self.graph.len() == 0 {
            let (few, var) = (&mut self.few, var as usize);
            if !few.is_bound(var) && few.admit(term, &[]).and_then(|term| few.bind(var, &term, &[])).is_ok() {
                return false;
            }
            self.move_to_graph();
        }
        let (term, was_bound) = (self.graph.intern(term, shared, sharing), self.target(var) != var);
        self.bind(var, term);
        was_bound
    }

    fn target(&self, node: NodeId) -> NodeId {
        self.targets.get(node as usize).copied().unwrap_or(node)
    }

    pub(crate) fn bind(&mut self, var: NodeId, term: NodeId) {
        self.targets.extend(super::graph::id(self.targets.len())..=var);
        self.targets[var as usize] = term;
    }

    /// Those that are in the graph.
    fn bindings(&self) -> impl Iterator<Item = (NodeId, NodeId)> {
        self.graph.vars().iter().map(|&var| (var, self.target(var))).filter(|(var, term)| var != term)
    }

    /// The bindings whose variables `select` takes. Only their terms are built.
    fn selected<'a, V>(
        &'a self,
        select: impl Fn(PartRef<'a, T>) -> Option<V> + Copy,
    ) -> impl Iterator<Item = (V, Part<T>)> {
        let few = self.few.bindings().filter_map(move |(var, term)| Some((select(var)?, term.duplicate())));
        few.chain(
            self.bindings().filter_map(move |(var, term)| Some((select(self.graph.shell(var))?, self.build(term)))),
        )
    }

    fn build(&self, node: NodeId) -> Part<T> {
        Export::verbatim(&self.graph).term(Side::Node(node))
    }

    fn look_up(&self, var: PartRef<'_, T>) -> Option<Part<T>> {
        if let Some(replacement) = self.few.get(var) {
            return Some(replacement.term.as_ref().duplicate());
        }
        self.graph.lookup(var).filter(|&var| self.target(var) != var).map(|var| self.build(self.target(var)))
    }

    fn store(&mut self, var: PartRef<'_, T>, term: PartRef<'_, T>) {
        guard!(self.store(var, term));
        let var = self.number(var);
        if self.assign(var, term, false, &mut Sharing::new()) {
            self.tidy();
        }
    }

    /// Drops what only replaced bindings used, each time the graph has doubled.
    fn tidy(&mut self) {
        const LEAST: usize = 16;
        if self.graph.size() < 2 * self.tidy_size + LEAST {
            return;
        }
        let (mut used, mut tidy) = (vec![false; self.graph.len()], Self::new());
        let mut pending: Vec<_> = self.bindings().flat_map(<[NodeId; 2]>::from).collect();
        while let Some(node) = pending.pop() {
            if !core::mem::replace(&mut used[node as usize], true) {
                pending.extend(self.graph.children(node));
            }
        }
        // The variables go first, to keep their order.
        for &var in self.graph.vars().iter().filter(|&&var| used[var as usize]) {
            tidy.graph.intern_var(self.graph.shell(var));
        }
        tidy.rebind(self);
        *self = Self { tidy_size: tidy.graph.size(), ..tidy };
    }

    /// Takes over the bindings of `first`, with this substitution applied to their terms.
    fn rebind(&mut self, first: &Self) {
        let mut copies = vec![None; first.graph.len()];
        let copied = first.bindings().map(|(var, term)| (var, self.copy_applied(&first.graph, term, &mut copies)));
        for (var, term) in copied.collect::<Vec<_>>() {
            let var = self.graph.intern_var(first.graph.shell(var));
            self.bind(var, term);
        }
    }

    fn substitute(&self, term: PartRef<'_, T>) -> Part<T> {
        Export::new(&self.graph, |node, given| if given { self.target(node) } else { node })
            .with(&self.few)
            .term(Side::Term(term))
    }

    /// The number of variables that it changes, of all sorts.
    pub fn len(&self) -> usize {
        self.few.bindings().count() + self.bindings().count()
    }

    /// Whether it changes nothing.
    pub fn is_empty(&self) -> bool {
        self.few.bindings().next().is_none() && self.bindings().next().is_none()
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
        let mut both = next.as_graph().into_owned();
        both.rebind(&self.as_graph());
        both.tidy();
        both
    }

    /// Stores a node of another graph, with this substitution applied to it.
    fn copy_applied(&mut self, from: &Graph<T>, node: NodeId, copies: &mut [Option<NodeId>]) -> NodeId {
        guard!(self.copy_applied(from, node, copies));
        copies[node as usize].unwrap_or_else(|| {
            let children: Vec<_> =
                from.children(node).iter().map(|&child| self.copy_applied(from, child, copies)).collect();
            let copy = self.graph.add(from.shell(node), children);
            *copies[node as usize].insert(self.target(copy))
        })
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
        Self { few: self.few.clone(), graph: self.graph.clone(), targets: self.targets.clone(), ..*self }
    }
}

/// Prints each variable with the beginning of its term.
impl<T: Unify + Debug> Debug for Subst<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let subst = self.as_graph();
        let stored = |node| StoredTerm(&subst.graph, node);
        f.debug_map().entries(subst.bindings().map(|(var, term)| (stored(var), stored(term)))).finish()
    }
}
