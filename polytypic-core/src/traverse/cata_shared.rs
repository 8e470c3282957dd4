//! The fold that sees each shared subterm once.

use core::marker::PhantomData;

use crate::{
    base::{FastMap, guard},
    shape::{Context, Here, Plain, Step},
    traverse::Regular,
};

/// A way to make a layer of `R`s from a borrowed term.
pub(crate) trait Layering<'a, T: 'a, R> {
    type Layer;

    fn layer<Cx: Step<Here, &'a T, Out = R>>(term: &'a T, cx: &mut Cx) -> Result<Self::Layer, Cx::Error>;
}

/// The layer borrows the term's payload.
pub(crate) struct LentPayload;

impl<'a, T: Regular + 'a, R> Layering<'a, T, R> for LentPayload {
    type Layer = T::LayerRef<'a, R>;

    #[inline(always)]
    fn layer<Cx: Step<Here, &'a T, Out = R>>(term: &'a T, cx: &mut Cx) -> Result<Self::Layer, Cx::Error> {
        term.__project_ref(cx)
    }
}

/// Gives `alg` the layers that `L` makes.
pub(crate) struct CataShared<L, R, E, F> {
    alg: F,
    /// How many shared pointers lie between the node that is being folded and the place that has been reached.
    shared: usize,
    known: FastMap<usize, R>,
    marker: PhantomData<(L, E)>,
}

impl<L, R, E, F> CataShared<L, R, E, F> {
    #[inline]
    pub(crate) fn new(alg: F) -> Self {
        Self { alg, shared: 0, known: FastMap::default(), marker: PhantomData }
    }
}

impl<L, R, E, F> Context for CataShared<L, R, E, F> {
    type Error = E;

    const NOTES_SHARING: bool = true;

    #[inline]
    fn note_shared(&mut self, entering: bool) {
        self.shared = if entering { self.shared + 1 } else { self.shared.saturating_sub(1) };
    }
}

impl<'a, T, L: Layering<'a, T, R>, R: Clone, E, F> Step<Here, &'a T> for CataShared<L, R, E, F>
where
    F: FnMut(L::Layer) -> Result<R, E>,
{
    type Out = R;
    type Code = Plain;

    fn step(&mut self, term: &'a T) -> Result<R, E> {
        guard!(self.step(term));
        let key = (self.shared > 0).then(|| core::ptr::from_ref(term).addr());
        if let Some(known) = key.and_then(|key| self.known.get(&key)) {
            return Ok(known.clone());
        }
        let outer = core::mem::take(&mut self.shared);
        let layer = L::layer(term, self)?;
        self.shared = outer;
        (self.alg)(layer).inspect(|result| self.known.extend(key.map(|key| (key, result.clone()))))
    }
}
