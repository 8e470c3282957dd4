//! Hindley-Milner type inference with let-polymorphism.
//!
//! `cargo run --example infer -- 'let id x = x in pair (id 1) (id true)'`
//!
//! Built in are numbers, `true`, `false`, `if`, `add`, `equal`, `pair`, `fst`, `snd`, `nil`, `cons` and `fix`.

mod common;

use std::{collections::HashMap, rc::Rc};

use common::{
    Failure,
    lambda::{self, Expr},
    source::Source,
};
use polytypic::{
    drop_deep,
    prelude::*,
    solve::{Cause, Solver, TypeScheme},
    with_stack,
};

#[derive(Regular, Clone, Debug)]
enum Type {
    #[regular(var)]
    Var(u32),
    Named(&'static str, Rc<[Type]>),
    Function(Rc<Type>, Rc<Type>),
}

struct Checker<'s> {
    source: &'s Source,
    solver: Solver<Type>,
    /// The meanings of each name, innermost last.
    scope: HashMap<&'s str, Vec<TypeScheme<Type>>>,
}

fn main() -> std::process::ExitCode {
    common::main(run)
}

fn run(arguments: &[&str]) -> Result<String, Failure> {
    let [text] = arguments else {
        return Err(Failure::BadInput("usage: infer EXPRESSION, as in: infer '\\f x. f (f x)'".into()));
    };
    let source = Source::new("input", text);
    let expr = lambda::parse(&source)?;
    let mut solver = Solver::new();
    let mut checker = Checker { source: &source, scope: built_ins(&mut solver), solver };
    let inferred = checker.infer(&expr).map(|ty| checker.show([&ty], usize::MAX).concat() + "\n");
    drop_deep(expr);
    inferred
}

impl<'s> Checker<'s> {
    fn infer(&mut self, expr: &Expr<'s>) -> Result<Type, Failure> {
        with_stack(|| match expr {
            Expr::Name(name) if name.bytes().all(|byte| byte.is_ascii_digit()) => Ok(named("Int", [])),
            Expr::Name(name) => {
                let found = self.scope.get(name).and_then(|meanings| meanings.last());
                let scheme = found.ok_or_else(|| self.error(expr, format!("`{name}` is not defined")))?;
                Ok(self.solver.instantiate(scheme))
            }
            Expr::Lambda(name, body) => {
                let parameter = self.solver.fresh();
                Ok(function([parameter.clone()], self.infer_with(name, parameter.into(), body)?))
            }
            Expr::Apply(callee, argument) => {
                let (parameter, result) = (self.solver.fresh(), self.solver.fresh());
                self.check(callee, &function([parameter.clone()], result.clone()))?;
                self.check(argument, &parameter)?;
                Ok(result)
            }
            Expr::Let(name, value, body) => {
                let level = self.solver.enter_level();
                let ty = self.infer(value)?;
                self.solver.leave_level(level);
                let scheme = self.solver.generalize(level, &ty);
                drop_deep(ty);
                self.infer_with(name, scheme, body)
            }
        })
    }

    fn infer_with(&mut self, name: &'s str, scheme: TypeScheme<Type>, body: &Expr<'s>) -> Result<Type, Failure> {
        self.scope.entry(name).or_default().push(scheme);
        let ty = self.infer(body);
        self.scope.entry(name).or_default().pop();
        ty
    }

    fn check(&mut self, expr: &Expr<'s>, expected: &Type) -> Result<(), Failure> {
        let found = self.infer(expr)?;
        let Err(error) = self.solver.unify(expected, &found) else { return Ok(()) };
        // The failed call changed nothing, so the types can be shown as they were before it.
        let (left, right) = (error.left.as_term().unwrap_or(expected), error.right.as_term().unwrap_or(&found));
        let is_var = matches!(left, Type::Var(_));
        let [expected, found, left, right] = self.show([expected, &found, left, right], 100);
        let detail = match error.cause {
            Cause::Cycle if is_var => format!(": `{left}` would have to contain itself, as `{right}`"),
            Cause::Cycle => format!(": `{right}` would have to contain itself, as `{left}`"),
            _ if left != expected => format!(": `{left}` is not `{right}`"),
            _ => String::new(),
        };
        Err(self.error(expr, format!("expected `{expected}`, found `{found}`{detail}")))
    }

    fn error(&self, expr: &Expr<'s>, message: String) -> Failure {
        Failure::No(self.source.point(self.source.offset(expr.start()), message))
    }

    /// The beginning of a type, with all that is known put in.
    fn resolved(&self, ty: &Type, nodes_left: &mut usize) -> Type {
        let Some(fewer) = nodes_left.checked_sub(1) else { return named("…", []) };
        *nodes_left = fewer;
        with_stack(|| self.solver.shallow(ty).map_children(|child| self.resolved(child, nodes_left)))
    }

    /// Prints types, naming their variables `a`, `b`, .. in order of appearance.
    fn show<const N: usize>(&self, types: [&Type; N], most_nodes: usize) -> [String; N] {
        let mut seen = Vec::new();
        types.map(|ty| {
            let ty = self.resolved(ty, &mut { most_nodes });
            let text = ty.para_ref(|layer: TypeRefF<'_, (&Type, String)>| match layer {
                TypeRefF::Var(&var) => common::variable_name(&mut seen, var),
                TypeRefF::Named(name, arguments) => {
                    arguments.into_iter().fold(name.to_string(), |text, (_, argument)| {
                        if argument.contains(' ') {
                            format!("{text} ({argument})")
                        } else {
                            format!("{text} {argument}")
                        }
                    })
                }
                TypeRefF::Function((Type::Function(..), from), (_, to)) => format!("({from}) -> {to}"),
                TypeRefF::Function((_, from), (_, to)) => format!("{from} -> {to}"),
            });
            drop_deep(ty);
            text
        })
    }
}

fn named<const N: usize>(name: &'static str, arguments: [Type; N]) -> Type {
    Type::Named(name, arguments.into())
}

fn function<const N: usize>(parameters: [Type; N], result: Type) -> Type {
    parameters.into_iter().rfold(result, |to, from| Type::Function(Rc::new(from), Rc::new(to)))
}

fn built_ins(solver: &mut Solver<Type>) -> HashMap<&'static str, Vec<TypeScheme<Type>>> {
    let level = solver.enter_level();
    let (a, b) = (solver.fresh(), solver.fresh());
    solver.leave_level(level);
    let (a, b, int, bool) = (|| a.clone(), || b.clone(), || named("Int", []), || named("Bool", []));
    let (pair, list) = (|| named("Pair", [a(), b()]), || named("List", [a()]));
    let types = [
        ("true", bool()),
        ("false", bool()),
        ("if", function([bool(), a(), a()], a())),
        ("add", function([int(), int()], int())),
        ("equal", function([a(), a()], bool())),
        ("pair", function([a(), b()], pair())),
        ("fst", function([pair()], a())),
        ("snd", function([pair()], b())),
        ("nil", list()),
        ("cons", function([a(), list()], list())),
        ("fix", function([function([a()], a())], a())),
    ];
    types.map(|(name, ty)| (name, vec![solver.generalize(level, &ty)])).into()
}

#[test]
fn infers_principal_types() {
    let infer = |text| run(&[text]).unwrap();
    assert_eq!(infer("let id x = x in pair (id 1) (id true)"), "Pair Int Bool\n");
    assert_eq!(infer(r"\f g x. f (g x)"), "(a -> b) -> (c -> a) -> c -> b\n");
    assert_eq!(infer(r"\x. let y = x in let k z = y in pair (k 1) (cons (k true) nil)"), "a -> Pair a (List a)\n");
}

#[test]
fn explains_type_errors() {
    let first_line = |text| match run(&[text]) {
        Err(Failure::No(message)) => message.lines().next().unwrap().to_owned(),
        other => panic!("{other:?}"),
    };
    assert_eq!(first_line(r"\f. pair (f 1) (f true)"), "input:1:19: expected `Int`, found `Bool`");
    assert_eq!(
        first_line("equal (cons 1 nil) (cons true nil)"),
        "input:1:21: expected `List Int`, found `List Bool`: `Int` is not `Bool`"
    );
    assert_eq!(
        first_line(r"\x. x x"),
        "input:1:7: expected `a`, found `a -> b`: `a` would have to contain itself, as `a -> b`"
    );
    assert_eq!(first_line("add y"), "input:1:5: `y` is not defined");
}
