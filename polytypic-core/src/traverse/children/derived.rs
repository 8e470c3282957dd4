//! `Children` and `TopEq` for derived types, by whichever route the type allows.

use core::{convert::Infallible, hash::Hasher, marker::PhantomData};

use super::{by_sight, by_walk};
use crate::{
    shape::{
        Call, Fingerprint, FreeAndCopy, IfStatic, Site, Strict, Trail, View, Walk, Whole, copy, equal, has_flat_fields,
        shrunk,
    },
    traverse::{
        Changer, Children, Made, Measure, Measured, OneSort, PartRef, Selection, TopEq, Visible, changes, measure,
    },
};

/// A type that derives `Regular` or `Walk`, and so has `Children` and `TopEq`.
#[diagnostic::on_unimplemented(
    message = "polytypic cannot find the children of `{Self}`",
    note = "it must derive `Regular` or `Walk`, and so must its type arguments and their associated types, unless they are listed as leaves, as in `#[regular(opaque(K, K::Hash))]`"
)]
pub trait Derived: Walk {
    /// How its children are found.
    type Route: Route<Self>;
}

#[cfg(feature = "serde_json")]
impl Derived for serde_json::Value {
    type Route = BySight<false>;
}

/// Something to do with a `T`'s children, in a form for each way of finding them.
pub trait Operation<T> {
    /// What it gives.
    type Out;

    /// Does it by comparing `TypeId`s.
    fn by_walk(self) -> Self::Out
    where
        T: 'static;

    /// Does it where the declaration shows children.
    fn by_sight(self) -> Self::Out
    where
        T: Visible<T>;
}

/// A choice between the two.
pub trait Route<T> {
    /// Runs the form that is chosen.
    fn route<O: Operation<T>>(operation: O) -> O::Out;
}

/// By sight, or else by walk. For a type with opaque parameters that depends on whether its other fields
/// are inert. If they are, sight misses nothing, and the parameters need not be `'static`.
pub struct BySight<const IS: bool>;

impl<T: Visible<T>> Route<T> for BySight<true> {
    #[inline]
    fn route<O: Operation<T>>(operation: O) -> O::Out {
        operation.by_sight()
    }
}

impl<T: 'static> Route<T> for BySight<false> {
    #[inline]
    fn route<O: Operation<T>>(operation: O) -> O::Out {
        operation.by_walk()
    }
}

/// By walk if the type's arguments are known to be `'static`, and otherwise by sight.
pub struct ByWalkIfStatic<O = ()>(O);

impl<T: Visible<T>> Route<T> for ByWalkIfStatic {
    #[inline]
    fn route<O: Operation<T>>(operation: O) -> O::Out {
        T::View::if_static(ByWalkIfStatic(operation))
    }
}

impl<T: Visible<T>, O: Operation<T>> IfStatic<T> for ByWalkIfStatic<O> {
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

/// Declares an operation: its arguments, and what each route does with them.
macro_rules! operation {
    (
        $name:ident[$($bounds:tt)*]($($argument:ident: $ty:ty),*) -> $out:ty;
        $f:ident: [$($callback:tt)*];
        by_walk: $by_walk:expr, by_sight: $by_sight:expr
    ) => {
        struct $name<'a, 't, M, T, E, F>($($ty,)* F, PhantomData<fn(&'t ()) -> (M, E)>);

        impl<'a, M: Selection, T: Walk, $($bounds)*, F: $($callback)*> Operation<T> for $name<'a, '_, M, T, E, F> {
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

operation! {
    EachPart[E](term: &'a T) -> Result<(), E>;
    f: [FnMut(PartRef<'a, T>, bool) -> Result<(), E>];
    by_walk: by_walk::each::<M, T::View, T, T, E>(term, M::site::<T::View, T>(), f),
    by_sight: by_sight::each(term, |child, shared, _| f(PartRef::Term(child), shared))
}

operation! {
    EachChild[E](term: &'a T) -> Result<(), E>;
    f: [FnMut(&'a T) -> Result<(), E>];
    by_walk: by_walk::each_child(term, f),
    by_sight: by_sight::each(term, |child, _, _| f(child))
}

operation! {
    EachChildMut[E](term: &'a mut T) -> Result<(), E>;
    f: [FnMut(&mut T) -> Result<(), E>];
    by_walk: by_walk::each_mut(term, f),
    by_sight: <T as Visible<T>>::each_mut(term, &mut Call::<F, E>::new(f))
}

// Sight does not track pairs of pointers, so it reports every pair as possibly shared.
operation! {
    ZipParts[E: Default](left: &'a T, right: &'a T) -> Result<(), E>;
    f: [FnMut(PartRef<'a, T>, PartRef<'a, T>, bool) -> Result<(), E>];
    by_walk: by_walk::zip::<M, T::View, T, T, E>(left, right, M::site::<T::View, T>(), f),
    by_sight: T::zip_ref(left, right, &mut Call::<_, E>::new(|(a, b)| f(PartRef::Term(a), PartRef::Term(b), true)))
}

operation! {
    MapParts[E](term: &'a T, trail: Option<&'t mut Trail>) -> T;
    f: [FnMut(PartRef<'a, T>) -> Made<T>];
    by_walk: by_walk::map::<M, T::View, T, T>(term, M::site::<T::View, T>(), trail, f),
    by_sight: by_sight::map::<T, Strict>(term, trail, |child| f(PartRef::Term(child)))
}

/// This needs no check by sight: where a child could hide, the hash only takes in less.
struct TakeFingerprint<'a, M, T>(&'a T, PhantomData<M>);

impl<M: Selection, T: Walk> Operation<T> for TakeFingerprint<'_, M, T> {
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

impl<T: Derived> Children for T {
    #[inline]
    fn try_each_child<'a, E>(&'a self, f: impl FnMut(&'a T) -> Result<(), E>) -> Result<(), E> {
        T::Route::route(EachChild::<OneSort, T, E, _>(self, f, PhantomData))
    }

    #[inline]
    fn try_each_child_mut<E>(&mut self, f: impl FnMut(&mut T) -> Result<(), E>) -> Result<(), E> {
        T::Route::route(EachChildMut::<OneSort, T, E, _>(self, f, PhantomData))
    }

    #[inline]
    fn map_children<'a>(&'a self, mut f: impl FnMut(&'a T) -> T) -> T {
        self.__map_parts::<OneSort>(None, |part| Made::own(f(part.same_sort())))
    }

    #[inline]
    fn clone_deep(&self) -> T {
        copy::<Whole<T::View>, T>(self)
    }

    #[inline]
    fn drop_deep(self) {
        Whole::<T::View>::free(self);
    }

    #[inline]
    fn __each_part<'a, M: Selection, E>(
        &'a self,
        f: impl FnMut(PartRef<'a, T>, bool) -> Result<(), E>,
    ) -> Result<(), E> {
        T::Route::route(EachPart::<M, T, E, _>(self, f, PhantomData))
    }

    #[inline]
    fn __map_parts<'a, M: Selection>(
        &'a self,
        trail: Option<&mut Trail>,
        f: impl FnMut(PartRef<'a, T>) -> Made<T>,
    ) -> T {
        T::Route::route(MapParts::<M, T, Infallible, _>(self, trail, f, PhantomData))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn __changed<C: Changer<T>>(&self, new: &mut Option<T>, changer: &mut C) -> Result<(), C::Error> {
        T::Route::route(changes::Changed(self, new, changer))
    }

    #[inline]
    fn __update<C: Changer<T, Error = Infallible>>(&mut self, changer: &mut C) {
        T::Route::route(changes::Update(self, changer));
    }

    #[inline]
    fn __is_bare(&self) -> bool {
        has_flat_fields::<T::View, T>(self)
    }

    #[inline]
    fn __measure_children<M: Measure>(&self, known: &mut Measured) -> usize {
        T::Route::route(measure::MeasureChildren::<M, T>(self, known, PhantomData))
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
    fn __zip_parts<'a, M: Selection, E: Default>(
        &'a self,
        other: &'a T,
        f: impl FnMut(PartRef<'a, T>, PartRef<'a, T>, bool) -> Result<(), E>,
    ) -> Result<(), E> {
        T::Route::route(ZipParts::<M, T, E, _>(self, other, f, PhantomData))
    }

    #[inline]
    fn __fingerprint<M: Selection>(&self) -> Fingerprint {
        T::Route::route(TakeFingerprint::<M, T>(self, PhantomData))
    }
}
