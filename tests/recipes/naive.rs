//! A checker with a substitution and a list of bounds, which generalises by scanning its environment.

use std::collections::{HashMap, HashSet};

use super::{Bound, Expr, Goal, Literal, Type, canonical, fun, large, list};

struct Scheme {
    generic: HashSet<u32>,
    ty: Type,
    bounds: Vec<Bound>,
}

#[derive(Default)]
pub struct Naive {
    bindings: HashMap<u32, Type>,
    /// For each variable.
    literals: Vec<Option<Literal>>,
    bounds: Vec<Bound>,
    scope: Vec<Scheme>,
}

fn children(ty: &Type) -> Vec<&Type> {
    match ty {
        Type::List(item) => vec![item],
        Type::Fun(from, to) => vec![from, to],
        Type::Tuple(items) => items.iter().collect(),
        _ => vec![],
    }
}

fn replace(ty: &Type, with: &impl Fn(u32) -> Option<Type>) -> Type {
    match ty {
        Type::Var(var) => with(*var).unwrap_or(Type::Var(*var)),
        Type::List(item) => list(&replace(item, with)),
        Type::Fun(from, to) => fun(&replace(from, with), &replace(to, with)),
        Type::Tuple(items) => Type::Tuple(items.iter().map(|item| replace(item, with)).collect()),
        _ => ty.clone(),
    }
}

fn variables(ty: &Type) -> HashSet<u32> {
    if let Type::Var(var) = ty { [*var].into() } else { children(ty).into_iter().flat_map(variables).collect() }
}

impl Naive {
    pub fn define(&mut self, expr: &Expr) -> Option<(String, Vec<String>)> {
        self.bounds.clear();
        let scheme = self.generalized(expr)?;
        let shown = canonical(&scheme.ty, &scheme.bounds, |var| self.literals[var as usize]);
        self.scope.push(scheme);
        Some(shown)
    }

    fn fresh(&mut self, literal: Option<Literal>) -> Type {
        self.literals.push(literal);
        Type::Var(self.literals.len() as u32 - 1)
    }

    fn resolve(&self, ty: &Type) -> Type {
        replace(ty, &|var| Some(self.resolve(self.bindings.get(&var)?)))
    }

    fn unify(&mut self, left: &Type, right: &Type) -> Option<()> {
        match (self.resolve(left), self.resolve(right)) {
            (left, right) if left == right => Some(()),
            (Type::Var(var), ty) | (ty, Type::Var(var)) => {
                match (self.literals[var as usize], &ty) {
                    (literal, &Type::Var(other)) => {
                        self.literals[other as usize] = literal.max(self.literals[other as usize]);
                    }
                    (None, _) if !variables(&ty).contains(&var) => {}
                    (Some(Literal::Whole), Type::Int) | (Some(_), Type::Float) => {}
                    _ => return None,
                }
                self.bindings.insert(var, ty);
                Some(())
            }
            (left, right) => {
                let (ours, theirs) = (children(&left), children(&right));
                let is_alike = std::mem::discriminant(&left) == std::mem::discriminant(&right);
                (is_alike && ours.len() == theirs.len()).then_some(())?;
                ours.into_iter().zip(theirs).try_for_each(|(ours, theirs)| self.unify(ours, theirs))
            }
        }
    }

    /// Reduces the bounds until each is on a variable, and resolves them.
    fn solve(&mut self) -> Option<()> {
        loop {
            let before = self.bindings.len();
            let mut pending = std::mem::take(&mut self.bounds);
            while let Some((left, right, goal)) = pending.pop() {
                match (goal, self.resolve(&left)) {
                    (Goal::Hashable, Type::Var(var)) if self.literals[var as usize] == Some(Literal::Fraction) => None?,
                    (_, var @ Type::Var(_)) => self.bounds.push((var, self.resolve(&right), goal)),
                    (Goal::Item, Type::List(item)) => self.unify(&item, &right)?,
                    (Goal::Hashable, Type::Float) | (Goal::Item, _) => None?,
                    (_, ty) => pending.extend(children(&ty).into_iter().map(|part| (part.clone(), part.clone(), goal))),
                }
            }
            if self.bindings.len() == before {
                return Some(());
            }
        }
    }

    /// The variables of the environment and of the `outer` bounds, and the items of those.
    fn fixed(&self, outer: &[Bound]) -> HashSet<u32> {
        let in_scheme = |scheme: &Scheme| {
            let types = scheme.bounds.iter().map(|(_, right, _)| right).chain([&scheme.ty]);
            &types.flat_map(variables).collect::<HashSet<_>>() - &scheme.generic
        };
        let in_bounds = outer.iter().flat_map(|(left, right, _)| [left, right]).flat_map(variables);
        let given = self.scope.iter().flat_map(in_scheme).chain(in_bounds);
        let mut fixed: HashSet<u32> = given.flat_map(|var| variables(&self.resolve(&Type::Var(var)))).collect();
        for _ in &self.bounds {
            for (left, right, _) in &self.bounds {
                if variables(left).is_subset(&fixed) {
                    fixed.extend(variables(right));
                }
            }
        }
        fixed
    }

    fn generalized(&mut self, expr: &Expr) -> Option<Scheme> {
        let outer = self.bounds.clone();
        let ty = self.infer(expr)?;
        loop {
            self.solve()?;
            let fixed = self.fixed(&outer);
            let (others, own): (Vec<Bound>, Vec<Bound>) =
                self.bounds.iter().cloned().partition(|(left, ..)| variables(left).is_subset(&fixed));
            let mut pairs = own.iter().flat_map(|first| own.iter().map(move |second| (first, second)));
            if let Some((first, second)) = pairs.find(|(a, b)| (&a.0, a.2) == (&b.0, b.2) && a.1 != b.1) {
                self.unify(&first.1, &second.1)?;
                continue;
            }
            self.bounds = others;
            let (ty, bounds) = (self.resolve(&ty), Vec::from_iter(HashSet::<Bound>::from_iter(own)));
            let types = bounds.iter().flat_map(|(left, right, _)| [left, right]).chain([&ty]);
            return Some(Scheme { generic: &types.flat_map(variables).collect::<HashSet<_>>() - &fixed, ty, bounds });
        }
    }

    fn infer_with(&mut self, scheme: Scheme, body: &Expr) -> Option<Type> {
        self.scope.push(scheme);
        let ty = self.infer(body);
        self.scope.pop();
        ty
    }

    fn instance(&mut self, index: usize) -> Type {
        let Some(Scheme { generic, ty, bounds }) = self.scope.iter().rev().cycle().nth(index) else {
            return Type::Bool;
        };
        let (generic, ty, bounds) = (generic.clone(), ty.clone(), bounds.clone());
        let new: HashMap<_, _> =
            generic.into_iter().map(|var| (var, self.fresh(self.literals[var as usize]))).collect();
        let renamed = |ty: &Type| replace(ty, &|var| new.get(&var).cloned());
        self.bounds.extend(bounds.iter().map(|(left, right, goal)| (renamed(left), renamed(right), *goal)));
        renamed(&ty)
    }

    fn infer(&mut self, expr: &Expr) -> Option<Type> {
        Some(match expr {
            Expr::Name(index) => self.instance(*index),
            Expr::Number(literal) => self.fresh(Some(*literal)),
            Expr::Constant(ty) => ty.clone(),
            Expr::Large(item) => list(&large(&self.infer(item)?)),
            Expr::Lambda(body) => {
                let ty = self.fresh(None);
                fun(&ty, &self.infer_with(Scheme { generic: HashSet::new(), ty: ty.clone(), bounds: vec![] }, body)?)
            }
            Expr::Apply(callee, argument) => {
                let (callee, argument, result) = (self.infer(callee)?, self.infer(argument)?, self.fresh(None));
                self.unify(&callee, &fun(&argument, &result))?;
                result
            }
            Expr::Let(value, body) => {
                let scheme = self.generalized(value)?;
                self.infer_with(scheme, body)?
            }
            Expr::Pair(first, second) => Type::Tuple(vec![self.infer(first)?, self.infer(second)?]),
            Expr::Either(first, second) => {
                let (first, second) = (self.infer(first)?, self.infer(second)?);
                self.unify(&first, &second)?;
                first
            }
            Expr::List(item) => list(&self.infer(item)?),
            Expr::Hashed(key) => {
                let key = self.infer(key)?;
                self.bounds.push((key.clone(), key.clone(), Goal::Hashable));
                key
            }
            Expr::Next(items) => {
                let (items, item) = (self.infer(items)?, self.fresh(None));
                self.bounds.push((items, item.clone(), Goal::Item));
                item
            }
            Expr::Instead(_, second) => self.infer(second)?,
        })
    }
}
