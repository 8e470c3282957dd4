//! `#[polytypic::family]`: folds across mutually recursive types.

use polytypic::{prelude::*, unify};

#[polytypic::family(Expr)]
mod one_sort {
    use std::rc::Rc;

    use polytypic::Regular;

    pub type Arguments<A> = Vec<Argument<A>>;

    #[derive(Regular, Clone, Debug, PartialEq)]
    pub enum Expr<A> {
        Lit(A),
        Call(Box<CallNode<A>>),
        Lazy(Rc<Argument<A>>),
        #[cfg(any())]
        Missing(NoSuchType, Box<CallNode<A>>),
    }

    #[derive(Regular, Clone, Debug, PartialEq)]
    pub struct CallNode<A> {
        pub name: Name,
        pub arguments: Arguments<A>,
    }

    #[derive(Regular, Clone, Debug, PartialEq)]
    pub enum Argument<A> {
        Plain(Expr<A>),
        #[cfg(any())]
        Labelled(A, Expr<A>),
    }

    #[derive(Regular, Clone, Debug, PartialEq)]
    pub struct Name(pub String);
}

#[test]
fn a_layer_goes_through_helpers() {
    use one_sort::*;
    use polytypic::Next::{Done, Seed};

    let call = |arguments: Vec<u32>| {
        ExprF::Call(CallNodeF {
            name: Name("f".into()),
            arguments: arguments.into_iter().map(ArgumentF::Plain).collect(),
        })
    };
    let coalg = |n| match n {
        0 | 1 => ExprF::Lit(n),
        2 => ExprF::Lazy(ArgumentF::Plain(1)),
        _ => call(vec![n - 1, 0]),
    };
    let e = Expr::ana(4, coalg);
    let text = e.cata_ref(|layer| match layer {
        ExprRefF::Lit(n) => n.to_string(),
        ExprRefF::Lazy(ArgumentRefF::Plain(text)) => format!("~{text}"),
        ExprRefF::Call(CallNodeRefF { name, arguments }) => {
            let arguments: Vec<_> = arguments.into_iter().map(|ArgumentRefF::Plain(text)| text).collect();
            format!("{}({})", name.0, arguments.join(", "))
        }
    });
    assert_eq!(text, "f(f(~1, 0), 0)");
    assert_eq!(e.clone().cata(Expr::inn), e);
    assert_eq!(Expr::hylo(4, coalg, Expr::inn), e);
    assert_eq!(Expr::apo(4, |n| coalg(n).fmap(|n| if n == 0 { Done(Expr::Lit(0)) } else { Seed(n) })), e);
    let mut sizes = Vec::new();
    e.para_ref(|layer| _ = layer.fmap(|(child, ())| sizes.push(child.size())));
    assert_eq!(sizes, [1, 2, 1, 4, 1]);
    assert!(e.pmap(|n| n + 1).flatten().eq(&[2, 1, 1]));
}

#[polytypic::family]
mod zigzag {
    use polytypic::Regular;

    #[derive(Regular, Clone, Debug, PartialEq)]
    #[regular(derive(Debug, PartialEq))]
    pub enum Zig<A, B> {
        Blib,
        Ping(A, Box<Zag<A, B>>),
    }

    #[derive(Regular, Clone, Debug, PartialEq)]
    #[regular(derive(Debug, PartialEq))]
    pub enum Zag<A, B> {
        Blob,
        Pong(B, Box<Zig<A, B>>),
    }
}

/// The functions that appendix A of Jansson's thesis generates for `Zig` and `Zag`.
mod appendix_a {
    use polytypic::prelude::*;

    use super::zigzag::{Zag::*, Zig::*, *};

    fn zag<A, B>(b1: B, a: A, b2: B) -> Zag<A, B> {
        Pong(b1, Box::new(Ping(a, Box::new(Pong(b2, Box::new(Blib))))))
    }

    fn zig<A, B>(a1: A, b1: B, a2: A, b2: B) -> Zig<A, B> {
        Ping(a1, Box::new(zag(b1, a2, b2)))
    }

    fn down(n: u8) -> ZigF<u8, u8> {
        if n == 0 { ZigF::Blib } else { ZigF::Ping(n, n - 1) }
    }

    fn letter(n: u8) -> ZagF<char, u8> {
        if n == 0 { ZagF::Blob } else { ZagF::Pong((b'a' + n).into(), n - 1) }
    }

    #[test]
    fn functor_in_and_out() {
        assert_eq!(ZigF::Ping(1, 'r').fmap(u32::from), ZigF::Ping(1, 114));
        assert_eq!(ZagF::Pong(1, 2).fmap(|r| r + 1), ZagF::Pong(1, 3));
        assert_eq!(zig(1, 'b', 2, 'c').out(), ZigF::Ping(1, zag('b', 2, 'c')));
        assert_eq!(Zig::inn(ZigF::Ping(1, zag('b', 2, 'c'))), zig(1, 'b', 2, 'c'));
        assert_eq!(Zag::<u8, u8>::Blob.out(), ZagF::Blob);
        assert_eq!(Zag::inn(zag('b', 2, 'c').out()), zag('b', 2, 'c'));
    }

    #[test]
    fn cata() {
        let sum = |layer| if let ZigF::Ping(a, text) = layer { a + String::len(&text) } else { 0 };
        let text = |layer| if let ZagF::Pong(b, sum) = layer { format!("{b}{sum}") } else { String::new() };
        assert_eq!(zig(1, 'b', 20, 'c').cata(sum, text), 4);
        assert_eq!(zag('b', 20, 'c').cata(sum, text), "b22");
        assert_eq!(zig(1, 'b', 2, 'c').cata(Zig::inn, Zag::inn), zig(1, 'b', 2, 'c'));
    }

    #[test]
    fn ana_and_hylo() {
        assert_eq!(Zig::ana(4, down, letter), zig(4, 'd', 2, 'b'));
        assert_eq!(Zag::ana(3, down, letter), zag('d', 2, 'b'));
        assert_eq!(Zig::hylo(4, down, letter, Zig::inn, Zag::inn), zig(4, 'd', 2, 'b'));
        assert_eq!(Zag::hylo(3, down, letter, Zig::inn, Zag::inn), zag('d', 2, 'b'));
    }

    #[test]
    fn partial_hylo() {
        let picky = |n| if n == 1 { Err("one") } else { Ok(down(n)) };
        let (letter, zig_in, zag_in) = (|n| Ok(letter(n)), |l| Ok(Zig::inn(l)), |l| Ok(Zag::inn(l)));
        assert_eq!(Zig::try_hylo(4, picky, letter, zig_in, zag_in), Ok(zig(4, 'd', 2, 'b')));
        assert_eq!(Zig::try_hylo(3, picky, letter, zig_in, zag_in), Err("one"));
        assert_eq!(Zag::try_hylo(3, picky, letter, zig_in, |_| Err::<Zag<_, _>, _>("zag")), Err("zag"));
        assert_eq!(Zag::try_ana(2, picky, letter), Err("one"));
    }

    #[test]
    fn map() {
        assert_eq!(zig(1, 'b', 2, 'c').pmap_each(|a| a > 1, u32::from), zig(false, 98, true, 99));
        assert_eq!(zag('b', 2, 'c').pmap_each(|a| a + 1, |b| b == 'b'), zag(true, 3, false));
    }

    #[test]
    fn prop() {
        assert_eq!(zig(1, Some('b'), 2, Some('c')).prop(), Some(zig(1, 'b', 2, 'c')));
        assert_eq!(zag(Some('b'), 2, None).prop(), None);
        // Over both parameters at once, it is a partial fold.
        let both = |t: Zig<Option<u8>, Option<char>>| {
            t.try_cata(
                |layer| if let ZigF::Ping(a, r) = layer { Ok(Ping(a.ok_or(())?, Box::new(r))) } else { Ok(Blib) },
                |layer| if let ZagF::Pong(b, r) = layer { Ok(Pong(b.ok_or(())?, Box::new(r))) } else { Ok(Blob) },
            )
        };
        assert_eq!(both(zig(Some(1), Some('b'), Some(2), Some('c'))), Ok(zig(1, 'b', 2, 'c')));
        assert_eq!(both(zig(Some(1), Some('b'), None, Some('c'))), Err(()));
    }

    #[test]
    fn zip() {
        assert_eq!(zig(1, 'b', 2, 'c').pzip(zig(1, 8, 2, 9)), Some(zig(1, ('b', 8), 2, ('c', 9))));
        assert_eq!(zag('b', 2, 'c').pzip(zag(8, 2, 9)), Some(zag(('b', 8), 2, ('c', 9))));
        assert_eq!(zig(1, 'b', 2, 'c').pzip(Blib::<_, u8>), None);
        assert_eq!(zag('b', 2, 'c').pzip(Blob::<_, u8>), None);
    }

    #[test]
    fn flatten_each_parameter() {
        assert!(zig(1, 'b', 2, 'c').flatten().eq(&['b', 'c']));
        assert!(zag('b', 2, 'c').flatten().eq(&['b', 'c']));
        let mut firsts = Vec::new();
        zig(1, 'b', 2, 'c').pmap_each(|a| firsts.push(a), |b| b);
        zag('b', 3, 'c').pmap_each(|a| firsts.push(a), |b| b);
        assert_eq!(firsts, [1, 2, 3]);
    }

    #[test]
    fn algebras_share_state() {
        let mut log = String::new();
        zig('a', 'b', 'c', 'd').cata_ref_stateful(
            &mut log,
            |log, layer| log.extend(if let ZigRefF::Ping(a, ()) = layer { Some(a) } else { None }),
            |log, layer| log.extend(if let ZagRefF::Pong(b, ()) = layer { Some(b) } else { None }),
        );
        assert_eq!(log, "dcba");
    }
}

#[polytypic::family(Type)]
mod borrowing {
    use polytypic::Regular;

    #[derive(Regular, Clone, Debug, PartialEq)]
    pub enum Type<'a> {
        #[regular(var)]
        Var(u32),
        Named(&'a str),
        Function(Box<Signature<'a>>),
    }

    #[derive(Regular, Clone, Debug, PartialEq)]
    pub struct Signature<'a> {
        pub inputs: Vec<Input<'a>>,
        pub output: Type<'a>,
    }

    #[derive(Regular, Clone, Debug, PartialEq)]
    pub struct Input<'a>(pub &'a str, pub Type<'a>);
}

#[test]
fn types_that_borrow_reach_children_through_helpers() {
    use borrowing::*;

    let source = String::from("x int");
    let (name, int) = (&source[..1], &source[2..]);
    let function = |input, output| Type::Function(Box::new(Signature { inputs: vec![Input(name, input)], output }));
    let mut open = function(Type::Var(0), function(Type::Var(0), Type::Var(1)));
    let ground = function(Type::Named(int), function(Type::Named(int), Type::Named(int)));
    assert_eq!((open.size(), open.children().len()), (5, 2));
    assert_eq!(unify(&open, &ground).unwrap().apply(&open), ground);
    assert!(unify(&Type::Var(1), &open).is_err());
    open.transform(|node| {
        if let Type::Var(_) = node {
            *node = Type::Named(int);
        }
    });
    assert_eq!(open, ground);
    let Type::Function(signature) = ground else { panic!() };
    assert_eq!(signature.size(), 2);
}
