//! Contexts that call a closure at each position.

use core::marker::PhantomData;

use crate::shape::{After, Context, FreeAndCopy, Here, Mismatch, Plain, Step, Trail};

/// Calls `f` at each position. `C` frees its results.
pub(crate) struct Call<F, E, C = Plain> {
    f: F,
    marker: PhantomData<fn() -> (E, C)>,
}

impl<F, E, C> Call<F, E, C> {
    #[inline]
    pub(crate) fn new(f: F) -> Self {
        Self { f, marker: PhantomData }
    }
}

impl<F, E, C> Context for Call<F, E, C> {
    type Error = E;
}

impl<F, E: Default, C> Mismatch for Call<F, E, C> {
    #[inline]
    fn mismatch() -> E {
        E::default()
    }
}

impl<X, Y, F: FnMut(X) -> Result<Y, E>, E, C: FreeAndCopy<Y>> Step<Here, X> for Call<F, E, C> {
    type Out = Y;
    type Code = C;

    #[inline]
    fn step(&mut self, x: X) -> Result<Y, E> {
        (self.f)(x)
    }
}

/// The context `Cx`, leaving a trail if it is given one.
pub(crate) struct Trailing<'t, Cx>(pub(crate) Cx, pub(crate) Option<&'t mut Trail>);

impl<Cx: Context> Context for Trailing<'_, Cx> {
    type Error = Cx::Error;

    fn trail(&mut self) -> Option<&mut Trail> {
        self.1.as_deref_mut()
    }
}

impl<X, Cx: Step<Here, X>> Step<Here, X> for Trailing<'_, Cx> {
    type Out = Cx::Out;
    type Code = Cx::Code;

    #[inline]
    fn step(&mut self, x: X) -> Result<Cx::Out, Cx::Error> {
        if let Some(trail) = &mut self.1 {
            trail.pass();
        }
        self.0.step(x)
    }
}

/// One function for each kind of position: `F` for [`Here`], and `Rest` for those after it.
pub struct CallEach<F, Rest>(pub F, pub Rest);

impl<F, Rest> Context for CallEach<F, Rest> {
    type Error = core::convert::Infallible;
}

impl<X, Y, F: FnMut(X) -> Y, Rest> Step<Here, X> for CallEach<F, Rest> {
    type Out = Y;
    type Code = Plain;

    #[inline]
    fn step(&mut self, x: X) -> Result<Y, Self::Error> {
        Ok((self.0)(x))
    }
}

impl<I, X, F, Rest: Step<I, X, Error = core::convert::Infallible>> Step<After<I>, X> for CallEach<F, Rest> {
    type Out = Rest::Out;
    type Code = Rest::Code;

    #[inline]
    fn step(&mut self, x: X) -> Result<Rest::Out, Self::Error> {
        self.1.step(x)
    }
}
