//! Operations on the positions of a type parameter.

use alloc::vec::Vec;
use core::{convert::Infallible, ops::ControlFlow};

use crate::{
    base::{hold, infallible},
    shape::{Call, Here, Mismatch, Mismatched, Step, Trail, Trailing},
    traverse::Regular,
};

/// Declares a trait that the derive implements for a type with a parameter, under the bounds that
/// the type needs for it.
macro_rules! capability {
    ($(#[$doc:meta])* $name:ident [$($generics:tt)*]: $super:path { $($items:tt)* }) => {
        $(#[$doc])*
        #[diagnostic::on_unimplemented(
            message = "`{Self}` has no type parameter that this operation can work on",
            note = "it needs a type that derives `Regular`, not only `Walk`, and holds values of a type parameter: the last, or the one named by `#[regular(param = ..)]`",
            note = "a parameter that is used for an associated type, or inside an `opaque` function or cell, cannot be mapped"
        )]
        pub trait $name<$($generics)*>: $super {
            $($items)*
        }
    };
}

capability! {
    /// A type that holds values of a type parameter. This and the traits built on it are the bounds
    /// for generic code; the operations are in [`ParamsExt`].
    ///
    #[doc = example!(Expr)]
    /// fn count<T: Regular + polytypic::Params>(term: &T) -> usize { term.flatten().len() }
    /// assert_eq!(count(&add(lit('a'), lit('b'))), 2);
    /// ```
    Params []: Sized {
        /// The parameter: the last, unless `#[regular(param = ..)]` names another.
        type Param;

        #[doc(hidden)]
        fn __each<'a, Cx: Step<Here, &'a Self::Param>>(&'a self, cx: &mut Cx) -> Result<(), Cx::Error>;
    }
}

capability! {
    /// A type whose parameter can be changed in place: see [`ParamsExt::pmap_mut`].
    MapMut []: Params {
        #[doc(hidden)]
        fn __each_mut<Cx: for<'m> Step<Here, &'m mut Self::Param>>(&mut self, cx: &mut Cx) -> Result<(), Cx::Error>;
    }
}

capability! {
    /// A type whose parameter can be mapped to `B` by value: see [`ParamsExt::pmap`].
    ///
    #[doc = example!(Expr)]
    /// fn blank<T: Regular + polytypic::MapInto<()>>(term: T) -> T::Output { term.pmap(|_| ()) }
    /// assert_eq!(blank(neg(lit(1))), neg(lit(())));
    /// ```
    MapInto [B]: Params {
        /// The type, with `B` for its parameter.
        type Output: Params<Param = B>;

        #[doc(hidden)]
        fn __map<Cx: Step<Here, Self::Param, Out = B>>(self, cx: &mut Cx) -> Result<Self::Output, Cx::Error>;
    }
}

capability! {
    /// A type whose parameter can be mapped to `B` by reference: see [`ParamsExt::pmap_ref`].
    MapRefInto [B]: Params {
        /// The type, with `B` for its parameter.
        type Output: Params<Param = B>;

        #[doc(hidden)]
        fn __map_ref<'a, Cx>(&'a self, cx: &mut Cx) -> Result<Self::Output, Cx::Error>
        where
            Cx: Step<Here, &'a Self::Param, Out = B>;
    }
}

capability! {
    /// A type that can be zipped with a `U` into `C`s: see [`ParamsExt::pzip_with`].
    ZipInto [U: Params, C]: Params {
        /// The type, with `C` for its parameter.
        type Output: Params<Param = C>;

        #[doc(hidden)]
        fn __zip<Cx>(self, other: U, cx: &mut Cx) -> Result<Self::Output, Cx::Error>
        where
            Cx: Step<Here, (Self::Param, U::Param), Out = C> + Mismatch;
    }
}

capability! {
    /// A type that can be compared with a `U`: see [`ParamsExt::pequal_by`].
    ZipRefWith [U: Params]: Params {
        #[doc(hidden)]
        fn __zip_ref<'a, Cx>(&'a self, other: &'a U, cx: &mut Cx) -> Result<(), Cx::Error>
        where
            Cx: Step<Here, (&'a Self::Param, &'a U::Param)> + Mismatch;
    }
}

/// Maps, zips and reductions over a type's parameter, left to right.
///
/// They reach the parameter through containers and other generic types, mutually recursive ones
/// too. A type with several parameters also gets `pmap_each`, which takes a function for each.
pub trait ParamsExt: Regular {
    /// Replaces each value of the parameter by `f` of it.
    ///
    #[doc = example!(Expr)]
    /// assert_eq!(add(lit(1), lit(2)).pmap(|n| n > 1), add(lit(false), lit(true)));
    /// ```
    #[inline]
    fn pmap<B>(self, mut f: impl FnMut(Self::Param) -> B) -> Self::Output
    where
        Self: MapInto<B>,
    {
        infallible(self.try_pmap(move |a| Ok(f(a))))
    }

    /// [`pmap`](Self::pmap), stopping at the first `Err`.
    ///
    #[doc = example!(Expr)]
    /// assert_eq!(neg(lit("7")).try_pmap(str::parse), Ok(neg(lit(7))));
    /// ```
    #[inline]
    fn try_pmap<B, E>(self, f: impl FnMut(Self::Param) -> Result<B, E>) -> Result<Self::Output, E>
    where
        Self: MapInto<B>,
    {
        self.__map(&mut Call::<_, E>::new(f))
    }

    /// [`pmap`](Self::pmap) on a borrowed term. The rest of the term is cloned.
    ///
    #[doc = example!(Expr)]
    /// assert_eq!(neg(lit("abc")).pmap_ref(|s| s.len()), neg(lit(3)));
    /// ```
    #[inline]
    fn pmap_ref<'a, B>(&'a self, mut f: impl FnMut(&'a Self::Param) -> B) -> Self::Output
    where
        Self: MapRefInto<B>,
    {
        infallible(self.try_pmap_ref(move |a| Ok(f(a))))
    }

    /// [`pmap_ref`](Self::pmap_ref), stopping at the first `Err`.
    ///
    #[doc = example!(Expr)]
    /// assert!(neg(lit(300)).try_pmap_ref(|&n| u8::try_from(n)).is_err());
    /// ```
    #[inline]
    fn try_pmap_ref<'a, B, E>(&'a self, f: impl FnMut(&'a Self::Param) -> Result<B, E>) -> Result<Self::Output, E>
    where
        Self: MapRefInto<B>,
    {
        self.__map_ref(&mut Call::<_, E>::new(f))
    }

    /// Changes each value of the parameter in place. What is shared is copied first.
    ///
    #[doc = example!(Expr)]
    /// let mut e = neg(lit(1));
    /// e.pmap_mut(|n| *n += 1);
    /// assert_eq!(e, neg(lit(2)));
    /// ```
    #[inline]
    fn pmap_mut(&mut self, mut f: impl FnMut(&mut Self::Param))
    where
        Self: MapMut,
    {
        infallible(self.try_pmap_mut(move |a| {
            f(a);
            Ok(())
        }));
    }

    /// [`pmap_mut`](Self::pmap_mut), stopping at the first `Err`. Earlier changes stay.
    ///
    #[doc = example!(Expr)]
    /// let mut e = add(lit(1u8), lit(255));
    /// assert!(e.try_pmap_mut(|n| n.checked_add(1).map(|m| *n = m).ok_or("overflow")).is_err());
    /// assert_eq!(e, add(lit(2), lit(255)));
    /// ```
    #[inline]
    fn try_pmap_mut<E>(&mut self, f: impl FnMut(&mut Self::Param) -> Result<(), E>) -> Result<(), E>
    where
        Self: MapMut,
    {
        self.__each_mut(&mut Call::<_, E>::new(f))
    }

    /// Every value of the parameter.
    ///
    #[doc = example!(Expr)]
    /// assert!(add(lit(1), neg(lit(2))).flatten().eq(&[1, 2]));
    /// ```
    fn flatten(&self) -> impl ExactSizeIterator<Item = &Self::Param> + DoubleEndedIterator
    where
        Self: Params,
    {
        let mut all = Vec::new();
        infallible(self.__each(&mut Call::<_, Infallible>::new(|a| {
            all.push(a);
            Ok(())
        })));
        all.into_iter()
    }

    /// Combines the values of the parameter, until `f` breaks.
    ///
    #[doc = example!(Expr)]
    /// use std::ops::ControlFlow::{Break, Continue};
    ///
    /// let product = |p, &n: &i32| if n == 0 { Break(0) } else { Continue(p * n) };
    /// assert_eq!(add(lit(3), lit(4)).preduce(1, product), Continue(12));
    /// assert_eq!(add(lit(0), lit(4)).preduce(1, product), Break(0));
    /// ```
    fn preduce<'a, S, B>(
        &'a self,
        start: S,
        mut f: impl FnMut(S, &'a Self::Param) -> ControlFlow<B, S>,
    ) -> ControlFlow<B, S>
    where
        Self: Params,
    {
        let mut state = Some(ControlFlow::Continue(start));
        let _ = self.__each(&mut Call::<_, ()>::new(|a| {
            state = state.take().and_then(ControlFlow::continue_value).map(|so_far| f(so_far, a));
            state.as_ref().filter(|flow| flow.is_continue()).map(drop).ok_or(())
        }));
        state.unwrap_or_else(|| unreachable!("the traversal ends at a break"))
    }

    /// Pairs up the parameters of two terms, if they are otherwise equal.
    ///
    #[doc = example!(Expr)]
    /// assert_eq!(neg(lit(1)).pzip(neg(lit('a'))), Some(neg(lit((1, 'a')))));
    /// assert_eq!(neg(lit(1)).pzip(lit('a')), None);
    /// ```
    #[inline]
    fn pzip<U: Params<Param = B>, A, B>(self, other: U) -> Option<Self::Output>
    where
        Self: Params<Param = A> + ZipInto<U, (A, B)>,
    {
        self.pzip_with(other, |a, b| (a, b))
    }

    /// [`pzip`](Self::pzip), combining each pair with `f`. It may call `f` before it finds a difference.
    ///
    #[doc = example!(Expr)]
    /// assert_eq!(neg(lit(1)).pzip_with(neg(lit(2)), |a, b| a + b), Some(neg(lit(3))));
    /// ```
    #[inline]
    fn pzip_with<U: Params, C>(self, other: U, mut f: impl FnMut(Self::Param, U::Param) -> C) -> Option<Self::Output>
    where
        Self: ZipInto<U, C>,
    {
        self.__zip(other, &mut Call::<_, Mismatched>::new(move |(a, b)| Ok(f(a, b)))).ok()
    }

    /// Splits a term of pairs into two terms. It undoes [`pzip`](Self::pzip).
    ///
    #[doc = example!(Expr)]
    /// assert_eq!(neg(lit((1, 'a'))).punzip(), (neg(lit(1)), neg(lit('a'))));
    /// ```
    fn punzip<A, B, I>(self) -> (<I as MapRefInto<A>>::Output, <I as MapRefInto<B>>::Output)
    where
        Self: Params<Param = (A, B)> + MapInto<usize, Output = I>,
        I: Regular + Params<Param = usize> + MapRefInto<A, Output: Regular> + MapRefInto<B>,
    {
        fn fill<I: Regular + Params<Param = usize> + MapRefInto<X>, X>(
            indices: &I,
            mut from: Vec<Option<X>>,
        ) -> I::Output {
            indices.pmap_ref(|&i| from[i].take().unwrap_or_else(|| unreachable!("each index occurs once")))
        }
        let (mut lefts, mut rights) = (Vec::new(), Vec::new());
        let number = |(a, b)| {
            lefts.push(Some(a));
            rights.push(Some(b));
            lefts.len() - 1
        };
        let indices = hold(self.pmap(number), I::__free);
        let left = hold(fill(indices.get(), lefts), Regular::__free);
        let right = fill(indices.get(), rights);
        (left.take(), right)
    }

    /// [`pequal`](crate::TopEq::pequal), with `same` to compare the parameters, whose types may differ.
    ///
    #[doc = example!(Expr)]
    /// assert!(neg(lit("Abc")).pequal_by(&neg(lit("aBC")), |a, b| a.eq_ignore_ascii_case(b)));
    /// ```
    fn pequal_by<'a, U: Params>(
        &'a self,
        other: &'a U,
        mut same: impl FnMut(&'a Self::Param, &'a U::Param) -> bool,
    ) -> bool
    where
        Self: ZipRefWith<U>,
    {
        self.__zip_ref(other, &mut Call::<_, _>::new(|(a, b)| same(a, b).then_some(()).ok_or(Mismatched))).is_ok()
    }

    /// Turns a term of `Option`s or `Result`s inside out: the first `None` or `Err`, or else the term.
    ///
    #[doc = example!(Expr)]
    /// assert_eq!(add(lit(Some(1)), lit(Some(2))).prop(), Some(add(lit(1), lit(2))));
    /// assert_eq!(add(lit(Ok(1)), lit(Err("bad"))).prop(), Err("bad"));
    /// ```
    fn prop<P: Partial>(self) -> P::Of<Self::Output>
    where
        Self: Params<Param = P> + MapInto<P::Value>,
    {
        P::from_result(self.try_pmap(P::into_result))
    }

    /// Splits a term into its shape, and its contents in the shape's order. The shape of a set cannot record its size.
    ///
    #[doc = example!(Expr)]
    /// assert_eq!(add(lit('a'), lit('b')).separate(), (add(lit(()), lit(())), vec!['a', 'b']));
    /// ```
    fn separate(self) -> (Self::Output, Vec<Self::Param>)
    where
        Self: MapInto<()>,
    {
        let (mut contents, mut trail) = (Vec::new(), Trail::default());
        let take = Call::<_, Infallible>::new(|a| {
            contents.push(a);
            Ok(())
        });
        let shape = infallible(self.__map(&mut Trailing(take, Some(&mut trail))));
        trail.follow(&mut contents);
        (shape, contents)
    }

    /// Fills a shape with contents, if there are exactly enough. It undoes [`separate`](Self::separate).
    ///
    #[doc = example!(Expr)]
    /// assert_eq!(add(lit(()), lit(())).combine(['a', 'b']), Some(add(lit('a'), lit('b'))));
    /// assert_eq!(add(lit(()), lit(())).combine(['a']), None);
    /// ```
    fn combine<B>(self, contents: impl IntoIterator<Item = B>) -> Option<Self::Output>
    where
        Self: Params<Param = ()> + MapInto<B, Output: Regular>,
    {
        let mut contents = contents.into_iter();
        let term = self.__map(&mut Call::<_, ()>::new(|()| contents.next().ok_or(()))).ok()?;
        let term = hold(term, Regular::__free);
        contents.next().is_none().then(|| term.take())
    }
}

impl<T: Regular> ParamsExt for T {}

/// `Option` or `Result`.
#[diagnostic::on_unimplemented(message = "`prop` needs a term of `Option`s or `Result`s, not of `{Self}`")]
pub trait Partial {
    /// What it holds if it succeeded.
    type Value;
    /// What it holds if not.
    type Error;
    /// The same kind, of a `T`.
    type Of<T>;

    /// It, as a `Result`.
    fn into_result(self) -> Result<Self::Value, Self::Error>;
    /// And back.
    fn from_result<T>(result: Result<T, Self::Error>) -> Self::Of<T>;
}

impl<A> Partial for Option<A> {
    type Value = A;
    type Error = ();
    type Of<T> = Option<T>;

    fn into_result(self) -> Result<A, ()> {
        self.ok_or(())
    }

    fn from_result<T>(result: Result<T, ()>) -> Option<T> {
        result.ok()
    }
}

impl<A, E> Partial for Result<A, E> {
    type Value = A;
    type Error = E;
    type Of<T> = Result<T, E>;

    fn into_result(self) -> Self {
        self
    }

    fn from_result<T>(result: Result<T, E>) -> Result<T, E> {
        result
    }
}
