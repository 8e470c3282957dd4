//! A value with several owners, which is `Send` and `Sync` if the value is `Send`.

#[cfg(not(feature = "std-types"))]
use alloc::rc::Rc;
#[cfg(feature = "std-types")]
use std::sync::{Arc, Mutex, PoisonError};

/// Nothing changes the value. The lock is there because an `Arc` alone is `Send` only if its target is `Sync`.
#[cfg(feature = "std-types")]
pub(crate) struct Shared<X>(Arc<Mutex<X>>);

/// Without `std`, nothing that holds terms is `Send`.
#[cfg(not(feature = "std-types"))]
pub(crate) struct Shared<X>(Rc<X>);

#[cfg(feature = "std-types")]
impl<X> Shared<X> {
    pub(crate) fn new(value: X) -> Self {
        Self(Arc::new(Mutex::new(value)))
    }

    pub(crate) fn read<R>(&self, f: impl FnOnce(&X) -> R) -> R {
        f(&self.0.lock().unwrap_or_else(PoisonError::into_inner))
    }

    /// The value, if this was its last owner.
    pub(crate) fn into_inner(self) -> Option<X> {
        Some(Arc::into_inner(self.0)?.into_inner().unwrap_or_else(PoisonError::into_inner))
    }
}

#[cfg(not(feature = "std-types"))]
impl<X> Shared<X> {
    pub(crate) fn new(value: X) -> Self {
        Self(Rc::new(value))
    }

    pub(crate) fn read<R>(&self, f: impl FnOnce(&X) -> R) -> R {
        f(&self.0)
    }

    /// The value, if this was its last owner.
    pub(crate) fn into_inner(self) -> Option<X> {
        Rc::into_inner(self.0)
    }
}

impl<X> Shared<X> {
    /// No other value of this type has it, for as long as this one has an owner.
    pub(crate) fn address(&self) -> usize {
        core::ptr::from_ref(&*self.0).addr()
    }
}

impl<X> Clone for Shared<X> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}
