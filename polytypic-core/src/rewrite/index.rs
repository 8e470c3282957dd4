//! A discrimination tree: the rules' left sides, read in pre-order, as a trie.

use alloc::{rc::Rc, vec, vec::Vec};

use super::node::{Symbol, TermNode};
use crate::base::{FastMap, guard};

/// Where a subterm is: a child of the subterm in an earlier register.
#[derive(Clone, Copy)]
pub(super) struct Place {
    pub(super) parent: usize,
    pub(super) child: usize,
}

impl Place {
    pub(super) const ROOT: Self = Self { parent: 0, child: 0 };
}

/// A position in a left side. A variable has no symbol.
pub(super) struct PatternPosition {
    pub(super) place: Place,
    pub(super) symbol: Option<Symbol>,
}

/// What is left to do after reading some positions. Left sides that agree so far have the same
/// arities so far, and so agree on where the next position is, and on whether there is one.
#[derive(Default)]
struct State {
    next: Option<Place>,
    on_variable: Option<usize>,
    has_symbols: bool,
    rules: Vec<usize>,
}

pub(super) struct Index {
    states: Vec<State>,
    on_symbol: FastMap<(usize, Symbol), usize>,
    /// How far below a term a step can be and still change which left sides match the term.
    pub(super) reach: usize,
    /// The same for a term with each symbol that is in a left side.
    reaches: FastMap<Symbol, usize>,
}

impl Index {
    pub(super) fn new() -> Self {
        Self { states: vec![State::default()], on_symbol: FastMap::default(), reach: 0, reaches: FastMap::default() }
    }

    pub(super) fn insert(&mut self, pattern: &[PatternPosition], rule: usize) {
        let (mut state, mut depths, mut reach) = (0, Vec::new(), 0);
        for &PatternPosition { place, symbol } in pattern {
            let (new, current) = (self.states.len(), &mut self.states[state]);
            current.next = Some(place);
            current.has_symbols |= symbol.is_some();
            state = match symbol {
                Some(symbol) => *self.on_symbol.entry((state, symbol)).or_insert(new),
                None => *current.on_variable.get_or_insert(new),
            };
            self.states.extend((state == new).then(State::default));
            let depth = depths.get(place.parent).map_or(0, |above| above + 1);
            if let Some(symbol) = symbol {
                reach = depth.max(reach);
                self.reaches.entry(symbol).or_default();
            }
            depths.push(depth);
        }
        self.states[state].rules.push(rule);
        self.reach = self.reach.max(reach);
        let at_top = pattern[0].symbol.and_then(|symbol| self.reaches.get_mut(&symbol));
        at_top.into_iter().for_each(|known| *known = reach.max(*known));
    }

    pub(super) fn reach_of(&self, node: &TermNode) -> Option<usize> {
        self.reaches.get(&node.label.symbol?).copied()
    }

    /// Adds to `found` the rules whose left sides match `node`, repeated variables aside, in order.
    #[inline]
    pub(super) fn candidates(&self, node: &Rc<TermNode>, registers: &mut Vec<Rc<TermNode>>, found: &mut Vec<usize>) {
        let Some(&state) = node.label.symbol.and_then(|symbol| self.on_symbol.get(&(0, symbol))) else { return };
        let (base, first) = (registers.len(), found.len());
        registers.push(node.clone());
        self.search(state, base, registers, found);
        registers.truncate(base);
        found[first..].sort_unstable();
    }

    fn search(&self, mut state: usize, base: usize, registers: &mut Vec<Rc<TermNode>>, found: &mut Vec<usize>) {
        guard!(self.search(state, base, registers, found));
        while let Some(Place { parent, child }) = self.states[state].next {
            let node = registers[base + parent].children[child].clone();
            let State { on_variable, has_symbols, .. } = self.states[state];
            let on_symbol =
                node.label.symbol.filter(|_| has_symbols).and_then(|symbol| self.on_symbol.get(&(state, symbol)));
            registers.push(node);
            state = match (on_symbol, on_variable) {
                (Some(&specific), Some(general)) => {
                    let filled = registers.len();
                    self.search(specific, base, registers, found);
                    registers.truncate(filled);
                    general
                }
                (Some(&next), None) | (None, Some(next)) => next,
                (None, None) => return,
            };
        }
        found.extend(&self.states[state].rules);
    }
}
