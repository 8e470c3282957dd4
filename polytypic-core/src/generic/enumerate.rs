//! Listing a type's values: count those of each size, then build the one with each index.

use alloc::{vec, vec::Vec};

use super::{
    Cardinality, cardinality,
    grammar::{Grammar, Nonterminal, Plan, Production},
    requires::{Building, requires},
};
use crate::{
    base::{FastMap, with_room},
    shape::{
        Walk,
        reflect::{ScalarKind, Type},
    },
};

/// A smallest value of `T`, or `None` if it has no values. It is the first that [`enumerate`] gives.
///
#[doc = example!(Expr)]
/// assert_eq!(polytypic::generic::empty(), Some((lit(0u8), String::new(), None::<bool>)));
/// ```
pub fn empty<T: Walk + 'static>() -> Option<T> {
    requires::<Building, T>();
    Grammar::of(Type::of::<T>()).build_smallest()?.downcast()
}

/// Every value of `T`, each once, lazily, smallest first.
///
/// A value's size counts one for each constructor and for each item of a list, string, set or map,
/// and the significant bits of each number or character. An `ignore` field is always its default, or
/// else a smallest value.
///
#[doc = example!(Expr)]
/// let first: Vec<Expr<bool>> = polytypic::generic::enumerate().take(4).collect();
/// assert_eq!(first, [lit(false), lit(true), neg(lit(false)), neg(lit(true))]);
/// assert_eq!(polytypic::generic::enumerate::<Option<u8>>().count(), 257);
/// ```
pub fn enumerate<T: Walk + 'static>() -> impl Iterator<Item = T> {
    requires::<Building, T>();
    let mut census = Census { grammar: Grammar::of(Type::of::<T>()), counts: FastMap::default() };
    let mut left = if let Cardinality::Finite(count) = cardinality::of(&census.grammar) { count } else { u128::MAX };
    let (mut size, mut index) = (census.grammar.least[0].unwrap_or(0), 0);
    let plans = core::iter::from_fn(move || {
        left = left.checked_sub(1)?;
        while index == census.count((Goal::Value(0), size)) {
            (size, index) = (size + 1, 0);
        }
        let mut plans = Vec::new();
        census.pick((Goal::Value(0), size), index, &mut plans);
        index += 1;
        Some(plans.pop().and_then(|plan| census.grammar.build(&plan)?.downcast()))
    });
    plans.flatten()
}

/// A run of plans to be made.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Goal {
    /// One value.
    Value(Nonterminal),
    /// A constructor's fields, from one of them on.
    Fields { of: Nonterminal, constructor: usize, from: usize },
    /// The rest of a list that has so many items already.
    Items { of: Nonterminal, done: usize },
    /// The entries of a table whose keys have at least this size.
    Entries { of: Nonterminal, key_size: usize },
    /// So many different keys, each of the size given with the goal.
    Keys { key: Nonterminal, count: usize },
    /// So many values of a symbol.
    Several { of: Nonterminal, count: usize },
}

type Task = (Goal, usize);

/// Counts saturate, which does no harm: no index that large is ever reached.
struct Census {
    grammar: Grammar,
    counts: FastMap<Task, u64>,
}

impl Census {
    /// The ways to meet a goal: for each, a constructor's index and the goals that it comes down to.
    fn ways(&self, (goal, size): Task) -> Vec<(usize, Vec<Task>)> {
        let (productions, least) =
            (&self.grammar.productions, |symbol: Nonterminal| self.grammar.least[symbol].unwrap_or(usize::MAX));
        let done = if size == 0 { vec![(0, Vec::new())] } else { Vec::new() };
        // A value and then the rest, which takes at least `spare`, sharing `size` in every way.
        let split = |first: Nonterminal, rest: Goal, spare: usize, size: usize| {
            let sizes = size.checked_sub(spare).into_iter().flat_map(move |most| least(first)..=most);
            sizes.map(move |ours| (0, vec![(Goal::Value(first), ours), (rest, size - ours)]))
        };
        match (goal, &productions[goal.symbol()]) {
            (Goal::Value(of), Production::Choice { constructors, cost }) if size >= *cost => {
                let fields = |constructor| vec![(Goal::Fields { of, constructor, from: 0 }, size - cost)];
                (0..constructors.len()).map(|constructor| (constructor, fields(constructor))).collect()
            }
            (Goal::Value(of), Production::Repeat { distinct, .. }) => {
                vec![(
                    0,
                    vec![(
                        if *distinct { Goal::Entries { of, key_size: 0 } } else { Goal::Items { of, done: 0 } },
                        size,
                    )],
                )]
            }
            (Goal::Value(_), Production::Filler(_)) | (Goal::Several { count: 0, .. }, _) => done,
            (Goal::Fields { of, constructor, from }, Production::Choice { constructors, .. }) => {
                match &constructors[constructor][from..] {
                    [] => done,
                    [last] => vec![(0, vec![(Goal::Value(*last), size)])],
                    [first, rest @ ..] => {
                        let spare = self.grammar.least_of(rest).unwrap_or(usize::MAX);
                        split(*first, Goal::Fields { of, constructor, from: from + 1 }, spare, size).collect()
                    }
                }
            }
            (Goal::Items { of, done: items }, Production::Repeat { entry, lengths, .. }) => {
                let owed = lengths.start().saturating_sub(items);
                // Past the least length, an unbounded list is the same at every item.
                let rest =
                    Goal::Items { of, done: if owed == 0 && *lengths.end() == usize::MAX { items } else { items + 1 } };
                match size.checked_sub(1) {
                    _ if owed > 0 => split(entry[0], rest, least(entry[0]).saturating_mul(owed - 1), size).collect(),
                    Some(size) if items < *lengths.end() => split(entry[0], rest, 0, size).collect(),
                    _ => done,
                }
            }
            (Goal::Entries { key_size, .. }, _) if size <= key_size => done,
            (Goal::Entries { of, key_size }, Production::Repeat { entry, .. }) => {
                let mut ways = Vec::new();
                for count in 0..=size / (key_size + 1) {
                    let (keys, left) = ((Goal::Keys { key: entry[0], count }, key_size), size - count * (key_size + 1));
                    let values = entry.get(1).map_or(Goal::Several { of, count: 0 }, |&of| Goal::Several { of, count });
                    let larger = Goal::Entries { of, key_size: key_size + 1 };
                    ways.extend((0..=left).map(|ours| (count, vec![keys, (values, ours), (larger, left - ours)])));
                }
                ways
            }
            (Goal::Several { of, count }, _) => split(of, Goal::Several { of, count: count - 1 }, 0, size).collect(),
            _ => Vec::new(),
        }
    }

    fn count(&mut self, sized @ (goal, size): Task) -> u64 {
        if let Some(&count) = self.counts.get(&sized) {
            return count;
        }
        let count = with_room(|| match (goal, &self.grammar.productions[goal.symbol()]) {
            (Goal::Value(_), &Production::Scalar { kind, last }) => numbers(kind, last, size).1,
            (Goal::Keys { count: 0, .. }, _) => 1,
            (Goal::Keys { key, count }, _) => choose(self.count((Goal::Value(key), size)), count),
            _ => self.ways(sized).iter().fold(0u64, |sum, (_, parts)| sum.saturating_add(self.product(parts))),
        });
        self.counts.insert(sized, count);
        count
    }

    fn product(&mut self, parts: &[Task]) -> u64 {
        parts.iter().fold(1, |product, &part| if product == 0 { 0 } else { product.saturating_mul(self.count(part)) })
    }

    /// Adds the `index`th run of plans that meets a goal to `plans`.
    fn pick(&mut self, sized @ (goal, size): Task, mut index: u64, plans: &mut Vec<Plan>) {
        with_room(|| match (goal, &self.grammar.productions[goal.symbol()]) {
            (Goal::Value(symbol), &Production::Scalar { kind, last }) => {
                plans.push(Plan {
                    symbol,
                    choice: numbers(kind, last, size).0 + u128::from(index),
                    fields: Vec::new(),
                });
            }
            // The combinatorial number system.
            (Goal::Keys { key, count }, _) => (1..=count).rev().for_each(|left| {
                let nth = (left as u64..).find(|&next| choose(next, left) > index).map_or(0, |next| next - 1);
                index -= choose(nth, left);
                self.pick((Goal::Value(key), size), nth, plans);
            }),
            _ => {
                let ways = self.ways(sized);
                let mut is_it = |(_, parts): &(usize, Vec<Task>)| {
                    index.checked_sub(self.product(parts)).map(|rest| index = rest).is_none()
                };
                let Some((choice, parts)) = ways.into_iter().find(&mut is_it) else { return };
                let first = plans.len();
                for (position, &part) in parts.iter().enumerate() {
                    let each = self.product(&parts[position + 1..]);
                    self.pick(part, index / each, plans);
                    index %= each;
                    if let (Goal::Entries { .. }, Goal::Several { count: 1.., .. }) = (goal, part.0) {
                        let (values, keys) = (plans.split_off(first + choice), plans.split_off(first));
                        plans.extend(keys.into_iter().zip(values).flat_map(<[Plan; 2]>::from));
                    }
                }
                if let Goal::Value(symbol) = goal {
                    let fields = plans.split_off(first);
                    plans.push(Plan { symbol, choice: choice as u128, fields });
                }
            }
        });
    }
}

impl Goal {
    fn symbol(self) -> Nonterminal {
        match self {
            Self::Value(of) | Self::Keys { key: of, .. } | Self::Fields { of, .. } => of,
            Self::Items { of, .. } | Self::Entries { of, .. } | Self::Several { of, .. } => of,
        }
    }
}

/// The first number with `size` significant bits, and how many there are. A `bool` has no size.
fn numbers(kind: ScalarKind, last: u128, size: usize) -> (u128, u64) {
    if kind == ScalarKind::Bool || size == 0 {
        return (0, if size > 0 { 0 } else { 1 + u64::from(kind == ScalarKind::Bool) });
    }
    let first = u32::try_from(size - 1).ok().and_then(|shift| 1u128.checked_shl(shift)).filter(|&first| first <= last);
    first.map_or((0, 0), |first| (first, first.min(last - first + 1).try_into().unwrap_or(u64::MAX)))
}

/// The binomial coefficient, saturating.
fn choose(n: u64, k: usize) -> u64 {
    let Some(rest) = n.checked_sub(k as u64) else { return 0 };
    let step = |ways: u64, i: u64| u64::try_from(u128::from(ways) * u128::from(n - i) / u128::from(i + 1)).ok();
    (0..rest.min(k as u64)).try_fold(1, step).unwrap_or(u64::MAX)
}
