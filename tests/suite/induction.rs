//! The papers' definitions by induction on the functor, against what the derive generates.

use polytypic::{Consume, prelude::*, reflect::describe, repr::*};

use crate::support::{Expr, check, exprs};

trait Fmap<A, B, R, S> {
    type Out;
    fn fmap(self, p: &mut dyn FnMut(A) -> B, r: &mut dyn FnMut(R) -> S) -> Self::Out;
}

macro_rules! fmap {
    ($([$($generics:tt)*] $ty:ty => $out:ty, |$x:pat_param, $p:pat_param, $r:pat_param| $body:expr;)*) => {$(
        impl<A, B, R, S, $($generics)*> Fmap<A, B, R, S> for $ty {
            type Out = $out;
            fn fmap(self, $p: &mut dyn FnMut(A) -> B, $r: &mut dyn FnMut(R) -> S) -> $out {
                let $x = self;
                $body
            }
        }
    )*};
}

fmap! {
    [G: Fmap<A, B, R, S>, H: Fmap<A, B, R, S>] Sum<G, H> => Sum<G::Out, H::Out>, |x, p, r| match x {
        Sum::Left(g) => Sum::Left(g.fmap(p, r)),
        Sum::Right(h) => Sum::Right(h.fmap(p, r)),
    };
    [G: Fmap<A, B, R, S>, H: Fmap<A, B, R, S>] Prod<G, H> => Prod<G::Out, H::Out>, |Prod(g, h), p, r| Prod(g.fmap(p, r), h.fmap(p, r));
    [] Unit => Unit, |x, _, _| x;
    [] Par<A> => Par<B>, |Par(a), p, _| Par(p(a));
    [] Rec<R> => Rec<S>, |Rec(x), _, r| Rec(r(x));
    [T] Const<T> => Self, |x, _, _| x;
    [D: Remap<G, G::Out>, G: Fmap<A, B, R, S>] Comp<D, G> => Comp<D::Output, G::Out>, |x, p, r| x.map(|g| g.fmap(p, r));
    [N, G: Fmap<A, B, R, S>] Named<N, G> => Named<N, G::Out>, |x, p, r| Named::new(x.0.fmap(p, r));
}

/// `pmap f = inn . fmap f (pmap f) . out`
fn pmap(e: Expr<i8>, f: fn(i8) -> String) -> Expr<String> {
    Expr::inn(Expr::project(Expr::embed(e.out()).fmap(&mut { f }, &mut |child| pmap(child, f))))
}

trait Flatten<A> {
    fn fflatten(self) -> Vec<A>;
}

macro_rules! fflatten {
    ($([$($generics:tt)*] $ty:ty, |$x:pat_param| $body:expr;)*) => {$(
        impl<A, $($generics)*> Flatten<A> for $ty {
            fn fflatten(self) -> Vec<A> {
                let $x = self;
                $body
            }
        }
    )*};
}

fflatten! {
    [G: Flatten<A>, H: Flatten<A>] Sum<G, H>, |x| match x { Sum::Left(g) => g.fflatten(), Sum::Right(h) => h.fflatten() };
    [G: Flatten<A>, H: Flatten<A>] Prod<G, H>, |Prod(g, h)| g.fflatten().into_iter().chain(h.fflatten()).collect();
    [] Unit, |_| Vec::new();
    [] Par<A>, |Par(a)| vec![a];
    [] Rec<Vec<A>>, |Rec(all)| all;
    [T] Const<T>, |_| Vec::new();
    [D: Holds<G>, G: Flatten<A>] Comp<D, G>, |x| x.into_elements().into_iter().flat_map(G::fflatten).collect();
    [N, G: Flatten<A>] Named<N, G>, |x| x.0.fflatten();
}

fn flatten<T: Consume + Represent<Vec<A>, G>, G: Flatten<A>, A>(term: T) -> Vec<A> {
    term.cata(|layer| T::embed(layer).fflatten())
}

trait TopEqual {
    fn fequal(self, other: Self) -> bool;
}

macro_rules! fequal {
    ($([$($generics:tt)*] $ty:ty, |$x:pat_param, $y:pat_param| $body:expr;)*) => {$(
        impl<$($generics)*> TopEqual for $ty {
            fn fequal(self, $y: Self) -> bool {
                let $x = self;
                $body
            }
        }
    )*};
}

fequal! {
    [G: TopEqual, H: TopEqual] Sum<G, H>, |x, y| match (x, y) {
        (Sum::Left(x), Sum::Left(y)) => x.fequal(y),
        (Sum::Right(x), Sum::Right(y)) => x.fequal(y),
        _ => false,
    };
    [G: TopEqual, H: TopEqual] Prod<G, H>, |x, y| x.0.fequal(y.0) && x.1.fequal(y.1);
    [] Unit, |_, _| true;
    [A: PartialEq] Par<A>, |x, y| x == y;
    [R] Rec<R>, |_, _| true;
    [T: PartialEq] Const<T>, |x, y| x == y;
    [D: Holds<G, Shape: PartialEq>, G: TopEqual] Comp<D, G>, |x, y| {
        let ((ours, xs), (theirs, ys)) = (x.separate(), y.separate());
        ours == theirs && xs.into_iter().zip(ys).all(|(x, y)| x.fequal(y))
    };
    [N, G: TopEqual] Named<N, G>, |x, y| x.0.fequal(y.0);
}

#[test]
fn fmap_by_induction() {
    check(exprs(), |e| assert_eq!(pmap(e.clone(), |n| n.to_string()), e.pmap(|n| n.to_string())));
}

#[test]
fn flatten_by_induction() {
    check(exprs(), |e| assert!(e.flatten().eq(&flatten(e.clone()))));
}

#[test]
fn top_level_equality_by_induction() {
    check((exprs(), exprs()), |(a, b)| {
        for (a, b) in a.subterms().zip(b.subterms()) {
            assert_eq!(Expr::embed(a.clone().out()).fequal(Expr::embed(b.clone().out())), a.top_eq(b));
        }
    });
}

#[derive(Regular)]
enum List<A> {
    Nil,
    Cons(A, Box<Self>),
}

#[derive(Regular)]
enum Type<C> {
    TyVar(u32),
    Apply(C, Box<List<Self>>),
}

#[test]
fn a_definition_works_at_once_on_other_types() {
    let list = |ty| Box::new(List::Cons(ty, Box::new(List::Nil)));
    assert_eq!(flatten(Type::Apply('f', list(Type::Apply('g', list(Type::TyVar(0)))))), ['f', 'g']);

    #[derive(Regular)]
    struct Flat<A>(Box<A>, u8, [(A, A, A); 1]);
    assert_eq!(flatten(Flat(Box::new(1), 0, [(2, 3, 4)])), [1, 2, 3, 4]);
}

#[test]
fn functors_print_as_in_the_papers() {
    #[derive(Regular)]
    enum Tree<A> {
        Null,
        Node(Box<Self>, A, Box<Self>),
    }
    #[derive(Regular)]
    enum Labelled<A, B> {
        Leaf(A),
        Node(B, Box<[Self; 2]>),
    }
    let (tree, ty) = (describe::<Tree<u8>>().unwrap(), describe::<Type<u8>>().unwrap());
    assert_eq!(describe::<List<u8>>().unwrap().functor(), "Empty + Par * Rec");
    assert_eq!(tree.functor(), "Empty + Rec * Par * Rec");
    assert_eq!(ty.functor(), "Const u32 + Par * (List @ Rec)");
    assert_eq!(tree.constructors().iter().map(|c| c.degree()).collect::<Vec<_>>(), [Some(0), Some(2)]);
    assert_eq!(describe::<Labelled<u8, u8>>().unwrap().polynomial().as_deref(), Some("Ind[A, 0, B]"));
    assert_eq!(ty.polynomial(), None);
}
