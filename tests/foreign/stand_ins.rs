//! Leaves that the generic functions know through a stand-in.

use std::collections::BTreeMap;

use polytypic::{
    AsText, StandIn,
    generic::{self, Cardinality, arbitrary, decode, encode, read, show},
    prelude::*,
};
use proptest::{
    prelude::*,
    test_runner::{Config, TestError, TestRunner},
};
use smol_str::SmolStr;

use crate::support::{check, check_few, seed};

struct Identifier;

impl<X: AsRef<str> + From<String>> StandIn<X> for Identifier {
    type Form = String;

    fn to_form(name: &X) -> String {
        name.as_ref().into()
    }

    fn from_form(name: String) -> Option<X> {
        name.starts_with(char::is_alphabetic).then(|| name.into())
    }

    fn strategy() -> Option<BoxedStrategy<String>> {
        Some("[a-z][a-z0-9]{0,6}".boxed())
    }
}

#[derive(Regular, Debug, PartialEq)]
#[regular(with(SmolStr = AsText))]
enum Expr {
    #[regular(var)]
    Var(#[regular(with = Identifier)] SmolStr),
    Call(#[regular(with = Identifier)] String, Vec<Expr>),
    Record(BTreeMap<SmolStr, Expr>, Option<SmolStr>),
}

#[derive(Regular, Debug, PartialEq)]
enum Plain {
    Var(String),
    Call(String, Vec<Plain>),
    Record(BTreeMap<String, Plain>, Option<String>),
}

#[test]
fn a_leaf_is_stored_as_its_form() {
    check_few((arbitrary::<Expr>(12), arbitrary::<Expr>(12)), |(a, b)| {
        let [x, y] = [&a, &b].map(|expr| read::<Plain>(&format!("{expr:?}")).unwrap());
        assert_eq!((show(&a), encode(&a), generic::compare(&a, &b)), (show(&x), encode(&x), generic::compare(&x, &y)));
        assert_eq!((read(&show(&x)), decode(&encode(&y))), (Ok(a), Ok(b)));
    });
}

#[test]
fn a_refused_form_is_an_error() {
    assert_eq!(
        read::<Expr>(r#"Var("1x")"#).unwrap_err().to_string(),
        "line 1, column 5: expected a `smol_str::SmolStr`"
    );
    assert!(decode::<Expr>(&encode(&Plain::Call(String::new(), vec![]))).is_err());
}

#[test]
fn a_strategy_makes_the_names_and_shrinks_them() {
    let names = |expr: &Expr| -> Vec<String> {
        let name = |node: &Expr| match node {
            Expr::Var(name) => Some(name.to_string()),
            Expr::Call(name, _) => Some(name.clone()),
            Expr::Record(..) => None,
        };
        expr.subterms().filter_map(name).collect()
    };
    check(arbitrary::<Expr>(12), |expr| {
        assert!(
            names(&expr).iter().all(|name| name.len() <= 7 && name.bytes().all(|byte| byte.is_ascii_alphanumeric()))
        );
    });

    let config = Config { rng_seed: seed(), failure_persistence: None, ..Config::default() };
    let failed = TestRunner::new(config).run(&arbitrary::<Expr>(20), |expr| {
        prop_assert!(names(&expr).iter().all(|name| name.len() < 3));
        Ok(())
    });
    let Err(TestError::Fail(_, smallest)) = failed else { panic!("{failed:?}") };
    assert!(
        smallest.size() == 1 && names(&smallest)[0].len() == 3 && names(&smallest)[0].starts_with('a'),
        "{smallest:?}"
    );
}

#[test]
fn a_leaf_with_few_traits_is_ordered_counted_and_listed_as_its_form() {
    #[derive(PartialEq)]
    struct Sign(i8);

    struct AsBool;

    impl StandIn<Sign> for AsBool {
        type Form = bool;

        fn to_form(sign: &Sign) -> bool {
            sign.0 > 0
        }

        fn from_form(is_positive: bool) -> Option<Sign> {
            Some(Sign(if is_positive { 1 } else { -1 }))
        }
    }

    #[derive(polytypic::Walk)]
    struct Signed(#[regular(with = AsBool)] Sign, #[regular(ignore, with = AsBool)] Sign);

    let all: Vec<_> = generic::enumerate::<Signed>().collect();
    assert_eq!(all.iter().map(show).collect::<Vec<_>>(), ["Signed(false, false)", "Signed(true, false)"]);
    assert!(generic::compare(&all[0], &all[1]).is_lt() && generic::cardinality::<Signed>() == Cardinality::Finite(2));
}

#[test]
fn two_types_of_one_module_each_keep_their_own_stand_in() {
    use polytypic::{StandIn, Walk, generic};

    #[derive(Debug, Clone, Default, PartialEq)]
    struct Number(u32);

    struct Via<F>(F);

    impl<F: Walk + std::fmt::Debug + Into<u32> + From<bool> + 'static> StandIn<Number> for Via<F> {
        type Form = F;

        fn to_form(number: &Number) -> F {
            (number.0 == 1).into()
        }

        fn from_form(form: F) -> Option<Number> {
            Some(Number(form.into()))
        }
    }

    #[derive(Walk, Debug)]
    struct Wide(#[regular(with = Via::<u8>)] Number);
    #[derive(Walk, Debug)]
    struct Narrow(#[regular(with = Via::<bool>)] Number);
    #[derive(Walk, Debug)]
    struct Unseen(#[regular(ignore)] Number);
    type All = (Wide, Narrow, Unseen);

    assert_eq!(generic::cardinality::<All>(), generic::Cardinality::Finite(512));
    assert_eq!(generic::enumerate::<All>().take(600).count(), 512);
    crate::support::check_few(generic::arbitrary::<All>(10), |(_, narrow, unseen)| {
        assert!(narrow.0.0 < 2 && unseen.0.0 == 0)
    });
}
