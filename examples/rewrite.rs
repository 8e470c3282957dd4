//! Evaluates a rewrite system in the format of the Rewrite Engines Competition, innermost first.
//!
//! `cargo run --release --example rewrite -- examples/data/gcd.rec`
//!
//! Names and their numbers of arguments are checked against the declarations; sorts are not.

mod common;

use std::{
    collections::{HashMap, HashSet},
    fmt::{self, Display},
    path::{Path, PathBuf},
};

use common::{
    Failure,
    source::{Source, expect, keyword, symbol, word},
    term::{Term, term_with},
};
use polytypic::{Rule, RuleError, Rules};
use winnow::{
    ModalResult, Parser,
    combinator::{alt, opt, preceded, repeat, separated, terminated},
};

const SECTIONS: [&str; 7] = ["SORTS", "CONS", "OPNS", "VARS", "RULES", "EVAL", "END-SPEC"];

#[derive(Default)]
struct System {
    files: HashSet<PathBuf>,
    arities: HashMap<String, HashSet<usize>>,
    variables: HashSet<String>,
    rules: Rules<Term>,
    terms: Vec<Term>,
}

fn main() -> std::process::ExitCode {
    common::main(run)
}

/// Written out, these can be far larger than they are in memory.
struct NormalForms(Vec<Term>);

impl Display for NormalForms {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().try_for_each(|term| writeln!(f, "{term:#}"))
    }
}

fn run(arguments: &[&str]) -> Result<NormalForms, Failure> {
    let [file] = arguments else { return Err(Failure::BadInput("usage: rewrite FILE.rec".into())) };
    let mut system = System::default();
    system.load(file.as_ref())?;
    let normal_forms = system.terms.iter().map(|term| system.rules.normalize(term));
    normal_forms.collect::<Result<_, _>>().map(NormalForms).map_err(|limit| Failure::No(limit.to_string()))
}

impl System {
    fn load(&mut self, path: &Path) -> Result<(), Failure> {
        if !self.files.insert(path.to_owned()) {
            return Ok(());
        }
        let source = Source::read(path, "#")?;
        let mistake = |at: &str, message: String| Failure::BadInput(source.point(source.offset(at), message));
        let mut lines = source.text.lines().map(str::trim).filter(|line| !line.is_empty());

        let header =
            (expect(symbol("REC-SPEC"), "`REC-SPEC`"), expect(word, "a name"), opt(preceded(symbol(":"), words)));
        for name in source.parse(lines.next().unwrap_or(&source.text), header)?.2.unwrap_or_default() {
            let included = path.with_file_name(format!("{}.rec", name.to_lowercase()));
            if !included.is_file() {
                return Err(mistake(name, format!("cannot include `{name}`: there is no file {}", included.display())));
            }
            self.load(&included)?;
        }

        let mut section = "";
        for line in lines {
            match section {
                _ if SECTIONS.contains(&line) && section != "END-SPEC" => section = line,
                "SORTS" => _ = source.parse(line, words)?,
                "CONS" | "OPNS" => {
                    let profile = (
                        expect(symbol(":"), "`:`"),
                        words,
                        expect(symbol("->"), "a sort or `->`"),
                        expect(word, "a sort"),
                    );
                    let (name, (_, sorts, ..)) = source.parse(line, (expect(word, "a name"), profile))?;
                    self.arities.entry(name.into()).or_default().insert(sorts.len());
                }
                "VARS" => {
                    let names = source.parse(
                        line,
                        terminated(words, (expect(symbol(":"), "a name or `:`"), expect(word, "a sort"))),
                    )?;
                    self.variables.extend(names.into_iter().map(String::from));
                }
                "RULES" | "EVAL" => self.statement(&source, line, section == "RULES")?,
                "" => return Err(mistake(line, "expected a section, such as `SORTS`".into())),
                _ => return Err(mistake(line, "expected nothing after `END-SPEC`".into())),
            }
        }
        if section == "END-SPEC" {
            Ok(())
        } else {
            Err(mistake(&source.text[source.text.trim_end().len()..], "expected `END-SPEC`".into()))
        }
    }

    /// A rule, or a term to evaluate.
    fn statement<'s>(&mut self, source: &'s Source, line: &'s str, is_rule: bool) -> Result<(), Failure> {
        let mistake = |at: &str, message: String| Failure::BadInput(source.point(source.offset(at), message));
        let names = std::cell::RefCell::new(Vec::new());
        let variable = |name: &str| self.variables.get(name).filter(|_| is_rule).cloned();
        let term = || {
            expect(
                |input: &mut &'s str| {
                    term_with(input, &variable, &mut |name, arity| names.borrow_mut().push((name, arity)))
                },
                "a term",
            )
        };
        let condition = (term(), expect(alt((symbol("="), symbol("<>"))), "`=` or `<>`"), term());
        let conditions = opt(preceded(keyword("if"), separated(1.., condition, symbol("and-if"))));
        let rest = winnow::combinator::cond(is_rule, (preceded(expect(symbol("->"), "`->`"), term()), conditions));
        let (left, rest): (Term, Option<(Term, Option<Vec<_>>)>) = source.parse(line, (term(), rest))?;

        for (name, arity) in names.take() {
            match self.arities.get(name) {
                None => return Err(mistake(name, format!("`{name}` is not declared"))),
                Some(declared) if declared.contains(&arity) => {}
                Some(_) => {
                    return Err(mistake(name, format!("`{name}` is not declared with this many arguments ({arity})")));
                }
            }
        }
        let Some((right, conditions)) = rest else {
            self.terms.push(left);
            return Ok(());
        };
        let rule = conditions.into_iter().flatten().fold(Rule::new(left, right), |rule, (a, relation, b)| {
            if relation == "=" { rule.when_equal(a, b) } else { rule.when_different(a, b) }
        });
        self.rules.add(rule).map_err(|error| match error {
            RuleError::Unbound { var, .. } => mistake(line, format!("`{var}` does not occur on the left of this rule")),
            other => mistake(line, other.to_string()),
        })
    }
}

fn words<'s>(input: &mut &'s str) -> ModalResult<Vec<&'s str>> {
    repeat(0.., word).parse_next(input)
}

#[cfg(test)]
mod tests {
    use super::*;

    const GCD: &str = include_str!("data/gcd.rec");

    /// Runs a variant of the sample, beside the file that it includes.
    fn run_text(test: &str, text: &str) -> Result<String, String> {
        let folder = std::env::temp_dir().join(format!("polytypic-{test}-{}", std::process::id()));
        std::fs::create_dir_all(&folder).unwrap();
        std::fs::write(folder.join("peano.rec"), include_str!("data/peano.rec")).unwrap();
        std::fs::write(folder.join("gcd.rec"), text).unwrap();
        let result = run(&[folder.join("gcd.rec").to_str().unwrap()]);
        std::fs::remove_dir_all(&folder).unwrap();
        result.map(|forms| forms.to_string()).map_err(|(Failure::BadInput(text) | Failure::No(text))| {
            text.lines().next().unwrap().split_once("gcd.rec:").unwrap().1.to_owned()
        })
    }

    #[test]
    fn prints_normal_forms_however_the_file_was_saved() {
        for text in [GCD.to_owned(), format!("\u{feff}\r\n{}", GCD.replace('\n', "\r\n\r\n"))] {
            assert_eq!(run_text("saved", &text), Ok("s(s(z))\nno\n".into()));
        }
    }

    #[test]
    fn says_where_a_file_is_wrong() {
        let broken = |from, to| run_text("wrong", &GCD.replace(from, to)).unwrap_err();
        assert_eq!(broken("-> M\n", "-> N\n"), "9:3: `N` does not occur on the left of this rule");
        assert_eq!(broken("below(z, z)", "above(z, z)"), "14:3: `above` is not declared");
        assert_eq!(broken("below(z, z)", "below(z)"), "14:3: `below` is not declared with this many arguments (1)");
        assert_eq!(broken("= yes", "yes"), "10:41: expected `=` or `<>`");
        assert_eq!(broken("END-SPEC", ""), "14:14: expected `END-SPEC`");
        assert!(broken(": Peano", ": Church").starts_with("1:16: cannot include `Church`"));
    }
}
