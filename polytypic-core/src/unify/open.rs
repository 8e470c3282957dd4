//! Terms with variables added.

use alloc::vec::Vec;
use core::{
    fmt::{self, Debug},
    hash::{Hash, Hasher},
};

use super::{Pairing, Subterm, Unify};
use crate::{
    children::{Children, Mode, Part, Ref, SteadySort, TopEq, first_leaf},
    reflect::Value,
    stack::{guard, with_stack},
    view::{Traits, Walk},
};

/// A `T` in which any subterm may be a variable `V`, for a type that has no variant for that.
///
/// It can be unified, matched and rewritten like any term. Write it as a plain `T` with some
/// subterms marked, and say which with [`from_template`](Self::from_template).
///
/// ```
/// use polytypic::{Open, match_pattern, prelude::*};
///
/// #[derive(Regular, Debug, PartialEq)]
/// enum Json { Number(f64), Text(String), Array(Vec<Json>) }
///
/// let template = Json::Array(vec![Json::Number(1.0), Json::Text("?rest".into())]);
/// let pattern = Open::from_template(&template, |json| match json {
///     Json::Text(text) => text.strip_prefix('?'),
///     _ => None,
/// });
/// assert_eq!(pattern.to_ground(), None);
///
/// let value = Json::Array(vec![Json::Number(1.0), Json::Array(vec![])]);
/// let found = match_pattern(&pattern, &Open::from(&value)).unwrap();
/// assert_eq!(found.apply(&Open::var("rest")).to_ground(), Some(Json::Array(vec![])));
/// ```
pub struct Open<T: Children, V> {
    /// A variable, or a node that has a spare term in the place of each of `children`.
    top: Result<Subterm<T>, V>,
    children: Vec<Self>,
}

fn term<T: Children>(shell: &Subterm<T>) -> &T {
    shell.as_term().unwrap_or_else(|| unreachable!("a shell is a `T`"))
}

impl<T: TopEq, V> Open<T, V> {
    /// A variable.
    pub fn var(var: V) -> Self {
        Self { top: Err(var), children: Vec::new() }
    }

    /// `template`, with a variable in the place of each subterm for which `mark` gives one.
    pub fn from_template<'a>(template: &'a T, mut mark: impl FnMut(&'a T) -> Option<V>) -> Self {
        Self::convert(template, first_leaf(template), &mut mark)
    }

    fn convert<'a>(node: &'a T, spare: &T, mark: &mut impl FnMut(&'a T) -> Option<V>) -> Self {
        guard!(Self::convert(node, spare, mark));
        mark(node).map(Self::var).unwrap_or_else(|| {
            let mut children = Vec::new();
            let shell = node.__map_parts::<SteadySort>(|child| {
                children.extend(child.own().map(|child| Self::convert(child, spare, mark)));
                Part::Own(spare.clone_deep())
            });
            Self { top: Ok(Subterm::new(Part::Own(shell))), children }
        })
    }

    /// The plain `T`, if there is no variable left.
    pub fn to_ground(&self) -> Option<T> {
        fn is_ground<T: Children, V>(open: &Open<T, V>) -> bool {
            with_stack(|| open.top.is_ok() && open.children.iter().all(is_ground))
        }
        is_ground(self).then(|| self.build())?
    }

    fn build(&self) -> Option<T> {
        guard!(self.build());
        let mut children = self.children.iter();
        let fill =
            |spare: Ref<'_, T>| children.next().and_then(Self::build).map_or_else(|| spare.duplicate(), Part::Own);
        Some(term(self.top.as_ref().ok()?).__map_parts::<SteadySort>(fill))
    }
}

impl<T: TopEq, V> From<&T> for Open<T, V> {
    fn from(term: &T) -> Self {
        Self::from_template(term, |_| None)
    }
}

impl<T: Children, V: Clone> Children for Open<T, V> {
    fn try_each_child<'a, E>(&'a self, f: impl FnMut(&'a Self) -> Result<(), E>) -> Result<(), E> {
        self.children.iter().try_for_each(f)
    }

    fn try_each_child_mut<E>(&mut self, f: impl FnMut(&mut Self) -> Result<(), E>) -> Result<(), E> {
        self.children.iter_mut().try_for_each(f)
    }

    fn map_children<'a>(&'a self, f: impl FnMut(&'a Self) -> Self) -> Self {
        Self { top: self.top.clone(), children: self.children.iter().map(f).collect() }
    }

    fn drop_deep(self) {}
}

impl<T: TopEq, V: Clone + Eq + Hash> Open<T, V> {
    fn pairing(&self, other: &Self) -> Option<Pairing> {
        let (ours, theirs) = match (&self.top, &other.top) {
            (Ok(ours), Ok(theirs)) => (term(ours), term(theirs)),
            (ours, theirs) => return (ours.as_ref().err() == theirs.as_ref().err()).then_some(Pairing::IN_ORDER),
        };
        let (mut paired, mut own) = (Vec::new(), Vec::new());
        let note = |list: &mut Vec<_>, part: Ref<'_, T>| {
            list.push(part.address());
            Ok::<(), ()>(())
        };
        ours.__zip_parts::<SteadySort, _>(theirs, |_, part, _| note(&mut paired, part)).ok()?;
        theirs.__each_part::<SteadySort, _>(|part, _| note(&mut own, part)).ok()?;
        Some(if paired == own { Pairing::IN_ORDER } else { Pairing::new(&paired, own) })
    }
}

impl<T: TopEq, V: Clone + Eq + Hash> TopEq for Open<T, V> {
    fn top_eq(&self, other: &Self) -> bool {
        self.pairing(other).is_some()
    }

    fn top_hash(&self, state: &mut impl Hasher) {
        self.__fingerprint(state);
    }

    fn __zip_parts<'a, M: Mode, E: Default>(
        &'a self,
        other: &'a Self,
        mut f: impl FnMut(Ref<'a, Self>, Ref<'a, Self>, bool) -> Result<(), E>,
    ) -> Result<(), E> {
        let pairing = self.pairing(other).ok_or_else(E::default)?;
        let mut children = self.children.iter().enumerate();
        children.try_for_each(|(index, child)| f(Ref::Own(child), Ref::Own(&other.children[pairing.of(index)]), false))
    }

    fn __fingerprint(&self, state: &mut impl Hasher) -> Traits {
        match &self.top {
            Ok(shell) => term(shell).top_hash(state),
            Err(var) => var.hash(state),
        }
        Traits { exact: false, ordered: self.children.len() < 2 }
    }
}

impl<T: TopEq, V: Clone + Eq + Hash> Unify for Open<T, V> {
    type Var = V;

    fn as_var(&self) -> Option<&V> {
        self.top.as_ref().err()
    }

    fn from_var(var: V) -> Self {
        Self::var(var)
    }
}

impl<T: Children, V> Drop for Open<T, V> {
    fn drop(&mut self) {
        if !self.children.is_empty() {
            with_stack(|| self.children.clear());
        }
    }
}

impl<T: Children, V: Clone> Clone for Open<T, V> {
    fn clone(&self) -> Self {
        self.clone_deep()
    }
}

impl<T: TopEq, V: Clone + Eq + Hash> PartialEq for Open<T, V> {
    fn eq(&self, other: &Self) -> bool {
        self.pequal(other)
    }
}

/// Prints as the `T` would, with `?v` for a variable.
impl<T: TopEq + Walk + 'static, V: Debug> Debug for Open<T, V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let shell = match &self.top {
            Ok(shell) => term(shell),
            Err(var) => return write!(f, "?{var:?}"),
        };
        let mut spares = Vec::new();
        let _ = shell.__each_part::<SteadySort, ()>(|spare, _| {
            spares.extend(spare.own().map(|spare| core::ptr::from_ref(spare).addr()));
            Ok(())
        });
        let children: super::Table<_, _> = spares.into_iter().zip(&self.children).collect();
        crate::generic::write_with(Value::of(shell), f, &mut |value, f| {
            children.get(&core::ptr::from_ref(value.downcast_ref::<T>()?).addr()).map(|child| child.fmt(f))
        })
    }
}
