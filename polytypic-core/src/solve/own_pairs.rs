//! Which deferred pairs are a level's own, and so can go in its scheme.
//!
//! A pair that is taken out is checked only where the scheme is used, which may be nowhere. That is sound only if all the
//! variables that it is about are generic. So a pair with one from outside stays. Its other variables can then not be
//! generalised, and so the pairs about those stay too.
//!
//! They are moved out to the level of the variable that holds them. The levels in between then never see them again.

use alloc::vec::Vec;

use super::{
    Level, Solvable, Theory, Variables, agenda::Agenda, bindings::Bindings, call::Findings, roll::VarId, terms::Terms,
    variables::Status,
};
use crate::{
    base::FastMap,
    unify::{NONE, Unify},
};

/// A pair that has a variable of the level.
struct Claim {
    pair: usize,
    /// The roots of its free variables.
    free: Vec<VarId>,
    /// The level that it would belong to if no other pair held its variables.
    level: u32,
    is_wanted: bool,
    stays: bool,
}

/// The level's own pairs, oldest first. One whose left term is not wanted stays, like one from outside.
pub(super) fn own_pairs<'a, T: Solvable, Th: Theory<T>, R: Terms<'a, Node = T::Node>>(
    Findings { variables, agenda, .. }: &mut Findings<T, Th::Data, Th::Mode>,
    theory: &Th,
    terms: &R,
    level: Level,
    is_wanted: impl Fn(R::Any) -> bool,
) -> Vec<usize> {
    let mut claims = Vec::new();
    // For each variable, the claims that are about it.
    let mut about: FastMap<VarId, Vec<usize>> = FastMap::default();
    for pair in pairs_inside(variables, agenda, level) {
        let deferred = agenda.pair(pair);
        let bindings = Bindings { variables, terms };
        let sides = deferred.terms.map(|side| terms.get(side));
        let roots_in = |side| bindings.unbound_in(&[side]).into_iter().filter_map(|var| bindings.root_of(var));
        let mut roots: Vec<VarId> = roots_in(sides[0]).collect();
        let on_the_left = roots.len();
        roots.extend(roots_in(sides[1]));
        let subjects = if theory.left_decides_right(&deferred.mode) { &roots[..on_the_left] } else { &roots[..] };
        for &root in subjects {
            about.entry(root).or_default().push(claims.len());
        }
        let outermost = subjects.iter().map(|&root| variables.class(root).reach.level).min();
        // A scheme around this level would let such a variable escape its own.
        let has_inner_rigid = roots.iter().any(|&root| is_rigid_inside(variables, root, level));
        roots.retain(|&root| variables.class(root).status == Status::Free);
        let level = outermost.filter(|_| !has_inner_rigid).unwrap_or(0);
        claims.push(Claim { pair, free: roots, level, is_wanted: is_wanted(sides[0]), stays: false });
    }

    // Outermost first, so that each claim is moved once, and as far as it must go.
    let mut staying: Vec<usize> = (0..claims.len()).collect();
    staying.retain(|&claim| claims[claim].level < level.number || !claims[claim].is_wanted);
    staying.sort_by_key(|&claim| claims[claim].level);
    for first in staying {
        let destination = claims[first].level;
        let mut pending = alloc::vec![first];
        while let Some(claim) = pending.pop() {
            claims[claim].stays = true;
            for root in core::mem::take(&mut claims[claim].free) {
                // One that only waits for a call about its own sort is still the level's.
                if destination < level.number && destination < variables.class(root).reach.level {
                    variables.change(root).reach.level = destination;
                }
                pending.extend(about.remove(&root).into_iter().flatten());
            }
        }
    }
    claims.into_iter().filter(|claim| !claim.stays).map(|claim| claim.pair).collect()
}

/// The waiting pairs that have a variable of the level, oldest first. It files anew each variable that it looks at.
fn pairs_inside<N: Unify, Data, Mode>(
    variables: &mut Variables<N, Data>,
    agenda: &mut Agenda<Mode>,
    level: Level,
) -> Vec<usize> {
    let mut pairs = Vec::new();
    for var in agenda.unfile_from(level.number) {
        let class = *variables.class(var);
        if class.parent != var || class.status.is_bound() || class.waiting == NONE {
            continue;
        }
        if class.reach.level >= level.number {
            let before = pairs.len();
            pairs.extend(agenda.waiting_on(class.waiting));
            if pairs.len() == before || is_rigid_inside(variables, var, level) {
                variables.change(var).waiting = NONE;
                continue;
            }
        }
        agenda.file(var, class.reach.level);
    }
    pairs.sort_unstable();
    pairs.dedup();
    pairs
}

/// Whether it is a rigid variable of a level further in. No level from here outwards can own a pair that has it.
fn is_rigid_inside<N: Unify, Data>(variables: &Variables<N, Data>, root: VarId, level: Level) -> bool {
    let class = variables.class(root);
    class.status == Status::Rigid && class.reach.level > level.number
}
