//! Generated code trips no lint that the declaration does not, and allows none that the user forbids.
#![deny(warnings, clippy::pedantic, unused_qualifications)]

/// An `allow` of any of these would be an error.
#[forbid(deprecated, dead_code, private_bounds, private_interfaces, unreachable_code, unreachable_pub)]
pub mod forbidding {
    use polytypic::prelude::*;

    #[derive(Regular)]
    pub enum Expr<'a> {
        Name(Option<&'a str>),
        List(#[allow(unused_qualifications)] std::vec::Vec<u8>),
        Neg(Box<Self>),
    }

    #[derive(Regular)]
    pub enum Never {}

    #[derive(Regular)]
    struct Private(u8);

    #[derive(Regular)]
    pub struct Public<A> {
        hidden: Private,
        below: Vec<(A, Self)>,
    }

    #[derive(Regular)]
    enum Unfolded {
        Leaf { weight: Private },
        Node(Box<Self>),
    }

    #[polytypic::family]
    mod family {
        #[derive(polytypic::Regular)]
        pub(super) struct Block<'a>(pub(super) Vec<Statement<'a>>);

        #[derive(polytypic::Regular)]
        pub(super) struct Statement<'a>(Option<&'a str>, Block<'a>);
    }

    #[test]
    fn these_compile() {
        let public = Public::<u8> { hidden: Private(0), below: vec![] };
        let unfolded = Unfolded::Node(Box::new(Unfolded::Leaf { weight: Private(0) }));
        assert_eq!(
            [Expr::Name(None).size(), public.size(), unfolded.size(), family::Block(vec![]).size()],
            [1, 1, 2, 1]
        );
    }
}

/// Deprecation is the user's to allow, wherever that is written.
pub mod deprecating {
    use polytypic::prelude::*;

    #[deprecated]
    #[derive(Regular)]
    pub struct Old(pub Vec<Self>);

    #[derive(Regular)]
    pub enum Tree {
        #[deprecated]
        Gone(Box<Self>),
        Field(#[allow(deprecated)] Old),
        #[allow(deprecated)]
        Variant(Vec<Old>),
        Named {
            #[deprecated]
            old: u8,
        },
    }

    #[polytypic::family]
    pub mod family {
        #[derive(polytypic::Regular)]
        pub struct Block<'a>(#[allow(deprecated)] pub Vec<Statement<'a>>);

        #[deprecated]
        #[derive(polytypic::Regular)]
        pub struct Statement<'a>(pub &'a str, pub Block<'a>);
    }

    #[test]
    fn these_compile() {
        assert_eq!((Tree::Variant(vec![]).size(), family::Block(vec![]).size()), (1, 1));
    }
}
