//! Walks: cases for the types that matter.

use std::{collections::BTreeSet, ops::ControlFlow};

use polytypic::{Flow, prelude::*};

// The language of section 14.1 of Löh's "Exploring Generic Haskell".

#[derive(Regular, Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Var(String);

#[derive(Regular, Clone, Debug, PartialEq)]
enum Type {
    Var(Var),
    Fun(Box<Type>, Box<Type>),
}

#[derive(Regular, Clone, Debug, PartialEq)]
enum Expr {
    Var(Var),
    App(Vec<Expr>),
    Lam((Var, Type), Box<Expr>),
    Let((Var, Type), Box<Expr>, Box<Expr>),
}

/// `let f: A = \x: A -> B. f x y in f z`
fn program() -> Expr {
    let name = |name: &str| Var(name.into());
    let call = |names: &[&str]| Box::new(Expr::App(names.iter().map(|n| Expr::Var(name(n))).collect()));
    let arrow = Type::Fun(Box::new(Type::Var(name("A"))), Box::new(Type::Var(name("B"))));
    Expr::Let(
        (name("f"), Type::Var(name("A"))),
        Box::new(Expr::Lam((name("x"), arrow), call(&["f", "x", "y"]))),
        call(&["f", "z"]),
    )
}

fn names<'a>(vars: impl IntoIterator<Item = &'a Var>) -> String {
    vars.into_iter().map(|var| var.0.as_str()).collect()
}

#[test]
fn collects_every_variable_in_pre_order_and_keeps_the_references() {
    let (program, mut all) = (program(), Vec::new());
    program.walk(|var: &Var| all.push(var));
    assert_eq!(names(all), "fAxABfxyfz");
}

#[test]
fn free_variables_need_cases_only_for_the_binders() {
    fn free(expr: &Expr) -> BTreeSet<&Var> {
        let mut found = BTreeSet::new();
        expr.walk(|expr: &Expr| {
            match expr {
                Expr::Var(var) => found.extend([var]),
                Expr::Lam((bound, _), body) => found.extend(free(body).into_iter().filter(|&var| var != bound)),
                Expr::Let((bound, _), value, body) => {
                    found.extend((&free(value) | &free(body)).into_iter().filter(|&var| var != bound))
                }
                _ => return Flow::Continue,
            }
            Flow::Skip
        });
        found
    }
    assert_eq!(names(free(&program())), "yz");
}

#[test]
fn containers_are_targets_too() {
    let mut lengths = Vec::new();
    vec![program()].walk(|exprs: &Vec<Expr>| lengths.push(exprs.len()));
    assert_eq!(lengths, [1, 3, 2]);
}

#[test]
fn stops_early() {
    let (program, mut seen) = (program(), 0);
    program.walk(|var: &Var| (seen += 1, if var.0 == "x" { Flow::Stop } else { Flow::Continue }).1);
    assert_eq!(seen, 3);
    let first =
        program.walk(
            |ty: &Type| if let Type::Fun(from, _) = ty { ControlFlow::Break(from) } else { ControlFlow::Continue(()) },
        );
    assert_eq!(first.break_value().map(|ty| ty.size()), Some(1));
    assert_eq!(
        program.walk(|var: &Var| if var.0 == "B" { Err(var) } else { Ok(()) }).map_err(|var| names([var])),
        Err("B".into())
    );
    assert_eq!(program.walk(|_: &Expr| Ok::<_, ()>(Flow::Stop)), Ok(()));
}

#[test]
fn events_serve_several_types_in_one_pass() {
    let mut trace = String::new();
    program().walk_events(|event| {
        trace.extend(event.enter::<Vec<Expr>>().map(|_| '('));
        trace.extend(event.leave::<Vec<Expr>>().map(|_| ')'));
        trace.extend(event.enter::<Var>().map(|var| var.0.as_str()));
        trace.extend(event.leave::<Type>().map(|_| ':'));
        if event.enter::<Type>().is_some() { Flow::Skip } else { Flow::Continue }
    });
    assert_eq!(trace, "f:x:(fxy)(fz)");
}

#[test]
fn changes_in_place_and_goes_into_the_change() {
    let mut program = program();
    program.walk_mut(|expr: &mut Expr| {
        if let Expr::Let(_, _, body) = expr {
            *expr = (**body).clone();
        } else if let Expr::Var(var) = expr {
            var.0.push('\'');
        }
    });
    assert_eq!(program, Expr::App(vec![Expr::Var(Var("f'".into())), Expr::Var(Var("z'".into()))]));
}

#[test]
fn a_marked_field_is_visited_but_not_entered() {
    #[derive(Regular)]
    struct Annotated(#[regular(ignore)] Type, #[regular(opaque)] Expr);
    let (mut types, mut vars) = (0, 0);
    Annotated(Type::Var(Var("A".into())), program()).walk_events(|event| {
        types += usize::from(event.enter::<Type>().is_some());
        vars += usize::from(event.enter::<Var>().is_some());
    });
    assert_eq!((types, vars), (1, 0));
}
