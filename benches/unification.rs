//! The unifier beside a hand-written one over `ena`, and its growth on hard problems.

mod common;

use common::{equations, next};
use divan::Bencher;
use polytypic::{Rule, Rules, Unifier, prelude::*};

fn main() {
    divan::main();
}

macro_rules! growth {
    ($($family:ident)*) => {$(
        #[divan::bench(args = [100_000, 1_000_000], sample_count = 7)]
        fn $family(bencher: Bencher, n: u32) {
            let problem = equations::$family(n);
            bencher.bench_local(|| drop(problem.solve()));
        }
    )*};
}

growth!(exponential variable_chain taken_apart);

/// A thousand steps, among so many rules that have the same symbol at the top.
#[divan::bench(args = [10, 10_000])]
fn unrelated_rules(bencher: Bencher, count: u32) {
    #[derive(Regular, Debug)]
    enum Term {
        #[regular(var)]
        Var(u32),
        Number(u32),
        Next(Box<Term>),
    }
    let mut rules = Rules::new();
    for n in 0..count {
        rules.add(Rule::new(Term::Next(Box::new(Term::Number(n))), Term::Number((n + 1) % 10))).unwrap();
    }
    let term = (0..1000).fold(Term::Number(0), |term, _| Term::Next(Box::new(term)));
    bencher.bench_local(|| rules.normalize(&term));
}

macro_rules! inference {
    ($($module:ident $Ptr:ty),*) => {$(
        mod $module {
            use std::rc::Rc;

            use ena::unify::{EqUnifyValue, InPlaceUnificationTable, UnifyKey};

            use super::*;

            #[derive(Regular, Clone, Debug, PartialEq, Eq)]
            enum Type {
                #[regular(var)]
                Var(u32),
                Int,
                Bool,
                List($Ptr),
                Function($Ptr, $Ptr),
            }

            /// The equations that inference gives for random well-typed programs, with the number of
            /// variables. They come from parameters, calls of polymorphic functions, and annotations.
            struct Program {
                equations: Vec<(Type, Type)>,
                variables: u32,
                random: u32,
            }

            impl Program {
                fn new() -> Self {
                    let mut program = Self { equations: Vec::new(), variables: 0, random: 7 };
                    while program.equations.len() < 10_000 {
                        let ty = program.ground(2);
                        program.expression(&ty, 3);
                    }
                    program
                }

                fn choose(&mut self, count: u32) -> u32 {
                    self.random = next(self.random);
                    (self.random >> 16) % count
                }

                fn fresh(&mut self) -> Type {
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

                fn call(&mut self, callee: Type, argument: Type) -> Type {
                    let result = self.fresh();
                    self.equations.push((callee, function(argument, result.clone())));
                    result
                }

                /// What inference knows of the type of an expression whose type is really `ty`.
                fn expression(&mut self, ty: &Type, depth: u32) -> Type {
                    let Some(depth) = depth.checked_sub(1) else { return ty.clone() };
                    let (a, list) = (self.fresh(), |item: &Type| Type::List(item.clone().into()));
                    match self.choose(4) {
                        // head list
                        0 => {
                            let argument = self.expression(&list(ty), depth);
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
                            let (f, x) = (self.expression(&function(from.clone(), ty.clone()), depth), self.expression(&from, depth));
                            self.call(f, x)
                        }
                        // a parameter, used at its type
                        _ => {
                            self.equations.push((a.clone(), ty.clone()));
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

            /// Behind `Rc`, so that looking a variable up does not copy its type.
            #[derive(Clone, Debug, PartialEq, Eq)]
            struct Bound(Rc<Type>);

            impl EqUnifyValue for Bound {}

            impl UnifyKey for Key {
                type Value = Option<Bound>;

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

            struct ByHand(InPlaceUnificationTable<Key>);

            impl ByHand {
                /// As with `Unifier`, a call that fails changes nothing.
                fn attempt(&mut self, left: &Type, right: &Type) -> bool {
                    let before = self.0.snapshot();
                    let unified = self.unify(left, right);
                    if unified { self.0.commit(before) } else { self.0.rollback_to(before) }
                    unified
                }

                fn bound(&mut self, ty: &Type) -> Option<Bound> {
                    if let Type::Var(var) = ty { self.0.probe_value(Key(*var)) } else { None }
                }

                fn unify(&mut self, left: &Type, right: &Type) -> bool {
                    let (bound_left, bound_right) = (self.bound(left), self.bound(right));
                    match (bound_left.as_ref().map_or(left, |b| &b.0), bound_right.as_ref().map_or(right, |b| &b.0)) {
                        (Type::Var(a), Type::Var(b)) => self.0.unify_var_var(Key(*a), Key(*b)).is_ok(),
                        (Type::Var(var), ty) | (ty, Type::Var(var)) => {
                            let value = bound_left.clone().or(bound_right.clone()).unwrap_or_else(|| Bound(Rc::new(ty.clone())));
                            !self.occurs(Key(*var), ty) && self.0.unify_var_value(Key(*var), Some(value)).is_ok()
                        }
                        (Type::Int, Type::Int) | (Type::Bool, Type::Bool) => true,
                        (Type::List(a), Type::List(b)) => self.unify(a, b),
                        (Type::Function(a, b), Type::Function(c, d)) => self.unify(a, c) && self.unify(b, d),
                        _ => false,
                    }
                }

                fn occurs(&mut self, key: Key, ty: &Type) -> bool {
                    match ty {
                        Type::Var(var) => match self.bound(ty) {
                            Some(bound) => self.occurs(key, &bound.0),
                            None => self.0.unioned(key, Key(*var)),
                        },
                        Type::Int | Type::Bool => false,
                        Type::List(item) => self.occurs(key, item),
                        Type::Function(from, to) => self.occurs(key, from) || self.occurs(key, to),
                    }
                }
            }

            #[divan::bench]
            fn hand(bencher: Bencher) {
                let program = Program::new();
                bencher.bench_local(|| {
                    let mut unifier = ByHand(InPlaceUnificationTable::new());
                    (0..program.variables).for_each(|_| _ = unifier.0.new_key(None));
                    assert!(program.equations.iter().all(|(left, right)| unifier.attempt(left, right)));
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
    )*};
}

inference!(inference_box Box<Type>, inference_rc Rc<Type>);
