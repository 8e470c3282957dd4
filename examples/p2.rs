//! Jay's language P2, from "Polynomial Polymorphism": one `fld` folds every inductive type.
//!
//! `cargo run --example p2` sums a list and a tree, and `cargo run --example p2 -- 'pmp (add 1)'` gives
//! any term's type and value. The constants are the paper's, with numbers and `add`.

mod common;

use std::{collections::HashSet, rc::Rc};

use common::{
    Failure,
    lambda::{self, Expr},
    source::Source,
};
use polytypic::{Subst, Unifier, drop_deep, variables_in, with_stack};
use types::{Form, FormRefF, Type, TypeRefF};

/// The two sorts of section 4. A form is a list of types, which may end in a variable of its own.
#[polytypic::family]
mod types {
    use polytypic::Regular;

    #[derive(Regular, Clone, Debug)]
    pub enum Type {
        #[regular(var)]
        Var(u32),
        Base(&'static str),
        Arrow(Box<Type>, Box<Type>),
        Pol(Box<Form>),
        Ind(Box<Form>),
    }

    #[derive(Regular, Clone, Debug)]
    pub enum Form {
        #[regular(var)]
        Var(u32),
        Nil,
        Cons(Type, Box<Form>),
    }
}

/// A list is `Ind[1, Int]`, and a tree with numbers at its leaves is `Ind[Int, 0, 1]`.
const DEFINITIONS: &str = r"
    let nil = rec (con !) in
    let cons h t = rec (var (con h) t) in
    let leaf n = rec (con n) in
    let node l r = rec (var (var (con !) l) r) in
    let sum_list = fld (cas (cas bot add) (\u. 0)) in
    let sum_tree = fld (cas (cas (cas bot (\u. add)) bot) (\n. n)) in";

const SHOWN: [&str; 5] = [
    "fld",
    "sum_list",
    "sum_list (cons 1 (cons 2 (cons 3 nil)))",
    "sum_tree",
    "sum_tree (node (leaf 4) (node (leaf 5) (leaf 6)))",
];

fn main() -> std::process::ExitCode {
    common::main(run)
}

fn run(arguments: &[&str]) -> Result<String, Failure> {
    let definitions = Source::new("definitions", &format!("{DEFINITIONS} !"));
    let mut output = String::new();
    for text in if arguments.is_empty() { &SHOWN } else { arguments } {
        let (source, mut program) = (Source::new("input", text), lambda::parse(&definitions)?);
        let mut body = &mut program;
        while let Expr::Let(_, _, rest) = body {
            body = rest;
        }
        *body = lambda::parse(&source)?;

        let mut checker = Checker { unifier: Unifier::new(), scope: constants() };
        let result =
            checker.infer(&program).map(|ty| (checker.show([&ty]).concat(), evaluate(&program, &None).to_string()));
        drop_deep(program);
        let (ty, value) = result.map_err(|(at, message)| Failure::No(source.point(source.offset(at), message)))?;
        output += &format!("{text}\n  : {ty}\n  = {value}\n");
    }
    Ok(output)
}

// Types.

/// A type, and those of its type and form variables that each use replaces with new ones.
struct Scheme([Vec<u32>; 2], Type);

fn variables(ty: &Type) -> [Vec<u32>; 2] {
    [variables_in::<Type>(ty), variables_in::<Form>(ty)].map(|vars| vars.into_iter().copied().collect())
}

fn arrow<const N: usize>(parameters: [Type; N], result: Type) -> Type {
    parameters.into_iter().rfold(result, |to, from| Type::Arrow(Box::new(from), Box::new(to)))
}

/// The types of section 5.
fn constants() -> Vec<(&'static str, Scheme)> {
    let ([x, y, t], int) = ([0, 1, 2].map(|var| move || Type::Var(var)), || Type::Base("Int"));
    let pol_of = |types: Vec<Type>, end| {
        Type::Pol(Box::new(types.into_iter().rfold(end, |rest, ty| Form::Cons(ty, Box::new(rest)))))
    };
    let (pol, ind) = (|types| pol_of(types, Form::Var(0)), || Type::Ind(Box::new(Form::Var(0))));
    let types = [
        ("!", Type::Base("1")),
        ("add", arrow([int(), int()], int())),
        ("bot", arrow([pol_of(vec![x()], Form::Nil)], y())),
        ("con", arrow([y()], pol(vec![x(), y()]))),
        ("var", arrow([pol(vec![x()]), x()], pol(vec![x(), y()]))),
        ("cas", arrow([arrow([pol(vec![x()]), x()], t()), arrow([y()], t()), pol(vec![x(), y()])], t())),
        ("pmp", arrow([arrow([x()], y()), pol(vec![x()])], pol(vec![y()]))),
        ("rec", arrow([pol(vec![ind()])], ind())),
        ("fld", arrow([arrow([pol(vec![x()])], x()), ind()], x())),
    ];
    types.map(|(name, ty)| (name, Scheme(variables(&ty), ty))).into()
}

struct Checker<'s> {
    /// It solves form variables along with type variables, which is section 4.2's unification.
    unifier: Unifier<Type>,
    scope: Vec<(&'s str, Scheme)>,
}

impl<'s> Checker<'s> {
    fn infer(&mut self, expr: &Expr<'s>) -> Result<Type, (&'s str, String)> {
        with_stack(|| match *expr {
            Expr::Name(name) if name.parse::<u64>().is_ok() => Ok(Type::Base("Int")),
            Expr::Name(name) => {
                let found = self.scope.iter().rfind(|(bound, _)| *bound == name);
                let (_, Scheme([types, forms], ty)) =
                    found.ok_or_else(|| (name, format!("`{name}` is not defined")))?;
                let mut renaming: Subst<Type> = types.iter().map(|&var| (var, self.unifier.fresh())).collect();
                forms.iter().for_each(|&var| renaming.insert_in(var, &self.unifier.fresh_in::<Form>()));
                Ok(renaming.apply(ty))
            }
            Expr::Lambda(name, ref body) => {
                let parameter = self.unifier.fresh();
                self.scope.push((name, Scheme(Default::default(), parameter.clone())));
                Ok(arrow([parameter], (self.infer(body)?, self.scope.pop()).0))
            }
            Expr::Apply(ref function, ref argument) => {
                let (callee, given, result) = (self.infer(function)?, self.infer(argument)?, self.unifier.fresh());
                if self.unifier.unifies(&callee, &arrow([given.clone()], result.clone())) {
                    return Ok(result);
                }
                let [callee, given] = self.show([&callee, &given]);
                Err((argument.start(), format!("cannot apply `{callee}` to `{given}`")))
            }
            Expr::Let(name, ref value, ref body) => {
                let ty = self.infer(value).map(|ty| self.unifier.resolve(&ty))?;
                let parameters = self.scope.iter().filter(|(_, Scheme(generic, _))| generic.iter().all(Vec::is_empty));
                let claimed: HashSet<u32> =
                    parameters.flat_map(|(_, Scheme(_, ty))| variables(&self.unifier.resolve(ty)).concat()).collect();
                let generic =
                    variables(&ty).map(|vars| vars.into_iter().filter(|var| !claimed.contains(var)).collect());
                self.scope.push((name, Scheme(generic, ty)));
                (self.infer(body), self.scope.pop()).0
            }
        })
    }

    /// One fold over both sorts: a type becomes its text and whether it is an arrow, and a form a list.
    fn show<const N: usize>(&self, types: [&Type; N]) -> [String; N] {
        let mut seen = [Vec::new(), Vec::new()];
        let text = |ty: &Type| {
            let (text, _) = self.unifier.resolve(ty).cata_ref_stateful(
                &mut seen,
                |[seen, _], layer: TypeRefF<'_, (String, bool), Vec<String>>| match layer {
                    TypeRefF::Var(&var) => (common::variable_name(seen, var).to_uppercase(), false),
                    TypeRefF::Base(name) => (name.to_string(), false),
                    TypeRefF::Arrow((from, true), (to, _)) => (format!("({from}) -> {to}"), true),
                    TypeRefF::Arrow((from, false), (to, _)) => (format!("{from} -> {to}"), true),
                    TypeRefF::Pol(form) => (format!("Pol[{}]", form.join(", ")), false),
                    TypeRefF::Ind(form) => (format!("Ind[{}]", form.join(", ")), false),
                },
                |[_, seen], layer| match layer {
                    FormRefF::Var(&var) => vec![format!("..{}", common::variable_name(seen, var))],
                    FormRefF::Nil => Vec::new(),
                    FormRefF::Cons((ty, _), rest) => [vec![ty], rest].concat(),
                },
            );
            text
        };
        types.map(text)
    }
}

// Values.

type Scope<'e> = Option<Rc<(&'e str, Value<'e>, Rest<'e>)>>;
struct Rest<'e>(Scope<'e>);

#[derive(Clone)]
enum Value<'e> {
    Int(u64),
    Closure(&'e str, &'e Expr<'e>, Scope<'e>),
    /// A constant, with the arguments that it has so far.
    Constant(&'e str, Rc<[Value<'e>]>),
}

fn evaluate<'e>(expr: &'e Expr<'e>, scope: &Scope<'e>) -> Value<'e> {
    with_stack(|| match expr {
        Expr::Name(name) => {
            let bound = std::iter::successors(scope.as_deref(), |(_, _, Rest(rest))| rest.as_deref())
                .find(|(bound, ..)| bound == name);
            name.parse()
                .map(Value::Int)
                .unwrap_or_else(|_| bound.map_or(constant(name, []), |(_, value, _)| value.clone()))
        }
        Expr::Lambda(name, body) => Value::Closure(name, body, scope.clone()),
        Expr::Apply(function, argument) => apply(&evaluate(function, scope), &evaluate(argument, scope)),
        Expr::Let(name, value, body) => apply(&Value::Closure(name, body, scope.clone()), &evaluate(value, scope)),
    })
}

fn constant<'e, const N: usize>(name: &'e str, arguments: [&Value<'e>; N]) -> Value<'e> {
    Value::Constant(name, arguments.map(Value::clone).into())
}

/// The beta rule, and the delta rules of section 5.1.
fn apply<'e>(function: &Value<'e>, argument: &Value<'e>) -> Value<'e> {
    let (name, earlier) = match function {
        Value::Closure(name, body, scope) => {
            return evaluate(body, &Some(Rc::new((name, argument.clone(), Rest(scope.clone())))));
        }
        Value::Constant(name, earlier) => (*name, &earlier[..]),
        Value::Int(_) => unreachable!("the program has a type"),
    };
    let (constructor, parts) =
        if let Value::Constant(name, parts) = argument { (*name, &parts[..]) } else { ("", &[][..]) };
    with_stack(|| match (name, earlier, constructor, parts, argument) {
        ("cas", [_, g], "con", [e], _) => apply(g, e),
        ("cas", [f, _], "var", [p, e], _) => apply(&apply(f, p), e),
        ("pmp", [_], "con", [_], _) => argument.clone(),
        ("pmp", [f], "var", [p, e], _) => constant("var", [&apply(function, p), &apply(f, e)]),
        ("fld", [f], "rec", [p], _) => apply(f, &apply(&constant("pmp", [function]), p)),
        ("add", [Value::Int(a)], _, _, Value::Int(b)) => Value::Int(a.wrapping_add(*b)),
        _ => Value::Constant(name, earlier.iter().chain([argument]).cloned().collect()),
    })
}

impl std::fmt::Display for Value<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Value::Int(n) => write!(f, "{n}"),
            Value::Closure(..) => f.write_str("<function>"),
            Value::Constant(name, arguments) => {
                f.write_str(name)?;
                arguments.iter().try_for_each(|argument| match argument {
                    Value::Constant(_, inner) if !inner.is_empty() => with_stack(|| write!(f, " ({argument})")),
                    _ => write!(f, " {argument}"),
                })
            }
        }
    }
}

#[test]
fn one_fold_sums_a_list_and_a_tree() {
    let output = run(&[]).unwrap();
    let lines: Vec<_> = output.lines().map(str::trim).collect();
    assert_eq!(lines[1], ": (Pol[A, ..a] -> A) -> Ind[..a] -> A");
    assert_eq!([lines[4], lines[7], lines[8]], [": Ind[A, Int] -> Int", ": Int", "= 6"]);
    assert_eq!([lines[10], lines[13], lines[14]], [": Ind[Int, Pol[A], B] -> Int", ": Int", "= 15"]);
}

#[test]
fn maps_and_refuses() {
    assert!(run(&["pmp (add 1) (var (con 5) 1)"]).unwrap().ends_with("= var (con 5) 2\n"));
    assert!(matches!(run(&["sum_list (node nil nil)"]), Err(Failure::No(message)) if message.contains("cannot apply")));
}
