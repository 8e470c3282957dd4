//! What is known of a type at compile time.

/// How a value holds what is inside it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Holding {
    /// In itself, if there is anything.
    Inline,
    /// Elsewhere, and alone.
    Owned,
    /// As `Cow` does.
    OwnedOnWrite,
    /// Behind an `Rc` or `Arc`.
    Counted,
    /// Behind a shared reference.
    Borrowed,
}

/// Why a value is a leaf.
#[derive(Clone, Copy)]
pub enum Marking {
    /// Its type is one wherever it occurs.
    Unmarked,
    /// The field is `opaque` or `ignore`.
    Hidden,
    /// The field is a variable, or is written `with` a stand-in.
    Field,
    /// The type that holds it lists it in `opaque(..)` or `with(..)`.
    Listed,
    /// The type that holds it names it in `id(..)`.
    Id,
}

#[derive(Clone, Copy)]
pub(crate) struct LeafFacts {
    /// The bits of [`needs`](crate::shape::needs).
    pub(crate) has: u8,
    pub(crate) marking: Marking,
}

impl LeafFacts {
    /// Whether it is a leaf because of an attribute, and not by its type.
    pub(crate) const fn is_marked(self) -> bool {
        !matches!(self.marking, Marking::Unmarked)
    }
}

/// The constants of a [`View`](super::View). They go through standard containers, and stop at a derived type, whose
/// fields may lead back to it.
#[derive(Clone, Copy)]
pub struct Facts {
    /// A hash of the Rust type, for checks at compile time, where there is no `TypeId`. Different types can have the
    /// same. One type has two only if a view marks a part of it that is generic there.
    pub(crate) type_hash: u64,
    /// A hash of a derived type's declaration, and otherwise 0. It is the same in every view of the type, so code may be
    /// left out where it differs.
    pub(crate) declaration: u64,
    /// A hash of which type arguments are marked as leaves, at any depth. It is 0 if none is, and then every view of
    /// the type treats it alike.
    pub(crate) marks: u64,
    /// Whether it is known to hold no recursive type and no variable.
    pub(crate) flat: bool,
    /// Whether equal layers are interchangeable. Floats and leaves with their own `==` are not.
    pub(crate) exact: bool,
    /// Whether equal layers have their fields in the same order.
    pub(crate) ordered: bool,
    /// Whether any two layers are equal, their fields aside, as a struct's are.
    pub(crate) sole: bool,
    pub(crate) leaf: Option<LeafFacts>,
    /// Whether it, or a type argument that it walks, was not `Walk` when version 1 of the stored forms was fixed. A
    /// marked field of such a type must be stored as it was then, and ask no more of what is inside it.
    pub(crate) is_newer: bool,
    /// Whether it, or a type argument that it walks, is `Walk` under a `bound` or a bound on an associated type. Then
    /// `is_newer` cannot tell what it depends on.
    pub(crate) has_own_bounds: bool,

    pub(crate) derived: bool,
    /// The index of the `var` variant.
    pub(crate) var: Option<usize>,
    /// Whether it has variables or opaque parameters.
    pub(crate) is_term: bool,
    /// Whether it has a [`Site`](super::Site) of its own. A generic container leaves that to the type around it.
    pub(crate) is_site: bool,
    /// Whether the code for one layer of it is long.
    pub(crate) has_many_fields: bool,
    /// Whether its frames are large in an unoptimised build, and others' may follow them.
    pub(crate) is_wide: bool,

    /// Those of a standard container's type arguments.
    pub(crate) items: &'static [&'static Facts],
    pub(crate) holding: Holding,
    /// Whether it is a sequence, an array or a table.
    pub(crate) is_collection: bool,
    /// Whether it is a table, whose first argument is its key.
    pub(crate) keyed: bool,
    /// Whether it, or a standard container in it, keeps elsewhere something that could be recursive. Every
    /// recursion passes through a field that does.
    pub(crate) leads_away: bool,
    /// Whether it, or a standard container in it, is a reference to a value or a slice.
    pub(crate) lends: bool,
    /// If it is flat, whether it has a marked leaf that is not hidden. Such a leaf may be of any type.
    pub(crate) shows_leaves: bool,
}

impl Facts {
    /// What the others start from. The compiler interprets all of this for each type, so it does little.
    const NOTHING: Self = Self {
        type_hash: 0,
        declaration: 0,
        marks: 0,
        flat: true,
        exact: true,
        ordered: true,
        sole: false,
        leaf: None,
        is_newer: false,
        has_own_bounds: false,
        derived: false,
        var: None,
        is_term: false,
        is_site: false,
        has_many_fields: false,
        is_wide: false,
        items: &[],
        holding: Holding::Inline,
        is_collection: false,
        keyed: false,
        leads_away: false,
        lends: false,
        shows_leaves: false,
    };

    /// A type with nothing inside.
    pub(crate) const fn atom(name: &str) -> Self {
        Self { type_hash: fold_text(0, name), ..Self::NOTHING }
    }

    /// A leaf. `unmarked` has the facts of its type, if that is known to be `Walk`.
    pub(crate) const fn leaf(leaf: LeafFacts, unmarked: Option<&Self>) -> Self {
        Self {
            type_hash: if let Some(unmarked) = unmarked { unmarked.type_hash } else { 0 },
            marks: leaf.is_marked() as u64,
            shows_leaves: !matches!(leaf.marking, Marking::Unmarked | Marking::Hidden),
            leaf: Some(leaf),
            exact: false,
            ..Self::NOTHING
        }
    }

    /// The standard container `X`. A `kind` tells apart those that are otherwise alike.
    pub(crate) const fn container<X>(kind: char, holding: Holding, items: &'static [&'static Self]) -> Self {
        let type_hash = (size_of::<X>() as u64) << 16 | (kind as u64) << 8 | holding as u64;
        let lends = matches!(holding, Holding::Borrowed);
        let mut facts = Self { type_hash, items, holding, lends, ..Self::NOTHING };
        facts.is_collection = matches!(kind, '[' | ';' | '{');
        let mut left = items;
        while let [item, rest @ ..] = left {
            facts.add_argument(item);
            facts.flat &= item.flat;
            facts.leads_away |= item.leads_away;
            facts.lends |= item.lends;
            left = rest;
        }
        facts.leads_away |= !facts.flat && !matches!(holding, Holding::Inline);
        facts
    }

    /// The derived type that is declared at `place`, with a hash of its `declaration`, so many variants, and these
    /// type arguments.
    pub const fn derived(place: &str, declaration: u64, variants: usize, mut arguments: &[&Self]) -> Self {
        let declaration = fold_text(declaration, place);
        let mut facts = Self {
            type_hash: declaration,
            declaration,
            derived: true,
            sole: variants == 1,
            flat: false,
            ..Self::NOTHING
        };
        while let [argument, rest @ ..] = arguments {
            facts.add_argument(argument);
            arguments = rest;
        }
        facts
    }

    /// Takes in the next of a type's arguments.
    const fn add_argument(&mut self, argument: &Self) {
        self.type_hash = fold(self.type_hash, argument.type_hash);
        if argument.marks != 0 {
            // The hash so far stands for the argument's position.
            self.marks = fold(self.marks ^ self.type_hash, argument.marks) | 1;
        }
        self.shows_leaves |= argument.shows_leaves;
        self.is_newer |= argument.is_newer;
        self.has_own_bounds |= argument.has_own_bounds;
    }

    /// The same, but flat if these `parts` of it are.
    #[must_use]
    pub const fn flat_with(mut self, mut parts: &[&Self]) -> Self {
        while let [part @ Self { flat: true, .. }, rest @ ..] = parts {
            self.shows_leaves |= part.shows_leaves;
            parts = rest;
        }
        Self { flat: parts.is_empty(), ..self }
    }

    /// The same, for a type that has opaque parameters, or variables in the variant `var`.
    #[must_use]
    pub const fn term(self, var: Option<usize>) -> Self {
        Self { is_term: true, var, ..self }
    }

    /// The same, for a type that has many fields. It is `open` if it may hold other derived types.
    #[must_use]
    pub const fn wide(self, open: bool) -> Self {
        Self { has_many_fields: true, is_wide: open, ..self }
    }

    /// The same, for a type that has bounds of its own.
    #[must_use]
    pub const fn with_own_bounds(self) -> Self {
        Self { has_own_bounds: true, ..self }
    }

    /// The same, for a type that has a [`Site`](super::Site).
    #[must_use]
    pub const fn site(self) -> Self {
        Self { is_site: true, ..self }
    }

    /// The same, and newer than version 1 if it `is` itself.
    pub(crate) const fn newer(self, is: bool) -> Self {
        Self { is_newer: self.is_newer | is, ..self }
    }

    /// Whether it is a scalar, or has no contents.
    pub(crate) const fn is_atom(&self) -> bool {
        !self.derived && self.leaf.is_none() && self.items.is_empty()
    }

    /// Whether it seems to be the type with this `type_hash`, and is looked into.
    pub(crate) const fn seems_to_be(&self, type_hash: u64) -> bool {
        self.type_hash == type_hash && self.leaf.is_none()
    }

    /// Those of the target, if this is a pointer to one value.
    pub(crate) const fn target(&self) -> Option<&Self> {
        if self.sole && !matches!(self.holding, Holding::Inline) { Some(self.items[0]) } else { None }
    }
}

const fn fold(hash: u64, word: u64) -> u64 {
    let mixed = (hash ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    mixed ^ mixed >> 29
}

/// Folds in eight bytes at a time, which is quicker to interpret.
const fn fold_text(mut hash: u64, text: &str) -> u64 {
    let mut bytes = text.as_bytes();
    while let [a, b, c, d, e, f, g, h, rest @ ..] = bytes {
        (hash, bytes) = (fold(hash, u64::from_le_bytes([*a, *b, *c, *d, *e, *f, *g, *h])), rest);
    }
    while let [byte, rest @ ..] = bytes {
        (hash, bytes) = (fold(hash, *byte as u64), rest);
    }
    hash
}
