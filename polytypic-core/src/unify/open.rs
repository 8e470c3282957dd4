//! Terms with variables added.

#[cfg(not(target_has_atomic = "ptr"))]
use alloc::rc::Rc as Arc;
#[cfg(target_has_atomic = "ptr")]
use alloc::sync::Arc;
use alloc::vec::Vec;
use core::{
    convert::Infallible,
    fmt::{self, Debug},
    hash::{Hash, Hasher},
};

use super::{Pairing, Subterm, Unify};
use crate::{
    base::{FastMap, Memo, guard, with_room_to_free},
    shape::{Fingerprint, Trail, Walk, reflect::Value},
    traverse::{Children, Detached, Made, OneSort, Part, PartRef, Selection, Spares, TopEq, Uses},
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
pub struct Open<T: Children, V>(Result<Arc<OpenNode<T, V>>, V>);

struct OpenNode<T: Children, V> {
    /// It has a spare term in the place of each of `children`, in their order.
    shell: Arc<Subterm<T>>,
    children: Vec<Open<T, V>>,
}

impl<T: Children, V> OpenNode<T, V> {
    fn shell(&self) -> &T {
        self.shell.as_part().same_sort()
    }
}

fn each_child<'a, T: Children>(term: &'a T, mut f: impl FnMut(&'a T, bool)) {
    let Ok(()) = term.__each_part::<Detached, Infallible>(|child, shared| {
        child.own().into_iter().for_each(|child| f(child, shared));
        Ok(())
    });
}

struct Conversion<T: Children, V, F> {
    mark: F,
    marked: usize,
    spares: Spares<T>,
    /// The shared subterms in which nothing was marked. Elsewhere, `mark` decides for each place.
    ground: Memo<usize, Arc<OpenNode<T, V>>>,
}

impl<'a, T: Children + 'a, V, F: FnMut(&'a T) -> Option<V>> Conversion<T, V, F> {
    fn convert(&mut self, term: &'a T, shared: bool) -> Open<T, V> {
        guard!(self.convert(term, shared));
        let (key, marked) = (self.ground.matters(shared).then(|| term.__identity()), self.marked);
        if let Some(node) = key.and_then(|key| self.ground.get(&key)) {
            return Open(Ok(node.clone()));
        }
        if let Some(var) = (self.mark)(term) {
            self.marked += 1;
            return Open(Err(var));
        }
        let mut children = Vec::new();
        each_child(term, |child, shared| children.push(self.convert(child, shared)));
        let node = self.node(term, children);
        key.filter(|_| self.marked == marked).into_iter().for_each(|key| self.ground.insert(key, node.clone()));
        Open(Ok(node))
    }

    fn node(&mut self, term: &T, mut children: Vec<Open<T, V>>) -> Arc<OpenNode<T, V>> {
        let mut trail = Trail::default();
        let shell = term.__map_parts::<Detached>(Some(&mut trail), |child| match child {
            PartRef::Term(child) => Made::own(self.spares.instead_of(child)),
            other => other.duplicate().into(),
        });
        trail.follow(&mut children);
        Arc::new(OpenNode { shell: Arc::new(Subterm::new(Part::Term(shell))), children })
    }
}

impl<T: TopEq, V> Open<T, V> {
    /// A variable.
    pub fn var(var: V) -> Self {
        Self(Err(var))
    }

    /// `template`, with a variable in the place of each subterm for which `mark` gives one.
    ///
    /// A shared subterm in which nothing is marked stays shared, and may be shown to `mark` only once.
    pub fn from_template<'a>(template: &'a T, mark: impl FnMut(&'a T) -> Option<V>) -> Self {
        Conversion { mark, marked: 0, spares: Spares::new(), ground: Memo::new() }.convert(template, false)
    }

    /// The plain `T`, if there is no variable left.
    pub fn to_ground(&self) -> Option<T> {
        let mut uses = Uses::new();
        self.count(&mut uses)?;
        Some(self.build(&mut uses)?.into_part().own())
    }

    /// Notes the uses of shared nodes, unless there is a variable.
    fn count(&self, uses: &mut Uses<usize, T>) -> Option<()> {
        guard!(self.count(uses));
        let node = self.0.as_ref().ok()?;
        if self.is_shared() && !uses.note(self.identity()) {
            return Some(());
        }
        node.children.iter().try_for_each(|child| child.count(uses))
    }

    fn build(&self, uses: &mut Uses<usize, T>) -> Option<Made<T>> {
        guard!(self.build(uses));
        let node = self.0.as_ref().ok()?;
        Some(uses.take(&self.identity()).unwrap_or_else(|again| {
            let mut children = node.children.iter();
            let term = node.shell().__map_parts::<Detached>(None, |spare| {
                children.next().and_then(|child| child.build(uses)).unwrap_or_else(|| spare.duplicate().into())
            });
            if again { uses.keep(self.identity(), Made::own(term)) } else { Made::own(term) }
        }))
    }
}

impl<T: Children, V> Open<T, V> {
    fn below(&self) -> &[Self] {
        self.0.as_ref().map_or(&[], |node| &node.children)
    }

    fn is_shared(&self) -> bool {
        self.0.as_ref().is_ok_and(|node| Arc::strong_count(node) > 1)
    }

    fn identity(&self) -> usize {
        self.0.as_ref().map_or(core::ptr::from_ref(self).addr(), |node| Arc::as_ptr(node).addr())
    }
}

impl<T: TopEq, V> From<&T> for Open<T, V> {
    fn from(term: &T) -> Self {
        Self::from_template(term, |_| None)
    }
}

impl<T: Children, V: Clone> Children for Open<T, V> {
    fn try_each_child<'a, E>(&'a self, f: impl FnMut(&'a Self) -> Result<(), E>) -> Result<(), E> {
        self.below().iter().try_for_each(f)
    }

    fn try_each_child_mut<E>(&mut self, f: impl FnMut(&mut Self) -> Result<(), E>) -> Result<(), E> {
        self.0.as_mut().map_or(Ok(()), |node| Arc::make_mut(node).children.iter_mut().try_for_each(f))
    }

    fn map_children<'a>(&'a self, f: impl FnMut(&'a Self) -> Self) -> Self {
        let Ok(node) = &self.0 else { return self.clone() };
        Self(Ok(Arc::new(OpenNode { shell: node.shell.clone(), children: node.children.iter().map(f).collect() })))
    }

    fn clone_deep(&self) -> Self {
        self.clone()
    }

    fn drop_deep(self) {}

    fn __each_part<'a, M: Selection, E>(
        &'a self,
        mut f: impl FnMut(PartRef<'a, Self>, bool) -> Result<(), E>,
    ) -> Result<(), E> {
        self.try_each_child(|child| f(PartRef::Term(child), child.is_shared()))
    }

    fn __identity(&self) -> usize {
        self.identity()
    }

    fn __shrunk(&self) -> Option<Self> {
        Some(self.clone())
    }
}

impl<T: TopEq, V: Clone + Eq + Hash> Open<T, V> {
    fn pairing(&self, other: &Self) -> Option<Pairing> {
        let (ours, theirs) = match (&self.0, &other.0) {
            (Ok(ours), Ok(theirs)) => (ours.shell(), theirs.shell()),
            (ours, theirs) => return (ours.as_ref().err() == theirs.as_ref().err()).then_some(Pairing::IN_ORDER),
        };
        let (mut paired, mut own) = (Vec::new(), Vec::new());
        let note = |_, part: PartRef<'_, T>, _| {
            paired.push(part.place());
            Ok(())
        };
        ours.__zip_parts::<Detached, ()>(theirs, note).ok()?;
        each_child(theirs, |child, _| own.push(PartRef::Term(child).place()));
        Some(Pairing::new(&paired, own))
    }
}

impl<T: TopEq, V: Clone + Eq + Hash> TopEq for Open<T, V> {
    fn top_eq(&self, other: &Self) -> bool {
        self.pairing(other).is_some()
    }

    fn top_hash(&self, state: &mut impl Hasher) {
        state.write_u64(self.__fingerprint::<OneSort>().hash);
    }

    fn __zip_parts<'a, M: Selection, E: Default>(
        &'a self,
        other: &'a Self,
        mut f: impl FnMut(PartRef<'a, Self>, PartRef<'a, Self>, bool) -> Result<(), E>,
    ) -> Result<(), E> {
        let pairing = self.pairing(other).ok_or_else(E::default)?;
        self.below().iter().enumerate().try_for_each(|(index, ours)| {
            let theirs = &other.below()[pairing.of(index)];
            f(PartRef::Term(ours), PartRef::Term(theirs), ours.is_shared() || theirs.is_shared())
        })
    }

    fn __fingerprint<M: Selection>(&self) -> Fingerprint {
        match &self.0 {
            Ok(node) => Fingerprint { irrefutable: false, sole: false, ..node.shell().__fingerprint::<OneSort>() },
            Err(var) => Fingerprint::new(|state| var.hash(state)),
        }
    }
}

impl<T: TopEq, V: Clone + Eq + Hash> Unify for Open<T, V> {
    type Var = V;

    fn as_var(&self) -> Option<&V> {
        self.0.as_ref().err()
    }

    fn from_var(var: V) -> Self {
        Self::var(var)
    }
}

impl<T: Children, V> Drop for OpenNode<T, V> {
    fn drop(&mut self) {
        if !self.children.is_empty() {
            let children = core::mem::take(&mut self.children);
            with_room_to_free(|| drop(children));
        }
    }
}

impl<T: Children, V: Clone> Clone for OpenNode<T, V> {
    fn clone(&self) -> Self {
        Self { shell: self.shell.clone(), children: self.children.clone() }
    }
}

/// A clone shares its nodes with the original until one of them is changed.
impl<T: Children, V: Clone> Clone for Open<T, V> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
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
        let node = match &self.0 {
            Ok(node) => node,
            Err(var) => return write!(f, "?{var:?}"),
        };
        let (mut children, mut by_spare) = (node.children.iter(), FastMap::default());
        each_child(node.shell(), |spare, _| {
            by_spare.extend(children.next().map(|child| (PartRef::Term(spare).place(), child)))
        });
        crate::generic::write_with(Value::of(node.shell()), f, &mut |value, f| {
            by_spare.get(&PartRef::Term(value.downcast_ref::<T>()?).place()).map(|child| child.fmt(f))
        })
    }
}
