//! The bindings that a scheme takes with it.
//!
//! A bound variable is *ground* if its term, once resolved, has no variables. A closed scheme has only such variables,
//! besides its generic ones. To resolve them would copy the type of each `let` into the next, which takes quadratic time,
//! or with `Box` children exponential. So they stay, and the scheme has a copy of each one's binding, which it shares
//! with the solver and with later schemes.
//!
//! An instance keeps such a variable if its solver has that very copy, and so that binding. After a rollback, or in another
//! solver, it gets the term.
//!
//! Many variables may be bound to terms that share a large part. Such a part is read once, and has a copy of its own, with
//! no name and no term, that lists the variables in it.

use alloc::vec::Vec;
use core::hash::Hash;

use super::{
    Variables,
    roll::{Roll, VarId},
    terms::Terms,
};
use crate::{
    base::{FastMap, Shared, guard},
    traverse::PartRef,
    unify::{Subterm, Unify, id},
};

/// The term of a ground variable, and the variables in it.
pub(super) struct Ground<N: Unify, Term> {
    /// `None` for a large part.
    term: Option<Term>,
    inner: Vec<GroundVariable<N, Term>>,
}

pub(super) type SharedGround<N, Term> = Shared<Ground<N, Term>>;

pub(super) struct GroundVariable<N: Unify, Term> {
    /// `None` for a large part.
    name: Option<Subterm<N>>,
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

/// What a solver has found out about a bound variable, or a large part.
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
        let known =
            variable.name.as_ref().and_then(|name| self.root_of(name.as_part())).map(|root| self.groundness_of(root));
        matches!(known, Some(Groundness::Copied { address, .. }) if address == variable.binding.address())
    }
}

/// The copies that a solver has made so far.
pub(super) struct GroundCopies<N: Unify, Term, Key> {
    all: Vec<SharedGround<N, Term>>,
    /// What is known of large parts. For ids it lasts from one scheme to the next.
    parts: FastMap<Key, Groundness>,
    /// How often that has been written to.
    writes: usize,
}

/// How many copies and writes there had been at some time.
#[derive(Clone, Copy)]
pub(super) struct GroundMark {
    copies: usize,
    writes: usize,
}

impl<N: Unify, Term, Key: Clone> Clone for GroundCopies<N, Term, Key> {
    fn clone(&self) -> Self {
        Self { all: self.all.clone(), parts: self.parts.clone(), writes: self.writes }
    }
}

impl<N: Unify, Term, Key> GroundCopies<N, Term, Key> {
    pub(super) fn new() -> Self {
        Self { all: Vec::new(), parts: FastMap::default(), writes: 0 }
    }

    pub(super) fn mark(&self) -> GroundMark {
        GroundMark { copies: self.all.len(), writes: self.writes }
    }

    pub(super) fn back_to(&mut self, mark: GroundMark) {
        self.all.truncate(mark.copies);
        // Single entries cannot be taken back, and this is only a cache.
        if self.writes != mark.writes {
            self.parts = FastMap::default();
        }
    }

    /// Keeps the copy in an outcome, if there is one.
    fn keep(&mut self, outcome: &GroundOrNeeds<N, Term>) -> Groundness {
        match outcome {
            Ok(copy) => {
                self.all.push(copy.clone());
                Groundness::Copied { index: id(self.all.len() - 1), address: copy.address() }
            }
            Err(unbound) => Groundness::Needs(*unbound),
        }
    }
}

/// The copy of something ground, or else an unbound variable that it leads to.
type GroundOrNeeds<N, Term> = Result<SharedGround<N, Term>, VarId>;

/// Those of some variables that are ground, with their bindings.
pub(super) fn ground_among<'a, R: Terms<'a>, Data>(
    variables: &mut Variables<R::Node, Data>,
    copies: &mut GroundCopies<R::Node, R::Shown, R::Key>,
    terms: &R,
    among: Vec<VarId>,
) -> Vec<GroundVariable<R::Node, R::Shown>> {
    // A tree's key is its address, which may since have become another's.
    if !R::ARE_IDS && !copies.parts.is_empty() {
        copies.parts = FastMap::default();
    }
    Grounding { variables, copies, terms }.among(among, Vec::new()).0
}

/// A shared part is remembered if reading it takes more steps than this. Most are far smaller, and are spared the table.
const LARGE: usize = 64;

struct Grounding<'r, R, N: Unify, Data, Term, Key> {
    variables: &'r mut Variables<N, Data>,
    copies: &'r mut GroundCopies<N, Term, Key>,
    terms: &'r R,
}

/// What has been found in a term so far, outside its large parts.
struct TermContents<N: Unify, Term> {
    vars: Vec<VarId>,
    large_parts: Vec<GroundOrNeeds<N, Term>>,
}

impl<'a, R, N: Unify, Data, Term, Key: Copy + Eq + Hash> Grounding<'_, R, N, Data, Term, Key>
where
    R: Terms<'a, Node = N, Shown = Term, Key = Key>,
{
    /// The ground ones among some variables and large parts, and an unbound variable that one of the others leads to.
    ///
    /// The term that has these is read again when that variable becomes ground. Choosing it as if at random makes that
    /// happen about `log n` times, in whichever order `n` variables are bound.
    fn among(
        &mut self,
        mut vars: Vec<VarId>,
        large_parts: Vec<GroundOrNeeds<N, Term>>,
    ) -> (Vec<GroundVariable<N, Term>>, Option<VarId>) {
        const SCRAMBLE: u32 = 0x9E37_79B9;
        vars.sort_unstable();
        vars.dedup();
        let mut ground = Vec::new();
        let mut needed = None;
        let mut note = |outcome: Result<GroundVariable<N, Term>, VarId>| match outcome {
            Ok(variable) => ground.push(variable),
            Err(unbound) => needed = needed.into_iter().chain([unbound]).max_by_key(|var| var.wrapping_mul(SCRAMBLE)),
        };
        for var in vars {
            let outcome = self.binding(var);
            let name = || Subterm::new(self.variables.roll.term(var));
            note(outcome.map(|binding| GroundVariable { name: Some(name()), binding }));
        }
        for outcome in large_parts {
            note(outcome.map(|binding| GroundVariable { name: None, binding }));
        }
        (ground, needed)
    }

    fn binding(&mut self, var: VarId) -> GroundOrNeeds<N, Term> {
        guard!(self.binding(var));
        let root = self.variables.root(var);
        if !self.variables.class(root).status.is_bound() {
            return Err(root);
        }
        let outcome = match self.recall(self.variables.groundness_of(root)) {
            Some(Ok(copy)) => return Ok(copy),
            Some(Err(unbound)) => Err(unbound),
            None => {
                let term = self.terms.get(self.variables.class(root).term);
                let mut contents = TermContents { vars: Vec::new(), large_parts: Vec::new() };
                self.read(term, R::ARE_IDS, &mut contents);
                self.copy(Some(term), contents)
            }
        };
        let groundness = self.copies.keep(&outcome);
        self.variables.set_groundness(root, groundness);
        outcome
    }

    /// The outcome that was found before, if it still holds.
    fn recall(&mut self, groundness: Groundness) -> Option<GroundOrNeeds<N, Term>> {
        match groundness {
            Groundness::Copied { index, .. } => Some(Ok(self.copies.all[index as usize].clone())),
            Groundness::Needs(other) => self.binding(other).err().map(Err),
            Groundness::Unknown => None,
        }
    }

    fn copy(&mut self, term: Option<R::Any>, contents: TermContents<N, Term>) -> GroundOrNeeds<N, Term> {
        match self.among(contents.vars, contents.large_parts) {
            (inner, None) => Ok(Shared::new(Ground { term: term.map(|term| self.terms.copy(term)), inner })),
            (_, Some(unbound)) => Err(unbound),
        }
    }

    /// Adds what is in the term itself to `found`, and says how many steps it would take to read again. The solver has
    /// seen all of its variables, since it is bound.
    fn read(&mut self, term: R::Any, shared: bool, found: &mut TermContents<N, Term>) -> usize {
        guard!(self.read(term, shared, found));
        let terms = self.terms;
        if terms.is_var(term) {
            found.vars.extend(terms.with_top(term, |var| self.variables.roll.find(var)));
            return 1;
        }
        let key = shared.then(|| R::identity(term));
        if let Some(key) = key
            && let Some(&known) = self.copies.parts.get(&key)
            && let Some(outcome) = self.recall(known)
        {
            if let Err(unbound) = outcome {
                // Each later look would otherwise follow the same chain of bindings to it.
                self.remember(key, Groundness::Needs(unbound));
            }
            found.large_parts.push(outcome);
            return 1;
        }
        let (first_var, first_part) = (found.vars.len(), found.large_parts.len());
        let mut steps = 1;
        terms.each(term, |part, shared| steps += self.read(part, shared, found));
        let Some(key) = key.filter(|_| steps > LARGE) else { return steps };
        let own = TermContents {
            vars: found.vars.split_off(first_var),
            large_parts: found.large_parts.split_off(first_part),
        };
        let outcome = self.copy(None, own);
        let groundness = self.copies.keep(&outcome);
        self.remember(key, groundness);
        found.large_parts.push(outcome);
        1
    }

    fn remember(&mut self, key: Key, groundness: Groundness) {
        self.copies.parts.insert(key, groundness);
        self.copies.writes += 1;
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
        let mut seen = FastMap::default();
        while let Some(variable) = pending.pop() {
            let is_needed = match &variable.name {
                Some(name) => !variables.has_binding(&variable) && lost.get(name.as_part()).is_none(),
                None => seen.insert(variable.binding.address(), ()).is_none(),
            };
            if !is_needed {
                continue;
            }
            variable.binding.read(|binding| {
                if let (Some(name), Some(term)) = (&variable.name, &binding.term) {
                    lost.names.add(name.as_part());
                    lost.terms.push(term.clone());
                }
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
