//! A pass under way, and what each of its options comes to.

use core::{marker::PhantomData, mem::replace};

use super::{Position, known::Known, scope::Scope};
use crate::{
    base::{FastMap, guard, hold_place, with_room},
    shape::{Strict, Walk, free},
    traverse::{
        Changer, Children, Flow, Saved,
        changes::{Meeting, SharedKey, ToChildren, Viewed, anywhere},
    },
};

/// What a pass goes over.
pub trait Subject: ToChildren<Self::Term> {
    /// What the rule is given.
    type Term;
    /// What holds them all.
    type Value;

    /// The value, with its outermost terms changed.
    fn outermost<C: Changer<Self::Term>>(&self, changer: &mut C) -> Result<Option<Self::Value>, C::Error>;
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

    #[inline]
    fn free(term: T) {
        term.drop_deep();
    }
}

impl<T: Children> ToChildren<T> for Over<'_, T> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn children<C: Changer<T>>(term: &T, new: &mut Option<T>, changer: &mut C) -> Result<(), C::Error> {
        term.__changed(new, changer)
    }

    #[inline]
    fn is_bare(term: &T) -> bool {
        term.__is_bare()
    }
}

impl<X: Walk + 'static, T: Walk + 'static> Subject for Inside<'_, X, T> {
    type Term = T;
    type Value = X;

    #[inline]
    fn outermost<C: Changer<T>>(&self, changer: &mut C) -> Result<Option<X>, C::Error> {
        let mut new = hold_place(free::<X::View, X>);
        anywhere(self.0, new.place(), changer).map(|()| new.take_any())
    }

    #[inline]
    fn free(term: T) {
        free::<T::View, T>(term);
    }
}

impl<X, T: Walk + 'static> ToChildren<T> for Inside<'_, X, T> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn children<C: Changer<T>>(term: &T, new: &mut Option<T>, changer: &mut C) -> Result<(), C::Error> {
        Viewed::<T::View, T>::children(term, new, changer)
    }

    #[inline]
    fn is_bare(term: &T) -> bool {
        Viewed::<T::View, T>::is_bare(term)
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
    known: Known<R::Term, D::Key, D::Place>,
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

    /// Half the nodes of a tree are leaves, and this spares most of them a call. `W` leads to the node's children.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn node<W: ToChildren<R::Term>>(&mut self, node: &R::Term, context: C, new: &mut Option<R::Term>) -> Result<(), E> {
        if self.is_stopped() || self.skips.skips(node) {
            return Ok(());
        }
        if W::is_bare(node) { self.leaf::<W>(node, context, new) } else { self.inner::<W>(node, context, new) }
    }

    #[inline]
    fn leaf<W: ToChildren<R::Term>>(&mut self, node: &R::Term, context: C, new: &mut Option<R::Term>) -> Result<(), E> {
        let mut at = Position { context, flow: Flow::Continue };
        self.apply(node, &mut at, new)?;
        match new {
            Some(new) if O::DOWN && at.flow == Flow::Continue && !W::is_bare(new) => {
                self.replacement::<W>(new, &at.context)
            }
            _ => Ok(()),
        }
    }

    fn inner<W: ToChildren<R::Term>>(
        &mut self,
        node: &R::Term,
        context: C,
        new: &mut Option<R::Term>,
    ) -> Result<(), E> {
        guard!(self.inner::<W>(node, context, new));
        let mut at = Position { context, flow: Flow::Continue };
        if !O::DOWN {
            self.children::<W>(node, &at.context, new)?;
            return if self.is_stopped() { Ok(()) } else { self.apply(node, &mut at, new) };
        }
        self.apply(node, &mut at, new)?;
        match new {
            _ if at.flow != Flow::Continue => Ok(()),
            None => self.children::<W>(node, &at.context, new),
            Some(replacement) => self.replacement::<W>(replacement, &at.context),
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
    fn children<W: ToChildren<R::Term>>(
        &mut self,
        node: &R::Term,
        context: &C,
        new: &mut Option<R::Term>,
    ) -> Result<(), E> {
        W::children(node, new, &mut Siblings { run: self, parent: D::parent(Some(node), context), index: 0 })
    }

    #[inline(never)]
    fn replacement<W: ToChildren<R::Term>>(&mut self, new: &mut R::Term, context: &C) -> Result<(), E> {
        guard!(endless self.replacement::<W>(new, context));
        let (mut newer, outer) = (hold_place(R::free), replace(&mut self.in_replacement, true));
        self.children::<W>(new, context, newer.place())?;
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
        // With nothing marked, the subject's own way to the children is the right one.
        self.marked_child::<R>(child, new)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn marked_child<W: ToChildren<R::Term>>(&mut self, child: &R::Term, new: &mut Option<R::Term>) -> Result<(), E> {
        let context = self.run.scope.context(&self.parent, self.index);
        if D::VARIES {
            self.index = self.index.saturating_add(1);
        }
        self.run.node::<W>(child, context, new)
    }

    #[inline]
    fn recall(&mut self, shared: Meeting) -> Result<Option<&Saved<R::Term>>, Self::Ticket> {
        let (run, ticket) = (&mut *self.run, (shared, self.index));
        if run.is_stopped() {
            return Ok(None);
        }
        let children = if shared.is_single || !D::VARIES { 1 } else { *run.runs.get(&shared.key).ok_or(ticket)? };
        let (contexts, place) = run.scope.key(&mut self.parent, self.index..self.index.saturating_add(children));
        let known = run.known.get(&(shared.key, contexts)).filter(|known| run.scope.confirms(known.note, place));
        let known = known.ok_or(ticket)?;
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
        let (contexts, place) = run.scope.key(&mut self.parent, first..self.index);
        run.known.insert((shared.key, contexts), children, place, new);
    }
}
