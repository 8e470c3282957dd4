//! A proptest strategy for any derived type.

use alloc::{sync::Arc, vec::Vec};
use core::{
    fmt::{self, Debug},
    marker::PhantomData,
    ops::ControlFlow::{self, Break, Continue},
};

use proptest::{
    prelude::{Rng, RngExt},
    strategy::{NewTree, Strategy, ValueTree},
    test_runner::TestRunner,
};

use super::{
    drawn,
    grammar::{Aim, Grammar, Nonterminal, Plan, Production},
    requires::{Building, requires},
};
use crate::{
    base::with_room,
    shape::{
        Walk,
        reflect::{ScalarKind, Type},
    },
};

/// A strategy for values of `T` with at most `max_size` constructors and items, or as few as `T` can have.
///
/// A value shrinks towards its own parts, shorter lists and smaller numbers. Floats are never NaN or infinite, and an
/// `ignore` field is always its default. A field's [`StandIn`](crate::StandIn) can have a strategy of its own.
///
#[doc = example!(Expr)]
/// use proptest::proptest;
///
/// proptest!(|(e in polytypic::generic::arbitrary::<Expr<i8>>(20))| {
///     assert!(e.size() <= 20 && e.depth() <= e.size());
/// });
/// ```
pub fn arbitrary<T: Walk + Debug + 'static>(max_size: usize) -> impl Strategy<Value = T, Tree: Clone + Debug> + Clone {
    requires::<Building, T>();
    Arbitrary { grammar: Arc::new(Grammar::new(Type::of::<T>(), Aim::Drawing)), max_size, marker: PhantomData }
}

struct Arbitrary<T> {
    grammar: Arc<Grammar>,
    max_size: usize,
    marker: PhantomData<fn() -> T>,
}

impl<T> Clone for Arbitrary<T> {
    fn clone(&self) -> Self {
        Self { grammar: self.grammar.clone(), ..*self }
    }
}

impl<T> Debug for Arbitrary<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "arbitrary::<{}>({})", core::any::type_name::<T>(), self.max_size)
    }
}

impl<T: Debug + 'static> Strategy for Arbitrary<T> {
    type Tree = Shrinking<T>;
    type Value = T;

    fn new_tree(&self, runner: &mut TestRunner) -> NewTree<Self> {
        let least = self.grammar.least[0].ok_or("the type has no values")?;
        loop {
            let mut extra = runner.rng().random_range(0..=self.max_size.saturating_sub(least));
            let plan = generate(&self.grammar, 0, &mut extra, runner.rng());
            if self.grammar.build(&plan).is_some() {
                return Ok(Shrinking {
                    source: self.clone(),
                    failing: plan.clone(),
                    current: plan,
                    tried: 0,
                    spent: false,
                });
            }
            runner.reject_local("keys that should differ were equal, or a stand-in refused a form")?;
        }
    }
}

/// A random plan that exceeds the symbol's least size by no more than `extra`, from which it takes the excess.
fn generate(grammar: &Grammar, symbol: Nonterminal, extra: &mut usize, rng: &mut impl Rng) -> Plan {
    let (choice, symbols) = match &grammar.productions[symbol] {
        Production::Filler(_) => (0, Vec::new()),
        Production::Drawn(_) => (rng.random(), Vec::new()),
        Production::Scalar { kind, last } => (number(*kind, *last, rng), Vec::new()),
        Production::Choice { constructors, .. } => {
            let sizes: Vec<_> = (0..)
                .zip(constructors)
                .filter_map(|(i, fields)| Some((i, grammar.least_of(fields)?, fields)))
                .collect();
            let least = sizes.iter().map(|&(_, size, _)| size).min().unwrap_or(0);
            let affordable: Vec<_> = sizes.into_iter().filter(|&(_, size, _)| size - least <= *extra).collect();
            // With size to spare, take the larger of two draws, so that a value tends to use it.
            let [a, b] = [(); 2].map(|()| affordable[rng.random_range(0..affordable.len())]);
            let (index, size, fields) = if b.1 > a.1 && *extra > 4 { b } else { a };
            *extra -= size - least;
            (index, fields.clone())
        }
        Production::Repeat { entry, lengths, .. } => {
            let each = grammar.least_of(entry).map_or(usize::MAX, |size| size.saturating_add(1));
            let most = (*extra / each).min(lengths.end() - lengths.start()).min(2 + extra.isqrt());
            let more = rng.random_range(0..=most);
            *extra -= more * each;
            (0, entry.repeat(lengths.start() + more))
        }
    };
    let mut fields = Vec::new();
    for (index, &field) in symbols.iter().enumerate() {
        let left = symbols.len() - index;
        let mut share =
            if left == 1 { *extra } else { rng.random_range(0..=(*extra / left).saturating_mul(2).min(*extra)) };
        *extra -= share;
        fields.push(with_room(|| generate(grammar, field, &mut share, rng)));
        *extra += share;
    }
    if let Production::Repeat { entry, distinct: true, .. } = &grammar.productions[symbol] {
        let entries: Vec<_> = fields.chunks(entry.len()).collect();
        let new = (0..entries.len()).filter(|&i| entries[..i].iter().all(|earlier| earlier[0] != entries[i][0]));
        fields = new.flat_map(|i| entries[i]).cloned().collect();
    }
    Plan { symbol, choice, fields }
}

/// Small numbers, and printable characters, come up as often as all the others.
fn number(kind: ScalarKind, last: u128, rng: &mut impl Rng) -> u128 {
    let float = rng.random_range(-1.0..1.0) * 10f64.powi(rng.random_range(-3..9));
    match kind {
        ScalarKind::F32 => (float as f32).to_bits().into(),
        ScalarKind::F64 => float.to_bits().into(),
        ScalarKind::Char if rng.random() => rng.random_range(0x20..0x7f),
        _ if rng.random() => rng.random_range(0..=last.min(7)),
        _ => rng.random_range(0..=last),
    }
}

struct Shrinking<T> {
    source: Arbitrary<T>,
    /// The smallest plan known to fail, and how many of its simplifications have been tried.
    failing: Plan,
    tried: usize,
    current: Plan,
    /// Whether all have been tried, and `current` is back at `failing`.
    spent: bool,
}

impl<T> Clone for Shrinking<T> {
    fn clone(&self) -> Self {
        Self { source: self.source.clone(), failing: self.failing.clone(), current: self.current.clone(), ..*self }
    }
}

impl<T> Debug for Shrinking<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Shrinking").field("tried", &self.tried).field("spent", &self.spent).finish_non_exhaustive()
    }
}

impl<T> Shrinking<T> {
    /// Moves to the next simplification, or else back to the plan that failed.
    fn advance(&mut self) {
        let grammar = &self.source.grammar;
        while let Break(plan) = simplified(grammar, &self.failing, &mut { self.tried }) {
            self.tried += 1;
            if grammar.build(&plan).is_some() {
                self.current = plan;
                return;
            }
        }
        (self.current, self.spent) = (self.failing.clone(), true);
    }
}

/// Each method returns whether the value has changed, and complicating in the end undoes a simplification.
impl<T: Debug + 'static> ValueTree for Shrinking<T> {
    type Value = T;

    fn current(&self) -> T {
        let built = self.source.grammar.build(&self.current).and_then(|value| value.downcast());
        built.unwrap_or_else(|| unreachable!("only plans that can be built are kept"))
    }

    fn simplify(&mut self) -> bool {
        if !self.spent {
            (self.failing, self.tried) = (self.current.clone(), 0);
            self.advance();
        }
        !self.spent
    }

    fn complicate(&mut self) -> bool {
        let is_simplified = self.tried > 0 && !self.spent;
        if is_simplified {
            self.advance();
        }
        is_simplified
    }
}

/// Finds the simplification of `plan` that comes after `skip` others, the bolder ones first.
fn simplified(grammar: &Grammar, plan: &Plan, skip: &mut usize) -> ControlFlow<Plan> {
    let mut offer = |make: &dyn Fn() -> Plan| {
        let Some(left) = skip.checked_sub(1) else { return Break(make()) };
        *skip = left;
        Continue(())
    };
    let with = |choice, fields| Plan { symbol: plan.symbol, choice, fields };
    if let Production::Drawn(draws) = grammar.productions[plan.symbol] {
        return drawn::simplifications(draws, plan, &mut offer);
    }
    let smallest = grammar.smallest(plan.symbol);
    if smallest == *plan {
        return Continue(());
    }
    offer(&|| smallest.clone())?;
    let mut inside: Vec<_> = plan.fields.iter().rev().collect();
    while let Some(part) = inside.pop() {
        if part.symbol == plan.symbol { offer(&|| part.clone())? } else { inside.extend(part.fields.iter().rev()) }
    }
    match &grammar.productions[plan.symbol] {
        Production::Scalar { kind: ScalarKind::F32 | ScalarKind::F64, .. } => {}
        Production::Scalar { .. } => {
            // Steps of two keep a signed number's sign.
            let steps =
                core::iter::successors(Some(plan.choice / 2), |step| (*step > 2).then(|| (step / 2).max(2) & !1));
            steps
                .chain([1])
                .filter(|&step| step > 0)
                .try_for_each(|step| offer(&|| with(plan.choice - step, Vec::new())))?;
        }
        Production::Repeat { entry, lengths, .. } if plan.fields.len() > lengths.start() * entry.len() => {
            for start in (0..plan.fields.len()).step_by(entry.len()) {
                offer(&|| with(0, [&plan.fields[..start], &plan.fields[start + entry.len()..]].concat()))?;
            }
        }
        _ => {}
    }
    plan.fields.iter().enumerate().try_for_each(|(index, field)| {
        with_room(|| simplified(grammar, field, skip)).map_break(|simpler| {
            let mut whole = plan.clone();
            whole.fields[index] = simpler;
            whole
        })
    })
}
