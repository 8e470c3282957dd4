//! A term that the library holds: safe to drop, clone and print at any size.

use alloc::{boxed::Box, string::String};
use core::fmt::{self, Debug, Display};

use super::{
    Graph, Sharing, Unify,
    brief::{Print, brief},
};
use crate::traverse::{Children, Part, PartRef};

/// A term in an error: a `T`, or a value of another sort inside one.
///
/// It prints as the term does, cut off after 200 characters.
///
#[doc = example!(Term)]
/// let Err(polytypic::UnifyError::Clash { left, .. }) = polytypic::unify(&atom("a"), &atom("b")) else { panic!() };
/// assert_eq!(left.as_term(), Some(&atom("a")));
/// assert_eq!(left.downcast_ref::<Term>(), Some(&atom("a")));
/// assert_eq!(format!("{left:?}"), r#"App("a", [])"#);
/// ```
pub struct Subterm<T: Children>(Option<Box<Contained<T>>>);

struct Contained<T> {
    part: Part<T>,
    /// How it prints, if it is in an error and only this thread can look at it.
    text: Option<String>,
}

impl<T: Children> Subterm<T> {
    pub(crate) fn new(part: Part<T>) -> Self {
        Self(Some(Box::new(Contained { part, text: None })))
    }

    fn held(&self) -> &Contained<T> {
        self.0.as_deref().unwrap_or_else(|| unreachable!("only `into_part` empties it"))
    }

    pub(crate) fn as_part(&self) -> PartRef<'_, T> {
        self.held().part.as_ref()
    }

    pub(crate) fn into_part(mut self) -> Part<T> {
        self.0.take().map_or_else(|| unreachable!("only `into_part` empties it"), |held| held.part)
    }

    /// The term, if it is a `T`. With one sort, it always is.
    pub fn as_term(&self) -> Option<&T> {
        self.held().part.get()?.own()
    }

    /// The term, if it is of the sort `S`. On another thread than the one that made it, `S` must also be
    /// known to be `Send`, as `docs/unification.md` explains.
    pub fn downcast_ref<S: 'static>(&self) -> Option<&S>
    where
        T: 'static,
    {
        self.held().part.get()?.downcast()
    }
}

impl<T: Unify> Subterm<T> {
    /// A subterm that any thread can print.
    pub(crate) fn in_error(part: Part<T>) -> Self {
        let mut subterm = Self::new(part);
        // A `T` is portable, so it is not printed here.
        let text = (!subterm.held().part.is_portable()).then(|| subterm.text(|_, _| Ok(())));
        subterm.0.iter_mut().zip(text).for_each(|(held, text)| held.text = Some(text));
        subterm
    }

    fn text(&self, print: Print<T>) -> String {
        self.held().text.clone().unwrap_or_else(|| {
            let mut graph = Graph::new();
            let node = graph.intern(self.as_part(), false, &mut Sharing::new());
            brief(&graph, node, print)
        })
    }
}

impl<T: Children> Drop for Subterm<T> {
    fn drop(&mut self) {
        self.0.take().into_iter().for_each(|held| held.part.free());
    }
}

impl<T: Children> Clone for Subterm<T> {
    fn clone(&self) -> Self {
        Self(Some(Box::new(Contained { text: self.held().text.clone(), part: self.as_part().duplicate() })))
    }
}

impl<T: Unify + Debug> Debug for Subterm<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text(|term, out| write!(out, "{term:?}")))
    }
}

/// A value of another sort prints as its `Debug` would.
impl<T: Unify + Display> Display for Subterm<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text(|term, out| write!(out, "{term}")))
    }
}
