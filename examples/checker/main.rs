//! A type checker whose special cases are one small theory.
//!
//! `cargo run --example checker -- 'let get r = r.x in pair (get {x = 1}) (get {x = 2.5, y = true})'`
//!
//! It prints the type, or every independent error. The language is that of the `infer` example, and:
//!
//! | `{x = 1, y = true}`, `r.x`     | Records. The type `{x: Int | r}` has an `x`, and may have more.
//! | `2.5`                          | A `Float`. An integer may become one too, and is otherwise an `Int`.
//! | `type Two a = Pair a a in e`   | An alias, which is not recursive.
//! | `(e : T)`, `let f : T = d in e` | Annotations. A name in lower case stands for every type, unless an
//! |                                | annotation around this one has it too.

#[path = "../common/mod.rs"]
mod common;

mod annotation;
mod infer;
mod syntax;
mod theory;
mod types;

use common::{Failure, source::Source};

fn main() -> std::process::ExitCode {
    common::main(run)
}

fn run(arguments: &[&str]) -> Result<String, Failure> {
    let [text] = arguments else {
        return Err(Failure::BadInput("usage: checker EXPRESSION, as in: checker '\\r. add r.x r.y'".into()));
    };
    let source = Source::new("input", text);
    let expr = syntax::parse(&source)?;
    let checked = infer::check(&expr);
    polytypic::drop_deep(expr);
    checked.map(|ty| ty + "\n").map_err(|mut errors| {
        errors.sort_by_key(|(place, _)| source.offset(place));
        let messages: Vec<_> =
            errors.iter().map(|(place, message)| source.point(source.offset(place), message)).collect();
        Failure::No(messages.join("\n"))
    })
}

#[cfg(test)]
mod tests;
