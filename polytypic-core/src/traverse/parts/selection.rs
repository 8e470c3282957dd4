//! Which values a traversal reports as a term's parts.

use core::{any::TypeId, marker::PhantomData};

use crate::{
    base::Memo,
    shape::{
        Allocation, Blame, Context, Fault, Flaw, Need, Site, View, Visit, Walk, enforce, enforce_in_fields, needs,
    },
    traverse::{Foreign, ForeignMethods},
};

/// A choice of parts.
pub trait Selection: Sized {
    /// Whether foreign values are parts.
    const FOREIGN: bool = false;
    /// Whether `check` has made sure that keys hold no parts.
    const PLAIN_KEYS: bool = true;

    /// The shared pointers in one node that have turned out to hold no part, and need not be entered again.
    type Barren: Default;

    /// Called at each part.
    #[inline]
    fn note_part(_: &mut Self::Barren) {}

    /// `None` if these pointers, of this view, are known to be barren.
    #[inline]
    fn enter(_: &mut Self::Barren, _pointers: [Option<Allocation>; 2], _view: fn() -> TypeId) -> Option<Entered> {
        Some(Entered(None))
    }

    /// Called on coming back out of them.
    #[inline]
    fn leave(_: &mut Self::Barren, _: Entered) {}

    /// `x` as a foreign part of a `T`, if it is one, in a field of the site `around`.
    #[inline]
    fn foreign<'a, V: View<X>, X: 'static, T: Walk + 'static>(
        _: &'a X,
        _around: &'static Site,
    ) -> Option<Foreign<'a, T>> {
        None
    }

    /// What can be done with a foreign `X`.
    fn methods<V: View<X>, X: 'static, T: Walk + 'static>() -> &'static ForeignMethods<T> {
        &const { ForeignMethods::searching::<Self, V, X>() }
    }

    /// The site of an `X`. Only a mode with foreign parts has a use for it.
    #[inline]
    fn site<V: View<X>, X: 'static>() -> &'static Site {
        Site::NONE
    }

    /// Compile-time checks on an `X` whose parts are about to be found, by walk or by sight.
    #[inline]
    fn check<T: Walk, V: View<X>, X>() {}
    /// Those that are for sight alone.
    #[inline]
    fn check_sight<T: Walk>() {}
}

/// Children only.
pub struct OneSort;
/// The same, without going through a shared value again and again to find none. If they are `APART`, the node is
/// to be kept apart from them.
pub struct Pruned<const APART: bool = false>;
/// Children only, for nodes that are kept apart from them.
pub type Detached = Pruned<true>;
/// The children that are not far behind shared pointers with none before them. It serves where a guess will do.
pub struct Glanced;
/// Children and foreign values, which can be compared and copied.
pub struct AllSorts;
/// The same, but foreign values are only looked into.
pub struct Searched;

impl Selection for OneSort {
    const PLAIN_KEYS: bool = false;

    type Barren = ();
}

impl Selection for Glanced {
    const PLAIN_KEYS: bool = false;

    /// How many have been entered since the last child.
    type Barren = u8;

    #[inline]
    fn note_part(entered: &mut u8) {
        *entered = 0;
    }

    #[inline]
    fn enter(entered: &mut u8, [pointer, _]: [Option<Allocation>; 2], _: fn() -> TypeId) -> Option<Entered> {
        const MOST: u8 = 32;
        let is_shared = pointer.is_some_and(|pointer| pointer.shared);
        *entered = entered.saturating_add(is_shared.into());
        (!is_shared || *entered <= MOST).then_some(Entered(None))
    }
}

impl<const APART: bool> Selection for Pruned<APART> {
    const PLAIN_KEYS: bool = APART;

    type Barren = Remembered;

    fn note_part(barren: &mut Remembered) {
        barren.parts += 1;
    }

    fn enter(barren: &mut Remembered, pointers: [Option<Allocation>; 2], view: fn() -> TypeId) -> Option<Entered> {
        let matters = barren.known.matters(pointers.iter().flatten().any(|pointer| pointer.shared));
        let key = matters.then(|| (pointers.map(|pointer| pointer.map_or(0, |pointer| pointer.address)), view()));
        key.is_none_or(|key| barren.known.get(&key).is_none()).then(|| Entered(key.map(|key| (key, barren.parts))))
    }

    fn leave(barren: &mut Remembered, Entered(visit): Entered) {
        if let Some((key, _)) = visit.filter(|&(_, parts)| parts == barren.parts) {
            barren.known.insert(key, ());
        }
    }

    #[inline]
    fn check<T: Walk, V: View<X>, X>() {
        // Choosing in a constant keeps the compiler from looking at the other.
        (const { if APART { enforce::<PlainKeys<T>, (), V, X> } else { OneSort::check::<T, V, X> } })();
    }
}

/// Implements a selection that has foreign values, with any further `$methods`.
macro_rules! with_foreign {
    ($selection:ty { $($methods:item)* }) => {
        impl Selection for $selection {
            const FOREIGN: bool = true;

            type Barren = ();

            $($methods)*

            #[inline]
            fn foreign<'a, V: View<X>, X: 'static, T: Walk + 'static>(x: &'a X, site: &'static Site) -> Option<Foreign<'a, T>> {
                V::visit_if_apart(x, &mut Capture::<Self, T>(site, PhantomData)).err()
            }

            #[inline]
            fn site<V: View<X>, X: 'static>() -> &'static Site {
                Site::of::<V, X>()
            }

            #[inline]
            fn check<T: Walk, V: View<X>, X>() {
                Detached::check::<T, V, X>();
            }

            #[inline]
            fn check_sight<T: Walk>() {
                enforce_in_fields::<OnlySort<T>, T::View, T>();
            }
        }
    };
}

with_foreign!(Searched {});
with_foreign!(AllSorts {
    fn methods<V: View<X>, X: 'static, T: Walk + 'static>() -> &'static ForeignMethods<T> {
        &const { ForeignMethods::storing::<V, X>() }
    }
});

/// Stops at the first value that it is handed, and gives it as a part in a field of this site.
struct Capture<'a, C, T>(&'static Site, PhantomData<(C, &'a T)>);

impl<'a, C, T> Context for Capture<'a, C, T> {
    type Error = Foreign<'a, T>;
}

impl<'a, C: Selection, T: Walk + 'static> Visit<'a, 'static> for Capture<'a, C, T> {
    #[inline]
    fn visit<V: View<X>, X: 'static>(&mut self, x: &'a X) -> Result<(), Foreign<'a, T>> {
        Err(Foreign::new::<C, V, X>(x, self.0))
    }
}

/// A pointer or a pair that is worth remembering, and the number of parts before it.
pub struct Entered(Option<(Pointers, usize)>);
type Pointers = ([usize; 2], TypeId);

/// The barren pointers so far, and the number of parts.
pub struct Remembered {
    known: Memo<Pointers>,
    pub(crate) parts: usize,
}

impl Default for Remembered {
    fn default() -> Self {
        Self { known: Memo::new(), parts: 0 }
    }
}

/// Fails to compile if a sealed `X`, at the place `B`, can hold a part of a `T`. It could not be changed.
#[inline]
pub(crate) fn no_parts_sealed<M: Selection, T: Walk, B: Blame, V: View<X>, X>() {
    struct InSealed<M, T>(M, T);

    impl<M: Selection, T: Walk> Need for InSealed<M, T> {
        const FAULTS: &'static [Fault] = &[Fault(
            if M::FOREIGN {
                Flaw::IsOrHasVariables(T::View::FACTS.type_hash)
            } else {
                Flaw::Is(T::View::FACTS.type_hash)
            },
            needs::SEALED,
        )];
    }

    enforce::<InSealed<M, T>, B, V, X>();
}

struct PlainKeys<T>(T);
struct InKey<T>(T);
struct OnlySort<T>(T);

const IN_KEYS: &str = "this operation cannot put other terms in the keys of a map or set, since that could merge entries; use a `Vec`, or mark the field `#[regular(opaque)]`, which hides the children in it and compares it as a constant";

impl<T: Walk> Need for PlainKeys<T> {
    const FAULTS: &'static [Fault] = &[Fault(Flaw::KeysHave(T::View::FACTS.type_hash), IN_KEYS)];

    fn keys<V: View<X>, X>() {
        enforce_in_fields::<InKey<T>, V, X>();
    }
}

impl<T: Walk> Need for InKey<T> {
    const FAULTS: &'static [Fault] = &[Fault(Flaw::IsOrHasVariables(T::View::FACTS.type_hash), IN_KEYS)];
}

impl<T: Walk> Need for OnlySort<T> {
    const FAULTS: &'static [Fault] = &[Fault(
        Flaw::OtherSort(T::View::FACTS.type_hash),
        "a term type that borrows can have only one sort of variable; make it own its data, or mark this field `#[regular(opaque)]`, which hides the variables and children in it",
    )];
}
