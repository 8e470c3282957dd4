//! A guard that frees what it holds when a traversal is cut short.

/// A value that `free` disposes of unless it is taken first.
pub struct Held<X, F: FnMut(X)> {
    value: Option<X>,
    free: F,
}

/// Guards `value`.
#[inline]
pub fn hold<X, F: FnMut(X)>(value: X, free: F) -> Held<X, F> {
    Held { value: Some(value), free }
}

/// Guards a place that may come to have a value.
#[inline]
pub(crate) fn hold_place<X, F: FnMut(X)>(free: F) -> Held<X, F> {
    Held { value: None, free }
}

#[cold]
fn emptied() -> ! {
    unreachable!("a guard is full until it is consumed")
}

impl<X, F: FnMut(X)> Held<X, F> {
    /// The value, which is then not freed.
    #[inline]
    pub fn take(mut self) -> X {
        let value = self.value.take();
        // Nothing is left to free, and saying so keeps the destructor off the hot path.
        core::mem::forget(self);
        let Some(value) = value else { emptied() };
        value
    }

    /// The value of a place, if it has one.
    #[inline]
    pub(crate) fn take_any(mut self) -> Option<X> {
        let value = self.value.take();
        core::mem::forget(self);
        value
    }

    #[inline]
    pub(crate) fn place(&mut self) -> &mut Option<X> {
        &mut self.value
    }

    #[inline]
    pub(crate) fn get(&self) -> &X {
        let Some(value) = &self.value else { emptied() };
        value
    }

    #[inline]
    pub(crate) fn get_mut(&mut self) -> &mut X {
        let Some(value) = &mut self.value else { emptied() };
        value
    }
}

impl<X, F: FnMut(X)> Drop for Held<X, F> {
    #[inline]
    fn drop(&mut self) {
        if let Some(value) = self.value.take() {
            (self.free)(value);
        }
    }
}
