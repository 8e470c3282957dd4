//! Unifying small terms, with bindings that only borrow. A clash or a cycle is left to the graph, which explains it.

use super::{Admitted, FEW, Few, NeedsGraph, STEPS};
use crate::{
    base::{Room, guard},
    traverse::PartRef,
    unify::Unify,
};

impl<T: Unify> Few<T> {
    #[inline]
    pub(in crate::unify) fn unifying(left: &T, right: &T) -> Result<Self, NeedsGraph> {
        Room::open_for_all(|room| {
            let mut direct = Direct { few: Self::new(), bound: [const { None }; FEW], steps_left: STEPS, room };
            direct.parts(PartRef::Term(left), PartRef::Term(right), [false; 2])?;
            let Direct { few, bound, .. } = &mut direct;
            for var in 0..few.len() {
                match &bound[var] {
                    Some(term) if term.is_ground => few.bind(var, term, bound)?,
                    // This is the occurs check too.
                    Some(term) => few.admit(term.term, bound).and_then(|resolved| few.bind(var, &resolved, bound))?,
                    None => {}
                }
            }
            Ok(direct.few)
        })
    }
}

struct Direct<'a, T: Unify> {
    few: Few<T>,
    /// By the variable's number.
    bound: [Option<Admitted<'a, T>>; FEW],
    steps_left: usize,
    room: Room,
}

impl<'a, T: Unify> Direct<'a, T> {
    /// `in_binding` says of each side whether it is inside what a variable is bound to.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn parts(&mut self, left: PartRef<'a, T>, right: PartRef<'a, T>, in_binding: [bool; 2]) -> Result<(), NeedsGraph> {
        match (left, right) {
            _ if left.is_var() || right.is_var() => self.variables(left, right, in_binding),
            (PartRef::Term(left), PartRef::Term(right)) => self.structures(left, right, in_binding),
            _ => self.structures(left, right, in_binding),
        }
    }

    fn structures<P: Into<PartRef<'a, T>>>(
        &mut self,
        left: P,
        right: P,
        in_binding: [bool; 2],
    ) -> Result<(), NeedsGraph> {
        guard!(in self.room, self.structures(left, right, in_binding));
        let (left, right) = (left.into(), right.into());
        // The graph merges two bound terms, which shows if equal ones can differ, as in their ignored fields.
        if self.steps_left == 0 || matches!(in_binding, [true, true]) && !left.fingerprint().exact {
            return Err(NeedsGraph);
        }
        self.steps_left -= 1;
        left.zip(right, |left, right, _| self.parts(left, right, in_binding))
    }

    fn variables(
        &mut self,
        mut left: PartRef<'a, T>,
        mut right: PartRef<'a, T>,
        mut in_binding: [bool; 2],
    ) -> Result<(), NeedsGraph> {
        let (var, term) =
            match (self.follow(&mut left, &mut in_binding[0])?, self.follow(&mut right, &mut in_binding[1])?) {
                (None, None) => return self.parts(left, right, in_binding),
                (Some(ours), Some(theirs)) if ours == theirs => return Ok(()),
                (Some(var), _) => (var, right),
                (None, Some(var)) => (var, left),
            };
        self.bound[var] = Some(self.few.admit(term, &[])?);
        Ok(())
    }

    /// Looks through bound variables, and gives the number of a free one.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn follow(&mut self, part: &mut PartRef<'a, T>, in_binding: &mut bool) -> Result<Option<usize>, NeedsGraph> {
        while part.is_var() {
            let var = self.few.number(*part)?;
            let Some(bound) = &self.bound[var] else { return Ok(Some(var)) };
            (*part, *in_binding) = (bound.term, true);
        }
        Ok(None)
    }
}
