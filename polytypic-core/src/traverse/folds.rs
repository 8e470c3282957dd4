//! Reading a term through its children, wherever they are.

use alloc::vec::Vec;

use crate::{
    base::{FastMap, guard},
    traverse::{Children, Control, Pruned},
};

/// What `f` makes of each child, which it is told may be shared.
#[inline]
fn results<'a, T: Children, R, E>(term: &'a T, mut f: impl FnMut(&'a T, bool) -> Result<R, E>) -> Result<Vec<R>, E> {
    let mut results = Vec::new();
    term.__each_part::<Pruned, E>(|child, shared| f(child.same_sort(), shared).map(|result| results.push(result)))?;
    Ok(results)
}

pub(super) fn tree<'a, T: Children, R, E>(
    term: &'a T,
    f: &mut impl FnMut(&'a T, Vec<R>) -> Result<R, E>,
) -> Result<R, E> {
    guard!(tree(term, f));
    let below = results(term, |child, _| tree(child, f))?;
    f(term, below)
}

pub(super) fn shared<'a, T: Children, R: Clone, E>(
    term: &'a T,
    known: &mut FastMap<usize, R>,
    f: &mut impl FnMut(&'a T, Vec<R>) -> Result<R, E>,
) -> Result<R, E> {
    guard!(shared(term, known, f));
    let below = results(term, |child, is_shared| {
        let key = is_shared.then(|| child.__identity());
        if let Some(result) = key.and_then(|key| known.get(&key)) {
            return Ok(result.clone());
        }
        shared(child, known, f).inspect(|result| known.extend(key.map(|key| (key, result.clone()))))
    })?;
    f(term, below)
}

pub(super) fn with_ancestors<'a, T: Children, C: Control>(
    term: &'a T,
    ancestors: &mut Vec<&'a T>,
    f: &mut impl FnMut(&'a T, &[&'a T]) -> C,
) -> Result<(), C::Stop> {
    guard!(with_ancestors(term, ancestors, f));
    if f(term, ancestors).verdict()? {
        ancestors.push(term);
        term.__each_part::<Pruned, _>(|child, _| with_ancestors(child.same_sort(), ancestors, f))?;
        ancestors.pop();
    }
    Ok(())
}
