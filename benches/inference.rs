//! A stream of small type-inference equations, solved by polytypic and by hand over `ena`.
//!
//! `plain` is syntactic unification. `levels` adds an error type, and keeps each variable's level.

macro_rules! inference {
    ($($module:ident $Ptr:ty),*) => {$(
        mod $module {
            use std::{hint::black_box, rc::Rc};

            use divan::Bencher;
            use ena::unify::InPlaceUnificationTable;
            use polytypic::{Unifier, solve::{Related, Relation, Solver, Theory}};

            programs!($Ptr);

            // Behind `Rc`, so that looking a variable up does not copy its type.
            keys!(Rc<Type>);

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
