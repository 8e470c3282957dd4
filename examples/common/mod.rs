//! What the examples share: their syntax, and how they read input and report.
#![allow(dead_code, reason = "each example uses only a part")]

pub mod lambda;
pub mod source;
pub mod term;

use std::{
    fmt::Display,
    io::{BufWriter, Write},
    process::ExitCode,
};

/// Why an example did not succeed.
#[derive(Debug, PartialEq)]
pub enum Failure {
    /// The input makes sense, and the answer is no. The exit code is 1.
    No(String),
    /// The input does not make sense. The exit code is 2.
    BadInput(String),
}

/// Runs an example on its command-line arguments, and prints what comes of it.
pub fn main<Output: Display>(run: fn(&[&str]) -> Result<Output, Failure>) -> ExitCode {
    let arguments: Vec<String> =
        std::env::args_os().skip(1).map(|argument| argument.to_string_lossy().into_owned()).collect();
    let mut stdout = BufWriter::new(std::io::stdout().lock());
    let (code, message) = match run(&arguments.iter().map(String::as_str).collect::<Vec<_>>()) {
        Ok(output) => match write!(stdout, "{output}").and_then(|()| stdout.flush()) {
            Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => (2, error.to_string()),
            _ => return ExitCode::SUCCESS,
        },
        Err(Failure::No(message)) => (1, message),
        Err(Failure::BadInput(message)) => (2, message),
    };
    eprintln!("{message}");
    ExitCode::from(code)
}

/// A name for a variable by its place among those `seen`.
pub fn variable_name(seen: &mut Vec<u32>, var: u32) -> String {
    nth_name(seen.iter().position(|&known| known == var).unwrap_or_else(|| (seen.len(), seen.push(var)).0))
}

/// `a` to `z`, then `a1` and so on.
pub fn nth_name(index: usize) -> String {
    let letter = char::from(b'a' + (index % 26) as u8);
    if index < 26 { letter.into() } else { format!("{letter}{}", index / 26) }
}
