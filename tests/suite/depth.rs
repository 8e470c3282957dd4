//! Every operation, on a very deep term and a stack of 256 KiB. A counter in the payload shows
//! that nothing leaks or is dropped twice, after an `Err` or a panic either.

use std::{
    cell::Cell,
    collections::BTreeMap,
    ops::ControlFlow::Continue,
    panic::{AssertUnwindSafe, catch_unwind, resume_unwind},
    rc::Rc,
    sync::{Arc, LazyLock},
};

use polytypic::{
    Cases, CasesMut, Next, Open, Pass, Rule, Rules, Strategy, Subst, Unifier, Visitor, VisitorMut, Zipper, drop_deep,
    generic, prelude::*, solve::*, unify,
};

/// A tenth of a million overflows native recursion just as surely, and saves some minutes.
static DEEP: LazyLock<usize> =
    LazyLock::new(|| if std::env::var_os("FULL_DEPTH_TESTS").is_some() { 1_000_000 } else { 100_000 });
const SHORTER: usize = 50_000;

thread_local! {
    static ALIVE: Cell<isize> = const { Cell::new(0) };
    /// Cloning a payload with this number panics.
    static POISON: Cell<u32> = const { Cell::new(u32::MAX) };
}

#[derive(Debug, PartialEq)]
struct Counted(u32);

impl Counted {
    fn new(n: u32) -> Self {
        ALIVE.set(ALIVE.get() + 1);
        Self(n)
    }
}

impl Clone for Counted {
    fn clone(&self) -> Self {
        Self::new(if self.0 == POISON.get() { bail() } else { self.0 })
    }
}

impl Drop for Counted {
    fn drop(&mut self) {
        ALIVE.set(ALIVE.get() - 1);
    }
}

impl polytypic::Walk for Counted {
    type View = polytypic::AsLeaf;
}

/// Panics quietly.
fn bail<T>() -> T {
    resume_unwind(Box::new(()))
}

#[track_caller]
fn panics<T>(f: impl FnOnce() -> T) {
    assert!(catch_unwind(AssertUnwindSafe(f)).is_err());
}

macro_rules! deep_tests {
    ($(fn $name:ident() $body:block)*) => {$(
        #[test]
        fn $name() {
            let test = || {
                $body
                assert_eq!(ALIVE.get(), 0);
            };
            crate::support::on_a_small_stack(test);
        }
    )*};
}

#[derive(Regular, Debug)]
enum Tree<A> {
    #[regular(var)]
    Var(u32),
    Leaf(A),
    Not(Box<Self>),
    Or(Box<Self>, Box<Self>),
    All(Vec<Self>),
}
use Tree::{All, Leaf, Not, Or, Var};

type T = Tree<Counted>;

fn leaf(n: u32) -> T {
    Leaf(Counted::new(n))
}

fn above<A>(bottom: Tree<A>) -> Tree<A> {
    tower(*DEEP, bottom)
}

fn tower<A>(depth: usize, bottom: Tree<A>) -> Tree<A> {
    (1..depth).fold(bottom, |below, level| if level % 100 == 0 { All(vec![below]) } else { Not(Box::new(below)) })
}

fn chain() -> T {
    above(leaf(0))
}

/// A failure at `leaf(1)` leaves a deep term half built before it, and another unvisited after it,
/// both in a field and in a vector.
fn trap() -> T {
    Or(Box::new(chain()), Box::new(All(vec![tower(SHORTER, leaf(0)), leaf(1), tower(SHORTER, leaf(0))])))
}

fn trap_seeds(seed: isize) -> Result<TreeF<Counted, isize>, ()> {
    let deep = *DEEP as isize;
    Ok(match seed {
        -3 => TreeF::Or(deep, -2),
        -2 => TreeF::All(vec![SHORTER as isize, -1, SHORTER as isize]),
        -1 => return Err(()),
        0 => TreeF::Leaf(Counted::new(0)),
        _ => TreeF::Not(seed - 1),
    })
}

fn height<A>(layer: TreeF<A, usize>) -> usize {
    let mut below = 0;
    layer.fmap(|height| below = below.max(height));
    below + 1
}

fn is_deep<D: Children>(term: D) {
    assert!(term.depth() >= *DEEP);
    drop_deep(term);
}

/// Every way to hold a child, in long runs of each.
#[derive(Regular)]
enum Mixed<A> {
    End(A),
    Boxed(Box<Self>),
    Shared(Rc<Self>),
    Slice(Arc<[Self]>),
    Keyed(BTreeMap<u8, Self>),
    Listed(Box<List<Self>>),
    Helped(Box<Helper<A>>),
}

#[derive(Regular)]
enum List<A> {
    Nil,
    Cons(A, Box<Self>),
}

#[derive(Regular)]
struct Helper<A>(Option<(u8, [Mixed<A>; 1])>);

fn mixed() -> Mixed<Counted> {
    let end = || Mixed::End(Counted::new(0));
    (1..*DEEP).fold(end(), |below, level| match level * 20 / *DEEP {
        0 => Mixed::Helped(Box::new(Helper(Some((0, [below]))))),
        1 => Mixed::Slice([below].into()),
        2 => Mixed::Keyed([(0, below)].into()),
        3 => Mixed::Listed(Box::new(List::Cons(below, Box::new(List::Nil)))),
        4 if level % 10 == 0 => Mixed::Slice((0..9).map(|_| end()).chain([below]).collect()),
        5 => Mixed::Shared(Rc::new(below)),
        _ => Mixed::Boxed(Box::new(below)),
    })
}

#[polytypic::family]
mod alternating {
    use polytypic::Regular;

    #[derive(Regular, Debug)]
    pub enum Even<A> {
        #[regular(var)]
        Var(u32),
        Zero(A),
        Next(Box<Odd<A>>),
        Both(Box<Odd<A>>, Box<Odd<A>>),
    }

    #[derive(Regular, Debug)]
    pub enum Odd<A> {
        #[regular(var)]
        Var(u32),
        Next(Even<A>),
    }
}
use alternating::*;

fn even<A>(bottom: Even<A>) -> Even<A> {
    (0..*DEEP / 2).fold(bottom, |below, _| Even::Next(Box::new(Odd::Next(below))))
}

/// It goes down through `Not` by a rule of its own, and defers a `Leaf` against anything else.
struct Descending;

impl Theory<T> for Descending {
    type Data = ();
    type Mode = ();
    type Error = ();

    fn relate<'a>(&self, cx: &mut Relation<'a, T, Self>, left: &'a T, right: &'a T, (): ()) -> Related {
        match (left, right) {
            (Not(left), Not(right)) => cx.relate(left, right, ()),
            (Leaf(Counted(1)), _) => cx.relate(cx.keep(chain()), right, ()).and_then(|()| bail()),
            (Leaf(Counted(2)), _) => cx.relate(left, right, ()),
            (Leaf(_), Not(_)) => cx.defer(left, right, ()),
            _ => cx.structurally(left, right, ()),
        }
    }
}

/// Counts the nodes on the way down, which it takes by hand at some of them.
struct Descents(usize);

impl<'a> Visitor<'a> for Descents {
    type Output = ();

    fn cases(cases: impl Cases<'a, Self>) -> impl Cases<'a, Self> {
        cases.on(|count, t: &T| {
            count.0 += 1;
            if let Not(below) = t { count.visit(&**below) } else { count.descend(t) }
        })
    }
}

impl VisitorMut for Descents {
    type Output = Result<(), ()>;

    fn cases(cases: impl CasesMut<Self>) -> impl CasesMut<Self> {
        cases.on(|_, _: &mut Counted| Err(()))
    }
}

fn bump(t: &T) -> Option<T> {
    matches!(t, Leaf(Counted(0))).then(|| leaf(2))
}

/// It is walked, or else seen by sight if its argument borrows.
#[derive(Regular, Clone)]
enum Linked<A> {
    End(A),
    Next(Rc<Self>),
}

/// A chain, and a second pointer to some links of it.
fn linked<A: Clone>(end: A) -> (Linked<A>, Vec<Rc<Linked<A>>>) {
    let mut links = Vec::new();
    let top = (1..*DEEP).fold(Linked::End(end), |below, level| {
        let link = Rc::new(below);
        links.extend((level % 1000 == 0).then(|| link.clone()));
        Linked::Next(link)
    });
    (top, links)
}

deep_tests! {
    fn passes() {
        let t = chain();
        is_deep(t.rewritten(bump).unwrap());
        assert!(t.rewritten_down(|_| None).is_none());
        assert_eq!(t.fold_tree(|_, below| below.into_iter().sum::<usize>() + 1), *DEEP);
        t.walk_with_ancestors(|node, above| assert_eq!(matches!(node, Leaf(_)), above.len() + 1 == *DEEP));
        drop_deep(t);

        let t = mixed();
        let ends = |end: &Counted, at: &mut polytypic::Position| (end.0 == 0).then(|| (at.stop(), Counted::new(1)).1);
        is_deep(Pass::inside(&t).rewritten(ends).unwrap());
        drop_deep(t);
    }

    fn passes_over_shared_terms() {
        fn check<A: Clone + polytypic::Walk>(old: A, new: A, is_old: impl Fn(&A) -> bool) {
            let (mut t, links) = linked(old);
            let rule = |node: &Linked<A>| matches!(node, Linked::End(end) if is_old(end)).then(|| Linked::End(new.clone()));
            assert_eq!(t.fold_shared(|_, below| below.into_iter().sum::<usize>() + 1), *DEEP);
            assert_eq!(t.cata_shared(|layer| if let LinkedRefF::Next(n) = layer { n + 1 } else { 1 }), *DEEP);
            drop_deep(Pass::over(&t).with(0, |_, depth, _| depth + 1).rewritten_down(|node, _| rule(node)).unwrap());
            assert_eq!(t.rewrite_within(Strategy::Outermost, 1, rule), Ok(1));
            drop_deep(links);
            is_deep(t);
        }
        check(Counted::new(0), Counted::new(1), |end| end.0 == 0);
        check("old", "new", |end| *end == "old");
    }

    fn passes_that_fail() {
        let (t, fail) = (trap(), |t: &T| if let Leaf(Counted(1)) = t { Err(()) } else { Ok(bump(t)) });
        assert!(t.try_rewritten(fail).is_err());
        panics(|| t.rewritten_down(|t| fail(t).unwrap_or_else(|()| bail())));
        drop_deep(t);
    }

    fn visitors() {
        let (mut t, mut count) = (chain(), Descents(0));
        count.visit(&t);
        assert_eq!((count.visit_mut(&mut t), count.0), (Err(()), *DEEP));
        drop_deep(t);
    }

    fn folds() {
        let t = chain();
        assert_eq!(t.cata_ref(|layer| height(TreeF::<(), _>::All(children(layer)))), *DEEP);
        assert_eq!(t.para_ref(|layer| children(layer).first().map_or(1, |(_, n)| n + 1)), *DEEP);
        assert_eq!(t.cata_with(1, |_, level, _| level + 1, |layer, &level| children(layer).pop().unwrap_or(level)), *DEEP);
        assert_eq!(t.cata(height), *DEEP);
        assert_eq!(chain().para(|layer| children(layer).len()), 1);
    }

    fn folds_that_fail() {
        let stop = |layer: TreeF<Counted, ()>| if let TreeF::Leaf(Counted(1)) = layer { Err(()) } else { Ok(()) };
        assert!(trap().try_cata(stop).is_err());
        panics(|| trap().cata(|layer| stop(layer).unwrap_or_else(|()| bail())));
        panics(|| chain().para(|_| bail::<()>()));
    }

    fn unfolds() {
        let coalg = |seed| trap_seeds(seed).unwrap();
        is_deep(T::ana(*DEEP as isize, coalg));
        is_deep(T::apo(*DEEP as isize, |seed| coalg(seed).fmap(Next::Seed)));
        assert_eq!(T::hylo(*DEEP as isize, coalg, height), *DEEP + 1);
    }

    fn unfolds_that_fail() {
        assert!(T::try_ana(-3, trap_seeds).is_err());
        panics(|| T::ana(-3, |seed| trap_seeds(seed).unwrap_or_else(|()| bail())));
        assert!(T::try_hylo(-3, trap_seeds, |_| Ok(())).is_err());
        let around = || TreeF::All(vec![Next::Done(chain()), Next::Seed(false), Next::Done(chain())]);
        assert!(T::try_apo(true, |first| if first { Ok(around()) } else { Err(()) }).is_err());
    }

    fn maps() {
        let mut t = chain().pmap(|n| n.clone());
        t.pmap_mut(|n| n.0 += 1);
        assert_eq!((t.flatten().len(), t.preduce(0, |sum, n| Continue::<(), _>(sum + n.0))), (1, Continue(1)));
        let (shape, contents) = t.pmap_ref(|n| Some(n.clone())).prop().unwrap().separate();
        is_deep(shape.combine(contents).unwrap());
        assert!(t.pmap(|_| ()).combine([1, 2]).is_none());
    }

    fn maps_that_fail() {
        let (t, check) = (trap(), |n: &Counted| if n.0 == 1 { Err(()) } else { Ok(n.clone()) });
        assert!(t.try_pmap_ref(check).is_err());
        panics(|| t.pmap_ref(|n| check(n).unwrap_or_else(|()| bail())));
        assert!(t.try_pmap(|n| check(&n)).is_err());
        panics(|| trap().pmap(|n| check(&n).unwrap_or_else(|()| bail())));
    }

    fn zips() {
        let (left, right) = chain().pzip(chain()).unwrap().punzip();
        assert!(left.pequal(&right) && left.pequal_by(&right, |a, b| a == b));
        assert!(All(vec![left, leaf(0), chain()]).pzip(All(vec![right, chain(), chain()])).is_none());
        panics(|| trap().pzip_with(trap(), |a, _| if a.0 == 1 { bail() } else { a }));
    }

    fn children_and_walks() {
        let mut t = chain();
        assert_eq!((t.size(), t.depth(), t.subterms().count()), (*DEEP, *DEEP, *DEEP));
        let mut visits = 0;
        t.transform(|_| visits += 1);
        t.transform_down(|_| visits += 1);
        t.walk(|_: &T| visits += 1);
        t.walk_mut(|_: &mut T| visits += 1);
        t.walk_events(|event| visits += usize::from(event.leave::<T>().is_some()));
        t.walk_events_mut(|mut event| visits += usize::from(event.leave::<T>().is_some()));
        assert_eq!(visits, 6 * *DEEP);
        assert!(t.try_transform(|_| Err(())).is_err());
        panics(|| t.transform(|_| bail()));
        is_deep(t.map_children(Children::clone_deep));
        drop_deep(vec![Some(t)]);
    }

    fn a_clone_that_panics() {
        let t = trap();
        POISON.set(1);
        panics(|| t.clone_deep());
        drop_deep(t);
    }

    fn rewriting_by_closures() {
        let mut t = Not(Box::new(chain()));
        t.rewrite(|node| matches!(node, Leaf(Counted(0))).then(|| leaf(1)));
        t.rewrite_mut(|node| {
            let All(only) = node else { return false };
            *node = only.remove(0);
            true
        });
        assert_eq!(t.size(), *DEEP - *DEEP / 100 + 2);
        t.rewrite(|node| matches!(node, Not(_)).then(|| leaf(2)));
        assert_eq!(t.size(), 1);
        drop(t);
    }

    fn every_container() {
        let (mut t, keep) = (mixed(), |n: &Counted| n.clone());
        let shared = t.clone_deep();
        t.transform(|_| ());
        assert!(t.pequal(&shared));
        is_deep(t.pmap(|n| keep(&n)).pzip(shared.pmap_ref(keep)).unwrap());
        assert!(shared.try_cata(|_| Err::<(), ()>(())).is_err());
        is_deep(mixed().cata(Mixed::inn));
    }

    fn helpers_that_are_deep_themselves() {
        let list = (0..*DEEP).fold(List::Nil, |rest, _| List::Cons(Mixed::End(0), Box::new(rest)));
        let mut t = Mixed::Listed(Box::new(list));
        t.transform(|_| ());
        assert_eq!(t.size(), *DEEP + 1);
        drop_deep(t.pmap(|n| n + 1).cata(Mixed::inn));
    }

    fn borrowed_terms() {
        let text = String::from("borrowed");
        let (mut t, open) = (above(Leaf(text.as_str())), above(Var(0)));
        t.transform(|_| ());
        is_deep(unify(&open, &t).unwrap().apply(&open));
        drop_deep((open, t));
    }

    fn unification() {
        let (open, ground) = (above(Var(0)), chain());
        assert_eq!(unify(&open, &ground).unwrap().len(), 1);
        let subst = unify(&Var(1), &open).unwrap();
        assert!(format!("{:?}", subst.clone()).len() < 300);
        is_deep(subst.compose(&Subst::from_iter([(0, leaf(0))])).apply(&Var(1)));
        drop_deep((open, ground));
    }

    fn the_incremental_unifier() {
        let (open, ground, mut unifier) = (above(Var(0)), chain(), Unifier::new());
        unifier.unify(&Var(1), &open).unwrap();
        let before = unifier.snapshot();
        unifier.unify_all([(&Var(2), &ground), (&Var(1), &Var(2))]).unwrap();
        unifier.rollback_to(before);
        unifier.unify(&ground, &Var(1)).unwrap();
        is_deep(unifier.clone().resolve(&Var(1)));
        drop_deep((open, ground));
    }

    fn unification_errors() {
        let (open, other) = (above(Var(0)), above(All(vec![])));
        for error in [unify(&Var(0), &open), unify(&leaf(0), &open), unify(&Not(Box::new(Var(0))), &open)] {
            let error = error.unwrap_err();
            assert!(format!("{} {:?}", error.clone(), error).len() < 1000);
        }
        let mut rational = Unifier::rational();
        assert!(rational.unifies(&Var(0), &open) && rational.resolve(&Var(0)).is_err());
        assert!(format!("{:?}", rational.unify(&open, &other).unwrap_err()).len() < 1000);
        drop_deep((open, other));
    }

    fn the_solver() {
        let mut solver = Solver::with_theory(Descending);
        let level = solver.enter_level();
        let (whole, open, ground) = (solver.fresh(), above(solver.fresh()), chain());
        solver.unify(&whole, &open).unwrap();
        solver.leave_level(level);
        let scheme = solver.generalize(level, &whole);
        is_deep(solver.instantiate(&scheme));
        solver.unify(&leaf(0), &whole).unwrap();
        let before = solver.snapshot();
        solver.unify(&whole, &ground).unwrap();
        solver.rollback_to(before);
        solver.take_deferred().into_iter().for_each(|(_, deep, ())| is_deep(deep));
        drop_deep((open, ground));
    }

    fn the_solver_when_it_fails() {
        let (open, endless, mut solver) = (above(Var(0)), above(leaf(2)), Solver::with_theory(Descending));
        solver.unify(&Var(1), &endless).unwrap();
        let error = solver.unify(&Var(1), &endless).unwrap_err();
        assert!(matches!(error.cause, Cause::Endless) && error.path.len() == *DEEP - 1);
        assert!(format!("{:?}", solver.gather(&Var(0), &open, ()).unwrap_err()).len() < 1000);
        panics(|| solver.unify(&leaf(1), &open));
        drop_deep((open, endless));
    }

    fn matching() {
        let (open, ground) = (above(Var(0)), chain());
        assert!(polytypic::match_pattern(&open, &ground).is_some() && polytypic::match_pattern(&Var(0), &ground).is_some());
        let (general, renamed) = (polytypic::anti_unify(&open, &ground, || 5), polytypic::rename_apart(&open, || 6));
        assert!(polytypic::is_variant(&general, &renamed) && polytypic::variables(&general) == [&5]);
        assert!(matches!(polytypic::anti_unify(&open, &leaf(0), || 7), Var(7)));
        drop_deep([open, ground, general, renamed]);
    }

    fn open_terms() {
        let t = above(Leaf(0u8));
        let open = Open::<_, u8>::from(&t);
        assert!(open.clone() == open && format!("{open:?}").len() > *DEEP);
        is_deep(open.to_ground().unwrap());
        drop_deep(t);
    }

    fn rule_sets() {
        let t = chain();
        for strategy in [Strategy::Innermost, Strategy::Outermost] {
            let mut rules = Rules::new().with_strategy(strategy).with_step_limit(100);
            rules.add(Rule::new(All(vec![Var(0)]), Not(Box::new(Var(0))))).unwrap();
            let stopped = rules.normalize(&t).unwrap_err();
            assert!(format!("{stopped:?}").len() < 300);
            is_deep(stopped.into_term());
        }
        drop_deep(t);
    }

    fn deep_rules() {
        let (t, mut rules) = (chain(), Rules::new());
        rules.add(Rule::new(Or(Box::new(above(Var(0))), Box::new(leaf(1))), above(Var(0)))).unwrap();
        let t = Or(Box::new(t), Box::new(leaf(1)));
        is_deep(rules.normalize(&t).unwrap());
        drop_deep(t);
    }

    fn zippers() {
        let mut zipper = Zipper::new(chain());
        while zipper.down() {}
        assert!(format!("{:?}", zipper.clone()).contains(&(*DEEP - 1).to_string()));
        is_deep(zipper.rebuild());
    }

    fn the_text_form() {
        let t = above(Leaf(7u8));
        let text = generic::show(&t);
        let back = generic::read::<Tree<u8>>(&text).unwrap();
        assert!(back.pequal(&t));
        assert!(generic::read::<Tree<u8>>(&format!("Or({text}, ?)")).is_err());
        drop_deep((t, back));
    }

    fn the_binary_encoding() {
        let t = above(Leaf(7u8));
        let bytes = generic::encode(&t);
        let back = generic::decode::<Tree<u8>>(&bytes).unwrap();
        assert!(back.pequal(&t));
        assert!(generic::decode::<Tree<u8>>(&[&bytes[..], &[0]].concat()).is_err());
        drop_deep((t, back));
    }

    fn the_rest_of_the_generic_library() {
        let t = above(Leaf(7u8));
        assert!(generic::compare(&t, &t).is_eq() && generic::equal_with(&t, &t, |_, _| None));
        generic::hash(&t, &mut std::hash::DefaultHasher::new());
        assert!(generic::to_dot(&t).len() > *DEEP);
        assert_eq!(generic::Trie::from_iter([(t, ())]).iter().count(), 1);
    }

    fn family_schemes() {
        let down = |n| Ok(if n == 0 { EvenF::Zero(Counted::new(0)) } else { EvenF::Next(n - 1) });
        let (odd, next) = (|n| Ok::<_, ()>(OddF::Next(n - 1)), |layer| if let OddF::Next(n) = layer { n + 1 } else { 0 });
        let count = |layer| if let EvenF::Next(n) = layer { n + 1 } else { 0 };
        let t = Even::try_ana(*DEEP, down, odd).unwrap();
        let by_ref = t.cata_ref(|l| if let EvenRefF::Next(n) = l { n + 1 } else { 0 }, |l| if let OddRefF::Next(n) = l { n + 1 } else { 0 });
        assert_eq!([by_ref, t.cata(count, next)], [*DEEP; 2]);
        assert_eq!(Even::try_hylo(*DEEP, down, odd, |l| Ok(count(l)), |l| Ok(next(l))), Ok(*DEEP));

        let fork = |n| if n == *DEEP + 2 { Ok(EvenF::Both(*DEEP + 1, usize::MAX)) } else { down(n) };
        assert!(Even::try_ana(*DEEP + 2, fork, |n| if n == usize::MAX { Err(()) } else { odd(n) }).is_err());
        let both = Even::Both(Box::new(Odd::Var(0)), Box::new(Odd::Next(even(Even::Zero(Counted::new(0))))));
        panics(|| both.cata(|_| (), |_| bail::<()>()));
    }

    fn unification_across_sorts() {
        let (open, ground) = (even(Even::Next(Box::new(Odd::Var(0)))), even(even(Even::Zero(0u8))));
        let solved = unify(&open, &ground).unwrap().apply(&open);
        assert!(solved.pequal(&ground));
        assert!(unify(&Even::Next(Box::new(Odd::Var(0))), &open).unwrap_err().to_string().len() < 500);
        drop_deep((open, ground, solved));
    }

    fn a_deep_helper_behind_counted_pointers() {
        #[derive(Regular, Debug)]
        enum Expr {
            #[regular(var)]
            Var(u32),
            End,
            Block(Arc<Block>),
        }
        #[derive(Regular, Debug)]
        struct Block(Expr, Option<Arc<Block>>);
        let block = |last| (0..*DEEP).fold(Block(last, None), |rest, _| Block(Expr::End, Some(Arc::new(rest))));
        let [open, ground, other] = [Expr::Var(0), Expr::End, Expr::Block(Arc::new(Block(Expr::End, None)))]
            .map(|last| Expr::Block(Arc::new(block(last))));
        let solved = unify(&Expr::Var(1), &open).unwrap().compose(&unify(&open, &ground).unwrap()).apply(&Expr::Var(1));
        assert!(solved.pequal(&ground));
        assert!(matches!(unify(&ground, &other), Err(polytypic::UnifyError::Clash { path, .. }) if path == [*DEEP]));
        drop_deep([open, ground, other, solved]);
    }

    fn a_wide_node_at_every_depth() {
        let wide = |below| All((0..20).map(Var).chain([below]).chain((0..20).map(Var)).collect());
        let t: T = (0..*DEEP / 40).fold(leaf(0), |below, _| wide(below));
        assert_eq!(t.size(), *DEEP + *DEEP / 40 + 1);
        assert_eq!(t.cata(height), *DEEP / 40 + 1);
    }
}

fn children<A, R>(layer: TreeRefF<'_, A, R>) -> Vec<R> {
    let mut all = Vec::new();
    layer.fmap(|child| all.push(child));
    all
}
