//! What type inference asks of a unifier.

/// Declares `Type`, whose children are behind `$Ptr`, and a `Program` of equations between those.
#[allow(unused_macros)]
macro_rules! programs {
    ($Ptr:ty) => {
        #[derive(polytypic::Regular, Clone, Debug, PartialEq, Eq)]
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
                self.random = $crate::common::next(self.random);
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
    };
}
