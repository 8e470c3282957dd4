//! The solver with the recipes' theory, for trees and for an arena, behind one interface.

use std::cell::Cell;

use polytypic::{
    solve::*,
    store::{Arena, Id, Store},
};

use super::{Bound, Goal, Literal, Type, TypeF};

/// The recipes "Numeric literals" and "Trait bounds". A literal that must be a fraction has no hash.
#[derive(Default)]
pub struct Rules {
    pub calls: Cell<u64>,
}

macro_rules! shared_hooks {
    ($Terms:ty) => {
        type Data = Literal;
        type Mode = Goal;
        type Error = std::convert::Infallible;
        const SEES_VARIABLES: bool = true;

        fn merge(&self, _: &mut Relation<$Terms, Self>, left: Literal, right: Literal) -> Result<Literal, Clash> {
            Ok(left.max(right))
        }

        fn left_decides_right(&self, goal: &Goal) -> bool {
            *goal == Goal::Item
        }
    };
}

impl Theory<Type> for Rules {
    shared_hooks!(Type);

    fn relate<'a>(&self, cx: &mut Relation<'a, Type, Self>, left: &'a Type, right: &'a Type, goal: Goal) -> Related {
        self.calls.set(self.calls.get() + 1);
        match (goal, left) {
            (Goal::Hashable, Type::Var(_)) if cx.data(left) == Some(&Literal::Fraction) => Err(Clash),
            (Goal::Hashable | Goal::Item, Type::Var(_)) => cx.defer(left, right, goal),
            (Goal::Item, Type::List(item)) => cx.relate(item, right, Goal::Equal),
            (Goal::Hashable, Type::Float) | (Goal::Item, _) => Err(Clash),
            _ => cx.structurally(left, right, goal),
        }
    }

    fn check<'a>(&self, _: &mut Relation<'a, Type, Self>, literal: Literal, term: &'a Type) -> Related {
        if let (Literal::Whole, Type::Int) | (_, Type::Float) = (literal, term) { Ok(()) } else { Err(Clash) }
    }

    fn is_same_data(&self, before: &Literal, after: &Literal) -> bool {
        before == after
    }
}

type Node = TypeF<Id<Type>>;
type Interned = Ids<Node, Arena<Type>>;

/// This one does not say when data is the same.
impl Theory<Interned> for Rules {
    shared_hooks!(Interned);

    fn relate(&self, cx: &mut Relation<'_, Interned, Self>, left: Id<Type>, right: Id<Type>, goal: Goal) -> Related {
        self.calls.set(self.calls.get() + 1);
        let is_fraction = goal == Goal::Hashable && cx.data(&cx.node(left)) == Some(&Literal::Fraction);
        let item = if let TypeF::List(item) = *cx.node(left) { Some(item) } else { None };
        let (is_var, is_float) = (matches!(*cx.node(left), TypeF::Var(_)), matches!(*cx.node(left), TypeF::Float));
        match goal {
            Goal::Hashable if is_fraction || is_float => Err(Clash),
            Goal::Hashable | Goal::Item if is_var => cx.defer(left, right, goal),
            Goal::Item => cx.relate(item.ok_or(Clash)?, right, Goal::Equal),
            _ => cx.structurally(left, right, goal),
        }
    }

    fn check(&self, cx: &mut Relation<'_, Interned, Self>, literal: Literal, term: Id<Type>) -> Related {
        if let (Literal::Whole, TypeF::Int) | (_, TypeF::Float) = (literal, &*cx.node(term)) {
            Ok(())
        } else {
            Err(Clash)
        }
    }
}

pub type Bounded = (Type, Vec<(Type, Type)>);

pub trait Engine: Default {
    type Terms: Solvable<Node: polytypic::Unify<Var = u32>>;
    type Theory: Theory<Self::Terms, Data = Literal> + Default;
    type Scheme;

    fn solver(&mut self) -> &mut Solver<Self::Terms, Self::Theory>;
    fn calls(&self) -> u64;
    fn relate(&mut self, left: &Type, right: &Type, goal: Goal) -> Option<()>;
    fn resolve(&mut self, ty: &Type) -> Type;
    /// The bounds of a level, or else all of them, resolved.
    fn take(&mut self, level: Option<Level>) -> Vec<Bound>;
    fn generalize(&mut self, level: Level, bounded: Bounded) -> Self::Scheme;
    fn instantiate(&mut self, scheme: &Self::Scheme) -> Bounded;

    fn fresh(&mut self, literal: Option<Literal>) -> Type {
        let solver = self.solver();
        let var = match literal {
            Some(literal) => solver.fresh_with(literal),
            None => solver.fresh(),
        };
        Type::Var(*polytypic::Unify::as_var(&var).unwrap())
    }
}

#[derive(Default)]
pub struct InTrees(Solver<Type, Rules>);

impl Engine for InTrees {
    type Terms = Type;
    type Theory = Rules;
    type Scheme = TypeScheme<Type, Literal, Bounded>;

    fn solver(&mut self) -> &mut Solver<Type, Rules> {
        &mut self.0
    }

    fn calls(&self) -> u64 {
        self.0.theory().calls.get()
    }

    fn relate(&mut self, left: &Type, right: &Type, goal: Goal) -> Option<()> {
        self.0.relate(left, right, goal).ok()
    }

    fn resolve(&mut self, ty: &Type) -> Type {
        self.0.resolve(ty)
    }

    fn take(&mut self, level: Option<Level>) -> Vec<Bound> {
        match level {
            Some(level) => self.0.take_deferred_at(level),
            None => self.0.take_deferred(),
        }
    }

    fn generalize(&mut self, level: Level, bounded: Bounded) -> Self::Scheme {
        self.0.generalize_in(level, &bounded)
    }

    fn instantiate(&mut self, scheme: &Self::Scheme) -> Bounded {
        self.0.instantiate(scheme)
    }
}

#[derive(Default)]
pub struct InArena {
    solver: StoreSolver<Node, Arena<Type>, Rules>,
    pub arena: Arena<Type>,
}

impl InArena {
    fn resolved(&mut self, id: Id<Type>) -> Type {
        let id = self.solver.resolve(&mut self.arena, id).unwrap();
        self.arena.tree(id)
    }
}

impl Engine for InArena {
    type Terms = Interned;
    type Theory = Rules;
    type Scheme = StoreScheme<Node, Literal>;

    fn solver(&mut self) -> &mut Solver<Interned, Rules> {
        &mut self.solver
    }

    fn calls(&self) -> u64 {
        self.solver.theory().calls.get()
    }

    fn relate(&mut self, left: &Type, right: &Type, goal: Goal) -> Option<()> {
        let [left, right] = [left, right].map(|ty| self.arena.intern(ty));
        self.solver.relate(&mut self.arena, left, right, goal).ok()
    }

    fn resolve(&mut self, ty: &Type) -> Type {
        let id = self.arena.intern(ty);
        self.resolved(id)
    }

    fn take(&mut self, level: Option<Level>) -> Vec<Bound> {
        let taken = match level {
            Some(level) => self.solver.take_deferred_at(&mut self.arena, level),
            None => self.solver.take_deferred(),
        };
        taken.into_iter().map(|(left, right, goal)| (self.resolved(left), self.resolved(right), goal)).collect()
    }

    fn generalize(&mut self, level: Level, (ty, pairs): Bounded) -> Self::Scheme {
        let types = [ty].into_iter().chain(pairs.into_iter().flat_map(<[Type; 2]>::from));
        let all = self.arena.intern(&Type::Tuple(types.collect()));
        self.solver.generalize(&mut self.arena, level, all).unwrap()
    }

    fn instantiate(&mut self, scheme: &Self::Scheme) -> Bounded {
        let all = self.solver.instantiate(&mut self.arena, scheme).unwrap();
        let types: Vec<_> = self.arena.children(all).map(|id| self.arena.tree(id)).collect();
        (types[0].clone(), types[1..].chunks(2).map(|pair| (pair[0].clone(), pair[1].clone())).collect())
    }
}
