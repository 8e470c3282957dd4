//! The worked examples of the papers.

use std::ops::ControlFlow::Continue;

use polytypic::{
    Walk, generic,
    prelude::*,
    reflect::{Kind, Owned, Scalar, Value},
    unify,
};

use crate::support::{Term, parse};

#[derive(Regular, Clone, Debug, PartialEq)]
enum Tree<A> {
    Leaf(A),
    Bin(Box<Self>, Box<Self>),
}

fn bin<A>(left: Tree<A>, right: Tree<A>) -> Tree<A> {
    Tree::Bin(Box::new(left), Box::new(right))
}

fn four<A>([a, b, c, d]: [A; 4]) -> Tree<A> {
    bin(bin(Tree::Leaf(a), Tree::Leaf(b)), bin(Tree::Leaf(c), Tree::Leaf(d)))
}

#[derive(Regular, Clone, Debug, PartialEq)]
enum List<A> {
    Nil,
    Cons(A, Box<Self>),
}

fn list<A>(items: impl IntoIterator<Item = A>) -> List<A> {
    List::ana(items.into_iter(), |mut rest| rest.next().map_or(ListF::Nil, |item| ListF::Cons(item, rest)))
}

/// Jansson, "Polytypism and polytypic unification".
mod thesis {
    use super::*;

    #[test]
    fn catamorphisms_on_lists_and_trees() {
        assert_eq!(list([1, 2, 3]).cata(|layer| if let ListF::Cons(x, sum) = layer { x + sum } else { 0 }), 6);
        let tree = bin(four([1, 2, 3, 4]), Tree::Leaf(5));
        let fold = |leaf: fn(i32) -> i32, bin: fn(i32, i32) -> i32| {
            tree.cata_ref(|layer| match layer {
                TreeRefF::Leaf(&x) => leaf(x),
                TreeRefF::Bin(left, right) => bin(left, right),
            })
        };
        assert_eq!(fold(|_| 1, |l, r| 1 + l + r), 9);
        assert_eq!(fold(|_| 0, |l, r| 1 + l.max(r)), 3);
        assert_eq!(fold(|x| x, |l, _| l), 1);
        let mirrored =
            tree.cata(|layer| if let TreeF::Bin(left, right) = layer { bin(right, left) } else { Tree::inn(layer) });
        assert_eq!(mirrored, bin(Tree::Leaf(5), four([4, 3, 2, 1])));
    }

    #[test]
    fn perfect_trees() {
        let perfect = |(depth, x)| if depth == 0 { TreeF::Leaf(x) } else { TreeF::Bin((depth - 1, x), (depth - 1, x)) };
        assert_eq!(Tree::ana((2, 'a'), perfect), four(['a'; 4]));
    }

    #[test]
    fn zip_is_partial() {
        assert_eq!(Tree::Leaf(1).pzip(four([1; 4])), None);
        assert_eq!(list([1, 2]).pzip(list(['a', 'b'])), Some(list([(1, 'a'), (2, 'b')])));
        assert_eq!(list([Some(1), None]).prop(), None);
    }

    #[test]
    fn rose_trees() {
        #[derive(Regular, Debug, PartialEq)]
        struct Rose<A>(A, Box<List<Self>>);
        let rose = Rose::ana(2, |n| RoseF(n, list(0..n)));
        assert!(rose.flatten().eq(&[2, 0, 1, 0]));
        assert_eq!((rose.size(), rose.pmap(Some).prop().map(|rose| rose.depth())), (4, Some(3)));
    }

    #[test]
    fn unification() {
        let (left, right) = (parse("f(X,f(a,b))"), parse("f(g(Y,a),Y)"));
        let subst = unify(&left, &right).unwrap();
        assert_eq!(subst.iter().map(|(_, term)| term).collect::<Vec<Term>>(), [parse("g(f(a,b),a)"), parse("f(a,b)")]);
        assert_eq!(subst.apply(&right), parse("f(g(f(a,b),a),f(a,b))"));
        assert!(unify(&parse("X"), &parse("f(X)")).is_err());
    }
}

/// Jansson and Jeuring, "PolyP".
#[test]
fn structure_compression() {
    let words = ["bar", "car", "far", "war"];
    let (shape, contents) = four(words).separate();
    assert_eq!((&shape, &contents[..]), (&four([(); 4]), &words[..]));
    assert_eq!(generic::encode(&shape), [1, 1, 0b1100100 << 1]);
    assert_eq!(generic::encode(&four(words))[2..], *b"\xc8\x03bar\x03car\x03far\x03war");
}

/// Löh, "Exploring Generic Haskell".
mod loeh {
    use super::*;

    #[derive(Regular, Clone, Debug, PartialEq)]
    enum Tree<A> {
        Leaf,
        Node(Box<Self>, A, Box<Self>),
    }
    use self::Tree::Leaf;

    fn node<A>(left: Tree<A>, x: A, right: Tree<A>) -> Tree<A> {
        Tree::Node(Box::new(left), x, Box::new(right))
    }

    fn add<T: Walk + 'static>(x: &T, y: &T) -> Option<T> {
        fn add(x: Value<'_>, y: Value<'_>) -> Option<Owned> {
            let (xs, ys) = (x.fields(), y.fields());
            match x.scalar().zip(y.scalar()) {
                Some((Scalar::Bool(a), Scalar::Bool(b))) => x.ty().build_scalar(Scalar::Bool(a || b)),
                Some((Scalar::Signed(a), Scalar::Signed(b))) => x.ty().build_scalar(Scalar::Signed(a + b)),
                Some((Scalar::Char(a), Scalar::Char(b))) => Some(Owned::new(char::from_u32(a as u32 + b as u32)?)),
                _ if x.constructor() != y.constructor() || xs.len() != ys.len() => None,
                _ => x
                    .ty()
                    .build(x.constructor(), xs.into_iter().zip(ys).map(|(x, y)| add(x, y)).collect::<Option<_>>()?),
            }
        }
        add(Value::of(x), Value::of(y))?.downcast()
    }

    #[test]
    fn chapter_7_add() {
        assert_eq!(add(&vec![false, true, true], &vec![false, false, true]), Some(vec![false, true, true]));
        assert_eq!(add(&list([2, 3]), &list([1])), None);
        let three = |a, b, c| node(node(Leaf, a, Leaf), b, node(Leaf, c, Leaf));
        assert_eq!(add(&three(1, 2, 3), &three(2, 3, 5)), Some(three(3, 5, 8)));
        assert_eq!(add(&(vec![4, 2], false, '!'), &(vec![1, 3], false, 'Y')), Some((vec![5, 5], false, 'z')));
        assert_eq!(generic::empty(), Some((Vec::<i32>::new(), Leaf::<f64>, false)));
    }

    #[test]
    fn chapter_8_local_redefinition() {
        let (a, b) = (list("laMBdA".chars()), list("Lambda".chars()));
        let any_case =
            |a: Value<'_>, b: Value<'_>| Some(a.downcast_ref::<char>()?.eq_ignore_ascii_case(b.downcast_ref()?));
        assert!(!generic::equal_with(&a, &b, |_, _| None) && generic::equal_with(&a, &b, any_case));
        assert!(!generic::equal_with(&(a, "laMBdA"), &(b, "Lambda"), any_case));

        fn size(value: Value<'_>, counts: fn(Value<'_>) -> bool) -> usize {
            match value.kind() {
                _ if counts(value) => 1,
                Kind::Scalar(_) => 0,
                _ => value.fields().into_iter().map(|field| size(field, counts)).sum(),
            }
        }
        let lists = vec![vec![1, 2, 3], vec![4, 5]];
        let cases: [fn(Value<'_>) -> bool; 4] =
            [|_| false, |v| v.ty().is::<i32>(), |v| v.ty().is::<Vec<i32>>(), |v| v.ty().is::<Vec<Vec<i32>>>()];
        assert_eq!(cases.map(|counts| size(Value::of(&lists), counts)), [0, 5, 2, 1]);
    }

    #[test]
    fn chapter_9_map_zip_with_and_collect() {
        #[derive(Regular, Debug, PartialEq)]
        struct Pair<A, B>(A, B);
        assert_eq!(list(1..=5).pmap(|n| n + 1), list(2..=6));
        assert_eq!(Pair(21, "es").pmap_each(|n| n * 2, |s| format!("y{s}")), Pair(42, "yes".into()));
        let two = |a, b| node(node(Leaf, a, Leaf), b, Leaf);
        assert_eq!(two(1, 2).pzip_with(two(3, 4), |a, b| a + b), Some(two(4, 6)));

        let (mut negative, mut concatenated) = (Vec::new(), Vec::new());
        list([3, -1, -2]).walk(|&n: &i32| negative.extend((n < 0).then_some(n)));
        list([vec![1], vec![2, 3]]).walk(|items: &Vec<i32>| concatenated.extend_from_slice(items));
        assert_eq!((negative, concatenated), (vec![-1, -2], vec![1, 2, 3]));
        assert!(node(two(1, 2), 3, two(4, 5)).flatten().eq(&[1, 2, 3, 4, 5]));
    }

    #[test]
    fn chapter_12_reductions_and_catamorphisms() {
        let flags = node(node(Leaf, true, Leaf), false, Leaf);
        assert_eq!(flags.preduce(0, |size, _| Continue::<(), _>(size + 1)), Continue(2));
        assert_eq!(flags.preduce(true, |all, &x| Continue::<(), _>(all && x)), Continue(false));
        assert_eq!(flags.preduce(false, |any, &x| Continue::<(), _>(any || x)), Continue(true));
        let reversed =
            list(1..=3).cata(|layer| if let ListF::Cons(x, rest) = layer { [rest, vec![x]].concat() } else { vec![] });
        assert_eq!(reversed, [3, 2, 1]);
    }
}
