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

impl Holding {
    pub(crate) const fn may_share(self) -> bool {
        !matches!(self, Self::Inline | Self::Owned)
    }
}

#[derive(Clone, Copy)]
pub(crate) struct LeafFacts {
    /// The bits of [`needs`].
    pub(crate) has: u8,
    /// Whether it is a leaf because a field is marked, and not by its type.
    pub(crate) marked: bool,
}

/// The constants of a [`View`]. They go through standard containers, and stop at a derived type, whose
/// fields may lead back to it.
#[derive(Clone, Copy)]
pub struct Facts {
    /// Tells types apart. Different types can have the same, so no result may rest on it.
    pub(crate) id: u64,
    /// Whether it is known to hold no recursive type and no variable.
    pub(crate) flat: bool,
    /// Whether equal layers are interchangeable. Floats and leaves with their own `==` are not.
    pub(crate) exact: bool,
    /// Whether equal layers have their fields in the same order.
    pub(crate) ordered: bool,
    /// Whether any two layers are equal, their fields aside, as a struct's are.
    pub(crate) sole: bool,
    /// Whether it never has fields.
    pub(crate) hollow: bool,
    pub(crate) leaf: Option<LeafFacts>,

    pub(crate) derived: bool,
    /// The index of the `var` variant.
    pub(crate) var: Option<usize>,
    /// Whether it has variables or opaque parameters.
    pub(crate) is_term: bool,
    /// Whether it has a [`Site`] of its own. A generic container leaves that to the type around it.
    pub(crate) is_site: bool,

    /// Those of a standard container's type arguments.
    pub(crate) items: &'static [&'static Facts],
    pub(crate) holding: Holding,
    /// Whether it is a table, whose first argument is its key.
    pub(crate) keyed: bool,
    /// Whether it, or a standard container in it, is an `Rc` or `Arc`.
    pub(crate) has_counted: bool,
    /// Whether it, or a standard container in it, keeps elsewhere something that could be recursive. Every
    /// recursion passes through a field that does.
    pub(crate) leads_away: bool,
}

impl Facts {
    /// A type with nothing inside.
    pub(crate) const fn atom(name: &str) -> Self {
        Self {
            id: fold_text(0xcbf2_9ce4_8422_2325, name),
            flat: true,
            exact: true,
            ordered: true,
            sole: false,
            hollow: true,
            leaf: None,
            derived: false,
            var: None,
            is_term: false,
            is_site: false,
            items: &[],
            holding: Holding::Inline,
            keyed: false,
            has_counted: false,
            leads_away: false,
        }
    }

    /// The standard container `X`, of this kind.
    pub(crate) const fn container<X>(kind: &str, holding: Holding, items: &'static [&'static Self]) -> Self {
        let mut facts = Self { items, holding, hollow: false, ..Self::atom(kind).with_arguments(items) };
        facts.id = fold(fold(facts.id, size_of::<X>() as u64), holding as u64);
        facts.has_counted = matches!(holding, Holding::Counted);
        facts.leads_away = !matches!(holding, Holding::Inline) && !facts.flat;
        let mut index = 0;
        while index < items.len() {
            facts.has_counted |= items[index].has_counted;
            facts.leads_away |= items[index].leads_away;
            index += 1;
        }
        facts
    }

    /// The derived type that is declared at `place`, with so many variants, and these type arguments.
    pub const fn derived(place: &str, variants: usize, arguments: &[&Self]) -> Self {
        let facts = Self::atom(place).with_arguments(arguments);
        Self { derived: true, hollow: false, sole: variants == 1, flat: false, ..facts }
    }

    /// The same, but flat if these `parts` of it are.
    #[must_use]
    pub const fn flat_with(self, parts: &[&Self]) -> Self {
        Self { flat: Self::atom("").with_arguments(parts).flat, ..self }
    }

    /// The same, for a type that has opaque parameters, or variables in the variant `var`.
    #[must_use]
    pub const fn term(self, var: Option<usize>) -> Self {
        Self { is_term: true, var, ..self }
    }

    /// The same, for a type that has a [`Site`].
    #[must_use]
    pub const fn site(self) -> Self {
        Self { is_site: true, ..self }
    }

    const fn with_arguments(mut self, arguments: &[&Self]) -> Self {
        let mut index = 0;
        while index < arguments.len() {
            self.id = fold(self.id, arguments[index].id);
            self.flat &= arguments[index].flat;
            index += 1;
        }
        self
    }

    /// Those of the target, if this is a pointer to one value.
    pub(crate) const fn target(&self) -> Option<&Self> {
        if self.sole && !matches!(self.holding, Holding::Inline) { Some(self.items[0]) } else { None }
    }
}

/// A step of FNV-1a.
const fn fold(hash: u64, word: u64) -> u64 {
    (hash.rotate_left(5) ^ word).wrapping_mul(0x100_0000_01b3)
}

const fn fold_text(mut hash: u64, text: &str) -> u64 {
    let mut bytes = text.as_bytes();
    while let [byte, rest @ ..] = bytes {
        (hash, bytes) = (fold(hash, *byte as u64), rest);
    }
    hash
}
