//! The recursion schemes. Each is its equation, with a stack check in front.

use alloc::vec::Vec;
use core::marker::PhantomData;

use crate::{
    base::{Room, guard, hold, infallible, note_endless},
    shape::{Call, Context, FreeAndCopy, Here, Plain, Step},
    traverse::{Built, CataShared, Consume, LentPayload, Regular},
};

/// Folds and unfolds, for every [`Regular`] type.
///
/// You write what happens at one node, and the scheme does the recursion: left to right, at any
/// depth. A `try_` form stops at the first `Err`.
pub trait Schemes: Regular {
    /// Folds a term (a *catamorphism*): `alg` gets each node with its children already folded.
    ///
    /// A layer has only the children that the type's declaration shows. One that is behind an alias, or inside another
    /// of your types, is part of a payload and **is not folded**. [`fold_tree`](crate::Children::fold_tree) reaches
    /// those too.
    ///
    #[doc = example!(Expr)]
    /// let value = add(lit(5), neg(lit(2))).cata(|layer| match layer {
    ///     ExprF::Lit(n) => n,
    ///     ExprF::Neg(n) => 0 - n,
    ///     ExprF::Add(a, b) => a + b,
    /// });
    /// assert_eq!(value, 3);
    /// ```
    #[inline]
    fn cata<R>(self, mut alg: impl FnMut(Self::Layer<R>) -> R) -> R
    where
        Self: Consume,
    {
        infallible(self.try_cata(move |layer| Ok(alg(layer))))
    }

    /// [`cata`](Self::cata) with an algebra that can fail.
    ///
    #[doc = example!(Expr)]
    /// let sum = add(lit(200u8), lit(100)).try_cata(|layer| match layer {
    ///     ExprF::Lit(n) => Ok(n),
    ///     ExprF::Neg(_) => Err("negative"),
    ///     ExprF::Add(a, b) => u8::checked_add(a, b).ok_or("overflow"),
    /// });
    /// assert_eq!(sum, Err("overflow"));
    /// ```
    #[inline]
    fn try_cata<R, E>(self, alg: impl FnMut(Self::Layer<R>) -> Result<R, E>) -> Result<R, E>
    where
        Self: Consume,
    {
        Room::open(|room| Cata::<Self, R, E, _>(alg, room, PhantomData).step(self))
    }

    /// [`cata`](Self::cata) on a borrowed term. For children behind aliases and inside other types, use
    /// [`fold_tree`](crate::Children::fold_tree).
    ///
    #[doc = example!(Expr)]
    /// let text = add(lit(5), neg(lit(2))).cata_ref(|layer| match layer {
    ///     ExprRefF::Lit(n) => n.to_string(),
    ///     ExprRefF::Neg(e) => format!("-{e}"),
    ///     ExprRefF::Add(a, b) => format!("({a} + {b})"),
    /// });
    /// assert_eq!(text, "(5 + -2)");
    /// ```
    ///
    /// An algebra that calls a method on a result, as in `l.max(r)`, needs the result's type: `cata_ref::<u32>`.
    #[inline]
    fn cata_ref<'a, R>(&'a self, mut alg: impl FnMut(Self::LayerRef<'a, R>) -> R) -> R {
        infallible(self.try_cata_ref(move |layer| Ok(alg(layer))))
    }

    /// [`cata_ref`](Self::cata_ref) with an algebra that can fail.
    ///
    #[doc = example!(Expr)]
    /// let sum = add(lit("1"), lit("two")).try_cata_ref(|layer| match layer {
    ///     ExprRefF::Lit(text) => text.parse::<i32>(),
    ///     ExprRefF::Neg(n) => Ok(0 - n),
    ///     ExprRefF::Add(a, b) => Ok(a + b),
    /// });
    /// assert!(sum.is_err());
    /// ```
    #[inline]
    fn try_cata_ref<'a, R, E>(&'a self, alg: impl FnMut(Self::LayerRef<'a, R>) -> Result<R, E>) -> Result<R, E> {
        Room::open(|room| CataRef::<Self, R, E, _>(alg, room, PhantomData).step(self))
    }

    /// [`cata_ref`](Self::cata_ref) that folds a shared node once, and clones its result for each use. For children
    /// behind aliases and inside other types, use [`fold_shared`](crate::Children::fold_shared).
    ///
    #[doc = example!(Plan)]
    /// let plan = (0..100).fold(Scan(0), |half, _| twice(half));
    /// let scans = plan.cata_shared(|layer| match layer {
    ///     PlanRefF::Scan(_) => 1u128,
    ///     PlanRefF::Join(a, b) => a + b,
    /// });
    /// assert_eq!(scans, 1 << 100);
    /// ```
    #[inline]
    fn cata_shared<'a, R: Clone>(&'a self, mut alg: impl FnMut(Self::LayerRef<'a, R>) -> R) -> R {
        infallible(self.try_cata_shared(move |layer| Ok(alg(layer))))
    }

    /// [`cata_shared`](Self::cata_shared) with an algebra that can fail.
    ///
    #[doc = example!(Plan)]
    /// let plan = (0..100).fold(Scan(0), |half, _| twice(half));
    /// let scans = plan.try_cata_shared(|layer| match layer {
    ///     PlanRefF::Scan(_) => Ok(1),
    ///     PlanRefF::Join(a, b) => u64::checked_add(a, b).ok_or("overflow"),
    /// });
    /// assert_eq!(scans, Err("overflow"));
    /// ```
    #[inline]
    fn try_cata_shared<'a, R: Clone, E>(
        &'a self,
        alg: impl FnMut(Self::LayerRef<'a, R>) -> Result<R, E>,
    ) -> Result<R, E> {
        CataShared::<LentPayload, R, E, _>::new(alg).step(self)
    }

    /// A fold that passes a context, such as an environment, downwards.
    ///
    /// `down(parent, context, earlier)` gives a child its context. `earlier` holds the results of the
    /// children to its left, so its length is the child's index, and a `let` can bind its first
    /// child's value in its second. `alg` gets each layer with that node's context.
    ///
    #[doc = example!(Expr)]
    /// // Push signs down to the literals.
    /// let terms = neg(add(lit(1), neg(lit(2)))).cata_with(
    ///     1,
    ///     |parent, sign, _| if let Expr::Neg(_) = parent { -sign } else { *sign },
    ///     |layer, sign| match layer {
    ///         ExprRefF::Lit(n) => vec![sign * n],
    ///         ExprRefF::Neg(terms) => terms,
    ///         ExprRefF::Add(a, b) => [a, b].concat(),
    ///     },
    /// );
    /// assert_eq!(terms, [-1, 2]);
    /// ```
    fn cata_with<'a, C, R>(
        &'a self,
        context: C,
        down: impl FnMut(&'a Self, &C, &[R]) -> C,
        mut alg: impl FnMut(Self::LayerRef<'a, R>, &C) -> R,
    ) -> R {
        infallible(self.try_cata_with(context, down, |layer, context| Ok(alg(layer, context))))
    }

    /// [`cata_with`](Self::cata_with) with an algebra that can fail.
    ///
    #[doc = example!(Expr)]
    /// let checked = neg(neg(lit(1))).try_cata_with(
    ///     0,
    ///     |_, depth, _| depth + 1,
    ///     |_, &depth| if depth < 2 { Ok(()) } else { Err("too deep") },
    /// );
    /// assert_eq!(checked, Err("too deep"));
    /// ```
    fn try_cata_with<'a, C, R, E>(
        &'a self,
        context: C,
        mut down: impl FnMut(&'a Self, &C, &[R]) -> C,
        mut alg: impl FnMut(Self::LayerRef<'a, R>, &C) -> Result<R, E>,
    ) -> Result<R, E> {
        cata_with(self, &context, &mut Vec::new(), &mut down, &mut alg)
    }

    /// A fold that sees each child beside its result (a *paramorphism*).
    ///
    #[doc = example!(Expr)]
    /// let text = neg(add(lit(1), neg(lit(2)))).para_ref(|layer| match layer {
    ///     ExprRefF::Lit(n) => n.to_string(),
    ///     ExprRefF::Neg((Expr::Add(..), sum)) => format!("-({sum})"),
    ///     ExprRefF::Neg((_, e)) => format!("-{e}"),
    ///     ExprRefF::Add((_, a), (_, b)) => format!("{a} + {b}"),
    /// });
    /// assert_eq!(text, "-(1 + -2)");
    /// ```
    #[inline]
    fn para_ref<'a, R>(&'a self, mut alg: impl FnMut(Self::LayerRef<'a, (&'a Self, R)>) -> R) -> R {
        infallible(self.try_para_ref(move |layer| Ok(alg(layer))))
    }

    /// [`para_ref`](Self::para_ref) with an algebra that can fail.
    ///
    #[doc = example!(Expr)]
    /// let checked = neg(neg(lit(1))).try_para_ref(|layer| match layer {
    ///     ExprRefF::Neg((Expr::Neg(_), ())) => Err("double negation"),
    ///     _ => Ok(()),
    /// });
    /// assert!(checked.is_err());
    /// ```
    #[inline]
    fn try_para_ref<'a, R, E>(
        &'a self,
        alg: impl FnMut(Self::LayerRef<'a, (&'a Self, R)>) -> Result<R, E>,
    ) -> Result<R, E> {
        Room::open(|room| Para::<Self, R, E, _>(alg, room, PhantomData).step(self)).map(|(_, result)| result)
    }

    /// [`para_ref`](Self::para_ref), then frees the term. The children are only lent to `alg`:
    /// giving every ancestor a copy of its own would take quadratic time.
    ///
    #[doc = example!(Expr)]
    /// let nested = neg(neg(lit(1))).para(|layer| matches!(layer, ExprRefF::Neg((Expr::Neg(_), _))));
    /// assert!(nested);
    /// ```
    fn para<R>(self, mut alg: impl for<'a> FnMut(Self::LayerRef<'a, (&'a Self, R)>) -> R) -> R
    where
        Self: 'static,
    {
        infallible(self.try_para(|layer| Ok(alg(layer))))
    }

    /// [`para`](Self::para) with an algebra that can fail.
    ///
    #[doc = example!(Expr)]
    /// assert_eq!(neg(lit(1)).try_para(|_| Err::<(), _>("no")), Err("no"));
    /// ```
    fn try_para<R, E>(self, alg: impl for<'a> FnMut(Self::LayerRef<'a, (&'a Self, R)>) -> Result<R, E>) -> Result<R, E>
    where
        Self: 'static,
    {
        hold(self, Self::__free).get().try_para_ref(alg)
    }

    /// Grows a term from a seed (an *anamorphism*): `coalg` turns a seed into a node with a seed for
    /// each child.
    ///
    #[doc = example!(Expr)]
    /// let e = Expr::ana(2, |n| if n == 0 { ExprF::Lit('x') } else { ExprF::Neg(n - 1) });
    /// assert_eq!(e, neg(neg(lit('x'))));
    /// ```
    #[inline]
    fn ana<S>(seed: S, mut coalg: impl FnMut(S) -> Self::Layer<S>) -> Self {
        infallible(Self::try_ana(seed, move |seed| Ok(coalg(seed))))
    }

    /// [`ana`](Self::ana) with a coalgebra that can fail.
    ///
    #[doc = example!(Expr)]
    /// let parse = |text: &'static str| match text.strip_prefix('-') {
    ///     Some(rest) => Ok(ExprF::Neg(rest)),
    ///     None => text.parse::<u8>().map(ExprF::Lit),
    /// };
    /// assert_eq!(Expr::try_ana("--7", parse), Ok(neg(neg(lit(7)))));
    /// assert!(Expr::try_ana("-x", parse).is_err());
    /// ```
    #[inline]
    fn try_ana<S, E>(seed: S, coalg: impl FnMut(S) -> Result<Self::Layer<S>, E>) -> Result<Self, E> {
        Room::open(|room| Ana::<Self, S, E, _>(coalg, room, PhantomData).step(seed))
    }

    /// An unfold that may finish a child with a whole term (an *apomorphism*).
    ///
    #[doc = example!(Expr)]
    /// use polytypic::Next::{Done, Seed};
    ///
    /// let e = Expr::apo(2, |n| if n == 0 { ExprF::Lit(0) } else { ExprF::Add(Done(lit(n)), Seed(n - 1)) });
    /// assert_eq!(e, add(lit(2), add(lit(1), lit(0))));
    /// ```
    #[inline]
    fn apo<S>(seed: S, mut coalg: impl FnMut(S) -> Self::Layer<Next<Self, S>>) -> Self {
        infallible(Self::try_apo(seed, move |seed| Ok(coalg(seed))))
    }

    /// [`apo`](Self::apo) with a coalgebra that can fail.
    ///
    #[doc = example!(Expr)]
    /// let e = Expr::try_apo(1, |n| if n > 0 { Ok(ExprF::Neg(polytypic::Next::Done(lit(n)))) } else { Err(n) });
    /// assert_eq!(e, Ok(neg(lit(1))));
    /// ```
    #[inline]
    fn try_apo<S, E>(seed: S, coalg: impl FnMut(S) -> Result<Self::Layer<Next<Self, S>>, E>) -> Result<Self, E> {
        Room::open(|room| Apo::<Self, S, E, _>(coalg, room, PhantomData).step(Next::Seed(seed)))
    }

    /// [`ana`](Self::ana) then [`cata`](Self::cata) (a *hylomorphism*), without building the term.
    ///
    #[doc = example!(Expr)]
    /// let fibonacci = Expr::hylo(
    ///     10,
    ///     |n| if n < 2 { ExprF::Lit(n) } else { ExprF::Add(n - 1, n - 2) },
    ///     |layer| match layer {
    ///         ExprF::Lit(n) | ExprF::Neg(n) => n,
    ///         ExprF::Add(a, b) => a + b,
    ///     },
    /// );
    /// assert_eq!(fibonacci, 55);
    /// ```
    #[inline]
    fn hylo<S, R>(seed: S, mut coalg: impl FnMut(S) -> Self::Layer<S>, mut alg: impl FnMut(Self::Layer<R>) -> R) -> R {
        infallible(Self::try_hylo(seed, move |seed| Ok(coalg(seed)), move |layer| Ok(alg(layer))))
    }

    /// [`hylo`](Self::hylo) where either half can fail.
    ///
    #[doc = example!(Expr)]
    /// let count_down = |n: u8| n.checked_sub(2).map(ExprF::Neg).ok_or(n);
    /// assert_eq!(Expr::<()>::try_hylo(7, count_down, |_| Ok(())), Err(1));
    /// ```
    #[inline]
    fn try_hylo<S, R, E>(
        seed: S,
        coalg: impl FnMut(S) -> Result<Self::Layer<S>, E>,
        alg: impl FnMut(Self::Layer<R>) -> Result<R, E>,
    ) -> Result<R, E> {
        Room::open(|room| Hylo::<Self, (S, R), E, _>((coalg, alg), room, PhantomData).step(seed))
    }
}

impl<T: Regular> Schemes for T {}

/// A child in a layer of [`apo`](Schemes::apo), which has an example.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Next<T, S> {
    /// The finished child.
    Done(T),
    /// A seed to unfold further.
    Seed(S),
}

impl<T: Regular, S> FreeAndCopy<Next<T, S>> for Next<(), ()> {
    fn free(next: Next<T, S>) {
        if let Next::Done(term) = next {
            term.__free();
        }
    }
}

/// A scheme is a context whose step at a child is the scheme again.
macro_rules! schemes {
    ($($name:ident)*) => {$(
        struct $name<T, X, E, F>(F, Room, PhantomData<fn() -> (T, X, E)>);

        impl<T, X, E, F> Context for $name<T, X, E, F> {
            type Error = E;
        }
    )*};
}

schemes!(Cata CataRef Para Ana Apo Hylo);

// cata alg = alg . fmap (cata alg) . out
impl<T: Consume, R, E, F: FnMut(T::Layer<R>) -> Result<R, E>> Step<Here, T> for Cata<T, R, E, F> {
    type Out = R;
    type Code = Plain;

    #[inline]
    fn step(&mut self, term: T) -> Result<R, E> {
        guard!(in self.1, self.step(term));
        let layer = term.__project(self)?;
        (self.0)(layer)
    }
}

impl<'a, T: Regular, R, E, F: FnMut(T::LayerRef<'a, R>) -> Result<R, E>> Step<Here, &'a T> for CataRef<T, R, E, F> {
    type Out = R;
    type Code = Plain;

    #[inline]
    fn step(&mut self, term: &'a T) -> Result<R, E> {
        guard!(in self.1, self.step(term));
        // Unoptimised, `?` is a call that copies the layer.
        match term.__project_ref(self) {
            Ok(layer) => (self.0)(layer),
            Err(error) => Err(error),
        }
    }
}

// para alg = alg . fmap (\t -> (t, para alg t)) . out
impl<'a, T: Regular, R, E, F> Step<Here, &'a T> for Para<T, R, E, F>
where
    F: FnMut(T::LayerRef<'a, (&'a T, R)>) -> Result<R, E>,
{
    type Out = (&'a T, R);
    type Code = Plain;

    #[inline]
    fn step(&mut self, term: &'a T) -> Result<(&'a T, R), E> {
        guard!(in self.1, self.step(term));
        let layer = term.__project_ref(self)?;
        Ok((term, (self.0)(layer)?))
    }
}

// ana coalg = inn . fmap (ana coalg) . coalg
impl<T: Regular, S, E, F: FnMut(S) -> Result<T::Layer<S>, E>> Step<Here, S> for Ana<T, S, E, F> {
    type Out = T;
    type Code = Built;

    #[inline]
    fn step(&mut self, seed: S) -> Result<T, E> {
        note_endless();
        guard!(in self.1, self.step(seed));
        T::__embed::<S, Plain, _>((self.0)(seed)?, self)
    }
}

// apo coalg = inn . fmap (either id (apo coalg)) . coalg
impl<T: Regular, S, E, F: FnMut(S) -> Result<T::Layer<Next<T, S>>, E>> Step<Here, Next<T, S>> for Apo<T, S, E, F> {
    type Out = T;
    type Code = Built;

    #[inline]
    fn step(&mut self, next: Next<T, S>) -> Result<T, E> {
        note_endless();
        guard!(in self.1, self.step(next));
        match next {
            Next::Done(term) => Ok(term),
            Next::Seed(seed) => T::__embed::<_, Next<(), ()>, _>((self.0)(seed)?, self),
        }
    }
}

// hylo coalg alg = alg . fmap (hylo coalg alg) . coalg
impl<T: Regular, S, R, E, G, F> Step<Here, S> for Hylo<T, (S, R), E, (G, F)>
where
    G: FnMut(S) -> Result<T::Layer<S>, E>,
    F: FnMut(T::Layer<R>) -> Result<R, E>,
{
    type Out = R;
    type Code = Plain;

    #[inline]
    fn step(&mut self, seed: S) -> Result<R, E> {
        note_endless();
        guard!(in self.1, self.step(seed));
        let layer = T::__fmap::<S, Plain, _>((self.0.0)(seed)?, self)?;
        (self.0.1)(layer)
    }
}

/// Results wait on the stack `done`, where a child's right siblings can see them, and move into
/// the layer in a second pass.
fn cata_with<'a, T: Regular, C, R, E>(
    term: &'a T,
    context: &C,
    done: &mut Vec<R>,
    down: &mut impl FnMut(&'a T, &C, &[R]) -> C,
    alg: &mut impl FnMut(T::LayerRef<'a, R>, &C) -> Result<R, E>,
) -> Result<R, E> {
    guard!(cata_with(term, context, done, down, alg));
    let first = done.len();
    term.__project_ref(&mut Call::<_, E>::new(|child| {
        let inner = down(term, context, &done[first..]);
        let result = cata_with(child, &inner, done, down, alg)?;
        done.push(result);
        Ok(())
    }))?;
    let mut results = done.drain(first..);
    let mut next = |_| Ok(results.next().unwrap_or_else(|| unreachable!("both passes see the same children")));
    alg(term.__project_ref(&mut Call::<_, E>::new(&mut next))?, context)
}
