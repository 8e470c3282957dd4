//! Unifies two terms written as in Prolog.
//!
//! `cargo run --example unify -- 'f(X, f(a, b))' 'f(g(Y, a), Y)'`

mod common;

use common::{Failure, source::Source, term::term};
use polytypic::{UnifyError, unify};

fn main() -> std::process::ExitCode {
    common::main(run)
}

fn run(arguments: &[&str]) -> Result<String, Failure> {
    let [left, right] = arguments else {
        return Err(Failure::BadInput("usage: unify TERM TERM, as in: unify 'f(X, b)' 'f(a, Y)'".into()));
    };
    let (left, right) = (Source::new("left", left), Source::new("right", right));
    let (left, right) = (left.parse(&left.text, term)?, right.parse(&right.text, term)?);

    let subst = unify(&left, &right).map_err(|error| {
        Failure::No(match error {
            UnifyError::Clash { left, right, .. } => format!("no unifier: {left} clashes with {right}"),
            UnifyError::Cycle { var, term, .. } => {
                format!("no unifier: {var} would have to equal {term}, which contains it")
            }
            other => other.to_string(),
        })
    })?;
    let named = subst.iter().filter(|(var, _)| !var.starts_with("_@"));
    let bindings: String = named.map(|(var, term)| format!("{var} = {term}\n")).collect();
    Ok(format!("{bindings}unified: {}\n", subst.apply(&left)))
}

#[test]
fn prints_the_bindings_and_the_unified_term() {
    let expected = "X = g(f(a, b), a)\nY = f(a, b)\nunified: f(g(f(a, b), a), f(a, b))\n";
    assert_eq!(run(&["f(X, f(a, b))", "f(g(Y, a), Y)"]), Ok(expected.into()));
    assert_eq!(run(&["f(_, _)", "f(a, b)"]), Ok("unified: f(a, b)\n".into()));
}

#[test]
fn explains_a_clash_and_a_cycle() {
    assert_eq!(run(&["f(X, X)", "f(a, g(b))"]), Err(Failure::No("no unifier: a clashes with g(b)".into())));
    let cycle = "no unifier: Y would have to equal h(g(Y)), which contains it";
    assert_eq!(run(&["f(X, Y)", "f(g(Y), h(X))"]), Err(Failure::No(cycle.into())));
}

#[test]
fn points_at_a_malformed_term() {
    let message = |text| match run(&["a", text]) {
        Err(Failure::BadInput(message)) => message,
        other => panic!("{other:?}"),
    };
    assert_eq!(message("f(a b)"), "right:1:5: expected `,` or `)`\n  f(a b)\n      ^");
    assert!(message("f(a,").starts_with("right:1:5: expected a term"));
    assert!(message("X(a)").starts_with("right:1:2: expected no arguments after a variable"));
    assert!(message("a)").starts_with("right:1:2: expected nothing more"));
    assert!(message(&"f(".repeat(100_000)).starts_with("right:1:200001: expected a term"));
}
