//! The bindings that a scheme takes with it.
//!
//! A bound variable is *ground* if its term, once resolved, has no variables. A closed scheme has only such variables,
//! besides its generic ones. To resolve them would copy the type of each `let` into the next, which takes quadratic time,
//! or with `Box` children exponential. So they stay, and the scheme has a copy of each one's binding, which it shares
//! with the solver and with later schemes.
//!
//! An instance keeps such a variable if its solver has that very copy, and so that binding. After a rollback, or in another
//! solver, it gets the term.

use alloc::vec::Vec;

use super::{
    Variables,
    roll::{Roll, VarId},
    terms::Terms,
};
use crate::{
    base::{Memo, Shared, guard},
    traverse::PartRef,
    unify::{Subterm, Unify, id},
};

/// The term of a ground variable, and the variables in it.
pub(super) struct Ground<N: Unify, Term> {
    term: Term,
    inner: Vec<GroundVariable<N, Term>>,
}

pub(super) type SharedGround<N, Term> = Shared<Ground<N, Term>>;

pub(super) struct GroundVariable<N: Unify, Term> {
    name: Subterm<N>,
    binding: SharedGround<N, Term>,
}

impl<N: Unify, Term> Clone for GroundVariable<N, Term> {
    fn clone(&self) -> Self {
        Self { name: self.name.clone(), binding: self.binding.clone() }
    }
}

/// A chain of bindings may be of any length, so it is freed in a loop.
impl<N: Unify, Term> Drop for Ground<N, Term> {
    fn drop(&mut self) {
        while let Some(variable) = self.inner.pop() {
            if let Some(mut last) = variable.binding.into_inner() {
                self.inner.append(&mut last.inner);
            }
        }
    }
}

/// What a solver has found out about a bound variable.
#[derive(Clone, Copy)]
pub(super) enum Groundness {
    Unknown,
    /// It is not ground unless this variable is.
    Needs(VarId),
    /// Its copy's index among the solver's, which keeps the copy alive, and so at this address.
    Copied {
        index: u32,
        address: usize,
    },
}

impl<N: Unify, Data> Variables<N, Data> {
    fn groundness_of(&self, root: VarId) -> Groundness {
        self.groundness.get(root as usize).copied().unwrap_or(Groundness::Unknown)
    }

    fn set_groundness(&mut self, root: VarId, groundness: Groundness) {
        while self.groundness.len() <= root as usize {
            self.groundness.push(Groundness::Unknown);
        }
        *self.groundness.change(root as usize) = groundness;
    }

    fn has_binding<Term>(&self, variable: &GroundVariable<N, Term>) -> bool {
        let known = self.root_of(variable.name.as_part()).map(|root| self.groundness_of(root));
        matches!(known, Some(Groundness::Copied { address, .. }) if address == variable.binding.address())
    }
}

/// Those of some variables that are ground, with their bindings. `copies` are the ones that the solver has made so far.
pub(super) fn ground_among<'a, R: Terms<'a>, Data>(
    variables: &mut Variables<R::Node, Data>,
    copies: &mut Vec<SharedGround<R::Node, R::Shown>>,
    terms: &R,
    among: Vec<VarId>,
) -> Vec<GroundVariable<R::Node, R::Shown>> {
    Grounding { variables, copies, terms }.among(among).0
}

struct Grounding<'r, R, N: Unify, Data, Term> {
    variables: &'r mut Variables<N, Data>,
    copies: &'r mut Vec<SharedGround<N, Term>>,
    terms: &'r R,
}

impl<'a, R: Terms<'a, Node = N, Shown = Term>, N: Unify, Data, Term> Grounding<'_, R, N, Data, Term> {
    /// The ground ones, and an unbound variable that one of the others leads to.
    ///
    /// The term that has these is read again when that variable becomes ground. Choosing it as if at random makes that
    /// happen about `log n` times, in whichever order `n` variables are bound.
    fn among(&mut self, mut vars: Vec<VarId>) -> (Vec<GroundVariable<N, Term>>, Option<VarId>) {
        const SCRAMBLE: u32 = 0x9E37_79B9;
        vars.sort_unstable();
        vars.dedup();
        let mut ground = Vec::new();
        let mut needed = None;
        for var in vars {
            match self.binding(var) {
                Ok(binding) => {
                    ground.push(GroundVariable { name: Subterm::new(self.variables.roll.term(var)), binding })
                }
                Err(unbound) => {
                    needed = needed.into_iter().chain([unbound]).max_by_key(|var| var.wrapping_mul(SCRAMBLE))
                }
            }
        }
        (ground, needed)
    }

    /// The copy of a ground variable's binding, or else an unbound variable that it leads to.
    fn binding(&mut self, var: VarId) -> Result<SharedGround<N, Term>, VarId> {
        guard!(self.binding(var));
        let root = self.variables.root(var);
        if !self.variables.class(root).status.is_bound() {
            return Err(root);
        }
        let outcome = match self.variables.groundness_of(root) {
            Groundness::Copied { index, .. } => return Ok(self.copies[index as usize].clone()),
            Groundness::Needs(other) => self.binding(other).and_then(|_| self.copy(root)),
            Groundness::Unknown => self.copy(root),
        };
        let groundness = match &outcome {
            Ok(copy) => {
                self.copies.push(copy.clone());
                Groundness::Copied { index: id(self.copies.len() - 1), address: copy.address() }
            }
            Err(unbound) => Groundness::Needs(*unbound),
        };
        self.variables.set_groundness(root, groundness);
        outcome
    }

    fn copy(&mut self, root: VarId) -> Result<SharedGround<N, Term>, VarId> {
        let term = self.terms.get(self.variables.class(root).term);
        let mut vars = Vec::new();
        self.list_variables(term, false, &mut Memo::new(), &mut vars);
        match self.among(vars) {
            (inner, None) => Ok(Shared::new(Ground { term: self.terms.copy(term), inner })),
            (_, Some(unbound)) => Err(unbound),
        }
    }

    /// Those in the term itself. The solver has seen them all, since the term is bound.
    fn list_variables(&self, term: R::Any, shared: bool, seen: &mut Memo<R::Key>, found: &mut Vec<VarId>) {
        guard!(self.list_variables(term, shared, seen, found));
        if self.terms.is_var(term) {
            found.extend(self.terms.with_top(term, |var| self.variables.roll.find(var)));
        } else if !seen.repeats(shared, || R::identity(term)) {
            self.terms.each(term, |part, shared| self.list_variables(part, shared, seen, found));
        }
    }
}

/// The bindings that a scheme has and a solver does not.
pub(super) struct LostBindings<N: Unify, Term> {
    names: Roll<N>,
    terms: Vec<Term>,
}

impl<N: Unify, Term: Clone> LostBindings<N, Term> {
    /// `None` if the solver has all of the `wanted`.
    pub(super) fn find<Data>(variables: &Variables<N, Data>, wanted: &[GroundVariable<N, Term>]) -> Option<Self> {
        if wanted.iter().all(|variable| variables.has_binding(variable)) {
            return None;
        }
        let mut lost = Self { names: Roll::new(), terms: Vec::new() };
        let mut pending = wanted.to_vec();
        while let Some(variable) = pending.pop() {
            if variables.has_binding(&variable) || lost.get(variable.name.as_part()).is_some() {
                continue;
            }
            lost.names.add(variable.name.as_part());
            variable.binding.read(|binding| {
                lost.terms.push(binding.term.clone());
                pending.extend_from_slice(&binding.inner);
            });
        }
        Some(lost)
    }

    /// The term of a part that is one of these variables.
    pub(super) fn get(&self, part: PartRef<'_, N>) -> Option<&Term> {
        let index = part.is_var().then(|| self.names.find(part))??;
        Some(&self.terms[index as usize])
    }
}
