//! Which values a traversal reports as a term's *parts*.
//!
//! To the unifier they are its children, and two kinds of [`Foreign`] value. A *sort* has variables of
//! its own. A *link* is an `Rc` or `Arc` of anything else that could hold terms: as a node of its own, it
//! is stored once and built once however many terms share it.

use super::Foreign;
use crate::{
    memo::Memo,
    view::{Allocation, Rule, Site, View, Walk, enforce},
};

pub trait Mode {
    /// Whether foreign values are parts.
    const FOREIGN: bool = false;
    /// Whether `check` has made sure that keys hold no parts.
    const PLAIN_KEYS: bool = true;

    type Barren: Barren;

    #[inline]
    fn foreign<'a, V: View<X>, X: 'static, T: Walk + 'static>(_: &'a X, _: &'static Site) -> Option<Foreign<'a, T>> {
        None
    }

    /// The site of an `X`. Only a mode with foreign parts has a use for it.
    #[inline]
    fn site<V: View<X>, X: 'static>() -> &'static Site {
        Site::NONE
    }

    /// Compile-time checks on an `X` whose parts are about to be found, by walk or by sight.
    #[inline]
    fn check<T: Walk, V: View<X>, X>() {}
    #[inline]
    fn check_sight<T: Walk>() {}
}

/// Children only.
pub struct OneSort;
/// Children only, for nodes that are kept apart from them.
pub struct Detached;
/// Children and foreign values. `C` says what can be done with the latter.
pub struct AllSorts<C = super::foreign::Stored>(C);

impl Mode for OneSort {
    const PLAIN_KEYS: bool = false;

    type Barren = ();
}

impl Mode for Detached {
    type Barren = Remembered;

    #[inline]
    fn check<T: Walk, V: View<X>, X>() {
        enforce::<PlainKeys<T>, V, X>();
    }
}

impl<C: super::foreign::Handling> Mode for AllSorts<C> {
    const FOREIGN: bool = true;

    type Barren = ();

    #[inline]
    fn foreign<'a, V: View<X>, X: 'static, T: Walk + 'static>(x: &'a X, site: &'static Site) -> Option<Foreign<'a, T>> {
        Some(Foreign::new::<C, V, X>(x, site))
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
        enforce::<OnlySort<T>, T::View, T>();
    }
}

/// The shared pointers in one node that have turned out to hold no part, and need not be entered again.
pub trait Barren {
    fn new() -> Self;
    fn note_part(&mut self);
    /// `None` if these pointers, of this view, are known to be barren.
    fn enter(&mut self, pointers: [Option<Allocation>; 2], view: u64) -> Option<Visit>;
    fn leave(&mut self, visit: Visit);
}

/// A pointer or a pair that is worth remembering, and the number of parts before it.
pub struct Visit(Option<(Pointers, usize)>);
type Pointers = ([usize; 2], u64);

impl Barren for () {
    #[inline]
    fn new() {}

    #[inline]
    fn note_part(&mut self) {}

    #[inline]
    fn enter(&mut self, _: [Option<Allocation>; 2], _: u64) -> Option<Visit> {
        Some(Visit(None))
    }

    #[inline]
    fn leave(&mut self, _: Visit) {}
}

pub struct Remembered {
    known: Memo<Pointers>,
    parts: usize,
}

impl Barren for Remembered {
    fn new() -> Self {
        Self { known: Memo::new(), parts: 0 }
    }

    fn note_part(&mut self) {
        self.parts += 1;
    }

    fn enter(&mut self, pointers: [Option<Allocation>; 2], view: u64) -> Option<Visit> {
        let matters = self.known.matters(pointers.iter().flatten().any(|pointer| pointer.shared));
        let key = matters.then(|| (pointers.map(|pointer| pointer.map_or(0, |pointer| pointer.address)), view));
        key.is_none_or(|key| self.known.get(&key).is_none()).then(|| Visit(key.map(|key| (key, self.parts))))
    }

    fn leave(&mut self, Visit(visit): Visit) {
        if let Some((key, _)) = visit.filter(|&(_, parts)| parts == self.parts) {
            self.known.insert(key, ());
        }
    }
}

struct PlainKeys<T>(T);
struct InKey<T>(T);
struct OnlySort<T>(T);

impl<T: Walk> Rule for PlainKeys<T> {
    fn keys<V: View<X>, X>() {
        enforce::<InKey<T>, V, X>();
    }
}

impl<T: Walk> Rule for InKey<T> {
    fn value<V: View<X>, X>() {
        const {
            assert!(
                V::ID != T::View::ID && V::VAR.is_none(),
                "this operation cannot put other terms in the keys of a map or set, since that could merge entries; use a `Vec`, or mark the field `#[regular(opaque)]` to compare it as a constant"
            );
        }
    }
}

impl<T: Walk> Rule for OnlySort<T> {
    fn value<V: View<X>, X>() {
        const {
            assert!(
                V::ID == T::View::ID || V::VAR.is_none(),
                "a term type that borrows can have only one sort of variable; make it own its data, or mark the field of the other sort `#[regular(opaque)]`"
            );
        }
    }
}
