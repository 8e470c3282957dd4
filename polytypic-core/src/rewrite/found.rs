//! What a rule's closures see of a match.

use alloc::vec::Vec;
use core::{
    cell::{Cell, OnceCell},
    fmt::{self, Debug},
};

use super::{
    heap::Term,
    nodes::{Nodes, Shelled},
    program::RuleVariables,
};
use crate::{
    base::{FastMap, Memo},
    shape::Walk,
    traverse::{Children, Part, PartRef},
    unify::{Many, Subst, Unify},
};

/// What the variables of a left side have matched, for [`Rule::computed`](crate::Rule::computed).
///
/// Nothing is copied until it is asked for. So a rule that gives up unless it finds leaves takes no longer on a large
/// term than on a small one.
///
#[doc = example!(Sum)]
/// // Moves a literal to the right.
/// let commute = Rule::computed(add(Var('a'), Var('b')), |found| match (found.leaf(&'a')?, found.leaf(&'b')) {
///     (&Int(a), None | Some(Var(_))) => Some(add(found.get(&'b')?, Int(a))),
///     _ => None,
/// });
/// let mut rules = Rules::new();
/// rules.add(commute).unwrap();
/// let sum = || add(Var('x'), Var('y'));
/// assert_eq!(rules.normalize(&add(Int(1), sum())).unwrap(), add(sum(), Int(1)));
/// ```
pub struct Match<'a, T: Children> {
    nodes: &'a Nodes<'a, T>,
    variables: &'a RuleVariables,
    /// The stack, up to the term of the first variable.
    terms: &'a [Term],
    /// For each of those terms, the copy that has been lent, if it is a leaf with nodes of its own.
    lent: OnceCell<Vec<OnceCell<Shelled<T>>>>,
    /// Whether more has been seen of a term than whether it is a leaf.
    pub(super) is_seen_whole: Cell<bool>,
}

impl<'a, T: Unify> Match<'a, T> {
    pub(super) fn new(nodes: &'a Nodes<'a, T>, variables: &'a RuleVariables, terms: &'a [Term]) -> Self {
        Self { nodes, variables, terms, lent: OnceCell::new(), is_seen_whole: Cell::new(false) }
    }

    /// The index of a variable, and its term.
    fn find(&self, var: PartRef<'_, T>) -> Option<(usize, Term)> {
        let index = *self.variables.indices.get(&self.nodes.symbols.graph.lookup(var)?)?;
        Some((index, self.terms[self.terms.len() - 1 - index]))
    }

    fn borrow(&self, var: PartRef<'_, T>) -> Option<PartRef<'_, T>> {
        let (index, term) = self.find(var)?;
        if self.nodes.heap.children(term).is_empty() {
            return Some(self.nodes.top(term));
        }
        self.has_only_links(term).then(|| {
            let lent = self.lent.get_or_init(|| self.variables.in_order.iter().map(|_| OnceCell::new()).collect());
            lent[index].get_or_init(|| Shelled::new(self.nodes.export(term, None))).get()
        })
    }

    /// A counted pointer that could lead to terms, such as an empty `Rc<[T]>`, is a node too.
    fn has_only_links(&self, term: Term) -> bool {
        let (mut next, mut pending, mut seen) = (Some(term), Vec::new(), Memo::<Term>::new());
        while let Some(node) = next {
            for &child in self.nodes.heap.children(node) {
                if !self.nodes.top(child).is_link() {
                    return false;
                }
                pending.extend((!seen.repeats(true, || child)).then_some(child));
            }
            next = pending.pop();
        }
        true
    }

    fn copy(&self, var: PartRef<'_, T>) -> Option<Part<T>> {
        self.is_seen_whole.set(true);
        Some(self.nodes.export(self.find(var)?.1, None))
    }

    pub(super) fn to_subst(&self) -> Subst<T> {
        let (mut subst, mut done) = (Many::new(), FastMap::default());
        for (&var, &term) in self.variables.in_order.iter().zip(self.terms.iter().rev()) {
            let var = subst.graph.intern_var(self.nodes.symbols.graph.shell(var));
            let term = self.nodes.store(term, &mut subst.graph, &mut done);
            subst.bind(var, term);
        }
        Subst::of_many(subst)
    }

    /// What `var` matched, if that holds no other term of any sort.
    pub fn leaf(&self, var: &T::Var) -> Option<&T> {
        self.borrow(PartRef::Term(&T::from_var(var.clone())))?.own()
    }

    /// A copy of what `var` matched, or `None` if it is not in the left side.
    pub fn get(&self, var: &T::Var) -> Option<T> {
        self.copy(PartRef::Term(&T::from_var(var.clone()))).map(Part::own)
    }
}

/// The same for the other sorts inside a `T`, such as the kind of a node that has a span.
///
/// ```
/// use polytypic::{Rule, Rules, prelude::*};
///
/// #[derive(Regular, Debug, PartialEq)]
/// struct Node(#[regular(ignore)] u32, Box<Kind>);
/// #[derive(Regular, Debug, PartialEq)]
/// enum Kind { #[regular(var)] Var(char), Bool(bool), Not(Node) }
/// let at = |line, kind| Node(line, Box::new(kind));
///
/// let mut rules = Rules::new();
/// rules.add(Rule::computed(at(0, Kind::Not(at(0, Kind::Var('p')))), move |found| {
///     assert_eq!(found.get_in::<Kind>(&'p').as_ref(), found.leaf_in::<Kind>(&'p'));
///     if let Kind::Bool(p) = found.leaf_in::<Kind>(&'p')? { Some(at(0, Kind::Bool(!p))) } else { None }
/// })).unwrap();
/// assert_eq!(rules.normalize(&at(1, Kind::Not(at(2, Kind::Bool(true))))).unwrap(), at(0, Kind::Bool(false)));
/// ```
impl<T: Unify + Walk + 'static> Match<'_, T> {
    /// [`leaf`](Self::leaf) for a variable of the sort `S`.
    pub fn leaf_in<S: Unify + Walk + 'static>(&self, var: &S::Var) -> Option<&S> {
        self.borrow(PartRef::new(&S::from_var(var.clone())))?.downcast()
    }

    /// [`get`](Self::get) for a variable of the sort `S`.
    pub fn get_in<S: Unify + Walk + 'static>(&self, var: &S::Var) -> Option<S> {
        self.copy(PartRef::new(&S::from_var(var.clone()))).map(Part::downcast)
    }
}

impl<T: Unify + Debug> Debug for Match<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.to_subst().fmt(f)
    }
}
