//! A sealed field is read as usual, and never changed.

use std::rc::Rc;

use polytypic::{CasesMut, Pass, VisitorMut, generic, prelude::*, unify};

/// As another crate would have it: `needed` is never above the number of items.
#[derive(Regular, Clone, Debug, PartialEq)]
struct Threshold<T> {
    #[regular(sealed)]
    needed: usize,
    items: Vec<T>,
    #[regular(sealed)]
    weights: Rc<Vec<usize>>,
}

#[derive(Regular, Clone, Debug, PartialEq)]
enum Policy {
    #[regular(var)]
    Any(char),
    After(usize),
    Some(#[regular(sealed, opaque)] usize, usize, Threshold<Policy>),
}

fn policy(needed: usize, free: usize) -> Policy {
    Policy::Some(needed, free, Threshold { needed, items: vec![Policy::After(free)], weights: Rc::new(vec![needed]) })
}

#[test]
fn it_is_not_lent() {
    let mut walked = policy(1, 2);
    walked.walk_mut(|n: &mut usize| *n *= 10);
    let mut by_events = policy(1, 2);
    by_events.walk_events_mut(|mut event| event.enter::<usize>().into_iter().for_each(|n| *n *= 10));

    struct Tenfold;

    impl VisitorMut for Tenfold {
        type Output = ();

        fn cases(cases: impl CasesMut<Self>) -> impl CasesMut<Self> {
            cases.on(|_, n: &mut usize| *n *= 10)
        }
    }

    let mut visited = policy(1, 2);
    Tenfold.visit_mut(&mut visited);
    let passed = Pass::inside(&policy(1, 2)).rewritten(|n: &usize, _| Some(n * 10)).unwrap();
    assert_eq!([walked, by_events, visited, passed], [(); 4].map(|()| policy(1, 20)));
}

#[test]
fn it_is_read_copied_compared_and_stored() {
    let (term, mut numbers) = (policy(1, 2), Vec::new());
    term.walk(|&n: &usize| numbers.push(n));
    assert_eq!(numbers, [1, 2, 1, 2, 1]);
    assert!(term.clone_deep().pequal(&term) && unify(&term, &policy(3, 2)).is_err());
    assert_eq!(generic::decode(&generic::encode(&term)), Ok(term.clone()));

    let hole = term.rewritten(|node| (*node == Policy::After(2)).then_some(Policy::Any('x'))).unwrap();
    assert_eq!(unify(&hole, &term).unwrap().apply(&hole), term);
    assert_eq!(Threshold { needed: 1, items: vec![5], weights: Rc::default() }.pmap(|n| n + 1).items, [6]);
}

#[test]
fn children_in_it_can_be_read() {
    #[derive(Regular)]
    struct Sorted(u8, #[regular(sealed)] Vec<Sorted>);

    let mut tree = Sorted(1, vec![Sorted(2, vec![])]);
    tree.walk_mut(|n: &mut u8| *n += 10);
    assert_eq!((tree.size(), tree.cata::<u8>(|SortedF(n, below)| n + below.iter().sum::<u8>())), (2, 13));
}
