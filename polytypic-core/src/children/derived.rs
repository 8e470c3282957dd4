//! `Children` and `TopEq` for derived types, by whichever route the type allows.

use core::{convert::Infallible, hash::Hasher, marker::PhantomData};

use super::{Children, Made, Mode, OneSort, Ref, TopEq, Visible, by_sight, by_walk};
use crate::{
    functor::{Call, Own, Trail, Trailing, copy, infallible},
    view::{Fingerprint, IfStatic, Kept, Site, View, Walk, equal, shrunk},
};

#[diagnostic::on_unimplemented(
    message = "polytypic cannot find the children of `{Self}`",
    note = "it must derive `Regular`, and so must its type arguments, unless they are listed in `#[regular(opaque(..))]`"
)]
pub trait Derived: Walk {
    /// Runs `operation` by walk if the type is `'static`, and by sight if not.
    fn route<O: Operation<Self>>(operation: O) -> O::Out;
}

pub trait Operation<T> {
    type Out;

    fn by_walk(self) -> Self::Out
    where
        T: 'static;

    fn by_sight(self) -> Self::Out
    where
        T: Visible<T>;
}

/// The route of a type that is `'static` or not, depending on its arguments.
#[inline]
pub fn either<T: Visible<T>, O: Operation<T>>(operation: O) -> O::Out {
    struct Either<O>(O);

    impl<T: Visible<T>, O: Operation<T>> IfStatic<T> for Either<O> {
        type Out = O::Out;

        #[inline]
        fn proven(self) -> O::Out
        where
            T: 'static,
        {
            self.0.by_walk()
        }

        #[inline]
        fn unknown(self) -> O::Out {
            self.0.by_sight()
        }
    }

    T::View::if_static(Either(operation))
}

/// The route of a type with opaque parameters, whose fields of other types are inert or not. If they
/// are, sight misses nothing, and the parameters need not be `'static`.
pub trait Route<T> {
    fn route<O: Operation<T>>(operation: O) -> O::Out;
}

pub struct Inert<const IS: bool>;

impl<T: Visible<T>> Route<T> for Inert<true> {
    #[inline]
    fn route<O: Operation<T>>(operation: O) -> O::Out {
        operation.by_sight()
    }
}

impl<T: 'static> Route<T> for Inert<false> {
    #[inline]
    fn route<O: Operation<T>>(operation: O) -> O::Out {
        operation.by_walk()
    }
}

/// Declares an operation: its arguments, and what each route does with them.
macro_rules! operation {
    (
        $name:ident[$($bounds:tt)*]($($argument:ident: $ty:ty),*) -> $out:ty;
        $f:ident: [$($callback:tt)*];
        by_walk: $by_walk:expr, by_sight: $by_sight:expr
    ) => {
        struct $name<'a, 't, M, T, E, F>($($ty,)* F, PhantomData<fn(&'t ()) -> (M, E)>);

        impl<'a, M: Mode, T: Walk, $($bounds)*, F: $($callback)*> Operation<T> for $name<'a, '_, M, T, E, F> {
            type Out = $out;

            #[inline]
            fn by_walk(self) -> $out
            where
                T: 'static,
            {
                let Self($($argument,)* $f, _) = self;
                $by_walk
            }

            #[inline]
            #[allow(unused_mut)]
            fn by_sight(self) -> $out
            where
                T: Visible<T>,
            {
                by_sight::check::<M, T>();
                let Self($($argument,)* mut $f, _) = self;
                $by_sight
            }
        }
    };
}

// Sight does not track pointers, so it reports every child as possibly shared.
operation! {
    EachPart[E](term: &'a T) -> Result<(), E>;
    f: [FnMut(Ref<'a, T>, bool) -> Result<(), E>];
    by_walk: by_walk::each::<M, T::View, T, T, E>(term, M::site::<T::View, T>(), f),
    by_sight: <T as Visible<T>>::each(term, &mut Call::<_, E>::new(|child| f(Ref::Own(child), true)))
}

operation! {
    EachChildMut[E](term: &'a mut T) -> Result<(), E>;
    f: [FnMut(&mut T) -> Result<(), E>];
    by_walk: by_walk::each_mut(term, f),
    by_sight: <T as Visible<T>>::each_mut(term, &mut Call::<F, E>::new(f))
}

operation! {
    ZipParts[E: Default](left: &'a T, right: &'a T) -> Result<(), E>;
    f: [FnMut(Ref<'a, T>, Ref<'a, T>, bool) -> Result<(), E>];
    by_walk: by_walk::zip::<M, T::View, T, T, E>(left, right, M::site::<T::View, T>(), f),
    by_sight: T::zip_ref(left, right, &mut Call::<_, E>::new(|(a, b)| f(Ref::Own(a), Ref::Own(b), true)))
}

operation! {
    MapParts[E](term: &'a T, trail: Option<&'t mut Trail>) -> T;
    f: [FnMut(Ref<'a, T>) -> Made<T>];
    by_walk: by_walk::map::<M, T::View, T, T>(term, M::site::<T::View, T>(), trail, f),
    by_sight: {
        let make = Call::<_, Infallible>::new(|child| Ok(f(Ref::Own(child)).into_part().own()));
        infallible(T::map_ref(term, &mut Trailing(make, trail)))
    }
}

/// This needs no check by sight: where a child could hide, the hash only takes in less.
struct TakeFingerprint<'a, M, T>(&'a T, PhantomData<M>);

impl<M: Mode, T: Walk> Operation<T> for TakeFingerprint<'_, M, T> {
    type Out = Fingerprint;

    #[inline]
    fn by_walk(self) -> Fingerprint
    where
        T: 'static,
    {
        by_walk::fingerprint::<M, T::View, T, T>(self.0, Site::NONE)
    }

    #[inline]
    fn by_sight(self) -> Fingerprint {
        by_sight::fingerprint(self.0)
    }
}

#[inline]
fn child<T>(part: Ref<'_, T>) -> &T {
    part.own().unwrap_or_else(|| unreachable!("only children were asked for"))
}

impl<T: Derived> Children for T {
    #[inline]
    fn try_each_child<'a, E>(&'a self, mut f: impl FnMut(&'a T) -> Result<(), E>) -> Result<(), E> {
        self.__each_part::<OneSort, E>(|part, _| f(child(part)))
    }

    #[inline]
    fn try_each_child_mut<E>(&mut self, f: impl FnMut(&mut T) -> Result<(), E>) -> Result<(), E> {
        T::route(EachChildMut::<OneSort, T, E, _>(self, f, PhantomData))
    }

    #[inline]
    fn map_children<'a>(&'a self, mut f: impl FnMut(&'a T) -> T) -> T {
        self.__map_parts::<OneSort>(None, |part| Made::own(f(child(part))))
    }

    #[inline]
    fn clone_deep(&self) -> T {
        copy::<Kept<T::View>, T>(self)
    }

    #[inline]
    fn drop_deep(self) {
        Kept::<T::View>::free(self);
    }

    #[inline]
    fn __each_part<'a, M: Mode, E>(&'a self, f: impl FnMut(Ref<'a, T>, bool) -> Result<(), E>) -> Result<(), E> {
        T::route(EachPart::<M, T, E, _>(self, f, PhantomData))
    }

    #[inline]
    fn __map_parts<'a, M: Mode>(&'a self, trail: Option<&mut Trail>, f: impl FnMut(Ref<'a, T>) -> Made<T>) -> T {
        T::route(MapParts::<M, T, Infallible, _>(self, trail, f, PhantomData))
    }

    fn __shrunk(&self) -> Option<T> {
        shrunk::<T::View, T>(self)
    }
}

impl<T: Derived> TopEq for T {
    fn top_eq(&self, other: &T) -> bool {
        self.__zip_parts::<OneSort, ()>(other, |_, _, _| Ok(())).is_ok()
    }

    fn top_hash(&self, state: &mut impl Hasher) {
        state.write_u64(self.__fingerprint::<OneSort>().hash);
    }

    #[inline]
    fn pequal(&self, other: &T) -> bool {
        equal::<T::View, T>(self, other)
    }

    #[inline]
    fn __zip_parts<'a, M: Mode, E: Default>(
        &'a self,
        other: &'a T,
        f: impl FnMut(Ref<'a, T>, Ref<'a, T>, bool) -> Result<(), E>,
    ) -> Result<(), E> {
        T::route(ZipParts::<M, T, E, _>(self, other, f, PhantomData))
    }

    #[inline]
    fn __fingerprint<M: Mode>(&self) -> Fingerprint {
        T::route(TakeFingerprint::<M, T>(self, PhantomData))
    }
}
