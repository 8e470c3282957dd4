//! A type and all that it can hold, as a grammar whose sentences are its values.

use alloc::{boxed::Box, string::String, vec, vec::Vec};
use core::ops::RangeInclusive;

use crate::{
    base::{FastMap, with_room, with_room_to_free},
    shape::{
        reflect::{CollectionStyle, Contents, Kind, Leaf, Owned, Proxy, Samples, Scalar, ScalarKind, Type},
        unzigzag,
    },
};

/// An index into the grammar. The type itself is 0.
pub(super) type Nonterminal = usize;

pub(super) enum Production {
    /// Values numbered from 0 to `last`.
    Scalar { kind: ScalarKind, last: u128 },
    /// A choice of constructors, each of which adds `cost` to the size. A pointer's is free.
    Choice { constructors: Vec<Vec<Nonterminal>>, cost: usize },
    /// A list, a string, or, if the first of each entry must be `distinct`, a set or a map.
    Repeat { entry: Vec<Nonterminal>, lengths: RangeInclusive<usize>, distinct: bool },
    /// An ignored field, all of whose values count as one.
    Filler(Filler),
    /// A leaf whose form a user's strategy makes.
    #[cfg(feature = "proptest")]
    Drawn(crate::shape::reflect::Draws),
}

/// The value that is made up for an ignored field.
pub(super) enum Filler {
    Default(Leaf),
    /// A smallest value of the field's type. In its grammar, ignored fields count as any others do,
    /// so that one which holds the type around it is not filled without end.
    /// If that is a stand-in's form, the proxy makes the field from it.
    Smallest(Box<Grammar>, Option<Proxy>),
}

impl Filler {
    pub(super) fn of(leaf: Leaf) -> Self {
        let proxy = leaf.contents.map(|contents| contents.from_parts);
        match proxy.map(|proxy| proxy.ty).or(leaf.structure()).filter(|_| !leaf.has_default) {
            Some(ty) => Self::Smallest(Box::new(Grammar::new(ty, Aim::Filling)), proxy),
            None => Self::Default(leaf),
        }
    }

    pub(super) fn build(&self) -> Option<Owned> {
        match self {
            Self::Default(leaf) => leaf.default(),
            Self::Smallest(grammar, None) => grammar.build_smallest(),
            Self::Smallest(grammar, Some(proxy)) => grammar.build_smallest().and_then(proxy.build),
        }
    }
}

/// The choices that make a value: a scalar's number or a constructor's index, and those of its fields.
#[derive(PartialEq)]
pub(super) struct Plan {
    pub(super) symbol: Nonterminal,
    pub(super) choice: u128,
    pub(super) fields: Vec<Plan>,
}

impl Drop for Plan {
    fn drop(&mut self) {
        let fields = core::mem::take(&mut self.fields);
        with_room_to_free(|| drop(fields));
    }
}

impl Clone for Plan {
    fn clone(&self) -> Self {
        with_room(|| Self { fields: self.fields.clone(), ..*self })
    }
}

pub(super) struct Grammar {
    types: Vec<Type>,
    pub(super) productions: Vec<Production>,
    /// The size of each symbol's smallest value, if it has any.
    pub(super) least: Vec<Option<usize>>,
}

/// What a grammar's values are for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Aim {
    Listing,
    Filling,
    #[cfg(feature = "proptest")]
    Drawing,
}

const SURROGATES: core::ops::Range<u32> = 0xd800..0xe000;

impl Grammar {
    pub(super) fn of(root: Type) -> Self {
        Self::new(root, Aim::Listing)
    }

    pub(super) fn new(root: Type, aim: Aim) -> Self {
        // A marked field stands for its structure, unless it gets a filler.
        let opens = |leaf: &Leaf| if aim == Aim::Filling { !leaf.has_default } else { !leaf.is_ignored() };
        let (mut types, mut symbols, mut productions) = (vec![root], FastMap::default(), Vec::new());
        symbols.insert(root, 0);
        while let Some(&ty) = types.get(productions.len()) {
            let mut all = |parts: &[Type]| -> Vec<Nonterminal> {
                let mut symbol = |part: Type| {
                    let part = match part.kind() {
                        Kind::Leaf(leaf) if opens(&leaf) && leaf.contents.is_none() => leaf.structure().unwrap_or(part),
                        _ => part,
                    };
                    *symbols.entry(part).or_insert_with(|| (types.len(), types.push(part)).0)
                };
                parts.iter().map(|&part| symbol(part)).collect()
            };
            productions.push(match ty.kind() {
                Kind::Scalar(ScalarKind::Str) => {
                    Production::Repeat { entry: all(&[Type::of::<char>()]), lengths: 0..=usize::MAX, distinct: false }
                }
                Kind::Scalar(kind) => Production::Scalar { kind, last: last_number(kind) },
                Kind::Data(data) => Production::Choice {
                    constructors: data.field_types().iter().map(|fields| all(fields)).collect(),
                    cost: 1,
                },
                Kind::Pointer(target) => Production::Choice { constructors: vec![all(&[target])], cost: 0 },
                Kind::Collection(collection) => Production::Repeat {
                    entry: all(collection.entry),
                    lengths: collection.lengths,
                    distinct: collection.style != CollectionStyle::List,
                },
                Kind::Leaf(leaf) if leaf.is_ignored() && !opens(&leaf) => Production::Filler(Filler::of(leaf)),
                Kind::Leaf(Leaf { contents: Some(contents), .. }) => match contents.samples {
                    Samples::Numbered { last, .. } => {
                        Production::Scalar { kind: ScalarKind::Unsigned { bits: 128 }, last }
                    }
                    #[cfg(feature = "proptest")]
                    Samples::Chosen(_, draws) if aim == Aim::Drawing && draws().is_some() => Production::Drawn(draws),
                    like => Production::Choice { constructors: vec![all(&[like.proxy().ty])], cost: 0 },
                },
                Kind::Leaf(leaf) => Production::Filler(Filler::of(leaf)),
            });
        }
        let mut grammar = Self { least: vec![None; types.len()], types, productions };
        while grammar.lower_sizes() {}
        grammar
    }

    /// One round towards the least fixed point of the sizes.
    fn lower_sizes(&mut self) -> bool {
        let mut changed = false;
        for symbol in (0..self.types.len()).rev() {
            let size = match &self.productions[symbol] {
                Production::Filler(Filler::Smallest(grammar, _)) => grammar.least[0].map(|_| 0),
                Production::Choice { constructors, cost } => constructors
                    .iter()
                    .filter_map(|fields| self.least_of(fields))
                    .min()
                    .map(|size| size.saturating_add(*cost)),
                Production::Repeat { lengths, .. } if *lengths.start() == 0 => Some(0),
                Production::Repeat { entry, lengths, .. } => {
                    self.least_of(entry).map(|size| size.saturating_mul(*lengths.start()))
                }
                _ => Some(0),
            };
            changed |= core::mem::replace(&mut self.least[symbol], size) != size;
        }
        changed
    }

    /// The least size of these fields together, if they all have values.
    pub(super) fn least_of(&self, fields: &[Nonterminal]) -> Option<usize> {
        fields.iter().try_fold(0usize, |size, &field| Some(size.saturating_add(self.least[field]?)))
    }

    /// The plan of a smallest value of a symbol that has values. The earlier constructor wins a tie.
    pub(super) fn smallest(&self, symbol: Nonterminal) -> Plan {
        let (choice, fields) = match &self.productions[symbol] {
            Production::Choice { constructors, .. } => {
                let possible = (0..).zip(constructors).filter(|(_, fields)| self.least_of(fields).is_some());
                possible
                    .min_by_key(|(_, fields)| self.least_of(fields))
                    .map_or((0, Vec::new()), |(index, fields)| (index, fields.clone()))
            }
            Production::Repeat { entry, lengths, .. } => (0, entry.repeat(*lengths.start())),
            _ => (0, Vec::new()),
        };
        with_room(|| Plan { symbol, choice, fields: fields.into_iter().map(|field| self.smallest(field)).collect() })
    }

    /// `None` if the plan repeats a key, or is for a leaf that cannot be.
    pub(super) fn build(&self, plan: &Plan) -> Option<Owned> {
        let ty = self.types[plan.symbol];
        with_room(|| match (&self.productions[plan.symbol], ty.kind()) {
            (Production::Filler(filler), _) => filler.build(),
            (production, Kind::Leaf(Leaf { contents: Some(Contents { samples, .. }), .. })) => {
                (samples.proxy().build)(match production {
                    Production::Scalar { .. } => Owned::new(plan.choice),
                    #[cfg(feature = "proptest")]
                    Production::Drawn(draws) => super::drawn::value(*draws, plan)?,
                    _ => self.build(plan.fields.first()?)?,
                })
            }
            (Production::Scalar { kind, .. }, _) => ty.build_scalar(scalar(*kind, plan.choice)),
            (_, Kind::Scalar(_)) => {
                ty.build_scalar(Scalar::Str(&plan.fields.iter().map(|char| nth_char(char.choice)).collect::<String>()))
            }
            _ => ty
                .build(plan.choice as usize, plan.fields.iter().map(|field| self.build(field)).collect::<Option<_>>()?),
        })
    }

    pub(super) fn build_smallest(&self) -> Option<Owned> {
        self.least[0].and_then(|_| self.build(&self.smallest(0)))
    }
}

fn last_number(kind: ScalarKind) -> u128 {
    match kind {
        ScalarKind::Bool => 1,
        ScalarKind::Char => u128::from(char::MAX) - SURROGATES.len() as u128,
        ScalarKind::Unsigned { bits } | ScalarKind::Signed { bits } => u128::MAX >> (u128::BITS - bits),
        ScalarKind::F32 => u32::MAX.into(),
        ScalarKind::F64 | ScalarKind::Str => u64::MAX.into(),
    }
}

/// Signed integers go 0, -1, 1, -2, and floats go by their bits.
fn scalar(kind: ScalarKind, number: u128) -> Scalar<'static> {
    match kind {
        ScalarKind::Bool => Scalar::Bool(number == 1),
        ScalarKind::Char | ScalarKind::Str => Scalar::Char(nth_char(number)),
        ScalarKind::Unsigned { .. } => Scalar::Unsigned(number),
        ScalarKind::Signed { .. } => Scalar::Signed(unzigzag(number)),
        ScalarKind::F32 => Scalar::F32(f32::from_bits(number as u32)),
        ScalarKind::F64 => Scalar::F64(f64::from_bits(number as u64)),
    }
}

fn nth_char(number: u128) -> char {
    let number = number as u32;
    char::from_u32(if number < SURROGATES.start { number } else { number + SURROGATES.len() as u32 })
        .unwrap_or_default()
}
