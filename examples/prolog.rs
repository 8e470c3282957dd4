//! Pure Prolog: resolution with backtracking.
//!
//! `cargo run --example prolog` solves the zebra puzzle, and `cargo run --example prolog -- FILE 'goal, goal'`
//! prints every answer to a query. There are no operators or list brackets.

mod common;

use std::rc::Rc;

use common::{
    Failure,
    source::{Source, expect, symbol, word},
    term::{Term, term},
};
use polytypic::{Snapshot, Subst, Unifier, variables_in, with_stack};
use winnow::{
    ModalResult, Parser,
    combinator::{opt, peek, preceded, repeat, separated},
};

/// The head, then the body.
type Clause = Vec<Term>;

/// The goals still to be proved, as a list that choice points share.
struct Goals(Term, Option<Rc<Goals>>);

impl Drop for Goals {
    fn drop(&mut self) {
        with_stack(|| self.1 = None);
    }
}

/// Where to go on after a failure.
struct Choice {
    before: Snapshot,
    goals: Option<Rc<Goals>>,
    next_clause: usize,
}

fn main() -> std::process::ExitCode {
    common::main(run)
}

fn run(arguments: &[&str]) -> Result<String, Failure> {
    let (source, query) = match arguments {
        [] => {
            (Source::new("zebra.pl", include_str!("data/zebra.pl")).without_comments("%"), "zebra(Owner, WaterDrinker)")
        }
        [file, query] => (Source::read(file.as_ref(), "%")?, *query),
        _ => return Err(Failure::BadInput("usage: prolog [FILE QUERY]".into())),
    };
    let program: Vec<Clause> = source.parse(&source.text, repeat(0.., clause))?;
    let query = Source::new("query", query);
    let (query, _) = query.parse(&query.text, (goals, opt(symbol("."))))?;

    let asked: Vec<&String> = variables_in::<Term>(&query).into_iter().filter(|name| !name.starts_with('_')).collect();
    let mut answers = String::new();
    solve(&program, &query, |unifier| {
        let bindings: Vec<_> =
            asked.iter().map(|&name| format!("{name} = {}", unifier.resolve(&Term::Var(name.clone())))).collect();
        answers += &if asked.is_empty() { "yes\n".into() } else { bindings.join(", ") + "\n" };
    });
    if answers.is_empty() { Err(Failure::No("no".into())) } else { Ok(answers) }
}

/// Searches depth first, and calls `answer` in each state that proves the query.
fn solve(program: &[Clause], query: &[Term], mut answer: impl FnMut(&Unifier<Term>)) {
    let push = |goals: Vec<Term>, rest| goals.into_iter().rfold(rest, |rest, goal| Some(Rc::new(Goals(goal, rest))));
    let names: Vec<_> = program.iter().map(variables_in::<Term>).collect();
    let mut unifier = Unifier::new();
    let mut choices = vec![Choice { before: unifier.snapshot(), goals: push(query.to_vec(), None), next_clause: 0 }];
    while let Some(Choice { before, goals, next_clause }) = choices.pop() {
        unifier.rollback_to(before);
        let Some(Goals(goal, rest)) = goals.as_deref() else {
            answer(&unifier);
            continue;
        };
        let may_match =
            |index: &usize| matches!(goal, Term::Var(_)) || polytypic::TopEq::top_eq(&program[*index][0], goal);
        let Some(index) = (next_clause..program.len()).find(may_match) else { continue };
        choices.push(Choice { before: unifier.snapshot(), goals: goals.clone(), next_clause: index + 1 });

        let renaming: Subst<Term> = names[index].iter().map(|&name| (name.clone(), unifier.fresh())).collect();
        if unifier.unifies(&renaming.apply(&program[index][0]), goal) {
            let body = program[index][1..].iter().map(|goal| renaming.apply(goal)).collect();
            choices.push(Choice { before: unifier.snapshot(), goals: push(body, rest.clone()), next_clause: 0 });
        }
    }
}

fn goals(input: &mut &str) -> ModalResult<Vec<Term>> {
    separated(1.., term, symbol(",")).parse_next(input)
}

fn clause(input: &mut &str) -> ModalResult<Clause> {
    let (head, body, _) = (preceded(peek(word), term), opt(preceded(symbol(":-"), goals)), expect(symbol("."), "`.`"))
        .parse_next(input)?;
    Ok([head].into_iter().chain(body.unwrap_or_default()).collect())
}

#[test]
fn solves_the_zebra_puzzle() {
    assert_eq!(run(&[]), Ok("Owner = japanese, WaterDrinker = norwegian\n".into()));
}

#[test]
fn finds_every_answer() {
    let ask = |query| run(&[concat!(env!("CARGO_MANIFEST_DIR"), "/examples/data/zebra.pl"), query]);
    assert_eq!(ask("member(X, cons(a, cons(b, nil)))."), Ok("X = a\nX = b\n".into()));
    assert_eq!(ask("member(a, cons(a, nil))"), Ok("yes\n".into()));
    assert_eq!(ask("same(X, f(X))"), Err(Failure::No("no".into())));
}
