//! Prints the normal form of each lambda term in a file, one on a line.
//!
//! `cargo run --release --example lambda -- examples/data/church.lam [STEPS]`
//!
//! A term is a name, `\x. t`, `t u`, or `let a = t; b = u in v`, which binds in sequence and without recursion. It ends
//! with the first line on which it is complete. `--` starts a comment.
//!
//! Each term may take 2,000,000 steps, or `STEPS`. They may go through 40,000,000 nodes, or 20 for each step if that is more.

#[path = "../common/mod.rs"]
mod common;
mod reduce;
mod syntax;
mod term;

use std::io::Write;

use common::{Failure, source::Source};
use reduce::{Limit, Limits, normalize};

const STEPS: u64 = 2_000_000;
const NODES_A_STEP: u64 = 20;

fn main() -> std::process::ExitCode {
    common::main(run)
}

fn run(arguments: &[&str]) -> Result<String, Failure> {
    let usage = || Failure::BadInput("usage: lambda FILE.lam [STEPS]".into());
    let (file, steps) = match arguments {
        [file] => (file, STEPS),
        [file, steps] => (file, steps.parse().map_err(|_| usage())?),
        _ => return Err(usage()),
    };
    let (limits, mut output) = (Limits { steps, nodes: steps.max(STEPS).saturating_mul(NODES_A_STEP) }, String::new());
    let outcome = evaluate(&Source::read(file.as_ref(), "--")?, limits, &mut output);
    // The normal forms that came before a failure are still of use.
    outcome.inspect_err(|_| _ = std::io::stdout().write_all(output.as_bytes())).map(|()| output)
}

fn evaluate(source: &Source, limits: Limits, output: &mut String) -> Result<(), Failure> {
    let program = syntax::parse(source)?;
    let print = program.printer();
    for (start, given) in &program.terms {
        let normal = normalize(&given.0, limits, term::substitute).map_err(|limit| {
            let limit = match limit {
                Limit::Steps => format!("{} steps", limits.steps),
                Limit::Nodes => format!("{} steps and {} nodes visited", limits.steps, limits.nodes),
            };
            let message = format!("no normal form within the limit of {limit}; give more steps after the file");
            Failure::No(source.point(source.offset(start), message))
        })?;
        *output += &(print(&normal.0) + "\n");
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    /// What is printed, and then the first line of any complaint.
    fn lambda(text: &str) -> String {
        let mut output = String::new();
        match evaluate(
            &Source::new("f.lam", text).without_comments("--"),
            Limits { steps: 10_000, nodes: 500_000 },
            &mut output,
        ) {
            Ok(()) => output,
            Err(Failure::No(message) | Failure::BadInput(message)) => output + message.lines().next().unwrap(),
        }
    }

    #[test]
    fn prints_normal_forms_however_the_file_was_saved() {
        let church = include_str!("../data/church.lam");
        let expected = "\\x0.x0\n\\x0.\\x1.x0\n\\x0.\\x1.x0 (x0 (x0 (x0 (x0 (x0 x1)))))\n";
        assert_eq!(lambda(church), expected);
        assert_eq!(lambda(&format!("\u{feff}\r\n{}", church.replace('\n', " \r\n\r\n"))), expected);
    }

    #[test]
    fn nothing_is_captured() {
        assert_eq!(lambda(r"\y. (\x. \y. x y) y"), "\\x0.\\x1.x0 x1\n");
        assert_eq!(lambda(r"(\x. \y. x y) (x0 y)"), "\\xx0.x0 y xx0\n");
        assert_eq!(lambda("let a = a; a = a a in a"), "a a\n");
    }

    #[test]
    fn a_term_ends_with_the_first_line_on_which_it_is_complete() {
        assert_eq!(lambda("a\nb (c\nd)\n\\x.\nx\ne\nlet f = g\nh\nin\nf\ni"), "a\nb (c d)\n\\x0.x0\ne\ng h\ni\n");
    }

    #[test]
    fn says_where_a_file_is_wrong() {
        assert_eq!(lambda("a\n\\x. (x"), "f.lam:2:7: expected `)`");
        assert_eq!(lambda("a\n\n\\. x"), "f.lam:3:2: expected a parameter");
        assert_eq!(lambda("a b)"), "f.lam:1:4: expected an argument, or the end of the line");
        assert_eq!(lambda("let a = b\nc"), "f.lam:2:2: expected `;` or `in`");
        assert_eq!(lambda("let a = in a"), "f.lam:1:9: expected a term");
    }

    #[test]
    fn a_term_with_no_normal_form_ends() {
        let limit = "f.lam:2:1: no normal form within the limit of 10000 steps";
        assert!(lambda("a\n(\\x. x x x) (\\x. x x x)").starts_with(&format!("a\n{limit};")));
        assert!(
            lambda("\n(\\f. f f a) (\\f. \\x. \\y. f f (x y))")
                .starts_with(&format!("{limit} and 500000 nodes visited;"))
        );
    }

    #[test]
    fn depth_is_no_limit() {
        let (opening, closing) = ("f (".repeat(20_000), ")".repeat(20_000));
        assert_eq!(lambda(&format!("(\\x. {opening}f x{closing}) a")), format!("{opening}f a{closing}\n"));
        assert!(lambda(&format!("({opening}a{closing}")).ends_with("expected `)`"));
    }
}
