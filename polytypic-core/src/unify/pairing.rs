//! Which part of one node goes with each part of a top-equal one. Only hash tables make them differ.

use alloc::vec::Vec;

use crate::{
    base::FastMap,
    traverse::{Address, PartRef, TopEq},
};

pub(crate) struct Pairing(Option<Vec<usize>>);

impl Pairing {
    pub(crate) const IN_ORDER: Self = Self(None);

    /// From the other node's parts in the order that they were `paired`, and in their `own`.
    pub(super) fn new(paired: &[Address], own: Vec<Address>) -> Self {
        if paired == own {
            return Self::IN_ORDER;
        }
        let places: FastMap<_, _> = own.into_iter().zip(0..).collect();
        Self(Some(paired.iter().map(|address| places[address]).collect()))
    }

    /// Puts what goes with each part back in the other node's own order.
    pub(crate) fn undo<X: Copy>(&self, paired: &mut [X]) {
        if let Some(places) = &self.0 {
            places.iter().zip(paired.to_vec()).for_each(|(&place, x)| paired[place] = x);
        }
    }

    #[inline]
    pub(crate) fn of(&self, index: usize) -> usize {
        self.0.as_ref().map_or(index, |places| places[index])
    }
}

/// How the parts of two nodes pair up, if they are top-equal.
pub(crate) fn pair<T: TopEq>(left: PartRef<'_, T>, right: PartRef<'_, T>, ordered: bool) -> Option<Pairing> {
    if ordered {
        return left.top_eq(right).then_some(Pairing::IN_ORDER);
    }
    let (mut paired, mut own) = (Vec::new(), Vec::new());
    let note = |_, part: PartRef<'_, T>, _| {
        paired.push(part.place());
        Ok(())
    };
    left.zip::<()>(right, note).ok()?;
    right.each(|part, _| own.push(part.place()));
    Some(Pairing::new(&paired, own))
}
