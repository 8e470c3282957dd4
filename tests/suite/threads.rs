//! What holds terms is `Send` and `Sync` if they are.

use std::{
    error::Error,
    rc::Rc,
    sync::{Arc, LazyLock},
    thread,
};

use polytypic::{
    Open, Rule, RuleError, Rules, StepLimit, Subst, Unifier, Unify, UnifyError,
    prelude::*,
    solve::{SolveError, Solver},
    unify,
};

#[derive(Regular, Clone, Debug, PartialEq)]
struct Node {
    #[regular(ignore)]
    line: u32,
    kind: Arc<Kind>,
}

type Arguments = Box<Arc<[Node]>>;

#[derive(Regular, Debug, PartialEq)]
enum Kind {
    #[regular(var)]
    Var(u32),
    Call(char, Arguments),
}

fn var(index: u32) -> Node {
    Node { line: 0, kind: Arc::new(Kind::Var(index)) }
}

fn call<const N: usize>(name: char, arguments: [Node; N]) -> Node {
    Node { line: 0, kind: Arc::new(Kind::Call(name, Box::new(arguments.into()))) }
}

fn elsewhere<R: Send>(f: impl FnOnce() -> R + Send) -> R {
    thread::scope(|scope| scope.spawn(f).join().unwrap())
}

#[test]
fn errors_go_into_a_box_that_is_send() {
    type Failure = Box<dyn Error + Send + Sync>;
    fn boxed<E: Into<Failure>>() {}
    let _: [fn(); 4] =
        [boxed::<SolveError<Node>>, boxed::<UnifyError<Node>>, boxed::<RuleError<Node>>, boxed::<StepLimit<Node>>];
    let solve = || Ok::<_, Failure>(unify(&call('f', []), &call('g', []))?);
    let error = elsewhere(solve).unwrap_err();
    assert_eq!(error.to_string(), "cannot unify Call('f', []) with Call('g', [])");
    let Some(UnifyError::<Node>::Clash { left, .. }) = error.downcast_ref() else { panic!() };
    assert_eq!(left.downcast_ref(), Some(&*call('f', []).kind));
}

#[test]
fn rules_live_in_a_static() {
    static RULES: LazyLock<Rules<Node>> = LazyLock::new(|| {
        let mut rules = Rules::new();
        rules.add(Rule::new(call('-', [call('-', [var(0)])]), call('+', [var(0)]))).unwrap();
        rules
    });
    let normalize = || RULES.normalize(&call('-', [call('-', [call('1', [])])])).unwrap();
    assert_eq!([elsewhere(normalize), normalize()], [(); 2].map(|()| call('+', [call('1', [])])));
}

#[test]
fn a_solver_and_its_schemes_move() {
    let mut solver = Solver::<Node>::new();
    let level = solver.enter_level();
    let [a, b] = [(); 2].map(|()| Node { line: 0, kind: Arc::new(solver.fresh_in(None)) });
    solver.unify(&a, &call('f', [b])).unwrap();
    solver.leave_level(level);
    let scheme = solver.generalize_in(level, &vec![a]);
    assert_eq!(elsewhere(move || solver.instantiate(&scheme)), [call('f', [var(2)])]);
}

#[test]
fn a_unifier_a_substitution_and_an_open_term_move() {
    let mut unifier = Unifier::new();
    unifier.unify(&var(0), &call('f', [var(1)])).unwrap();
    let before = unifier.snapshot();
    unifier.unify_in(&Kind::Var(1), &*call('a', []).kind).unwrap();
    let subst: Subst<Node> = elsewhere(move || {
        unifier.rollback_to(before);
        unifier.unify(&var(0), &call('f', [call('b', [])])).unwrap();
        unifier.into_subst()
    });
    assert_eq!(elsewhere(|| subst.apply(&var(0))), call('f', [call('b', [])]));
    let open = Open::<_, u8>::from(&call('f', [var(0)]));
    assert_eq!(elsewhere(move || open.to_ground()), Some(call('f', [var(0)])));
}

macro_rules! generic_sorts {
    ($module:ident $($bounds:tt)*) => {
        mod $module {
            #[derive(polytypic::Regular, Debug, PartialEq)]
            pub struct Node<A $($bounds)*>(pub Box<Kind<A>>);

            #[derive(polytypic::Regular, Debug, PartialEq)]
            pub enum Kind<A $($bounds)*> {
                #[regular(var)]
                Var(u32),
                Lit(A),
                All(std::sync::Arc<[Node<A>]>),
            }

            pub fn solve(left: Kind<u8>, right: Kind<u8>) -> Result<polytypic::Subst<Node<u8>>, polytypic::UnifyError<Node<u8>>> {
                polytypic::unify(&Node(Box::new(left)), &Node(Box::new(right)))
            }
        }
    };
}

generic_sorts!(declared: Send + Sync);
generic_sorts!(undeclared);

#[test]
fn a_generic_sort_moves_if_its_declaration_says_so() {
    use declared::{Kind, Node, solve};
    let all = || Kind::All([Node(Box::new(Kind::Lit(1)))].into());
    assert_eq!(elsewhere(|| solve(Kind::Var(0), all())).unwrap().get_in(&0), Some(all()));
}

#[test]
fn otherwise_it_stays_on_its_thread_and_says_why() {
    use undeclared::{Kind, solve};
    let subst = solve(Kind::Var(0), Kind::Lit(1)).unwrap();
    let refusal = thread::scope(|scope| scope.spawn(|| subst.get_in::<Kind<u8>>(&0)).join()).unwrap_err();
    assert!(refusal.downcast_ref::<String>().unwrap().contains("where Self: Send + Sync"));
    assert_eq!(subst.get_in(&0), Some(Kind::Lit(1u8)));
    assert_eq!(elsewhere(|| (subst.len(), subst.is_empty())), (1, false));
    let error = elsewhere(|| solve(Kind::Lit(1), Kind::Lit(2))).unwrap_err();
    assert_eq!(error.to_string(), "cannot unify Lit(1) with Lit(2)");
}

#[test]
fn so_does_one_that_reaches_many_types() {
    macro_rules! chain {
        ($($name:ident $next:ident)*) => {$(
            #[derive(Regular, Debug)]
            struct $name(Option<$next>);
        )*};
    }
    chain!(A B B C C D D E E F F G G H H I I u8);
    #[derive(Regular, Debug)]
    enum Large
    where
        Self: Send + Sync,
    {
        #[regular(var)]
        Var(u8),
        Far(A),
    }
    let mut subst = Subst::<Node>::new();
    subst.insert_in(0, &Large::Far(A(None)));
    assert!(matches!(elsewhere(move || subst.get_in(&0)), Some(Large::Far(A(None)))));
}

#[test]
fn a_sort_that_is_not_send_is_never_touched_elsewhere() {
    #[derive(Regular)]
    enum Local {
        #[regular(var)]
        Var(u8),
        Count(Rc<u8>),
    }
    let (count, mut subst) = (Rc::new(0), Subst::<Node>::new());
    subst.insert_in(0, &Local::Count(count.clone()));
    let owners = Rc::strong_count(&count);
    elsewhere(move || drop(subst));
    assert!(owners > 1 && Rc::strong_count(&count) == owners);
}

/// Asked whether these are `Send`, the compiler would reach its recursion limit.
macro_rules! ring {
    ($($name:ident $next:ident)*) => {$(
        #[derive(Regular)]
        enum $name {
            #[regular(var)]
            Var(u8),
            Next(Arc<$next>),
        }
    )*};
}

#[test]
fn a_long_ring_of_types_is_not_asked() {
    ring! {
        A0 A1 A1 A2 A2 A3 A3 A4 A4 A5 A5 A6 A6 A7 A7 A8 A8 A9 A9 B0 B0 B1 B1 B2 B2 B3 B3 B4 B4 B5 B5 B6 B6 B7 B7 B8 B8 B9
        B9 C0 C0 C1 C1 C2 C2 C3 C3 C4 C4 C5 C5 C6 C6 C7 C7 C8 C8 C9 C9 D0 D0 D1 D1 D2 D2 D3 D3 D4 D4 D5 D5 D6 D6 D7 D7 D8
        D8 D9 D9 E0 E0 E1 E1 E2 E2 E3 E3 E4 E4 E5 E5 E6 E6 E7 E7 E8 E8 E9 E9 A0
    }
    assert_eq!(A0::Var(3).as_var(), Some(&3));
}
