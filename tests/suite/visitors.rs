//! Visitors, against hand-written recursion.

use std::{ops::ControlFlow, rc::Rc};

use polytypic::{Cases, CasesMut, Visitor, VisitorMut, Walk};

use crate::support::{Expr, check, exprs};

/// Lists what it meets: sums from right to left, and nothing inside a call of `f`. It fails at a literal over its limit.
struct Trace<'a> {
    limit: i8,
    met: Vec<Result<&'a str, i8>>,
}

impl<'a> Visitor<'a> for Trace<'a> {
    type Output = Result<(), i8>;

    fn cases(cases: impl Cases<'a, Self>) -> impl Cases<'a, Self> {
        let cases = cases.on(Self::expr).on(|trace, name: &String| {
            trace.met.push(Ok(name));
            Ok(())
        });
        cases.on(Self::literal).on(|_, _: &i8| panic!("the first case is the one"))
    }
}

impl<'a> Trace<'a> {
    fn expr(&mut self, e: &'a Expr<i8>) -> Result<(), i8> {
        match e {
            Expr::Add(a, b) => self.visit(b).and_then(|()| self.visit(&**a)),
            Expr::Call { name, .. } if name == "f" => Ok(()),
            _ => self.descend(e),
        }
    }

    fn literal(&mut self, &n: &i8) -> Result<(), i8> {
        self.met.push(Err(n));
        if n > self.limit { Err(n) } else { Ok(()) }
    }

    fn naive(&mut self, e: &'a Expr<i8>) -> Result<(), i8> {
        match e {
            Expr::Lit(n) => self.literal(n),
            Expr::Add(a, b) => self.naive(b).and_then(|()| self.naive(a)),
            Expr::Call { name, tag, args } if name != "f" => {
                self.met.push(Ok(name));
                tag.iter().try_for_each(|n| self.literal(n))?;
                args.iter().try_for_each(|(_, arg)| self.naive(arg))
            }
            _ => Ok(()),
        }
    }
}

#[test]
fn cases_choose_the_order_and_may_fail() {
    check((exprs(), 0..3i8), |(e, limit)| {
        let [mut ours, mut naive] = [limit; 2].map(|limit| Trace { limit, met: Vec::new() });
        assert_eq!((ours.visit(&e), ours.met), (naive.naive(&e), naive.met));
    });
}

/// Adds to each number how many calls it is in.
struct Deepen(i8);

impl VisitorMut for Deepen {
    type Output = ();

    fn cases(cases: impl CasesMut<Self>) -> impl CasesMut<Self> {
        cases.on(|depth, n: &mut i8| *n += depth.0).on(|depth, args: &mut Vec<(u8, Expr<i8>)>| {
            depth.0 += 1;
            depth.descend_mut(args);
            depth.0 -= 1;
        })
    }
}

#[test]
fn a_mutable_visitor_carries_its_state() {
    fn naive(e: &mut Expr<i8>, depth: i8) {
        match e {
            Expr::Nil => {}
            Expr::Lit(n) => *n += depth,
            Expr::Add(a, b) => [a, b].into_iter().for_each(|e| naive(e, depth)),
            Expr::Call { tag, args, .. } => {
                tag.iter_mut().for_each(|n| *n += depth);
                args.iter_mut().for_each(|(_, arg)| naive(arg, depth + 1));
            }
        }
    }
    check(exprs(), |mut e| {
        let mut ours = e.clone();
        Deepen(1).visit_mut(&mut ours);
        naive(&mut e, 1);
        assert_eq!(ours, e);
    });
}

#[test]
fn a_mutable_visitor_copies_only_what_a_case_may_change() {
    #[derive(Walk, Clone)]
    struct Pair(Rc<i8>, Rc<String>);
    let old = Pair(Rc::new(1), Rc::new("kept".into()));
    let mut new = old.clone();
    Deepen(1).visit_mut(&mut new);
    assert_eq!((*old.0, *new.0, Rc::ptr_eq(&old.1, &new.1)), (1, 2, true));
}

#[test]
fn a_visitor_can_stop_with_what_it_found() {
    struct FirstNegative;
    impl<'a> Visitor<'a> for FirstNegative {
        type Output = ControlFlow<&'a i8>;

        fn cases(cases: impl Cases<'a, Self>) -> impl Cases<'a, Self> {
            cases.on(|_, n: &i8| if *n < 0 { ControlFlow::Break(n) } else { ControlFlow::Continue(()) })
        }
    }
    assert_eq!(FirstNegative.visit(&vec![Expr::Lit(1i8), Expr::Lit(-2), Expr::Lit(-3)]), ControlFlow::Break(&-2));
    assert_eq!(FirstNegative.visit(&Expr::Lit(1i8)), ControlFlow::Continue(()));
}
