//! A discrimination tree: the symbols of the rules' left sides, read in pre-order, as a trie.
//!
//! A state looks at one place. Left sides that have a variable there go on in the state that is its `otherwise`. So
//! each left side has one path, and adding it changes no other. A search takes both ways only while they may lead to an
//! earlier rule than the best so far.

use alloc::{vec, vec::Vec};

use super::{
    heap::{Heap, Term},
    label::Symbol,
};
use crate::{
    base::FastMap,
    unify::{NONE, id},
};

/// Where a subterm is: a child of the subterm in a *register*. The first register has the whole term. Each other has
/// what is at one place, whatever the rule, so the ways that a search takes cannot disturb each other.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Place {
    pub(super) parent: u32,
    pub(super) child: u32,
}

/// A symbol below the top of a left side.
pub(super) struct Expectation {
    pub(super) place: Place,
    pub(super) symbol: Symbol,
}

/// An index of a state, or `NONE`.
type StateId = u32;

struct State {
    /// The first rule that it, or its `otherwise`, leads to.
    first_rule: u32,
    otherwise: StateId,
    action: Action,
}

enum Action {
    Look(Switch),
    /// These rules match.
    Accept(Vec<u32>),
}

struct Switch {
    place: Place,
    register: u32,
    /// Where the first symbols lead. A comparison lets the processor go ahead on a guess, which a table would not.
    near: [(Symbol, StateId); 2],
    /// Whether [`Index::far`] has more.
    has_far: bool,
}

/// What a search works in.
pub(super) struct Registers {
    terms: Vec<Term>,
    untried: Vec<StateId>,
}

impl Registers {
    /// The subterm at a place of a left side that the last search found.
    #[inline(always)]
    pub(super) fn get(&self, heap: &Heap<'_>, place: Place) -> Term {
        heap.child(self.terms[place.parent as usize], place.child)
    }
}

#[derive(Default)]
pub(super) struct Index {
    /// The state that a term with each symbol starts in.
    starts: Vec<StateId>,
    states: Vec<State>,
    far: FastMap<(StateId, Symbol), StateId>,
    registers: FastMap<Place, u32>,
    /// How far below a term a step can be and still change which left sides match the term.
    pub(super) reach: usize,
    /// The same for a term with each symbol that is at the top of a left side.
    reaches: FastMap<Symbol, usize>,
    /// The symbols that are below the top of a left side.
    inner: FastMap<Symbol, ()>,
    /// Whether any right side is computed, and so may depend on the leaves that variables have matched.
    pub(super) has_closures: bool,
}

impl Index {
    pub(super) fn register(&mut self, place: Place) -> u32 {
        let new = id(self.registers.len() + 1);
        *self.registers.entry(place).or_insert(new)
    }

    pub(super) fn new_registers(&self) -> Registers {
        Registers { terms: vec![0; self.registers.len() + 1], untried: Vec::new() }
    }

    /// Adds a rule, after all the others. It looks `reach` levels below its top.
    pub(super) fn insert(&mut self, rule: u32, top: Symbol, below: &[Expectation], reach: usize) {
        self.starts.resize(self.starts.len().max(top as usize + 1), NONE);
        // A way that is new leads to the next state to be added.
        let mut state = self.starts[top as usize].min(id(self.states.len()));
        self.starts[top as usize] = state;
        for &Expectation { place, symbol } in below {
            let switch = Switch { place, register: self.register(place), near: [(NONE, NONE); 2], has_far: false };
            let (found, new) = (self.alternative(state, rule, Action::Look(switch)), id(self.states.len()));
            if let Action::Look(switch) = &mut self.states[found as usize].action {
                state = match switch.near.iter_mut().find(|way| way.0 == symbol || way.1 == NONE) {
                    Some(way) if way.1 == NONE => (*way = (symbol, new), new).1,
                    Some(way) => way.1,
                    None => (switch.has_far = true, *self.far.entry((found, symbol)).or_insert(new)).1,
                };
            }
            self.inner.insert(symbol, ());
        }
        let last = self.alternative(state, rule, Action::Accept(Vec::new()));
        if let Action::Accept(rules) = &mut self.states[last as usize].action {
            rules.push(rule);
        }
        self.reach = self.reach.max(reach);
        self.reaches.entry(top).and_modify(|known| *known = reach.max(*known)).or_insert(reach);
    }

    /// The state among `state` and its `otherwise`s that looks where `action` does. It is added if there is none.
    fn alternative(&mut self, mut state: StateId, rule: u32, action: Action) -> StateId {
        let place = |action: &Action| if let Action::Look(switch) = action { Some(switch.place) } else { None };
        let new = id(self.states.len());
        while let Some(known) = self.states.get_mut(state as usize) {
            if place(&known.action) == place(&action) {
                return state;
            }
            known.otherwise = known.otherwise.min(new);
            state = known.otherwise;
        }
        self.states.push(State { first_rule: rule, otherwise: NONE, action });
        new
    }

    pub(super) fn reach_of(&self, symbol: Symbol) -> usize {
        self.reaches.get(&symbol).copied().unwrap_or(0)
    }

    /// Whether any left side has `symbol` below its top.
    pub(super) fn is_inner(&self, symbol: Symbol) -> bool {
        self.inner.contains_key(&symbol)
    }

    /// Whether any left side has `symbol` at its top.
    #[inline(always)]
    pub(super) fn defines(&self, symbol: Symbol) -> bool {
        self.starts.get(symbol as usize).is_some_and(|&start| start != NONE)
    }

    /// The first rule, counting `from` this one, whose left side matches `term`, repeated variables aside.
    #[inline(always)]
    pub(super) fn search(&self, heap: &Heap<'_>, term: Term, from: u32, registers: &mut Registers) -> Option<u32> {
        let (mut id, mut best) = (*self.starts.get(heap.symbol(term) as usize)?, NONE);
        let (terms, untried) = (&mut registers.terms[..], &mut registers.untried);
        terms[0] = term;
        loop {
            while let Some(state) = self.states.get(id as usize)
                && state.first_rule < best
            {
                match &state.action {
                    Action::Look(switch) => {
                        let subterm = heap.child(terms[switch.place.parent as usize], switch.place.child);
                        terms[switch.register as usize] = subterm;
                        let symbol = heap.symbol(subterm);
                        id = if symbol == switch.near[0].0 {
                            switch.near[0].1
                        } else if symbol == switch.near[1].0 {
                            switch.near[1].1
                        } else if switch.has_far
                            && let Some(&next) = self.far.get(&(id, symbol))
                        {
                            next
                        } else {
                            id = state.otherwise;
                            continue;
                        };
                        if state.otherwise != NONE {
                            untried.push(state.otherwise);
                        }
                    }
                    Action::Accept(_) if state.first_rule >= from => {
                        best = state.first_rule;
                        break;
                    }
                    Action::Accept(rules) => {
                        let next = rules.get(rules.partition_point(|&rule| rule < from));
                        (best, id) = (next.map_or(best, |&rule| rule.min(best)), state.otherwise);
                    }
                }
            }
            let Some(next) = untried.pop() else { return (best != NONE).then_some(best) };
            id = next;
        }
    }
}
