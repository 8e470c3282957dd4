//! The laws of layers, schemes and parameters, and agreement with hand-written recursion.

use std::ops::ControlFlow::{Break, Continue};

use polytypic::{Next, prelude::*, repr::Represent};

use crate::support::{Expr, ExprF, ExprRefF, check, exprs};

fn contents(e: &Expr<i8>) -> Vec<i8> {
    let mut all = Vec::new();
    e.naive_map(&mut |&n| all.push(n));
    all
}

fn post_order(e: &Expr<i8>) -> Vec<&Expr<i8>> {
    e.naive_children().into_iter().flat_map(post_order).chain([e]).collect()
}

fn pre_order(e: &Expr<i8>) -> Vec<&Expr<i8>> {
    [e].into_iter().chain(e.naive_children().into_iter().flat_map(pre_order)).collect()
}

fn grow(n: u8) -> ExprF<i8, u8> {
    match n % 4 {
        _ if n == 0 => ExprF::Nil,
        1 => ExprF::Lit(n.cast_signed()),
        2 => ExprF::Add(n / 2, n / 3),
        _ => ExprF::Call { name: n.to_string(), tag: None, args: vec![(0, n / 4), (1, n - 1)] },
    }
}

fn describe(layer: ExprF<i8, String>) -> String {
    format!("{layer:?}").replace(['"', '\\'], "")
}

#[test]
fn inn_and_out_are_inverses() {
    check(exprs(), |e| {
        let layer = e.clone().out();
        assert_eq!(Expr::inn(layer.clone()), e);
        assert_eq!(Expr::inn(layer.clone()).out(), layer);
        assert_eq!(format!("{:?}", e.out_ref()), format!("{layer:?}"));
    });
}

#[test]
fn embedding_and_projection_are_inverses() {
    check(exprs(), |e| {
        let layer = e.out();
        assert_eq!(Expr::project(Expr::embed(layer.clone())), layer);
    });
}

#[test]
fn functor_laws() {
    check(exprs(), |e| {
        let (f, g) = (|n: i8| i32::from(n) * 3, |n: i32| n.to_string());
        assert_eq!(e.clone().pmap(|n| n), e);
        assert_eq!(e.clone().pmap(f).pmap(g), e.clone().pmap(|n| g(f(n))));
        let (layer, size) = (e.out(), |e: Expr<i8>| e.size());
        assert_eq!(layer.clone().fmap(|child| child), layer);
        assert_eq!(layer.clone().fmap(size).fmap(|n| n + 1), layer.fmap(|child| size(child) + 1));
    });
}

#[test]
fn every_map_visits_each_parameter_once_from_left_to_right() {
    check(exprs(), |e| {
        let numbering = || {
            let mut next = 0..;
            move |n: i8| (next.next().unwrap(), n)
        };
        let (mut number, mut by_ref, mut in_place) = (numbering(), numbering(), numbering());
        let expected = e.naive_map(&mut |&n| number(n));
        assert_eq!(e.clone().pmap(numbering()), expected);
        assert_eq!(e.pmap_ref(|&n| by_ref(n)), expected);
        let mut changed = e.pmap_ref(|&n| (0, n));
        changed.pmap_mut(|pair| *pair = in_place(pair.1));
        assert_eq!(changed, expected);
        assert_eq!(e.flatten().copied().collect::<Vec<_>>(), contents(&e));
    });
}

#[test]
fn fallible_forms_stop_at_the_first_error() {
    check(exprs(), |e| {
        let (all, mut calls) = (contents(&e), 0);
        let first = all.iter().position(|&n| n < 0);
        let positive = |n: i8| u8::try_from(n).map_err(|_| n);
        let mapped = e.clone().try_pmap(|n| (calls += 1, positive(n)).1);
        assert_eq!((mapped.clone().err(), calls), (first.map(|at| all[at]), first.map_or(all.len(), |at| at + 1)));
        assert_eq!(e.pmap_ref(|&n| positive(n)).prop(), mapped);
        let sum = e.preduce(0, |sum, &n| if n < 0 { Break(sum) } else { Continue(sum + n) });
        assert_eq!(sum, first.map_or(Continue(all.iter().sum()), |at| Break(all[..at].iter().sum())));

        let first_call = post_order(&e).into_iter().find(|node| matches!(node, Expr::Call { .. })).cloned();
        let rebuilt = e.clone().try_cata(|layer| {
            if let ExprF::Call { .. } = layer { Err(Expr::inn(layer)) } else { Ok(Expr::inn(layer)) }
        });
        assert_eq!(rebuilt, first_call.map_or(Ok(e), Err));
    });
}

#[test]
fn cata_of_inn_is_the_identity_and_goes_in_post_order() {
    check(exprs(), |e| {
        let mut seen = Vec::new();
        assert_eq!(e.clone().cata(|layer| (seen.push(Expr::inn(layer.clone())), Expr::inn(layer)).1), e);
        assert!(seen.iter().eq(post_order(&e)));
        assert_eq!(e.cata_ref(|layer| format!("{layer:?}").replace(['"', '\\'], "")), e.clone().cata(describe));
        assert_eq!(Expr::ana(e.clone(), Expr::out), e);
    });
}

#[test]
fn hylo_is_cata_after_ana() {
    check(0..=u8::MAX, |seed| assert_eq!(Expr::hylo(seed, grow, describe), Expr::ana(seed, grow).cata(describe)));
}

#[test]
fn apo_and_para_generalise_ana_and_cata() {
    check(0..=u8::MAX, |seed| {
        let e = Expr::ana(seed, grow);
        assert_eq!(
            Expr::apo(seed, |n| grow(n).fmap(|n| if n < 9 { Next::Done(Expr::ana(n, grow)) } else { Next::Seed(n) })),
            e
        );
        let size = e.para_ref(|layer| {
            let mut size = 1;
            layer.fmap(|(child, result)| size += (assert_eq!(post_order(child).len(), result), result).1);
            size
        });
        assert_eq!(size, post_order(&e).len());
    });
}

#[test]
fn a_context_sees_the_results_to_its_left() {
    // `Add(a, b)` is read as `let it = a in b`, and `Nil` as `it`.
    fn naive(e: &Expr<i8>, it: i32) -> i32 {
        match e {
            Expr::Nil => it,
            Expr::Lit(n) => i32::from(*n),
            Expr::Add(value, body) => naive(body, naive(value, it)),
            Expr::Call { args, .. } => args.iter().map(|(_, arg)| naive(arg, it)).sum(),
        }
    }
    check(exprs(), |e| {
        let value = e.cata_with(
            100,
            |parent, &it, earlier| if let (Expr::Add(..), &[value]) = (parent, earlier) { value } else { it },
            |layer, &it| match layer {
                ExprRefF::Nil => it,
                ExprRefF::Lit(n) => i32::from(*n),
                ExprRefF::Add(_, body) => body,
                ExprRefF::Call { args, .. } => args.iter().map(|(_, arg)| arg).sum(),
            },
        );
        assert_eq!(value, naive(&e, 100));
    });
}

#[test]
fn punzip_undoes_pzip_and_combine_undoes_separate() {
    check((exprs(), exprs()), |(e, other)| {
        let text = e.naive_map(&mut ToString::to_string);
        assert_eq!(e.clone().pzip(text.clone()).unwrap().punzip(), (e.clone(), text));
        let same_shape = e.naive_map(&mut |_| ()) == other.naive_map(&mut |_| ());
        assert_eq!(e.pequal_by(&other, |_, _| true), same_shape);
        assert_eq!(e.pequal(&other), e == other);
        assert_eq!(e.clone().pzip(other).is_some(), same_shape);

        let (shape, all) = e.clone().separate();
        assert_eq!(all, contents(&e));
        assert_eq!(shape.clone().combine(all.iter().chain([&0])), None);
        assert_eq!(shape.combine(all), Some(e));
    });
}

#[test]
fn children_agree_with_hand_written_recursion() {
    fn depth(e: &Expr<i8>) -> usize {
        1 + e.naive_children().into_iter().map(depth).max().unwrap_or(0)
    }
    check(exprs(), |e| {
        assert!(e.children().eq(e.naive_children()) && e.subterms().eq(pre_order(&e)));
        assert_eq!((e.size(), e.depth()), (pre_order(&e).len(), depth(&e)));
        assert_eq!((&e.clone_deep(), &e.map_children(Expr::clone)), (&e, &e));
        let (mut up, mut down) = (Vec::new(), Vec::new());
        e.clone().transform(|node| up.push(node.clone()));
        e.clone().transform_down(|node| down.push(node.clone()));
        assert!(up.iter().eq(post_order(&e)) && down.iter().eq(pre_order(&e)));
    });
}
