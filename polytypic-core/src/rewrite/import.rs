//! From terms to the engine's nodes.

use core::any::TypeId;

use super::{
    engine::Engine,
    heap::Term,
    label::{HeadTag, NodeLabel, Origin, unknown},
    nodes::Shelled,
};
use crate::{
    base::{FastMap, guard},
    shape::Trail,
    traverse::{Address, PartRef, Strategy},
    unify::Unify,
};

/// Where the heads of a term that is being taken in are to be found from then on.
trait HeadKeeper<'p, 'r, T: Unify> {
    /// Keeps the head of `part`. Its children are the last on the stack, and are put in the order that the head has.
    fn keep(&mut self, engine: &mut Engine<'r, T>, part: PartRef<'p, T>, noted: Noted) -> HeadTag;
}

/// What is known of a part once its children have been taken in.
struct Noted {
    arity: usize,
    bytes: u32,
    is_untouched: bool,
}

/// The given term outlives the engine, so it keeps its own.
struct KeepingReferences;

impl<'r, T: Unify> HeadKeeper<'r, 'r, T> for KeepingReferences {
    fn keep(&mut self, engine: &mut Engine<'r, T>, part: PartRef<'r, T>, noted: Noted) -> HeadTag {
        engine.nodes.given.push(part);
        HeadTag::new(if noted.is_untouched { Origin::Untouched } else { Origin::Given }, engine.nodes.given.len() - 1)
    }
}

/// Those of a closure's result are copied. The rules supply the spares. For a sort that they do not have, it is the
/// smallest shell so far, which is kept here with its size.
struct KeepingShells<T: Unify>(FastMap<Option<TypeId>, (Shelled<T>, usize)>);

impl<'p, 'r, T: Unify> HeadKeeper<'p, 'r, T> for KeepingShells<T> {
    fn keep(&mut self, engine: &mut Engine<'r, T>, part: PartRef<'p, T>, noted: Noted) -> HeadTag {
        let (mut trail, in_rules) = (Trail::default(), |sort| engine.rules.symbols.graph.heads.spare(sort));
        let shell = Shelled::new(part.map(Some(&mut trail), |part| {
            let spare = in_rules(part.sort()).map(|(spare, _)| spare);
            spare.or_else(|| Some(self.0.get(&part.sort())?.0.get())).unwrap_or(part).duplicate().into()
        }));
        let size = noted.arity * size_of::<T>() + noted.bytes as usize;
        if in_rules(part.sort()).is_none() && self.0.get(&part.sort()).is_none_or(|&(_, least)| size < least) {
            let spare = shell.get().shrunk().unwrap_or_else(|| shell.get().duplicate());
            self.0.insert(part.sort(), (Shelled::new(spare), size));
        }
        let first = engine.stack.len() - noted.arity;
        trail.follow(&mut engine.stack[first..]);
        engine.nodes.add_computed(shell, noted.bytes)
    }
}

/// For each shared part of a term that has been taken in, its index in [`Engine::kept`], and whether it is untouched.
/// Even the first are remembered, since rewriting one may take any time.
type TakenIn = FastMap<Address, (usize, bool)>;

/// Each gives the last node in the heap. Innermost, its children are made normal on the way, from left to right.
impl<'r, T: Unify> Engine<'r, T> {
    pub(super) fn import_given(&mut self, term: &'r T) -> Term {
        self.import(term, &mut KeepingReferences)
    }

    pub(super) fn import_computed(&mut self, term: &T) -> Term {
        self.import(term, &mut KeepingShells(FastMap::default()))
    }

    fn import<'p>(&mut self, term: &'p T, keeper: &mut impl HeadKeeper<'p, 'r, T>) -> Term {
        let kept = self.kept.len();
        let root = self.take_in(PartRef::Term(term), keeper, &mut TakenIn::default());
        self.kept.truncate(kept);
        root
    }

    fn take_in<'p>(
        &mut self,
        part: PartRef<'p, T>,
        keeper: &mut impl HeadKeeper<'p, 'r, T>,
        seen: &mut TakenIn,
    ) -> Term {
        guard!(self.take_in(part, keeper, seen));
        let (first, mut is_untouched) = (self.stack.len(), true);
        part.each(|part, shared| is_untouched &= self.push_part(part, shared, keeper, seen));
        if self.rules.strategy == Strategy::Innermost && self.nodes.usage().exceeds(self.limit) {
            self.collect();
        }
        let (symbols, arity) = (self.nodes.symbols, self.stack.len() - first);
        let fingerprint = part.fingerprint();
        let head = keeper.keep(self, part, Noted { arity, bytes: fingerprint.bytes, is_untouched });
        let top = self.nodes.head(head);
        let symbol = symbols.find(top, fingerprint).unwrap_or_else(|| unknown(arity));
        symbols.sort(symbol, top, &mut self.stack[first..]);
        self.nodes.heap.push(NodeLabel { symbol, head }, self.stack.drain(first..))
    }

    /// Puts what becomes of a child on the stack, and says whether no step has touched it.
    #[inline]
    fn push_part<'p>(
        &mut self,
        part: PartRef<'p, T>,
        shared: bool,
        keeper: &mut impl HeadKeeper<'p, 'r, T>,
        seen: &mut TakenIn,
    ) -> bool {
        let key = shared.then(|| part.identity());
        if let Some(&(index, is_untouched)) = key.and_then(|key| seen.get(&key)) {
            if self.rules.strategy == Strategy::Outermost {
                self.nodes.heap.set_shared(self.kept[index]);
            }
            self.stack.push(self.kept[index]);
            return is_untouched;
        }
        let mut node = self.take_in(part, keeper, seen);
        let head = self.nodes.heap.head(node);
        if self.rules.strategy == Strategy::Innermost && self.rules.index.defines(self.nodes.heap.symbol(node)) {
            node = self.innermost(node);
        }
        let is_untouched = head.origin() == Origin::Untouched && self.nodes.heap.head(node) == head;
        if let Some(key) = key {
            seen.insert(key, (self.kept.len(), is_untouched));
            self.kept.push(node);
        }
        self.stack.push(node);
        is_untouched
    }
}
