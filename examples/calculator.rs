//! Works out a sum with `ana`, `pmap`, `transform` and `cata`, all on one type.
//!
//! `cargo run --example calculator -- '2 * (3 + 4) - 5 * 0'`

mod common;

use common::Failure;
use polytypic::prelude::*;

#[derive(Regular)]
enum Expr<N> {
    Number(N),
    Binary(Box<Self>, Op, Box<Self>),
}

#[derive(Regular, Clone, Copy, PartialEq)]
enum Op {
    Add,
    Subtract,
    Multiply,
    Divide,
}

const OPERATORS: [(char, Op); 4] = [('+', Op::Add), ('-', Op::Subtract), ('*', Op::Multiply), ('/', Op::Divide)];

fn main() -> std::process::ExitCode {
    common::main(run)
}

fn run(arguments: &[&str]) -> Result<String, Failure> {
    let text = if arguments.is_empty() { "2 * (3 + 4) - 5 * 0".into() } else { arguments.join(" ") };

    // `ana` grows a tree from a seed, here a piece of text.
    let written = Expr::ana(text.as_str(), split);
    // `pmap` changes the type of the numbers.
    let number =
        |digits: &str| digits.parse().map_err(|_| Failure::BadInput(format!("expected a number, found `{digits}`")));
    let mut expr = written.try_pmap(number)?;
    let parsed = print(&expr);
    // `transform` changes nodes in place, children first.
    expr.transform(simplify);
    let simplified = print(&expr);
    // `cata` folds the tree into a result.
    let value = expr.try_cata(evaluate).map_err(|problem| Failure::No(problem.into()))?;
    Ok(format!("parsed:     {parsed}\nsimplified: {simplified}\nvalue:      {value}\n"))
}

/// Splits text at the operator that binds least tightly.
fn split(mut text: &str) -> ExprF<&str, &str> {
    loop {
        text = text.trim();
        let mut depth = 0;
        let operators = text.char_indices().filter_map(|(at, char)| {
            depth += i32::from(char == '(') - i32::from(char == ')');
            let after_operand = text[..at].trim_end().ends_with(|last: char| last == ')' || last.is_alphanumeric());
            OPERATORS.iter().find(|(symbol, _)| *symbol == char && depth == 0 && after_operand).map(|&(_, op)| (at, op))
        });
        if let Some((at, op)) = operators.max_by_key(|(_, op)| matches!(op, Op::Add | Op::Subtract)) {
            return ExprF::Binary(&text[..at], op, &text[at + 1..]);
        }
        match text.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')) {
            Some(inside) => text = inside,
            None => return ExprF::Number(text),
        }
    }
}

fn simplify(expr: &mut Expr<i64>) {
    if let Expr::Binary(left, op, right) = expr {
        match (*op, &**left, &**right) {
            (Op::Multiply, Expr::Number(_), Expr::Number(0)) => *expr = Expr::Number(0),
            (Op::Add | Op::Subtract, _, Expr::Number(0)) | (Op::Multiply | Op::Divide, _, Expr::Number(1)) => {
                *expr = std::mem::replace(left, Expr::Number(0));
            }
            _ => {}
        }
    }
}

fn print(expr: &Expr<i64>) -> String {
    expr.cata_ref(|layer| match layer {
        ExprRefF::Number(n) => n.to_string(),
        ExprRefF::Binary(left, op, right) => format!("({left} {} {right})", OPERATORS[*op as usize].0),
    })
}

fn evaluate(layer: ExprF<i64, i64>) -> Result<i64, &'static str> {
    match layer {
        ExprF::Number(n) => Some(n),
        ExprF::Binary(_, Op::Divide, 0) => return Err("division by zero"),
        ExprF::Binary(a, Op::Add, b) => a.checked_add(b),
        ExprF::Binary(a, Op::Subtract, b) => a.checked_sub(b),
        ExprF::Binary(a, Op::Multiply, b) => a.checked_mul(b),
        ExprF::Binary(a, Op::Divide, b) => a.checked_div(b),
    }
    .ok_or("the result does not fit in 64 bits")
}

#[test]
fn calculates() {
    let expected = "parsed:     ((2 * (3 + 4)) - (5 * 0))\nsimplified: (2 * (3 + 4))\nvalue:      14\n";
    assert_eq!(run(&[]), Ok(expected.into()));
    assert!(run(&["10 - 2 - -3"]).unwrap().ends_with(" 11\n"));
    assert_eq!(run(&["1 / (2 - 2)"]), Err(Failure::No("division by zero".into())));
    assert_eq!(run(&["1 + (2"]), Err(Failure::BadInput("expected a number, found `(2`".into())));
}
