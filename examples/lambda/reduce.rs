//! Reduction in normal order.

use polytypic::with_stack;

use super::term::{Deep, Fuel, Spent, Term};

/// How many steps a term may take. It may grow, and its steps with it, so the nodes that they go through are limited too.
#[derive(Clone, Copy)]
pub struct Limits {
    pub steps: u64,
    pub nodes: u64,
}

/// Which limit was reached.
#[derive(Debug, PartialEq)]
pub enum Limit {
    Steps,
    Nodes,
}

/// The normal form of `term`. Each step is a call of `substitute`.
pub fn normalize(
    term: &Term,
    limits: Limits,
    substitute: impl Fn(&Term, &Term, &mut Fuel) -> Result<Term, Spent>,
) -> Result<Deep, Limit> {
    Reducer { steps: Fuel(limits.steps), nodes: Fuel(limits.nodes), substitute }.normal(term)
}

struct Reducer<S> {
    steps: Fuel,
    nodes: Fuel,
    substitute: S,
}

impl<S: Fn(&Term, &Term, &mut Fuel) -> Result<Term, Spent>> Reducer<S> {
    fn normal(&mut self, term: &Term) -> Result<Deep, Limit> {
        with_stack(|| {
            // The term is `head` applied to the `arguments`, of which the first is the last here.
            let (mut head, mut arguments) = (Deep(term.clone()), Vec::new());
            let head = loop {
                self.nodes.burn().map_err(|Spent| Limit::Nodes)?;
                head = match &head.0 {
                    Term::Apply(function, argument) => {
                        arguments.push(Deep(Term::clone(argument)));
                        Deep(Term::clone(function))
                    }
                    Term::Lambda(body) => {
                        let Some(argument) = arguments.pop() else { break self.normal(body)?.lambda() };
                        self.steps.burn().map_err(|Spent| Limit::Steps)?;
                        Deep((self.substitute)(body, &argument.0, &mut self.nodes).map_err(|Spent| Limit::Nodes)?)
                    }
                    Term::Bound(_) | Term::Free(_) => break head,
                };
            };
            arguments.iter().try_rfold(head, |function, argument| Ok(function.apply(self.normal(&argument.0)?)))
        })
    }
}
