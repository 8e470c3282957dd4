//! A term that the library holds: safe to drop, clone and print at any size.

use alloc::boxed::Box;
use core::fmt::{self, Debug, Display, Write};

use super::{Graph, NodeId, Sharing, Unify, export::sketch};
use crate::{
    children::{Children, Part, Ref},
    stack::with_stack,
};

/// How many characters of a term are printed. No node prints as less than one, so this many nodes
/// are enough to print them.
const BRIEF: usize = 200;

/// A term in an error: a `T`, or a value of another sort inside one.
///
/// It prints as the term does, cut off after 200 characters.
///
#[doc = example!()]
/// let Err(polytypic::UnifyError::Clash { left, .. }) = polytypic::unify(&atom("a"), &atom("b")) else { panic!() };
/// assert_eq!(left.as_term(), Some(&atom("a")));
/// assert_eq!(left.downcast_ref::<Term>(), Some(&atom("a")));
/// assert_eq!(format!("{left:?}"), r#"App("a", [])"#);
/// ```
pub struct Subterm<T: Children>(Option<Box<Part<T>>>);

impl<T: Children> Subterm<T> {
    pub(crate) fn new(part: Part<T>) -> Self {
        Self(Some(Box::new(part)))
    }

    pub(crate) fn as_part(&self) -> Ref<'_, T> {
        self.0.as_deref().map_or_else(|| unreachable!("only `into_part` empties it"), Part::as_ref)
    }

    pub(crate) fn into_part(mut self) -> Part<T> {
        self.0.take().map_or_else(|| unreachable!("only `into_part` empties it"), |part| *part)
    }

    /// The term, if it is a `T`. With one sort, it always is.
    pub fn as_term(&self) -> Option<&T> {
        self.as_part().own()
    }

    /// The term, if it is of the sort `S`.
    pub fn downcast_ref<S: 'static>(&self) -> Option<&S>
    where
        T: 'static,
    {
        self.as_part().downcast()
    }
}

impl<T: Children> Drop for Subterm<T> {
    fn drop(&mut self) {
        self.0.take().into_iter().for_each(|part| part.free());
    }
}

impl<T: Children> Clone for Subterm<T> {
    fn clone(&self) -> Self {
        Self::new(self.as_part().duplicate())
    }
}

impl<T: Unify + Debug> Debug for Subterm<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_term(self.as_part(), f, |term, out| write!(out, "{term:?}"))
    }
}

/// A value of another sort prints as its `Debug` would.
impl<T: Unify + Display> Display for Subterm<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_term(self.as_part(), f, |term, out| write!(out, "{term}"))
    }
}

type Print<T> = fn(&T, &mut dyn Write) -> fmt::Result;

fn write_term<T: Unify>(term: Ref<'_, T>, f: &mut fmt::Formatter<'_>, print: Print<T>) -> fmt::Result {
    let mut graph = Graph::new();
    let node = graph.intern(term, false, &mut Sharing::new());
    write_node(&graph, node, f, print)
}

/// The user's own `Debug` and `Display` recurse natively, so they get only a sketch.
fn write_node<T: Unify>(graph: &Graph<T>, node: NodeId, f: &mut fmt::Formatter<'_>, print: Print<T>) -> fmt::Result {
    let mut budget = BRIEF;
    let sketch = Subterm::new(sketch(graph, node, &mut budget));
    let mut out = Brief { out: f, room: BRIEF, failed: false };
    let printed = with_stack(|| match sketch.as_part() {
        Ref::Own(term) => print(term, &mut out),
        Ref::Other(other) => write!(out, "{:?}", other.value()),
    });
    match printed {
        _ if out.failed => Err(fmt::Error),
        Ok(()) if budget > 0 => Ok(()),
        _ => f.write_str("…"),
    }
}

/// A stored term, for `Debug`.
pub(super) struct Stored<'g, T: Unify>(pub(super) &'g Graph<T>, pub(super) NodeId);

impl<T: Unify + Debug> Debug for Stored<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.0.is_var(self.1) {
            // A variable is shown as itself, not as what it is bound to.
            return Subterm::new(self.0.shell(self.1).duplicate()).fmt(f);
        }
        write_node(self.0, self.1, f, |term, out| write!(out, "{term:?}"))
    }
}

/// Fails once it is full, which stops the printing.
struct Brief<'a> {
    out: &'a mut dyn Write,
    room: usize,
    failed: bool,
}

impl Write for Brief<'_> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        text.chars().try_for_each(|char| {
            self.room = self.room.checked_sub(1).ok_or(fmt::Error)?;
            self.out.write_char(char).inspect_err(|_| self.failed = true)
        })
    }
}
