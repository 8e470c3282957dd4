//! A type as the fixed point of its pattern functor: one layer at a time.

use core::convert::Infallible;

use crate::{
    base::infallible,
    shape::{Call, FreeAndCopy, Here, Step},
};

/// A type with a pattern functor. Implement it with `#[derive(Regular)]`.
///
/// A *layer* is one node with something else in the place of each child. For `Expr<A>`, the derive
/// declares `ExprF<A, R>`, which owns its payload, and `ExprRefF<'a, A, R>`, which borrows it. Both
/// have an `fmap` method. A type with no recursive position is its own layer.
#[diagnostic::on_unimplemented(message = "`{Self}` has no layers", note = "add `#[derive(Regular)]` to `{Self}`")]
pub trait Regular: Sized {
    /// One node, with an `R` for each child.
    type Layer<R>;
    /// The same, with its payload borrowed.
    type LayerRef<'a, R>
    where
        Self: 'a;

    /// `out_ref` and `fmap` in one pass.
    #[doc(hidden)]
    fn __project_ref<'a, Cx: Step<Here, &'a Self>>(
        &'a self,
        cx: &mut Cx,
    ) -> Result<Self::LayerRef<'a, Cx::Out>, Cx::Error>;

    /// `fmap`, with `C` to free what a failure leaves unvisited.
    #[doc(hidden)]
    fn __fmap<S, C: FreeAndCopy<S>, Cx: Step<Here, S>>(
        layer: Self::Layer<S>,
        cx: &mut Cx,
    ) -> Result<Self::Layer<Cx::Out>, Cx::Error>;

    /// `fmap` and `inn` in one pass.
    #[doc(hidden)]
    fn __embed<S, C: FreeAndCopy<S>, Cx: Step<Here, S, Out = Self>>(
        layer: Self::Layer<S>,
        cx: &mut Cx,
    ) -> Result<Self, Cx::Error>;

    /// `drop_deep` that asks nothing of the type's parameters, and drops them in their own way.
    #[doc(hidden)]
    fn __free(self);

    /// Builds a term from a layer of terms.
    ///
    #[doc = example!(Expr)]
    /// assert_eq!(Expr::inn(ExprF::Add(lit(1), lit(2))), add(lit(1), lit(2)));
    /// ```
    #[inline]
    fn inn(layer: Self::Layer<Self>) -> Self {
        infallible(Self::__embed::<Self, Built, _>(layer, &mut Call::<_, Infallible, Built>::new(Ok)))
    }

    /// Takes the top layer off a term. It is the inverse of [`inn`](Self::inn).
    ///
    #[doc = example!(Expr)]
    /// let ExprF::Neg(inner) = neg(lit(1)).out() else { panic!() };
    /// assert_eq!(inner, lit(1));
    /// ```
    #[inline]
    fn out(self) -> Self::Layer<Self>
    where
        Self: Consume,
    {
        infallible(self.__project(&mut Call::<_, Infallible, Built>::new(Ok)))
    }

    /// Borrows the top layer of a term.
    ///
    #[doc = example!(Expr)]
    /// let e = add(lit(1), neg(lit(2)));
    /// assert!(matches!(e.out_ref().fmap(|child| child.size()), ExprRefF::Add(1, 2)));
    /// ```
    #[inline]
    fn out_ref(&self) -> Self::LayerRef<'_, &Self> {
        infallible(self.__project_ref(&mut Call::<_, Infallible>::new(Ok)))
    }
}

/// A [`Regular`] type that can be taken apart by value.
///
/// The derive implements this unless the type is `borrow_only`. If children sit behind `Rc` or `Arc`,
/// it asks that the type's parameters be `Clone`, since a shared child has to be copied out.
///
#[doc = example!(Expr)]
/// fn top<T: polytypic::Consume>(term: T) -> T::Layer<T> { term.out() }
/// assert!(matches!(top(lit(1)), ExprF::Lit(1)));
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be taken apart by value",
    note = "a `borrow_only` type has only the `_ref` forms, such as `cata_ref`"
)]
pub trait Consume: Regular {
    /// `out` and `fmap` in one pass.
    #[doc(hidden)]
    fn __project<Cx: Step<Here, Self>>(self, cx: &mut Cx) -> Result<Self::Layer<Cx::Out>, Cx::Error>;
}

/// The code of a term that a scheme has built.
pub struct Built;

impl<T: Regular> FreeAndCopy<T> for Built {
    #[inline]
    fn free(term: T) {
        term.__free();
    }
}

/// A derived type with no recursive position, which is its own layer. Most types in a large tree are, and
/// this is much less for the derive to emit.
pub trait OwnLayer: Sized {
    /// The code that frees it.
    type Code: FreeAndCopy<Self>;
    /// `Self`, unless it is `borrow_only`.
    type Consumed;
}

#[doc(hidden)]
#[diagnostic::do_not_recommend]
impl<T: OwnLayer> Regular for T {
    type Layer<R> = T;
    type LayerRef<'a, R>
        = &'a T
    where
        T: 'a;

    #[inline]
    fn __project_ref<'a, Cx: Step<Here, &'a T>>(&'a self, _: &mut Cx) -> Result<&'a T, Cx::Error> {
        Ok(self)
    }

    #[inline]
    fn __fmap<S, C: FreeAndCopy<S>, Cx: Step<Here, S>>(layer: T, _: &mut Cx) -> Result<T, Cx::Error> {
        Ok(layer)
    }

    #[inline]
    fn __embed<S, C: FreeAndCopy<S>, Cx: Step<Here, S, Out = T>>(layer: T, _: &mut Cx) -> Result<T, Cx::Error> {
        Ok(layer)
    }

    #[inline]
    fn __free(self) {
        T::Code::free(self);
    }
}

#[doc(hidden)]
#[diagnostic::do_not_recommend]
impl<T: OwnLayer<Consumed = T>> Consume for T {
    #[inline]
    fn __project<Cx: Step<Here, T>>(self, _: &mut Cx) -> Result<T, Cx::Error> {
        Ok(self)
    }
}
