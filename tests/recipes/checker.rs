//! A checker that follows the manual.

use std::collections::{HashMap, HashSet};

use polytypic::{Unify, solve::Solver, with_stack};

use super::{After, Expr, Goal, Type, canonical, engines::Engine, fun, large, list};

enum Meaning<E: Engine> {
    Parameter(Type),
    Defined(E::Scheme, Vec<Goal>),
}

#[derive(Default)]
pub struct Checker<E: Engine> {
    pub engine: E,
    scope: Vec<Meaning<E>>,
}

impl<E: Engine> Checker<E> {
    /// Adds a top-level definition if it has a type, and gives an instance of that as it is `after` the definition.
    pub fn define(&mut self, expr: &Expr, after: After) -> Option<(String, Vec<String>)> {
        self.add(expr, after)?;
        let before = self.engine.solver().snapshot();
        let ty = self.infer(&Expr::Name(0)).unwrap();
        let (ty, bounds) = (self.engine.resolve(&ty), self.engine.take(None));
        let solver = self.engine.solver();
        let shown = canonical(&ty, &bounds, |var| solver.data(&Unify::from_var(var)).copied());
        solver.rollback_to(before);
        Some(shown)
    }

    pub fn add(&mut self, expr: &Expr, after: After) -> Option<()> {
        let before = self.engine.solver().snapshot();
        let meaning = self.generalized(expr);
        assert!(meaning.is_none() || self.engine.take(None).is_empty(), "a top-level scheme has all its bounds");
        let solver = self.engine.solver();
        match after {
            After::Commit if meaning.is_some() => solver.commit(before),
            After::Commit | After::Rollback => solver.rollback_to(before),
            After::Reset => solver.reset_to(before),
            After::NewSolver => *solver = Solver::default(),
        }
        self.scope.push(meaning?);
        Some(())
    }

    pub fn forget_last(&mut self) {
        self.scope.pop();
    }

    /// The recipe "Trait bounds".
    fn generalized(&mut self, expr: &Expr) -> Option<Meaning<E>> {
        let level = self.engine.solver().enter_level();
        let ty = self.infer(expr)?;
        let engine = &mut self.engine;
        let mut bounds = engine.take(Some(level));
        while bounds.iter().map(|(left, _, goal)| (left, goal)).collect::<HashSet<_>>().len() < bounds.len() {
            let mut kept = HashMap::new();
            for (left, right, goal) in bounds {
                let key = (engine.resolve(&left), goal);
                if let Some(first) = kept.get(&key) {
                    engine.relate(&right, first, Goal::Equal)?;
                } else {
                    engine.relate(&left, &right, goal)?;
                    kept.insert(key, right);
                }
            }
            bounds = engine.take(Some(level));
        }
        engine.solver().leave_level(level);
        let (pairs, goals) = bounds.into_iter().map(|(left, right, goal)| ((left, right), goal)).unzip();
        Some(Meaning::Defined(engine.generalize(level, (ty, pairs)), goals))
    }

    fn infer_with(&mut self, meaning: Meaning<E>, body: &Expr) -> Option<Type> {
        self.scope.push(meaning);
        let ty = self.infer(body);
        self.scope.pop();
        ty
    }

    fn behind_a_variable(&mut self, ty: &Type) -> Option<Type> {
        let var = self.engine.fresh(None);
        self.engine.relate(&var, ty, Goal::Equal).map(|()| var)
    }

    fn infer(&mut self, expr: &Expr) -> Option<Type> {
        with_stack(|| match expr {
            Expr::Name(index) => match self.scope.iter().rev().cycle().nth(*index) {
                None => Some(Type::Bool),
                Some(Meaning::Parameter(ty)) => Some(ty.clone()),
                Some(Meaning::Defined(scheme, goals)) => {
                    let (ty, pairs) = self.engine.instantiate(scheme);
                    for ((left, right), &goal) in pairs.iter().zip(goals) {
                        self.engine.relate(left, right, goal)?;
                    }
                    Some(ty)
                }
            },
            Expr::Number(literal) => Some(self.engine.fresh(Some(*literal))),
            Expr::Constant(ty) => self.behind_a_variable(ty),
            Expr::Large(item) => {
                let item = self.infer(item)?;
                let tuple = self.behind_a_variable(&large(&item))?;
                self.behind_a_variable(&list(&tuple))
            }
            Expr::Lambda(body) => {
                let parameter = self.engine.fresh(None);
                Some(fun(&parameter, &self.infer_with(Meaning::Parameter(parameter.clone()), body)?))
            }
            Expr::Apply(callee, argument) => {
                let (callee, argument, result) = (self.infer(callee)?, self.infer(argument)?, self.engine.fresh(None));
                self.engine.relate(&callee, &fun(&argument, &result), Goal::Equal).map(|()| result)
            }
            Expr::Let(value, body) => {
                let meaning = self.generalized(value)?;
                self.infer_with(meaning, body)
            }
            Expr::Pair(first, second) => {
                let pair = Type::Tuple(vec![self.infer(first)?, self.infer(second)?]);
                self.behind_a_variable(&pair)
            }
            Expr::Either(first, second) => {
                let (first, second) = (self.infer(first)?, self.infer(second)?);
                self.engine.relate(&first, &second, Goal::Equal).map(|()| first)
            }
            Expr::List(item) => Some(list(&self.infer(item)?)),
            Expr::Hashed(key) => {
                let key = self.infer(key)?;
                self.engine.relate(&key, &key, Goal::Hashable).map(|()| key)
            }
            Expr::Next(items) => {
                let (items, item) = (self.infer(items)?, self.engine.fresh(None));
                self.engine.relate(&items, &item, Goal::Item).map(|()| item)
            }
            Expr::Instead(first, second) => {
                let before = self.engine.solver().snapshot();
                self.infer(first);
                self.engine.solver().rollback_to(before);
                self.infer(second)
            }
        })
    }
}
