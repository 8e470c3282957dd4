//! `size` and `depth`, which go through what is shared once.

use core::{convert::Infallible, marker::PhantomData};

use super::{Operation, by_sight, each_child};
use crate::{
    base::{Memo, Room, cast, guard, infallible, may_be},
    shape::{Context, Holding, View, Visit, Walk, view_id},
    traverse::{Address, Children, OneSort, Visible},
};

/// A number that is one more for a node than for its children together.
pub trait Measure {
    /// That of two runs of children together.
    fn join(left: usize, right: usize) -> usize;
}

pub(super) struct Total;
pub(super) struct Longest;

impl Measure for Total {
    #[inline(always)]
    fn join(left: usize, right: usize) -> usize {
        left.saturating_add(right)
    }
}

impl Measure for Longest {
    #[inline(always)]
    fn join(left: usize, right: usize) -> usize {
        left.max(right)
    }
}

/// The measures of what is shared, by address and view.
pub struct Measured {
    known: Memo<Address, usize>,
    watch: Watch,
    room: Room,
}

impl Measured {
    #[inline(never)]
    fn once(&mut self, key: Address, measure: impl FnOnce(&mut Self) -> usize) -> usize {
        self.known.get(&key).copied().unwrap_or_else(|| {
            let measure = measure(self);
            self.known.insert(key, measure);
            measure
        })
    }

    /// A leaf is spared a call, which makes up for the looking.
    #[inline]
    fn child<M: Measure, T: Children>(&mut self, child: &T, shared: bool) -> usize {
        if child.__is_bare() {
            1
        } else if shared && self.known.matters(true) {
            self.once((child.__identity(), None), |known| term::<M, T>(child, known))
        } else {
            term::<M, T>(child, self)
        }
    }
}

/// Finds out whether a hand-written term shares anything, without the cost of a table. It keeps one address, taken
/// at ever longer intervals. If most visits are repeated ones, that address is soon one that comes again.
struct Watch {
    sample: usize,
    period: usize,
    /// The visits until the next sample, or 0 once one has come again.
    left: usize,
}

impl Watch {
    #[inline]
    fn has_seen_sharing(&mut self, address: usize) -> bool {
        if self.left == 0 || address == self.sample {
            self.left = 0;
            return true;
        }
        self.left -= 1;
        if self.left == 0 {
            self.period = self.period.saturating_add(self.period / 4 + 1);
            (self.sample, self.left) = (address, self.period);
        }
        false
    }
}

#[inline]
pub(super) fn whole<M: Measure, T: Children>(node: &T) -> usize {
    let watch = Watch { sample: 0, period: 1, left: 1 };
    Room::open(|room| term::<M, T>(node, &mut Measured { known: Memo::new(), watch, room }))
}

fn term<M: Measure, T: Children>(node: &T, known: &mut Measured) -> usize {
    guard!(in known.room, term::<M, T>(node, known));
    node.__measure_children::<M>(known).saturating_add(1)
}

#[inline]
pub(super) fn by_hand<M: Measure, T: Children>(node: &T, known: &mut Measured) -> usize {
    let mut below = 0;
    each_child(node, |child| {
        let is_leaf = child.try_each_child(Err).is_ok();
        let shared = !is_leaf && known.watch.has_seen_sharing(child.__identity());
        below = M::join(below, if is_leaf { 1 } else { known.child::<M, T>(child, shared) });
    });
    below
}

pub(super) struct MeasureChildren<'a, M, T>(pub(super) &'a T, pub(super) &'a mut Measured, pub(super) PhantomData<M>);

impl<M: Measure, T: Walk + Children> Operation<T> for MeasureChildren<'_, M, T> {
    type Out = usize;

    #[inline]
    fn by_walk(self) -> usize
    where
        T: 'static,
    {
        Measuring::<M, T>::fields::<T::View, T>(self.0, self.1)
    }

    #[inline]
    fn by_sight(self) -> usize
    where
        T: Visible<T>,
    {
        by_sight::check::<OneSort, T>();
        let mut below = 0;
        infallible(by_sight::each(self.0, |child, shared, _| {
            below = M::join(below, self.1.child::<M, T>(child, shared));
            Ok(())
        }));
        below
    }
}

struct Measuring<'k, M, T> {
    below: usize,
    /// Whether a reference has been passed, which has no count to say if it is shared.
    borrowed: bool,
    known: &'k mut Measured,
    marker: PhantomData<(M, T)>,
}

impl<M: Measure, T: Children + 'static> Measuring<'_, M, T> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn fields<V: View<X>, X: 'static>(x: &X, known: &mut Measured) -> usize {
        let mut measuring = Measuring::<M, T> { below: 0, borrowed: false, known, marker: PhantomData };
        let Ok(()) = V::each(&mut measuring, x);
        measuring.below
    }
}

impl<M, T> Context for Measuring<'_, M, T> {
    type Error = Infallible;
}

impl<'a, M: Measure, T: Children + 'static> Visit<'a, 'static> for Measuring<'_, M, T> {
    #[inline]
    fn visit<V: View<X>, X: 'static>(&mut self, x: &'a X) -> Result<(), Infallible> {
        if V::FLAT {
            return Ok(());
        }
        if const { may_be::<T, X>() }
            && let Some(child) = cast(x)
        {
            // Unoptimised, looking for a leaf costs more than the call that it spares.
            let measure = if cfg!(debug_assertions) && !self.borrowed {
                guard!(in self.known.room, self.visit::<V, X>(x));
                Self::fields::<V, X>(x, self.known).saturating_add(1)
            } else {
                self.known.child::<M, T>(child, self.borrowed)
            };
            self.below = M::join(self.below, measure);
            return Ok(());
        }
        if V::NESTS {
            guard!(in self.known.room, self.visit::<V, X>(x));
        }
        if V::COUNTED
            && self.known.known.matters(true)
            && let Some(link) = V::allocation(x)
            && link.shared
        {
            let measure =
                self.known.once((link.address, Some(view_id::<V, X>())), |known| Self::fields::<V, X>(x, known));
            self.below = M::join(self.below, measure);
            return Ok(());
        }
        self.borrowed |= const { matches!(V::FACTS.holding, Holding::Borrowed | Holding::OwnedOnWrite) };
        V::each(self, x)
    }
}
