//! Proof that a type is `'static`, for code that must also compile when it is not.
//!
//! `List<u32>` can be searched by `TypeId` and `List<&'a str>` cannot, yet one impl serves both. So
//! each view calls one of two continuations, and only one of them may assume `'static`.

use core::marker::PhantomData;

use crate::shape::View;

/// Two ways to go on, of which one may assume that `X` is `'static`.
pub trait IfStatic<X> {
    /// What either gives.
    type Out;

    /// The way that may.
    fn proven(self) -> Self::Out
    where
        X: 'static;

    /// The way that may not.
    fn unknown(self) -> Self::Out;
}

/// A generic type with the list of arguments `A`.
pub trait Lift<A>: Sized {
    /// Goes on with the proof for the type, given that for its arguments. A type with a lifetime has none.
    #[inline]
    fn lift<K: IfStatic<Self>>(k: K) -> K::Out
    where
        A: 'static,
    {
        k.unknown()
    }
}

/// A list of views for the list of types `A`.
pub trait Evidence<A> {
    /// Goes on with a proof for all of them, if each view has one.
    fn decide<K: IfStatic<A>>(k: K) -> K::Out;
}

/// [`View::if_static`] for a type whose arguments `A` have the views `E`.
#[inline]
pub fn by_arguments<E: Evidence<A>, A, X: Lift<A>, K: IfStatic<X>>(k: K) -> K::Out {
    E::decide(Lifted::<X, K>(k, PhantomData))
}

struct Lifted<X, K>(K, PhantomData<X>);

impl<X: Lift<A>, A, K: IfStatic<X>> IfStatic<A> for Lifted<X, K> {
    type Out = K::Out;

    #[inline]
    fn proven(self) -> K::Out
    where
        A: 'static,
    {
        X::lift(self.0)
    }

    #[inline]
    fn unknown(self) -> K::Out {
        self.0.unknown()
    }
}

impl Evidence<()> for () {
    #[inline]
    fn decide<K: IfStatic<()>>(k: K) -> K::Out {
        k.proven()
    }
}

impl<V: View<H>, E: Evidence<T>, H, T> Evidence<(H, T)> for (V, E) {
    #[inline]
    fn decide<K: IfStatic<(H, T)>>(k: K) -> K::Out {
        V::if_static(ThenTail::<E, T, K>(k, PhantomData))
    }
}

struct ThenTail<E, T, K>(K, PhantomData<(E, T)>);

impl<E: Evidence<T>, H, T, K: IfStatic<(H, T)>> IfStatic<H> for ThenTail<E, T, K> {
    type Out = K::Out;

    #[inline]
    fn proven(self) -> K::Out
    where
        H: 'static,
    {
        E::decide(WithHead::<H, K>(self.0, PhantomData))
    }

    #[inline]
    fn unknown(self) -> K::Out {
        self.0.unknown()
    }
}

struct WithHead<H, K>(K, PhantomData<H>);

impl<H: 'static, T, K: IfStatic<(H, T)>> IfStatic<T> for WithHead<H, K> {
    type Out = K::Out;

    #[inline]
    fn proven(self) -> K::Out
    where
        T: 'static,
    {
        self.0.proven()
    }

    #[inline]
    fn unknown(self) -> K::Out {
        self.0.unknown()
    }
}
