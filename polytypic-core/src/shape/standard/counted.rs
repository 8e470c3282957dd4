//! The pointers that count their owners: `Rc`, `Arc`, and any that a user declares.

use alloc::rc::Rc;
#[cfg(target_has_atomic = "ptr")]
use alloc::sync::Arc;
use core::ops::Deref;

use crate::{
    base::{hold, with_room_for},
    shape::{FreeAndCopy, Pointer, Ptr, copy},
};

/// A pointer of your own that shares its target, as `Rc` does.
///
/// Implement this, and name the type in [`shared_pointer!`](crate::shared_pointer). Then walks, passes and unification
/// go through it and keep its sharing. For layers and `pmap` to do so, list it in `#[regular(pointer(..))]` on each type
/// that has it in a field, unless it is called `Rc` or `Arc`.
///
/// ```
/// use std::{ops::Deref, rc::Rc};
/// use polytypic::{SharedPointer, prelude::*};
///
/// struct P<T>(Rc<T>);
///
/// impl<T> Clone for P<T> {
///     fn clone(&self) -> Self { P(self.0.clone()) }
/// }
///
/// impl<T> Deref for P<T> {
///     type Target = T;
///     fn deref(&self) -> &T { &self.0 }
/// }
///
/// impl<T> SharedPointer for P<T> {
///     fn new(target: T) -> Self { P(Rc::new(target)) }
///     fn is_shared(this: &Self) -> bool { Rc::strong_count(&this.0) > 1 }
///     fn get_mut(this: &mut Self) -> Option<&mut T> { Rc::get_mut(&mut this.0) }
///     fn try_unwrap(this: Self) -> Result<T, Self> { Rc::try_unwrap(this.0).map_err(P) }
/// }
///
/// polytypic::shared_pointer!(P);
///
/// #[derive(Regular)]
/// #[regular(pointer(P))]
/// enum Tree { Leaf, Fork(P<Tree>, P<Tree>) }
///
/// let tree = (0..40).map(|_| ()).fold(P::new(Tree::Leaf), |half, ()| P::new(Tree::Fork(half.clone(), half)));
/// assert_eq!(tree.cata_shared::<u64>(|layer| if let TreeRefF::Fork(a, b) = layer { a + b } else { 1 }), 1 << 40);
/// ```
pub trait SharedPointer: Clone + Deref<Target: Sized> {
    /// A pointer that is the only owner of `target`, so that `get_mut` gives it.
    fn new(target: Self::Target) -> Self;
    /// Whether the target has other owners.
    fn is_shared(this: &Self) -> bool;
    /// The target, if nothing else can reach it.
    fn get_mut(this: &mut Self) -> Option<&mut Self::Target>;

    /// Moves the target out.
    ///
    /// # Errors
    ///
    /// The pointer, if there are other owners.
    fn try_unwrap(this: Self) -> Result<Self::Target, Self>;

    /// Gives up the pointer, and returns the target if it was the last. One that threads share should override this, as
    /// `Arc::into_inner` explains: otherwise a deep term that two of them free at once may be dropped natively.
    #[inline]
    fn into_inner(this: Self) -> Option<Self::Target> {
        Self::try_unwrap(this).ok()
    }

    /// Whether anything else can reach the target, even weakly.
    #[doc(hidden)]
    #[inline]
    fn __is_known_elsewhere(this: &Self) -> bool {
        Self::is_shared(this)
    }

    #[doc(hidden)]
    const __AS_COUNTED: Option<AsCounted<Self>> = None;
}

/// Makes a [`SharedPointer`], which has an example, known to the library. Its one type parameter must be its target.
#[macro_export]
macro_rules! shared_pointer {
    ($($pointer:ident)::+) => {
        $crate::__counted_pointer!($($pointer)::+, $crate::__private::Link<Self>);
    };
}

/// The impls of a counted pointer whose `View::Links` are `$links`.
#[doc(hidden)]
#[macro_export]
macro_rules! __counted_pointer {
    ($($P:ident)::+, $links:ty $(, newer: $newer:literal)?) => {
        const _: () = {
            use $crate::__private as __p;

            impl<__X: __p::Walk> __p::Walk for $($P)::+<__X> {
                type View = __p::PointerView<__X::View>;
            }

            impl<__X> __p::Lift<(__X, ())> for $($P)::+<__X> {
                #[inline]
                fn lift<__K: __p::IfStatic<Self>>(__k: __K) -> __K::Out
                where
                    (__X, ()): 'static,
                {
                    __k.proven()
                }
            }

            impl<__X, __Y> __p::Refill<__Y> for $($P)::+<__X> {
                type Out = $($P)::+<__Y>;
            }

            impl<__X> __p::Pointer for $($P)::+<__X> {
                type Target = __X;

                $(const IS_NEWER: __p::bool = $newer;)?

                $crate::__counted_items!($links, __p::SharedPointer::is_shared, __p::SharedPointer::__is_known_elsewhere);

                #[inline]
                fn get(&self) -> &__X {
                    self
                }

                #[inline]
                fn new(__target: __X) -> Self {
                    __p::SharedPointer::new(__target)
                }

                #[inline]
                fn make_mut<__C: __p::FreeAndCopy<__X>>(&mut self) -> &mut __X {
                    __p::unshare::<__C, Self, __X>(self)
                }

                #[inline]
                fn take<__C: __p::FreeAndCopy<__X>>(self) -> __X {
                    __p::take_or_copy::<__C, Self, __X>(self)
                }

                #[inline]
                fn release(self) -> __p::Option<__X> {
                    __p::SharedPointer::into_inner(self)
                }

                #[inline]
                fn dup<__C, __P: __p::Policy>(&self) -> __p::Result<Self, __P::Error> {
                    __p::Ok(__p::Clone::clone(self))
                }

                #[cfg_attr(not(debug_assertions), inline(always))]
                fn rebuild<'a, 's, __V: __p::View<__X>, __Cx: __p::Rebuild<'a, 's>>(
                    &'a self,
                    __cx: &mut __Cx,
                ) -> __p::Result<Self, __Cx::Error>
                where
                    Self: 's,
                {
                    __cx.counted::<__p::PointerView<__V>, Self, __V, __X>(self, __p::SharedPointer::new)
                }
            }
        };
    };
}

/// The items that `Pointer` and `Sequence` have in common, for a counted pointer whose `View::Links` are `$links`.
#[doc(hidden)]
#[macro_export]
macro_rules! __counted_items {
    ($links:ty, $is_shared:expr, $is_known_elsewhere:expr) => {
        type Links<__Inner> = $links;

        const HOLDING: $crate::__private::Holding = $crate::__private::Holding::Counted;

        #[inline]
        fn is_shared(&self) -> $crate::__private::bool {
            $is_shared(self)
        }

        #[inline]
        fn allocation(&self) -> $crate::__private::Option<$crate::__private::Allocation> {
            $crate::__private::Some($crate::__private::Allocation::of(&**self, $is_shared(self)))
        }

        #[inline]
        fn is_exclusive(&mut self) -> $crate::__private::bool {
            !$is_known_elsewhere(&*self)
        }

        #[inline]
        fn visit_if_apart<'a, __W: $crate::__private::View<Self>, __Cx: $crate::__private::Visit<'a, 'static>>(
            &'a self,
            __cx: &mut __Cx,
        ) -> $crate::__private::Result<(), __Cx::Error>
        where
            Self: 'static,
        {
            __cx.visit::<__W, Self>(self)
        }
    };
}

/// [`Pointer::make_mut`]
#[inline]
pub fn unshare<C: FreeAndCopy<X>, P: SharedPointer<Target = X> + Pointer<Target = X>, X>(pointer: &mut P) -> &mut X {
    if P::get_mut(pointer).is_none() {
        let target: &X = pointer;
        let fresh = with_room_for!(X, SharedPointer::new(copy::<C, X>(target)));
        Ptr::<C>::free(core::mem::replace(pointer, fresh));
    }
    P::get_mut(pointer).expect("`SharedPointer::new` must make a pointer that has one owner")
}

/// [`Pointer::take`]
#[inline]
pub fn take_or_copy<C: FreeAndCopy<X>, P: SharedPointer<Target = X> + Pointer<Target = X>, X>(pointer: P) -> X {
    P::try_unwrap(pointer).unwrap_or_else(|shared| copy::<C, X>(hold(shared, Ptr::<C>::free).get()))
}

/// How a pointer `P` is a [`Counted`].
pub struct AsCounted<P: Deref<Target: Sized>> {
    pub(crate) pack: fn(P) -> Counted<P::Target>,
    pub(crate) unpack: fn(Counted<P::Target>) -> Option<P>,
}

/// Declares the pointers that the library knows, each with its own `into_inner`.
macro_rules! counted {
    ($($(#[$cfg:meta])? $Kind:ident: $($P:ident)::+, $links:ty, $into_inner:expr $(, weak: $weak:expr)? $(, newer: $newer:literal)?;)*) => {
        /// A counted pointer of a kind that the library knows. One to a term that is not `'static` can be kept only so.
        pub enum Counted<T> {
            $($(#[$cfg])? #[doc = stringify!($($P)::+)] $Kind($($P)::+<T>),)*
        }

        impl<T> Counted<T> {
            pub(crate) fn release(self) -> Option<T> {
                match self {
                    $($(#[$cfg])? Self::$Kind(pointer) => SharedPointer::into_inner(pointer),)*
                }
            }
        }

        impl<T> Clone for Counted<T> {
            fn clone(&self) -> Self {
                match self {
                    $($(#[$cfg])? Self::$Kind(pointer) => Self::$Kind(pointer.clone()),)*
                }
            }
        }

        $(
            $(#[$cfg])?
            __counted_pointer!($($P)::+, $links $(, newer: $newer)?);

            $(#[$cfg])?
            impl<X> SharedPointer for $($P)::+<X> {
                #[inline]
                fn new(target: X) -> Self {
                    Self::new(target)
                }

                #[inline]
                fn is_shared(this: &Self) -> bool {
                    Self::strong_count(this) > 1
                }

                #[inline]
                fn get_mut(this: &mut Self) -> Option<&mut X> {
                    Self::get_mut(this)
                }

                #[inline]
                fn try_unwrap(this: Self) -> Result<X, Self> {
                    Self::try_unwrap(this)
                }

                #[inline]
                fn into_inner(this: Self) -> Option<X> {
                    $into_inner(this)
                }

                #[inline]
                fn __is_known_elsewhere(this: &Self) -> bool {
                    Self::strong_count(this) > 1 $(|| $weak(this) > 0)?
                }

                #[allow(irrefutable_let_patterns)]
                const __AS_COUNTED: Option<AsCounted<Self>> = Some(AsCounted {
                    pack: Counted::$Kind,
                    unpack: |counted| if let Counted::$Kind(pointer) = counted { Some(pointer) } else { None },
                });
            }
        )*
    };
}

counted! {
    Rc: Rc, __Inner, Rc::into_inner, weak: Rc::weak_count;
    #[cfg(target_has_atomic = "ptr")]
    Arc: Arc, crate::shape::Link<Self>, Arc::into_inner, weak: Arc::weak_count;
    #[cfg(feature = "triomphe")]
    Triomphe: triomphe::Arc, crate::shape::Link<Self>, |this| Self::into_unique(this).map(triomphe::UniqueArc::into_inner), newer: true;
}
