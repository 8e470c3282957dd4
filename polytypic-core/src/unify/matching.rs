//! One-way matching, and what else needs only a term's variables.

use alloc::vec::Vec;
use core::convert::Infallible;

use super::{Few, Graph, Many, Sharing, Subst, Unify};
use crate::{
    base::{Agreed, FastMap, Memo, guard},
    shape::Walk,
    traverse::{Address, PartRef, Searched},
};

/// Parts by address and side. A part that is on both sides may mean another thing on each.
type Pairs = Agreed<(Address, bool)>;

/// Whether two terms are equal, except where `decide` has an answer for a pair of subterms.
fn agree<'a, T: Unify>(
    (left, right): (PartRef<'a, T>, PartRef<'a, T>),
    shared: bool,
    done: &mut Pairs,
    decide: &mut impl FnMut(PartRef<'a, T>, PartRef<'a, T>) -> Option<bool>,
) -> bool {
    guard!(agree((left, right), shared, done, decide));
    decide(left, right).unwrap_or_else(|| {
        let pair = done.matters(shared).then(|| [(left.identity(), false), (right.identity(), true)]);
        let parts = |done: &mut Pairs| {
            left.zip(right, |left, right, shared| agree((left, right), shared, done, decide).then_some(()).ok_or(()))
        };
        done.unless_known(pair, parts).is_ok()
    })
}

/// The substitution that turns `pattern` into `term`, if there is one.
///
/// The variables of `term` are constants, even those that the pattern has too.
///
#[doc = example!(Term)]
/// use polytypic::match_pattern;
///
/// let (pattern, term) = (app("f", [Var(0), Var(1)]), app("f", [Var(1), Var(0)]));
/// assert_eq!(match_pattern(&pattern, &term).unwrap().apply(&pattern), term);
/// assert!(match_pattern(&app("f", [Var(0), Var(0)]), &term).is_none());
/// ```
pub fn match_pattern<T: Unify>(pattern: &T, term: &T) -> Option<Subst<T>> {
    match Few::matching(pattern, term) {
        Ok(few) => few.map(Subst::of_few),
        Err(_) => match_in_graph(pattern, term).map(Subst::of_many),
    }
}

#[inline(never)]
fn match_in_graph<T: Unify>(pattern: &T, term: &T) -> Option<Many<T>> {
    guard!(match_in_graph(pattern, term));
    let (mut subst, mut found, mut equal) = (Many::new(), Vec::new(), Pairs::new());
    let mut bind = |pattern: PartRef<'_, T>, term| {
        // Only variables are stored so far, so their nodes count up from 0.
        let var = pattern.is_var().then(|| subst.graph.intern_var(pattern))?;
        let Some(&earlier) = found.get(var as usize) else {
            found.push(term);
            return Some(true);
        };
        Some(agree((earlier, term), true, &mut equal, &mut |_, _| None))
    };
    if !agree((PartRef::Term(pattern), PartRef::Term(term)), false, &mut Pairs::new(), &mut bind) {
        return None;
    }
    let mut sharing = Sharing::new();
    for (var, term) in (0..).zip(found) {
        let term = subst.graph.intern(term, true, &mut sharing);
        subst.bind(var, term);
    }
    Some(subst)
}

/// Whether two terms are equal up to a one-to-one renaming of their variables.
///
#[doc = example!(Term)]
/// use polytypic::is_variant;
///
/// assert!(is_variant(&app("f", [Var(0), Var(1)]), &app("f", [Var(1), Var(7)])));
/// assert!(!is_variant(&app("f", [Var(0), Var(1)]), &app("f", [Var(7), Var(7)])));
/// ```
pub fn is_variant<T: Unify>(left: &T, right: &T) -> bool {
    // Under a renaming, variables first occur at the same places, and so get the same numbers.
    let (mut ours, mut theirs) = (Graph::new(), Graph::new());
    agree((PartRef::Term(left), PartRef::Term(right)), false, &mut Pairs::new(), &mut |left, right| {
        left.is_var().then(|| right.is_var() && ours.intern_var(left) == theirs.intern_var(right))
    })
}

/// The variables of `T` in a term, each once, from left to right.
///
#[doc = example!(Term)]
/// assert_eq!(polytypic::variables(&app("f", [Var(3), Var(1), Var(3)])), [&3, &1]);
/// ```
pub fn variables<T: Unify>(term: &T) -> Vec<&T::Var> {
    distinct_variables(PartRef::Term(term))
}

/// The variables of the sort `S` in any value that holds terms.
///
#[doc = example!(Term)]
/// assert_eq!(polytypic::variables_in::<Term>(&vec![Some(Var(3)), None]), [&3]);
/// ```
pub fn variables_in<S: Unify + Walk + 'static>(value: &(impl Walk + 'static)) -> Vec<&S::Var> {
    distinct_variables::<S>(PartRef::selected::<Searched, _>(value))
}

fn distinct_variables<T: Unify>(term: PartRef<'_, T>) -> Vec<&T::Var> {
    /// A leaf is spared a call.
    #[inline]
    fn visit<'a, T: Unify>(
        term: PartRef<'a, T>,
        shared: bool,
        done: &mut Memo<Address>,
        f: &mut impl FnMut(&'a T::Var),
    ) {
        if let Some(var) = term.own().and_then(T::as_var) {
            f(var);
        } else if !term.own().is_some_and(T::__is_bare) {
            inside(term, shared, done, f);
        }
    }

    fn inside<'a, T: Unify>(
        term: PartRef<'a, T>,
        shared: bool,
        done: &mut Memo<Address>,
        f: &mut impl FnMut(&'a T::Var),
    ) {
        guard!(inside(term, shared, done, f));
        if !done.repeats(shared, || term.identity()) {
            let Ok(()) = term.try_each_selected::<Searched, Infallible>(|part, shared| {
                visit(part, shared, done, f);
                Ok(())
            });
        }
    }

    let (mut seen, mut all) = (FastMap::default(), Vec::new());
    visit(term, false, &mut Memo::new(), &mut |var| all.extend(seen.insert(var, ()).is_none().then_some(var)));
    all
}

/// A copy of `term` with a new variable, from `fresh`, for each variable of `T` in it.
///
#[doc = example!(Term)]
/// let mut next = 10..;
/// let renamed = polytypic::rename_apart(&app("f", [Var(1), Var(0), Var(1)]), || next.next().unwrap());
/// assert_eq!(renamed, app("f", [Var(10), Var(11), Var(10)]));
/// ```
pub fn rename_apart<T: Unify>(term: &T, mut fresh: impl FnMut() -> T::Var) -> T {
    variables(term).into_iter().map(|var| (var.clone(), T::from_var(fresh()))).collect::<Subst<T>>().apply(term)
}
