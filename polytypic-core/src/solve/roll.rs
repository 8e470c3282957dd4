//! Variables of any sort, numbered in the order that they were added.

use alloc::vec::Vec;

use super::stock::{Stock, TermId};
use crate::{
    traverse::{Part, PartRef},
    unify::{Subterm, Unify, VarIndex, id, var_number},
};

/// A variable's place in a roll.
pub type VarId = u32;

pub(super) struct Roll<T: Unify> {
    /// A variable of `T`, or one in `others`.
    names: Vec<Result<T::Var, TermId>>,
    others: Stock<T>,
    /// Those whose place in `names` is not their own number, as it is if they were all made in turn.
    index: VarIndex,
}

impl<T: Unify> Roll<T> {
    pub(super) fn new() -> Self {
        Self { names: Vec::new(), others: Stock::new(), index: VarIndex::default() }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn find(&self, var: PartRef<'_, T>) -> Option<VarId> {
        self.find_in_place(var).or_else(|| if self.index.is_unused() { None } else { self.find_in_index(var) })
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn find_in_place(&self, var: PartRef<'_, T>) -> Option<VarId> {
        let (number, var) = (var_number(var), var.own()?.as_var()?);
        (self.names.get(number)?.as_ref() == Ok(var)).then_some(number as VarId)
    }

    #[inline(never)]
    fn find_in_index(&self, var: PartRef<'_, T>) -> Option<VarId> {
        self.index.find(var, |known| match &self.names[known as usize] {
            Ok(known) => var.own().and_then(T::as_var) == Some(known),
            Err(other) => self.others.get(*other).top_eq(var),
        })
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn add(&mut self, var: PartRef<'_, T>) -> VarId {
        let added = id(self.names.len());
        let name = var.own().and_then(T::as_var).cloned().ok_or_else(|| self.add_other(var));
        if var_number(var) != self.names.len() {
            self.add_to_index(var, added);
        }
        self.names.push(name);
        added
    }

    fn add_other(&mut self, var: PartRef<'_, T>) -> TermId {
        self.others.push(var.duplicate());
        id(self.others.len() - 1)
    }

    #[inline(never)]
    fn add_to_index(&mut self, var: PartRef<'_, T>, added: VarId) {
        self.index.insert(var, added, self.names.len());
    }

    /// The variables of `T`.
    pub(super) fn own(&self) -> impl Iterator<Item = &T::Var> {
        self.names.iter().flatten()
    }

    pub(super) fn term(&self, var: VarId) -> Part<T> {
        match &self.names[var as usize] {
            Ok(var) => Part::Term(T::from_var(var.clone())),
            Err(other) => self.others.get(*other).duplicate(),
        }
    }

    pub(super) fn terms(&self) -> impl Iterator<Item = Subterm<T>> {
        (0..id(self.names.len())).map(|var| Subterm::new(self.term(var)))
    }

    pub(super) fn truncate(&mut self, len: usize) {
        while self.names.len() > len
            && let Some(name) = self.names.pop()
        {
            let var = id(self.names.len());
            match name {
                Ok(_) if self.index.is_unused() => {}
                Ok(name) => self.index.remove(PartRef::Term(&T::from_var(name)), var),
                Err(other) => {
                    self.index.remove(self.others.get(other), var);
                    self.others.truncate(other as usize);
                }
            }
        }
    }
}

impl<T: Unify> Clone for Roll<T> {
    fn clone(&self) -> Self {
        Self { names: self.names.clone(), others: self.others.clone(), index: self.index.clone() }
    }
}
