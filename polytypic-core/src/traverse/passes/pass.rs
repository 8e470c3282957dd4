//! The general form of a pass.

use core::{convert::Infallible, fmt, hash::Hash, marker::PhantomData};

use super::{
    run::{Across, Going, Inside, Over, Run, Skips, Subject},
    scope::{Inherited, Scope},
};
use crate::{
    base::infallible,
    shape::Walk,
    traverse::{Children, Flow},
};

/// [`rewritten`](Children::rewritten) and [`rewritten_down`](Children::rewritten_down), with all their options.
///
/// Say what it goes [`over`](Self::over) or [`inside`](Self::inside), add a [context](Self::with) or nodes
/// [to skip](Self::skipping) if you like, and end with the rule. That gets each node and its [`Position`].
///
#[doc = example!(Expr)]
/// use polytypic::Pass;
///
/// // Give each literal the sign that it has in the whole.
/// let e = add(lit(1), neg(lit(2)));
/// let signed = Pass::over(&e)
///     .with(1, |parent, sign, _| if let Expr::Neg(_) = parent { -sign } else { *sign })
///     .rewritten(|node, at| match node {
///         Expr::Lit(n) if *at.context() < 0 => Some(lit(-n)),
///         Expr::Neg(inner) => Some((**inner).clone()),
///         _ => None,
///     });
/// assert_eq!(signed, Some(add(lit(1), lit(-2))));
/// ```
#[must_use = "a pass does nothing until it is given a rule"]
pub struct Pass<R, C = (), D = (), S = ()> {
    root: R,
    context: C,
    down: D,
    skips: S,
}

impl<'a, T: Children> Pass<Over<'a, T>> {
    /// A pass over a term and all the terms in it. The [type](Pass) has an example.
    #[inline]
    pub fn over(term: &'a T) -> Self {
        Self { root: Over(term), context: (), down: (), skips: () }
    }
}

impl<'a, X: Walk + 'static, T: Walk + 'static> Pass<Inside<'a, X, T>> {
    /// A pass over every `T` inside any value, which gives a new value. `T` is the type that the rule names, and need
    /// not be recursive.
    ///
    /// The rule is given the values that [`walk_mut`](crate::WalkExt::walk_mut) lends, except for fields that are marked
    /// `opaque` or `ignore`. So it gets variables and listed leaves, and nothing behind `&` or in a `sealed` field. If a
    /// `T` has children of its own in a sealed field, the pass does not compile, as one [`over`](Pass::over) it would not.
    ///
    #[doc = example!(Expr)]
    /// let columns = vec![("a", lit(1)), ("b", neg(lit(1)))];
    /// let pass = polytypic::Pass::inside(&columns);
    /// let changed = pass.rewritten(|e: &Expr<i32>, _| (*e == lit(1)).then(|| lit(2)));
    /// assert_eq!(changed, Some(vec![("a", lit(2)), ("b", neg(lit(2)))]));
    /// ```
    #[inline]
    pub fn inside(value: &'a X) -> Self {
        Self { root: Inside(value, PhantomData), context: (), down: (), skips: () }
    }
}

impl<R: Subject, S> Pass<R, (), (), S> {
    /// Carries a context downwards. The outermost terms have `context`, and `down(parent, its_context, index)` is that
    /// of a child. The [type](Pass) has an example.
    ///
    /// A shared node is treated once for each different context that it has.
    #[inline]
    pub fn with<C: Clone + Eq + Hash, D: Fn(&R::Term, &C, usize) -> C>(
        self,
        context: C,
        down: D,
    ) -> Pass<R, C, Inherited<D, C>, S> {
        Pass { root: self.root, context, down: Inherited::new(down), skips: self.skips }
    }
}

impl<R: Subject, C, D> Pass<R, C, D> {
    /// Leaves alone each node that `test` holds of, and all that is in it.
    ///
    #[doc = example!(Expr)]
    /// let e = add(lit(1), neg(lit(1)));
    /// let pass = polytypic::Pass::over(&e).skipping(|node| matches!(node, Expr::Neg(_)));
    /// assert_eq!(pass.rewritten(|node, _| (*node == lit(1)).then(|| lit(2))), Some(add(lit(2), neg(lit(1)))));
    /// ```
    #[inline]
    pub fn skipping<S: FnMut(&R::Term) -> bool>(self, test: S) -> Pass<R, C, D, Across<S>> {
        Pass { root: self.root, context: self.context, down: self.down, skips: Across(test) }
    }
}

impl<R: Subject, C: Clone, D: Scope<R::Term, C>, S: Skips<R::Term>> Pass<R, C, D, S> {
    /// Runs the pass, children first. `None` if nothing was replaced. The [type](Pass) has an example.
    #[inline]
    #[must_use]
    pub fn rewritten(self, mut rule: impl FnMut(&R::Term, &mut Position<C>) -> Option<R::Term>) -> Option<R::Value> {
        infallible(self.try_rewritten::<Infallible>(move |node, at| Ok(rule(node, at))))
    }

    /// [`rewritten`](Self::rewritten), stopping at the first `Err`.
    ///
    #[doc = example!(Expr)]
    /// let e = neg(neg(lit(1)));
    /// let pass = polytypic::Pass::over(&e).with(0, |_, depth, _| depth + 1);
    /// assert_eq!(pass.try_rewritten(|_, at| Err(*at.context())), Err(2));
    /// ```
    #[inline]
    pub fn try_rewritten<E>(
        self,
        rule: impl FnMut(&R::Term, &mut Position<C>) -> Result<Option<R::Term>, E>,
    ) -> Result<Option<R::Value>, E> {
        Run::<R, C, D, S, _, Going<false, true>>::start(&self.root, &self.context, self.down, self.skips, rule)
    }

    /// Runs the pass, parents first, going on into the children of a replacement. [`Position`] has an example.
    #[inline]
    #[must_use]
    pub fn rewritten_down(
        self,
        mut rule: impl FnMut(&R::Term, &mut Position<C>) -> Option<R::Term>,
    ) -> Option<R::Value> {
        infallible(self.try_rewritten_down::<Infallible>(move |node, at| Ok(rule(node, at))))
    }

    /// [`rewritten_down`](Self::rewritten_down), stopping at the first `Err`.
    ///
    #[doc = example!(Expr)]
    /// let pair = (lit(1), lit(0));
    /// let checked = polytypic::Pass::inside(&pair).try_rewritten_down(|&n: &i32, _| 6i32.checked_div(n).map(Some).ok_or(n));
    /// assert_eq!(checked, Err(0));
    /// ```
    #[inline]
    pub fn try_rewritten_down<E>(
        self,
        rule: impl FnMut(&R::Term, &mut Position<C>) -> Result<Option<R::Term>, E>,
    ) -> Result<Option<R::Value>, E> {
        Run::<R, C, D, S, _, Going<true, true>>::start(&self.root, &self.context, self.down, self.skips, rule)
    }
}

impl<R, C: fmt::Debug, D, S> fmt::Debug for Pass<R, C, D, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Pass").field("context", &self.context).finish_non_exhaustive()
    }
}

/// Where a [`Pass`] has come to: the node's context, and a say in where it goes next.
///
#[doc = example!(Expr)]
/// use polytypic::Pass;
///
/// let e = add(lit(1), lit(2));
/// let every = Pass::over(&e).rewritten_down(|node, at| {
///     let Expr::Lit(_) = node else { return None };
///     at.skip();
///     Some(neg(node.clone()))
/// });
/// assert_eq!(every, Some(add(neg(lit(1)), neg(lit(2)))));
///
/// let first = Pass::over(&e).rewritten(|node, at| {
///     at.stop();
///     Some(neg(node.clone()))
/// });
/// assert_eq!(first, Some(add(neg(lit(1)), lit(2))));
/// ```
#[derive(Debug)]
pub struct Position<C = ()> {
    pub(crate) context: C,
    pub(super) flow: Flow,
}

impl<C> Position<C> {
    /// The node's context, if the pass was made [`with`](Pass::with) one.
    #[inline]
    pub fn context(&self) -> &C {
        &self.context
    }

    /// Keeps a pass that takes parents first out of this node, or of its replacement. One that takes children first has
    /// been there already: see [`skipping`](Pass::skipping).
    #[inline]
    pub fn skip(&mut self) {
        if self.flow == Flow::Continue {
            self.flow = Flow::Skip;
        }
    }

    /// Ends the pass. It keeps the changes so far and this one, and calls the rule no more.
    #[inline]
    pub fn stop(&mut self) {
        self.flow = Flow::Stop;
    }
}
