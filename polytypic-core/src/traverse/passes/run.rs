//! A pass under way, and what each of its options comes to.

use alloc::boxed::Box;
use core::{hash::Hash, marker::PhantomData, mem::replace, ops::Range};

use super::{Position, known::Known};
use crate::{
    base::{FastMap, guard, hold_place, with_room},
    shape::{Strict, Walk, free, has_flat_fields},
    traverse::{
        Changer, Children, Flow, Saved,
        changes::{Meeting, SharedKey, anywhere},
    },
};

/// What a pass goes over.
pub trait Subject {
    /// What the rule is given.
    type Term;
    /// What holds them all.
    type Value;

    /// The value, with its outermost terms changed.
    fn outermost<C: Changer<Self::Term>>(&self, changer: &mut C) -> Result<Option<Self::Value>, C::Error>;
    /// Makes a `new` term, with its children changed.
    fn children<C: Changer<Self::Term>>(
        term: &Self::Term,
        new: &mut Option<Self::Term>,
        changer: &mut C,
    ) -> Result<(), C::Error>;
    /// Whether a term can be seen at a glance to have no children.
    fn is_bare(term: &Self::Term) -> bool;
    /// Frees a term.
    fn free(term: Self::Term);
}

/// A term.
pub struct Over<'a, T>(pub(super) &'a T);
/// The `T`s inside an `X`.
pub struct Inside<'a, X, T>(pub(super) &'a X, pub(super) PhantomData<fn(&T)>);

impl<T: Children> Subject for Over<'_, T> {
    type Term = T;
    type Value = T;

    #[inline]
    fn outermost<C: Changer<T>>(&self, changer: &mut C) -> Result<Option<T>, C::Error> {
        let mut new = hold_place(T::drop_deep);
        changer.child(self.0, new.place()).map(|()| new.take_any())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn children<C: Changer<T>>(term: &T, new: &mut Option<T>, changer: &mut C) -> Result<(), C::Error> {
        term.__changed(new, changer)
    }

    #[inline]
    fn is_bare(term: &T) -> bool {
        term.__is_bare()
    }

    #[inline]
    fn free(term: T) {
        term.drop_deep();
    }
}

impl<X: Walk + 'static, T: Walk + 'static> Subject for Inside<'_, X, T> {
    type Term = T;
    type Value = X;

    #[inline]
    fn outermost<C: Changer<T>>(&self, changer: &mut C) -> Result<Option<X>, C::Error> {
        let mut new = hold_place(free::<X::View, X>);
        anywhere(self.0, true, new.place(), changer).map(|()| new.take_any())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn children<C: Changer<T>>(term: &T, new: &mut Option<T>, changer: &mut C) -> Result<(), C::Error> {
        anywhere(term, false, new, changer)
    }

    #[inline]
    fn is_bare(term: &T) -> bool {
        has_flat_fields::<T::View, T>(term)
    }

    #[inline]
    fn free(term: T) {
        free::<T::View, T>(term);
    }
}

/// How the children of a `T` get contexts of type `C`.
pub trait Scope<T, C> {
    /// What must be known of a node in order to give them out.
    type Parent<'a>: Copy
    where
        T: 'a,
        C: 'a;
    /// The contexts of a run of children.
    type Key: Hash + Eq;

    /// Whether they can differ.
    const VARIES: bool;

    /// That of a node, or if there is none, of what holds the outermost terms.
    fn parent<'a>(node: Option<&'a T>, context: &'a C) -> Self::Parent<'a>;
    /// The context of a child.
    fn context(&self, parent: Self::Parent<'_>, index: usize) -> C;
    /// Those of a run.
    fn key(&self, parent: Self::Parent<'_>, run: Range<usize>) -> Self::Key;
}

impl<T> Scope<T, ()> for () {
    type Parent<'a>
        = ()
    where
        T: 'a;
    type Key = ();

    const VARIES: bool = false;

    #[inline]
    fn parent(_: Option<&T>, (): &()) {}

    #[inline]
    fn context(&self, (): (), _: usize) {}

    #[inline]
    fn key(&self, (): (), _: Range<usize>) {}
}

/// From their parent, by a closure.
pub struct Inherited<D>(pub(super) D);

impl<T, C: Clone + Eq + Hash, D: Fn(&T, &C, usize) -> C> Scope<T, C> for Inherited<D> {
    type Parent<'a>
        = (Option<&'a T>, &'a C)
    where
        T: 'a,
        C: 'a;
    /// That of the one child that most runs have, or else all.
    type Key = Result<C, Box<[C]>>;

    const VARIES: bool = true;

    #[inline]
    fn parent<'a>(node: Option<&'a T>, context: &'a C) -> Self::Parent<'a> {
        (node, context)
    }

    #[inline]
    fn context(&self, (node, context): Self::Parent<'_>, index: usize) -> C {
        node.map_or_else(|| context.clone(), |node| (self.0)(node, context, index))
    }

    #[inline]
    fn key(&self, parent: Self::Parent<'_>, run: Range<usize>) -> Self::Key {
        // The outermost terms all have the same.
        if run.len() == 1 || parent.0.is_none() && !run.is_empty() {
            return Ok(self.context(parent, run.start));
        }
        Err(run.map(|index| self.context(parent, index)).collect())
    }
}

/// Which nodes a pass leaves alone.
pub trait Skips<T> {
    /// Whether this is one.
    fn skips(&mut self, node: &T) -> bool;
}

impl<T> Skips<T> for () {
    #[inline]
    fn skips(&mut self, _: &T) -> bool {
        false
    }
}

/// Those that a closure holds of.
pub struct Across<S>(pub(super) S);

impl<T, S: FnMut(&T) -> bool> Skips<T> for Across<S> {
    #[inline]
    fn skips(&mut self, node: &T) -> bool {
        (self.0)(node)
    }
}

/// How a pass goes.
pub(in crate::traverse) trait Order {
    /// Whether it takes parents first.
    const DOWN: bool;
    /// Whether its rule can stop it.
    const STOPS: bool;
}

pub(in crate::traverse) struct Going<const DOWN: bool, const STOPS: bool>;

impl<const DOWN: bool, const STOPS: bool> Order for Going<DOWN, STOPS> {
    const DOWN: bool = DOWN;
    const STOPS: bool = STOPS;
}

/// A pass with no options, and a rule that has no say in where it goes.
#[inline]
pub(in crate::traverse) fn plain<T: Children, E, const DOWN: bool>(
    term: &T,
    mut rule: impl FnMut(&T) -> Result<Option<T>, E>,
) -> Result<Option<T>, E> {
    Run::<_, _, _, _, _, Going<DOWN, false>>::start(&Over(term), &(), (), (), move |node: &T, _: &mut _| rule(node))
}

pub(super) struct Run<R: Subject, C, D: Scope<R::Term, C>, S, F, O: Order> {
    scope: D,
    skips: S,
    rule: F,
    stopped: bool,
    /// Whether it is inside a replacement, which may be freed before it ends.
    in_replacement: bool,
    known: Known<R::Term, D::Key>,
    /// How many children are behind each shared pointer, where their contexts must be known to look it up.
    runs: FastMap<SharedKey, usize>,
    order: PhantomData<O>,
}

impl<R: Subject, C, D: Scope<R::Term, C>, S: Skips<R::Term>, F, E, O: Order> Run<R, C, D, S, F, O>
where
    F: FnMut(&R::Term, &mut Position<C>) -> Result<Option<R::Term>, E>,
{
    #[inline]
    pub(super) fn start(root: &R, context: &C, scope: D, skips: S, rule: F) -> Result<Option<R::Value>, E> {
        let (known, runs) = (Known::new(), FastMap::default());
        let run =
            &mut Self { scope, skips, rule, stopped: false, in_replacement: false, known, runs, order: PhantomData };
        with_room(|| root.outermost(&mut Siblings { run, parent: D::parent(None, context), index: 0 }))
    }

    #[inline]
    fn is_stopped(&self) -> bool {
        O::STOPS && self.stopped
    }

    /// Half the nodes of a tree are leaves, and this spares most of them a call.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn node(&mut self, node: &R::Term, context: C, new: &mut Option<R::Term>) -> Result<(), E> {
        if self.is_stopped() || self.skips.skips(node) {
            return Ok(());
        }
        if R::is_bare(node) { self.leaf(node, context, new) } else { self.inner(node, context, new) }
    }

    #[inline]
    fn leaf(&mut self, node: &R::Term, context: C, new: &mut Option<R::Term>) -> Result<(), E> {
        let mut at = Position { context, flow: Flow::Continue };
        self.apply(node, &mut at, new)?;
        match new {
            Some(new) if O::DOWN && at.flow == Flow::Continue && !R::is_bare(new) => self.replacement(new, &at.context),
            _ => Ok(()),
        }
    }

    fn inner(&mut self, node: &R::Term, context: C, new: &mut Option<R::Term>) -> Result<(), E> {
        guard!(self.inner(node, context, new));
        let mut at = Position { context, flow: Flow::Continue };
        if !O::DOWN {
            self.children(node, &at.context, new)?;
            return if self.is_stopped() { Ok(()) } else { self.apply(node, &mut at, new) };
        }
        self.apply(node, &mut at, new)?;
        match new {
            _ if at.flow != Flow::Continue => Ok(()),
            None => self.children(node, &at.context, new),
            Some(replacement) => self.replacement(replacement, &at.context),
        }
    }

    /// Tries the rule on `node`, or on the `new` one if there is one.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn apply(&mut self, node: &R::Term, at: &mut Position<C>, new: &mut Option<R::Term>) -> Result<(), E> {
        if let Some(newer) = (self.rule)(new.as_ref().unwrap_or(node), at)? {
            match new {
                None => *new = Some(newer),
                Some(new) => R::free(replace(new, newer)),
            }
        }
        if at.flow == Flow::Stop {
            self.stopped = true;
        }
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn children(&mut self, node: &R::Term, context: &C, new: &mut Option<R::Term>) -> Result<(), E> {
        R::children(node, new, &mut Siblings { run: self, parent: D::parent(Some(node), context), index: 0 })
    }

    #[inline(never)]
    fn replacement(&mut self, new: &mut R::Term, context: &C) -> Result<(), E> {
        guard!(endless self.replacement(new, context));
        let (mut newer, outer) = (hold_place(R::free), replace(&mut self.in_replacement, true));
        self.children(new, context, newer.place())?;
        self.in_replacement = outer;
        newer.take_any().into_iter().for_each(|newer| R::free(replace(new, newer)));
        Ok(())
    }
}

/// A run, among the children of one node.
struct Siblings<'r, 'p, R: Subject<Term: 'p>, C: 'p, D: Scope<R::Term, C>, S, F, O: Order> {
    run: &'r mut Run<R, C, D, S, F, O>,
    parent: D::Parent<'p>,
    /// That of the next child, if contexts vary.
    index: usize,
}

impl<R: Subject, C, D: Scope<R::Term, C>, S: Skips<R::Term>, F, E, O: Order> Changer<R::Term>
    for Siblings<'_, '_, R, C, D, S, F, O>
where
    F: FnMut(&R::Term, &mut Position<C>) -> Result<Option<R::Term>, E>,
{
    type Error = E;
    type Policy = Strict;
    /// What was met, and the index there.
    type Ticket = (Meeting, usize);

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn child(&mut self, child: &R::Term, new: &mut Option<R::Term>) -> Result<(), E> {
        let context = self.run.scope.context(self.parent, self.index);
        if D::VARIES {
            self.index = self.index.saturating_add(1);
        }
        self.run.node(child, context, new)
    }

    #[inline]
    fn recall(&mut self, shared: Meeting) -> Result<Option<&Saved<R::Term>>, Self::Ticket> {
        let (run, ticket) = (&*self.run, (shared, self.index));
        if run.is_stopped() {
            return Ok(None);
        }
        let children = if shared.is_single || !D::VARIES { 1 } else { *run.runs.get(&shared.key).ok_or(ticket)? };
        let contexts = run.scope.key(self.parent, self.index..self.index.saturating_add(children));
        let known = run.known.get(&(shared.key, contexts)).ok_or(ticket)?;
        self.index = self.index.saturating_add(known.children);
        Ok(run.known.replacement(known))
    }

    #[inline]
    fn remember(
        &mut self,
        (shared, first): Self::Ticket,
        pin: impl FnOnce() -> Option<Saved<R::Term>>,
        new: Option<Saved<R::Term>>,
    ) {
        let (run, children) = (&mut *self.run, self.index - first);
        if run.is_stopped() || run.in_replacement && !run.known.keep(pin()) {
            return;
        }
        if D::VARIES && !shared.is_single {
            run.runs.insert(shared.key, children);
        }
        run.known.insert((shared.key, run.scope.key(self.parent, first..self.index)), children, (), new);
    }
}
