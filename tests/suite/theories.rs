//! What a theory's hooks can count on.

use std::{
    cell::Cell,
    collections::BTreeSet,
    panic::{AssertUnwindSafe, catch_unwind, resume_unwind},
    rc::Rc,
};

use polytypic::{prelude::*, solve::*};

#[derive(Regular, Clone, Debug, PartialEq)]
enum Type {
    #[regular(var)]
    Var(u32),
    Int,
    Bool,
    Error,
    Panic,
    List(Rc<Type>),
    Fun(Rc<Type>, Rc<Type>),
    /// Its label comes last, so that it is compared after the children.
    Tuple(Rc<[Type]>, char),
    Either(Rc<Type>, Rc<Type>),
    /// The item of a list, which is not known until the list is.
    Item(Rc<Type>),
    /// These expand for ever: to a larger term, to two of itself, and by way of the agenda.
    Grow(Rc<Type>),
    Split,
    Later(Rc<Type>),
}
use Type::*;

fn list(item: &Type) -> Type {
    List(item.clone().into())
}

fn fun(from: &Type, to: &Type) -> Type {
    Fun(from.clone().into(), to.clone().into())
}

fn tuple<const N: usize>(items: [&Type; N]) -> Type {
    Tuple(items.map(Type::clone).into(), 't')
}

/// The data is a set of marks, which pass to a list's item. `Bool` cannot have any, and `!` does not go with others.
/// The mode is whether an odd number of arrows are to the left.
#[derive(Default, Clone)]
struct Everything {
    calls: Cell<usize>,
}

type Marks = BTreeSet<char>;

impl Theory<Type> for Everything {
    type Data = Marks;
    type Mode = bool;
    type Error = &'static str;

    fn relate<'a>(&self, cx: &mut Relation<'a, Type, Self>, left: &'a Type, right: &'a Type, flipped: bool) -> Related {
        self.calls.set(self.calls.get() + 1);
        match (left, right) {
            (Error, _) | (_, Error) => Ok(()),
            (Panic, _) => resume_unwind(Box::new(())),
            (Bool, Int) if !flipped => Ok(()),
            (Fun(a, b), Fun(c, d)) => cx.relate(a, c, !flipped).and_then(|()| cx.relate(b, d, flipped)),
            (Either(a, _), _) if cx.attempt(|cx| cx.relate(a, right, flipped)) => Ok(()),
            (Either(_, b), _) => cx.relate(b, right, flipped),
            (Item(of), _) => match cx.shallow(of) {
                List(item) => cx.relate(item, right, flipped),
                Var(_) => cx.defer(left, right, flipped),
                _ => cx.fail("not a list"),
            },
            (Grow(inner), _) => {
                cx.structurally(cx.keep(list(&Grow(list(inner).into()))), cx.keep(list(right)), flipped)
            }
            (Split, _) => cx.relate(cx.keep(Either(Split.into(), Split.into())), right, flipped),
            (Later(_), _) => {
                let var = cx.fresh();
                cx.defer(cx.keep(Later(var.clone().into())), right, flipped)?;
                cx.relate(cx.keep(var), &Int, flipped)
            }
            _ => cx.structurally(left, right, flipped),
        }
    }

    fn check<'a>(&self, cx: &mut Relation<'a, Type, Self>, marks: Marks, term: &'a Type) -> Related {
        match term {
            Bool => cx.fail("marked"),
            Panic => resume_unwind(Box::new(())),
            List(item) => {
                let marked = cx.fresh_with(marks);
                cx.relate(cx.keep(marked), item, false)
            }
            _ => Ok(()),
        }
    }

    fn merge(&self, cx: &mut Relation<Type, Self>, left: Marks, right: Marks) -> Result<Marks, Clash> {
        if (&left ^ &right).contains(&'!') { cx.fail("apart") } else { Ok(&left | &right) }
    }
}

fn solver<const N: usize>() -> (Solver<Type, Everything>, [Type; N]) {
    let mut solver = Solver::default();
    let variables = [(); N].map(|()| solver.fresh());
    (solver, variables)
}

#[test]
fn data_is_merged_checked_copied_and_undone() {
    let (mut solver, [plain]) = solver();
    let level = solver.enter_level();
    let [a, b, apart] = ['a', 'b', '!'].map(|mark| solver.fresh_with([mark].into()));
    solver.leave_level(level);
    let scheme = solver.generalize(level, &b);
    let instance = solver.instantiate(&scheme);
    assert!(instance != b && solver.data(&instance) == Some(&['b'].into()));

    let before = solver.snapshot();
    solver.unify(&tuple([&a, &b]), &tuple([&b, &list(&list(&plain))])).unwrap();
    assert_eq!((solver.data(&plain), solver.data(&a)), (Some(&['a', 'b'].into()), None));
    assert_eq!(solver.unify(&apart, &plain).unwrap_err().to_string(), "cannot unify Var(3) with Var(0): apart");
    assert_eq!(solver.unify(&Bool, &plain).unwrap_err().to_string(), "cannot unify Bool with Var(0): marked");
    solver.rollback_to(before);
    assert_eq!((solver.data(&plain), solver.data(&a)), (None, Some(&['a'].into())));
}

#[test]
fn bound_terms_that_are_related_stay_as_they_were() {
    let (mut solver, [a, b]) = solver();
    solver.unify(&tuple([&a, &b, &a]), &tuple([&list(&Error), &list(&Int), &b])).unwrap();
    assert_eq!([&a, &b].map(|var| solver.resolve(var)), [list(&Error), list(&Int)]);
    assert!(solver.unify(&a, &list(&list(&Int))).is_ok() && solver.unify(&b, &list(&list(&Int))).is_err());
}

#[test]
fn a_call_that_fails_or_panics_changes_nothing() {
    let (mut solver, [a, b, c, d]) = solver();
    let marked = solver.fresh_with(['m'].into());
    solver.unify(&Item(a.clone().into()), &b).unwrap();
    solver.unify(&Item(c.clone().into()), &Int).unwrap();
    let state = |solver: &Solver<Type, Everything>| {
        (format!("{solver:?}"), solver.data(&d).cloned(), solver.clone().take_deferred())
    };
    let before = state(&solver);
    for (last, other) in [(Int, list(&Int)), (Panic, Int), (d.clone(), Panic), (Split, Int)] {
        let left = tuple([&c, &d, &Item(a.clone().into()), &last]);
        let right = tuple([&list(&Int), &marked, &Bool, &other]);
        assert!(!catch_unwind(AssertUnwindSafe(|| solver.unify(&left, &right).is_ok())).unwrap_or(false));
        assert_eq!(state(&solver), before);
    }
    assert!(solver.unify(&c, &list(&list(&Int))).is_err());
}

#[test]
fn an_attempt_that_fails_is_undone() {
    let (mut solver, [a, b, c]) = solver();
    let either = |a: Type, b: Type| Either(a.into(), b.into());
    solver.unify(&Item(b.clone().into()), &Int).unwrap();
    // The first choice fails only when the pair that it wakes is retried.
    let left = either(tuple([&a, &b]), tuple([&c, &Error]));
    solver.gather(&left, &tuple([&Int, &Bool]), false).unwrap();
    assert_eq!([&a, &b, &c].map(|var| solver.resolve(var)), [a, b, Int]);
    assert_eq!(solver.take_deferred().len(), 1);
}

#[test]
fn what_a_failed_attempt_related_is_related_again() {
    let (mut solver, [a]) = solver();
    let (padding, ours, theirs) = ((0..300).fold(Int, |ty, _| list(&ty)), list(&list(&a)), list(&list(&Int)));
    let left = Either(tuple([&padding, &ours, &Int]).into(), tuple([&padding, &ours, &Error]).into());
    solver.unify(&left, &tuple([&padding, &theirs, &Bool])).unwrap();
    assert_eq!(solver.resolve(&a), Int);
}

#[test]
fn a_deferred_pair_is_retried_taken_and_undone() {
    let (mut solver, [a, b, c]) = solver();
    let item = |of: &Type| Item(of.clone().into());
    // After this much, pairs are remembered.
    let padding = (0..300).fold(Int, |ty, _| list(&ty));
    let left = tuple([&padding, &item(&a), &item(&b), &a]);
    let error = solver.unify(&left, &tuple([&padding, &list(&Int), &Int, &Int])).unwrap_err();
    assert!(matches!(error.cause, Cause::Theory("not a list")) && error.retried && error.path.is_empty());

    solver.unify(&left, &tuple([&padding, &list(&b), &Int, &c])).unwrap();
    let before = solver.snapshot();
    solver.unify(&c, &list(&list(&list(&a)))).unwrap_err();
    let inner = solver.fresh();
    solver.unify(&c, &list(&list(&list(&inner)))).unwrap();
    assert_eq!((solver.resolve(&inner), solver.take_deferred()), (Int, vec![]));
    solver.rollback_to(before);

    let before = solver.snapshot();
    let waiting = solver.take_deferred();
    assert!(waiting.len() == 2 && waiting.contains(&(item(&c), list(&b), false)) && solver.unify(&b, &Int).is_ok());
    solver.rollback_to(before);
    assert!(solver.unify(&b, &Int).is_err());
}

#[test]
fn a_pair_is_retried_when_its_variable_gets_data() {
    for flip in [false, true] {
        let (mut solver, [a]) = solver();
        solver.unify(&Item(a.clone().into()), &Int).unwrap();
        let marked = solver.fresh_with(['m'].into());
        if flip { solver.unify(&a, &marked) } else { solver.unify(&marked, &a) }.unwrap();
        assert_eq!((solver.theory().calls.get(), solver.take_deferred().len()), (2, 1));
    }
}

#[test]
fn a_variable_that_is_waited_for_is_not_generalised() {
    let (mut solver, []) = solver();
    let level = solver.enter_level();
    let (a, b) = (solver.fresh(), solver.fresh());
    solver.unify(&Item(a.clone().into()), &Int).unwrap();
    solver.leave_level(level);
    assert!(solver.generalize(level, &fun(&a, &b)).variables().eq(&[1]));
}

#[test]
fn paths_go_through_rules_and_shared_slices() {
    let (mut solver, [a]) = solver();
    let marked = solver.fresh_with(['m'].into());
    solver.unify(&a, &fun(&Bool, &tuple([&Error, &Int]))).unwrap();
    let (left, right) =
        (tuple([&Int, &a, &marked, &marked]), tuple([&Int, &fun(&Int, &tuple([&Int, &Bool])), &Bool, &Int]));
    let errors = solver.gather(&left, &right, false).unwrap_err();
    assert_eq!(errors.iter().map(|error| &error.path[..]).collect::<Vec<_>>(), [&[1, 0][..], &[1, 1, 1], &[2]]);
    assert_eq!(solver.unify(&left, &right).unwrap_err().path, [1, 0]);

    let other = Tuple([list(&Int)].into(), 'u');
    for errors in [
        solver.gather(&tuple([&Int]), &other, false).unwrap_err(),
        vec![solver.unify(&tuple([&Int]), &other).unwrap_err()],
    ] {
        assert!(matches!(&errors[..], [only] if only.right.as_term() == Some(&other)));
    }
}

#[test]
fn a_path_tells_shared_siblings_apart() {
    let twice = |ty: Type| Some(Rc::new(ty)).map(|ty| Fun(ty.clone(), ty)).unwrap();
    let (mut solver, []) = solver();
    // `Bool` goes with `Int` on one side of an arrow.
    assert_eq!(solver.relate(&twice(Bool), &twice(Int), false).unwrap_err().path, [0]);
    assert_eq!(solver.relate(&twice(Bool), &twice(Int), true).unwrap_err().path, [1]);

    #[derive(Regular, Debug)]
    enum Call {
        #[regular(var)]
        Var(u32),
        Name(char),
        Both(Rc<[Call]>, Rc<[Call]>),
    }
    let both = |name| Some(Rc::from([Call::Var(0), Call::Name(name)])).map(|list| Call::Both(Rc::clone(&list), list));
    let errors = Solver::new().gather(&both('a').unwrap(), &both('b').unwrap(), ()).unwrap_err();
    assert!(errors.iter().map(|error| &error.path).eq([&[1], &[3]]));
}

#[test]
fn a_shared_term_is_not_unfolded() {
    let (mut solver, [a, b, whole]) = solver();
    let doubled = |bottom: &Type| {
        (0..200)
            .fold(bottom.clone(), |half, level| if level % 2 == 0 { fun(&half, &half) } else { tuple([&half, &half]) })
    };
    solver.unify(&whole, &doubled(&a)).unwrap();
    solver.unify(&whole, &doubled(&b)).unwrap();
    assert!(solver.theory().calls.get() < 3000, "{:?}", solver.theory().calls);
    assert!(matches!(solver.unify(&a, &whole).unwrap_err().cause, Cause::Cycle));
    assert!(solver.gather(&doubled(&Int), &doubled(&list(&Int)), false).unwrap_err().len() < 300);
    assert!(solver.resolve(&whole).pequal(&doubled(&b)));
    solver.unify(&doubled(&Item(a.clone().into())), &doubled(&Int)).unwrap();
    assert!(solver.take_deferred().len() < 300);

    let level = solver.enter_level();
    let inner = doubled(&solver.fresh());
    solver.leave_level(level);
    let scheme = solver.generalize(level, &inner);
    assert!(polytypic::is_variant(&solver.instantiate(&scheme), &inner));
}

#[test]
fn a_shared_term_is_not_unfolded_by_attempts_or_retries() {
    let (mut solver, [a]) = solver();
    let choices =
        (0..100).fold(list(&Int), |half, _| Some(Rc::new(half)).map_or(Int, |half| Either(half.clone(), half)));
    assert!(solver.unify(&choices, &Int).is_err() && solver.theory().calls.take() < 3000);

    let long = (0..1000).fold(Int, |ty, _| list(&ty));
    (0..100).for_each(|_| solver.unify(&Item(a.clone().into()), &long).unwrap());
    solver.unify(&a, &list(&long)).unwrap();
    assert!(solver.theory().calls.get() < 3000, "{:?}", solver.theory().calls);
}

#[test]
fn going_down_is_not_an_expansion() {
    /// Each `Split` stands for the term that it holds, which is larger than what is left of the pair by then.
    struct Alias(Type);

    impl Theory<Type> for Alias {
        type Data = ();
        type Mode = ();
        type Error = &'static str;

        fn relate<'a>(&'a self, cx: &mut Relation<'a, Type, Self>, left: &'a Type, right: &'a Type, (): ()) -> Related {
            match (left, right) {
                (Split, Split) => cx.relate(&self.0, &self.0, ()),
                (Fun(_, a), Fun(_, b)) => cx.relate(b, a, ()),
                _ => cx.structurally(left, right, ()),
            }
        }
    }
    let below =
        |depth, bottom| (0..depth).fold(bottom, |ty, level| if level % 2 == 0 { fun(&Int, &ty) } else { tuple([&ty]) });
    let solve = |bottom| {
        Solver::with_theory(Alias(below(400, bottom)))
            .with_expansion_limit(4)
            .unify(&below(200, Split), &below(200, Split))
    };
    assert!(solve(Int).is_ok() && matches!(solve(Split).unwrap_err().cause, Cause::Endless));
}

#[test]
fn the_first_failure_is_reported_unless_a_hook_replaces_it() {
    struct Careless(bool);

    impl Theory<Type> for Careless {
        type Data = ();
        type Mode = ();
        type Error = &'static str;

        fn relate<'a>(&self, cx: &mut Relation<'a, Type, Self>, left: &'a Type, right: &'a Type, (): ()) -> Related {
            let (Fun(a, b), Fun(c, d)) = (left, right) else { return cx.structurally(left, right, ()) };
            let _ = (cx.relate(a, c, ()), cx.relate(b, d, ()));
            if self.0 { cx.fail("mine") } else { Ok(()) }
        }
    }
    let path = |replaces| {
        Solver::with_theory(Careless(replaces)).unify(&fun(&Int, &Int), &fun(&Bool, &Bool)).unwrap_err().path
    };
    assert_eq!([path(false), path(true)], [vec![0], vec![]]);
}

#[test]
fn a_theory_that_never_ends_is_an_error() {
    let (mut solver, [a]) = solver();
    for endless in [Grow(a.clone().into()), Split, Later(a.into())] {
        let (left, right) = (tuple([&endless, &endless]), tuple([&Int, &Int]));
        assert!(matches!(solver.unify(&left, &right).unwrap_err().cause, Cause::Endless));
        assert!(matches!(
            &solver.gather(&left, &right, false).unwrap_err()[..],
            [SolveError { cause: Cause::Endless, .. }]
        ));
    }
    let mut hasty = solver.with_expansion_limit(3);
    let deep = (0..100).fold(Int, |ty, _| fun(&Int, &ty));
    hasty.theory_mut().calls.set(0);
    assert!(hasty.unify(&Split, &Int).is_err() && hasty.theory().calls.get() < 20 && hasty.unify(&deep, &deep).is_ok());
}
