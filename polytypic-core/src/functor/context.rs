//! Contexts that call a closure at each position.

use core::marker::PhantomData;

use super::{After, Context, Here, Mismatch, Own, Plain, Step, StepMut};

/// Calls `f` at each position. `C` frees its results, and `STABLE` is [`Context::STABLE`].
pub struct Call<F, E, C = Plain, const STABLE: bool = false> {
    f: F,
    marker: PhantomData<fn() -> (E, C)>,
}

impl<F, E, C, const STABLE: bool> Call<F, E, C, STABLE> {
    #[inline]
    pub fn new(f: F) -> Self {
        Self { f, marker: PhantomData }
    }
}

impl<F, E, C, const STABLE: bool> Context for Call<F, E, C, STABLE> {
    type Error = E;
    const STABLE: bool = STABLE;
}

impl<F, E: Default, C, const STABLE: bool> Mismatch for Call<F, E, C, STABLE> {
    #[inline]
    fn mismatch() -> E {
        E::default()
    }
}

impl<X, Y, F, E, C, const STABLE: bool> Step<Here, X> for Call<F, E, C, STABLE>
where
    F: FnMut(X) -> Result<Y, E>,
    C: Own<Y>,
{
    type Out = Y;
    type Code = C;

    #[inline]
    fn step(&mut self, x: X) -> Result<Y, E> {
        (self.f)(x)
    }
}

impl<X, F: FnMut(&mut X) -> Result<(), E>, E> StepMut<X> for Call<F, E> {
    #[inline]
    fn step_mut(&mut self, x: &mut X) -> Result<(), E> {
        (self.f)(x)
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
