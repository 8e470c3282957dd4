//! `ThinVec`, `triomphe::Arc`, `Pin<Box<_>>` and a user's pointer, each against the standard type that it is like.

use std::{ops::Deref, pin::Pin, rc::Rc};

use polytypic::{SharedPointer, Subst, generic, prelude::*, solve::Solver, unify};
use thin_vec::ThinVec;

use crate::support::{Model, Term, canonical, check_few, on_a_small_stack, terms};

#[derive(Debug, PartialEq)]
struct Gc<T>(Rc<T>);

impl<T> Clone for Gc<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<T> Deref for Gc<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0
    }
}

impl<T> SharedPointer for Gc<T> {
    fn new(target: T) -> Self {
        Self(Rc::new(target))
    }

    fn is_shared(this: &Self) -> bool {
        Rc::strong_count(&this.0) > 1
    }

    fn get_mut(this: &mut Self) -> Option<&mut T> {
        Rc::get_mut(&mut this.0)
    }

    fn try_unwrap(this: Self) -> Result<T, Self> {
        Rc::try_unwrap(this.0).map_err(Self)
    }
}

/// The macro's own bindings must not be taken for constants like these.
#[allow(non_upper_case_globals, dead_code)]
const _: () = {
    const k: f64 = 0.0;
    const cx: f64 = 0.0;
    const target: f64 = 0.0;
    polytypic::shared_pointer!(Gc);
};

/// A term whose arguments are in a `$List`, in which each is what `$wrap` makes. With `&str` for its names, its children
/// are found by sight.
macro_rules! terms_with {
    ($($module:ident: $List:ty, $wrap:expr, $($extra:ident)?;)*) => {$(
        mod $module {
            use super::*;

            #[derive(Regular, Debug)]
            #[regular(pointer(Gc))]
            enum Like<Name> {
                #[regular(var)]
                Var(u32),
                App(Name, $List),
            }

            fn app<Name: Unpin>(name: Name, args: Vec<Like<Name>>) -> Like<Name> {
                Like::App(name, args.into_iter().map($wrap).collect())
            }

            fn of(term: &Term) -> Like<&str> {
                match term {
                    Term::Var(var) => Like::Var(*var),
                    Term::App(name, args) => app(name, args.iter().map(of).collect()),
                }
            }

            fn plain<Name: Clone + ToString + Unpin>(term: Like<Name>) -> Term {
                term.cata(|layer| match layer {
                    LikeF::Var(var) => Term::Var(var),
                    LikeF::App(name, args) => Term::App(name.to_string(), args.into_iter().collect()),
                })
            }

            #[test]
            fn agrees_with_the_plain_term() {
                check_few((terms(3), terms(3)), |(a, b)| {
                    let (x, y, owned) = (of(&a), of(&b), of(&a).pmap(String::from));
                    assert_eq!((x.size(), owned.depth(), x.pequal(&y)), (a.size(), a.depth(), a == b));
                    assert_eq!(generic::encode(&owned), generic::encode(&a));
                    assert_eq!(plain(generic::read::<Like<String>>(&generic::show(&a)).unwrap()), a);

                    let expected = Model::default().unify(&a, &b).map(|model| canonical(&model.resolve(&a)));
                    assert_eq!(unify(&x, &y).ok().map(|subst| canonical(&plain(subst.apply(&x)))), expected);
                    let (mut solver, other) = (Solver::new(), y.pmap_ref(|name| name.to_string()));
                    assert_eq!(solver.unify(&owned, &other).ok().map(|()| canonical(&plain(solver.resolve(&owned)))), expected);

                    let (expected, mut changed) = (Subst::from_iter([(0, b.clone())]).apply(&a), owned.clone_deep());
                    changed.transform(|node| _ = matches!(node, Like::Var(0)).then(|| *node = other.clone_deep()));
                    let passed = x.rewritten(|node| matches!(node, Like::Var(0)).then(|| y.clone_deep()));
                    assert_eq!([plain(changed), plain(passed.unwrap_or(x)), plain(owned)], [expected.clone(), expected, a.clone()]);
                });
            }

            #[test]
            fn at_any_depth() {
                let test = || {
                    let deep = (0..50_000).fold(Like::Var(0), |below, n| app(n, vec![below]));
                    let mapped = deep.clone_deep().pmap(|n| n + 1);
                    assert!(!mapped.pequal(&deep) && mapped.size() == 50_001);
                    polytypic::drop_deep((deep, mapped));
                };
                on_a_small_stack(test);
            }

            $(terms_with!(@$extra $wrap);)?
        }
    )*};
    (@shares $wrap:expr) => {
        fn keeps_sharing<Name: polytypic::Walk + Clone + Unpin>(name: Name)
        where
            Like<Name>: TopEq,
        {
            let twice = |half| Like::App(name.clone(), vec![$wrap(half); 2].into());
            let (term, mut calls) = ((0..60).fold(Like::Var(0), |half, _| twice(half)), 0);
            let new = term.rewritten(|node| {
                calls += 1;
                matches!(node, Like::Var(0)).then_some(Like::Var(1))
            });
            assert_eq!((calls, new.unwrap().depth()), (61, 61));
            let Like::App(_, args) = &term else { unreachable!() };
            let pair = Like::App(name.clone(), vec![args[0].clone(), $wrap(Like::Var(2))].into());
            let new = pair.rewritten(|node| matches!(node, Like::Var(2)).then_some(Like::Var(3))).unwrap();
            assert!(std::ptr::eq(new.children().next().unwrap(), &*args[0]));
        }

        #[test]
        fn sharing_is_kept() {
            keeps_sharing(0u8);
            keeps_sharing("by sight");
        }
    };
}

terms_with! {
    thin_vec_of_triomphe: ThinVec<triomphe::Arc<Self>>, triomphe::Arc::new, shares;
    triomphe_slice: triomphe::Arc<[Self]>, |term| term, ;
    pinned: Vec<Pin<Box<Self>>>, Box::pin, ;
    own_pointer: Vec<Gc<Self>>, Gc::new, shares;
}

#[test]
fn a_pointer_needs_no_attribute_to_be_walked() {
    #[derive(polytypic::Walk, Debug, PartialEq)]
    struct Chain(triomphe::Arc<str>, Option<Gc<Chain>>);

    let chain: Chain = generic::read(r#"Chain("a", Some(Chain("b", None)))"#).unwrap();
    assert_eq!(chain.subterms().map(|link| &*link.0).collect::<String>(), "ab");
}

#[test]
fn two_kinds_of_pointer_to_one_node_are_each_replaced() {
    #[derive(Regular, Clone, Debug, PartialEq)]
    #[regular(pointer(Gc))]
    enum Mixed {
        #[regular(var)]
        Var(u32),
        Lit(u8),
        Both(Rc<Self>, Gc<Self>),
    }

    let tower = |bottom: Mixed| {
        (0..8).fold(bottom, |below, _| {
            let shared = Rc::new(below);
            Mixed::Both(shared.clone(), Gc(shared))
        })
    };
    let (open, closed) = (tower(Mixed::Var(0)), tower(Mixed::Lit(1)));
    let rule = |node: &Mixed| (*node == Mixed::Var(0)).then_some(Mixed::Lit(1));
    assert_eq!(open.rewritten(rule).as_ref(), Some(&closed));
    assert_eq!(polytypic::Pass::inside(&open).rewritten(|node, _| rule(node)).as_ref(), Some(&closed));
    assert_eq!(unify(&open, &closed).unwrap().apply(&open), closed);
    for strategy in [polytypic::Strategy::Innermost, polytypic::Strategy::Outermost] {
        let mut rewritten = open.clone();
        rewritten.rewrite_within(strategy, 1000, rule).unwrap();
        assert_eq!(rewritten, closed);
    }
}
