//! A stream of small type-inference equations, solved by polytypic and by hand over `ena`.
//!
//! `plain` is syntactic unification. `levels` adds an error type, and keeps each variable's level.

macro_rules! inference {
    ($($module:ident $Ptr:ty),*) => {$(
        mod $module {
            use std::{hint::black_box, rc::Rc};

            use divan::Bencher;
            use ena::unify::{InPlaceUnificationTable, NoError, UnifyKey, UnifyValue};
            use polytypic::{Unifier, prelude::*, solve::{Related, Relation, Solver, Theory}};

            use crate::common::next;

            #[derive(Regular, Clone, Debug, PartialEq, Eq)]
            enum Type {
                #[regular(var)]
                Var(u32),
                Int,
                Bool,
                Error,
                List($Ptr),
                Function($Ptr, $Ptr),
            }

            /// What a checker does, in order. A unifier without levels needs only the equations.
            #[derive(Clone, Copy)]
            enum Step {
                Enter,
                Leave,
                Fresh,
                Unify(usize),
            }

            /// The equations that inference gives for random well-typed programs, with the number of
            /// variables. They come from parameters, calls of polymorphic functions, and annotations.
            /// Each program is a level, and so is each argument of `head`, as if `let` had named it.
            struct Program {
                equations: Vec<(Type, Type)>,
                steps: Vec<Step>,
                variables: u32,
                random: u32,
            }

            impl Program {
                fn new() -> Self {
                    let mut program = Self { equations: Vec::new(), steps: Vec::new(), variables: 0, random: 7 };
                    while program.equations.len() < 10_000 {
                        let ty = program.ground(2);
                        program.definition(&ty, 3);
                    }
                    program
                }

                fn choose(&mut self, count: u32) -> u32 {
                    self.random = next(self.random);
                    (self.random >> 16) % count
                }

                fn fresh(&mut self) -> Type {
                    self.steps.push(Step::Fresh);
                    self.variables += 1;
                    Type::Var(self.variables - 1)
                }

                fn ground(&mut self, depth: u32) -> Type {
                    match self.choose(if depth == 0 { 2 } else { 4 }) {
                        0 => Type::Int,
                        1 => Type::Bool,
                        2 => Type::List(self.ground(depth - 1).into()),
                        _ => function(self.ground(depth - 1), self.ground(depth - 1)),
                    }
                }

                fn equate(&mut self, left: Type, right: Type) {
                    self.steps.push(Step::Unify(self.equations.len()));
                    self.equations.push((left, right));
                }

                fn definition(&mut self, ty: &Type, depth: u32) -> Type {
                    self.steps.push(Step::Enter);
                    let found = self.expression(ty, depth);
                    self.steps.push(Step::Leave);
                    found
                }

                fn call(&mut self, callee: Type, argument: Type) -> Type {
                    let result = self.fresh();
                    self.equate(callee, function(argument, result.clone()));
                    result
                }

                /// What inference knows of the type of an expression whose type is really `ty`.
                fn expression(&mut self, ty: &Type, depth: u32) -> Type {
                    let Some(depth) = depth.checked_sub(1) else { return ty.clone() };
                    let (a, list) = (self.fresh(), |item: &Type| Type::List(item.clone().into()));
                    match self.choose(4) {
                        // head list
                        0 => {
                            let argument = self.definition(&list(ty), depth);
                            self.call(function(list(&a), a), argument)
                        }
                        // choose x y
                        1 => {
                            let (x, y) = (self.expression(ty, depth), self.expression(ty, depth));
                            let partial = self.call(function(a.clone(), function(a.clone(), a)), x);
                            self.call(partial, y)
                        }
                        // f x
                        2 => {
                            let from = self.ground(1);
                            let f = self.expression(&function(from.clone(), ty.clone()), depth);
                            let x = self.expression(&from, depth);
                            self.call(f, x)
                        }
                        // a parameter, used at its type
                        _ => {
                            self.equate(a.clone(), ty.clone());
                            a
                        }
                    }
                }
            }

            fn function(from: Type, to: Type) -> Type {
                Type::Function(from.into(), to.into())
            }

            #[derive(Clone, Copy, Debug, PartialEq)]
            struct Key(u32);

            #[derive(Clone, Debug)]
            enum Value {
                Free { level: u32 },
                /// Behind `Rc`, so that looking a variable up does not copy its type.
                Bound(Rc<Type>),
            }

            impl UnifyValue for Value {
                type Error = NoError;

                fn unify_values(left: &Self, right: &Self) -> Result<Self, NoError> {
                    Ok(match (left, right) {
                        (Self::Free { level: a }, Self::Free { level: b }) => Self::Free { level: *a.min(b) },
                        (Self::Free { .. }, bound) | (bound, _) => bound.clone(),
                    })
                }
            }

            impl UnifyKey for Key {
                type Value = Value;

                fn index(&self) -> u32 {
                    self.0
                }
                fn from_index(index: u32) -> Self {
                    Self(index)
                }
                fn tag() -> &'static str {
                    "Key"
                }
            }

            struct ByHand<const LEVELS: bool>(InPlaceUnificationTable<Key>);

            impl<const LEVELS: bool> ByHand<LEVELS> {
                /// As with polytypic, a call that fails changes nothing.
                fn attempt(&mut self, (left, right): &(Type, Type)) -> bool {
                    let before = self.0.snapshot();
                    let unified = self.unify(left, right);
                    if unified { self.0.commit(before) } else { self.0.rollback_to(before) }
                    unified
                }

                /// The term, if it is a bound variable, and else its level.
                fn bound(&mut self, ty: &Type) -> Result<Rc<Type>, u32> {
                    match if let Type::Var(var) = ty { self.0.probe_value(Key(*var)) } else { return Err(0) } {
                        Value::Bound(bound) => Ok(bound),
                        Value::Free { level } => Err(level),
                    }
                }

                fn unify(&mut self, left: &Type, right: &Type) -> bool {
                    let (ours, theirs) = (self.bound(left), self.bound(right));
                    match (ours.as_deref().unwrap_or(left), theirs.as_deref().unwrap_or(right)) {
                        (Type::Var(a), Type::Var(b)) => self.0.unify_var_var(Key(*a), Key(*b)).is_ok(),
                        (Type::Var(a), ty) => self.bind(Key(*a), ours.clone().unwrap_err(), ty, theirs.clone().ok()),
                        (ty, Type::Var(b)) => self.bind(Key(*b), theirs.clone().unwrap_err(), ty, ours.clone().ok()),
                        (Type::Error, _) | (_, Type::Error) if LEVELS => true,
                        (Type::Int, Type::Int) | (Type::Bool, Type::Bool) => true,
                        (Type::List(a), Type::List(b)) => self.unify(a, b),
                        (Type::Function(a, b), Type::Function(c, d)) => self.unify(a, c) && self.unify(b, d),
                        _ => false,
                    }
                }

                fn bind(&mut self, key: Key, level: u32, ty: &Type, stored: Option<Rc<Type>>) -> bool {
                    let value = Value::Bound(stored.unwrap_or_else(|| Rc::new(ty.clone())));
                    !self.occurs(key, level, ty) && self.0.unify_var_value(key, value).is_ok()
                }

                /// It also lowers the variables that it meets to `level`.
                fn occurs(&mut self, key: Key, level: u32, ty: &Type) -> bool {
                    match ty {
                        Type::Var(var) => match self.bound(ty) {
                            Ok(bound) => self.occurs(key, level, &bound),
                            Err(theirs) => {
                                if LEVELS && theirs > level {
                                    self.0.union_value(Key(*var), Value::Free { level });
                                }
                                self.0.unioned(key, Key(*var))
                            }
                        },
                        Type::Int | Type::Bool | Type::Error => false,
                        Type::List(item) => self.occurs(key, level, item),
                        Type::Function(from, to) => self.occurs(key, level, from) || self.occurs(key, level, to),
                    }
                }
            }

            struct Recovery;

            impl Theory<Type> for Recovery {
                type Data = ();
                type Mode = ();
                type Error = std::convert::Infallible;

                fn relate<'a>(&self, cx: &mut Relation<'a, Type, Self>, a: &'a Type, b: &'a Type, _: ()) -> Related {
                    match (a, b) {
                        (Type::Error, _) | (_, Type::Error) => Ok(()),
                        _ => cx.structurally(a, b, ()),
                    }
                }
            }

            mod plain {
                use super::*;

                #[divan::bench]
                fn hand(bencher: Bencher) {
                    let program = Program::new();
                    bencher.bench_local(|| {
                        let mut unifier = ByHand::<false>(InPlaceUnificationTable::new());
                        (0..program.variables).for_each(|_| _ = unifier.0.new_key(Value::Free { level: 0 }));
                        assert!(program.equations.iter().all(|equation| unifier.attempt(equation)));
                    });
                }

                #[divan::bench]
                fn polytypic(bencher: Bencher) {
                    let program = Program::new();
                    bencher.bench_local(|| {
                        let mut unifier = Unifier::new();
                        assert!(program.equations.iter().all(|(left, right)| unifier.unify(left, right).is_ok()));
                    });
                }
            }

            mod levels {
                use super::*;

                #[divan::bench]
                fn hand(bencher: Bencher) {
                    let program = Program::new();
                    bencher.bench_local(|| {
                        let (mut unifier, mut level) = (ByHand::<true>(InPlaceUnificationTable::new()), 0);
                        for &step in &program.steps {
                            match step {
                                Step::Enter => level += 1,
                                Step::Leave => level -= 1,
                                Step::Fresh => drop(black_box(Type::Var(unifier.0.new_key(Value::Free { level }).0))),
                                Step::Unify(index) => assert!(unifier.attempt(&program.equations[index])),
                            }
                        }
                    });
                }

                #[divan::bench]
                fn polytypic(bencher: Bencher) {
                    let program = Program::new();
                    bencher.bench_local(|| {
                        let (mut solver, mut levels) = (Solver::with_theory(Recovery), Vec::new());
                        for &step in &program.steps {
                            match step {
                                Step::Enter => levels.push(solver.enter_level()),
                                Step::Leave => solver.leave_level(levels.pop().unwrap()),
                                Step::Fresh => drop(black_box(solver.fresh())),
                                Step::Unify(index) => {
                                    let (left, right) = &program.equations[index];
                                    assert!(solver.unify(left, right).is_ok());
                                }
                            }
                        }
                    });
                }
            }
        }
    )*};
}

inference!(boxed Box<Type>, counted Rc<Type>);
