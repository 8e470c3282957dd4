//! The zipper, against a term with a path.

use std::collections::HashMap;

use polytypic::{Zipper, prelude::*};

use crate::support::{Expr, check, exprs};

fn at<'a>(e: &'a mut Expr<i8>, path: &[usize]) -> Option<&'a mut Expr<i8>> {
    path.iter().try_fold(e, |e, &index| match e {
        Expr::Add(a, b) => [a, b].into_iter().nth(index).map(|child| &mut **child),
        Expr::Call { args, .. } => args.get_mut(index).map(|(_, arg)| arg),
        _ => None,
    })
}

#[test]
fn moves_and_replaces_as_a_path_would() {
    check((exprs(), proptest::collection::vec(0..8u8, 0..40)), |(mut e, moves)| {
        let (mut zipper, mut path) = (Zipper::new(e.clone()), Vec::<usize>::new());
        for step in moves {
            let sibling =
                |by| Some([&path[..path.len().checked_sub(1)?], &[path.last()?.checked_add_signed(by)?]].concat());
            let (moved, target) = match step {
                0 => (zipper.up(), path.split_last().map(|(_, above)| above.to_vec())),
                1 => (zipper.left(), sibling(-1)),
                2 | 3 => (zipper.right(), sibling(1)),
                4 => {
                    let new = Expr::Add(Box::new(Expr::Lit(9)), Box::new(Expr::Nil));
                    assert_eq!(zipper.replace(new.clone()), std::mem::replace(at(&mut e, &path).unwrap(), new));
                    continue;
                }
                _ => (zipper.down(), Some([&path[..], &[0]].concat())),
            };
            let target = target.filter(|target| at(&mut e, target).is_some());
            assert_eq!(moved, target.is_some());
            path = target.unwrap_or(path);
            assert_eq!((zipper.focus(), zipper.depth()), (&*at(&mut e, &path).unwrap(), path.len()));
            let parent = path.split_last().map(|(_, above)| at(&mut e, above).unwrap().clone());
            assert_eq!(zipper.parent().as_deref(), parent.as_ref());
            assert_eq!(zipper.index(), path.last().copied());
        }
        assert_eq!(zipper.rebuild(), e);
    });
}

#[test]
fn goes_through_helpers_and_maps_without_copying() {
    #[derive(Regular, Clone, Debug, PartialEq)]
    enum Value {
        Text(String),
        Object(Box<Fields>),
    }
    #[derive(Regular, Clone, Debug, PartialEq)]
    struct Fields(HashMap<u8, Value>);
    let addresses = |value: &Value| {
        let mut all = Vec::new();
        value.walk(|text: &String| all.push(text.as_ptr()));
        all
    };
    let value = Value::Object(Box::new(Fields((0..30).map(|key| (key, Value::Text(key.to_string()))).collect())));
    let (expected, before, mut zipper) = (value.clone(), addresses(&value), Zipper::new(value));
    assert!(zipper.down() && zipper.right());
    assert_eq!(zipper.clone().rebuild(), expected);
    assert_eq!(addresses(&zipper.rebuild()), before);
}
