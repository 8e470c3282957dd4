//! Proof that a type is `'static`, for code that must also compile when it is not.
//!
//! `List<u32>` can be searched by `TypeId` and `List<&'a str>` cannot, yet one impl serves both. So
//! each view calls one of two continuations, and only one of them may assume `'static`.

use core::marker::PhantomData;

use super::View;

pub trait IfStatic<X> {
    type Out;

    fn proven(self) -> Self::Out
    where
        X: 'static;

    fn unknown(self) -> Self::Out;
}

/// A view of a type that is `'static` whenever its arguments, the list `A`, are.
pub trait Lift<X, A> {
    fn lift<K: IfStatic<X>>(k: K) -> K::Out
    where
        A: 'static;
}

/// A list of views for the list of types `A`.
pub trait Evidence<A> {
    fn decide<K: IfStatic<A>>(k: K) -> K::Out;
}

/// `View::if_static` for a type whose arguments `A` have the views `E`.
#[inline]
pub fn by_arguments<V: Lift<X, A>, E: Evidence<A>, A, X, K: IfStatic<X>>(k: K) -> K::Out {
    E::decide(Lifted::<V, X, K>(k, PhantomData))
}

struct Lifted<V, X, K>(K, PhantomData<(V, X)>);

impl<V: Lift<X, A>, X, A, K: IfStatic<X>> IfStatic<A> for Lifted<V, X, K> {
    type Out = K::Out;

    #[inline]
    fn proven(self) -> K::Out
    where
        A: 'static,
    {
        V::lift(self.0)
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
