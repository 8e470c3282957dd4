//! What a user plugs into the solver.

use core::{any::Any, convert::Infallible, hash::Hash};

use super::{Clash, Related, Relation, Solvable};

/// The special cases of a language whose terms are `T`s, or the [`Ids`](super::Ids) of a store. Every hook has a
/// default, and `()` is the theory with no cases. The [module](super) has an example, and `docs/theories.md` has more.
///
/// A hook gets real terms, as references or ids, with any bound variable at the top already looked through. It does its
/// work through `cx`, and the solver undoes all of that if the call fails or panics. It may not be asked about a pair
/// that it has already related in the same call and mode.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a theory of `{T}`",
    note = "implement `Theory<{T}>` for it; `Solver::new()` makes a solver that needs no theory"
)]
#[allow(unused_variables)]
pub trait Theory<T: Solvable>: Sized {
    /// What a variable may carry, such as its kind or its name. Use `()` for nothing.
    ///
    /// **It must not hold a term with variables.** The solver does not look inside it, so a `let` would generalise them
    /// wrongly. For a bound such as `Iterator<Item = b>`, [defer](Relation::defer) the pair of the two types.
    type Data: Clone;
    /// How two terms are to be related, such as a variance. Use `()` if there is only one way. Like data, it must not
    /// hold a term with variables.
    type Mode: Clone + Eq + Hash;
    /// What a hook can [`fail`](Relation::fail) with. Use `Infallible` if [`Clash`] says enough.
    type Error;

    /// Whether [`relate`](Self::relate) also gets the pairs in which a side is a free variable, or both are the same
    /// variable. It can then defer them, or leave the variable unbound; [`Relation::structurally`] does the binding.
    const SEES_VARIABLES: bool = false;

    /// Relates two terms that are not free variables. A rigid variable counts as a constant.
    #[inline]
    fn relate<'a>(
        &'a self,
        cx: &mut Relation<'a, T, Self>,
        left: T::Ref<'a>,
        right: T::Ref<'a>,
        mode: Self::Mode,
    ) -> Related {
        cx.structurally(left, right, mode)
    }

    /// [`relate`](Self::relate) for two values of another sort. `None` goes on structurally.
    #[inline]
    fn relate_in<'a>(
        &'a self,
        cx: &mut Relation<'a, T, Self>,
        left: &'a dyn Any,
        right: &'a dyn Any,
        mode: Self::Mode,
    ) -> Option<Related> {
        None
    }

    /// Checks the term that a variable with `data` has just been bound to, which may be a rigid variable.
    fn check<'a>(&'a self, cx: &mut Relation<'a, T, Self>, data: Self::Data, term: T::Ref<'a>) -> Related {
        Ok(())
    }

    /// [`check`](Self::check) for a variable of another sort.
    fn check_in<'a>(&'a self, cx: &mut Relation<'a, T, Self>, data: Self::Data, term: &'a dyn Any) -> Related {
        Ok(())
    }

    /// The data of two variables that are becoming one. By default it is the right one's. If only one of them has
    /// data, that is kept, and this is not called.
    fn merge<'a>(
        &'a self,
        cx: &mut Relation<'a, T, Self>,
        left: Self::Data,
        right: Self::Data,
    ) -> Result<Self::Data, Clash> {
        Ok(right)
    }

    /// Whether [`merge`](Self::merge) has left a variable's data as it was. Write `before == after` if you can. By default
    /// any merge may have changed it, and retries each deferred pair on the variable whose hook has read data.
    fn is_same_data(&self, before: &Self::Data, after: &Self::Data) -> bool {
        false
    }

    /// Whether, in a pair that is deferred in this mode, the left term decides the right, as an iterator decides the type
    /// of its items. Such a pair can then [go in a scheme](super::Solver::take_deferred_at) even if its right term has
    /// variables from outside.
    fn left_decides_right(&self, mode: &Self::Mode) -> bool {
        false
    }
}

impl<T: Solvable> Theory<T> for () {
    type Data = ();
    type Mode = ();
    type Error = Infallible;
}
