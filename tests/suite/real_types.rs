//! Shapes of recursive types that real projects write.

use std::{
    borrow::Cow,
    cell::{Cell, RefCell},
    collections::{BTreeMap, HashMap},
    fmt::Display,
    marker::PhantomData,
    rc::Rc,
    sync::Arc,
};

use polytypic::{Walk, drop_deep, prelude::*, unify};

#[test]
fn nested_standard_containers() {
    #[derive(Regular, Clone, Debug, PartialEq)]
    #[allow(clippy::vec_box)]
    enum T {
        Leaf(u8),
        Grid(Vec<Vec<T>>),
        Boxes(Vec<Box<T>>),
        Maybe(Option<Vec<T>>),
        Holes(Vec<Option<T>>),
    }
    let t = T::Grid(vec![
        vec![T::Boxes(vec![Box::new(T::Leaf(1))])],
        vec![T::Maybe(Some(vec![T::Leaf(2)])), T::Holes(vec![None, Some(T::Leaf(3))])],
    ]);
    let leaves = t.clone().cata(|layer| match layer {
        TF::Leaf(n) => vec![n],
        TF::Grid(rows) => rows.concat().concat(),
        TF::Boxes(all) => all.concat(),
        TF::Maybe(all) => all.unwrap_or_default().concat(),
        TF::Holes(all) => all.into_iter().flatten().flatten().collect(),
    });
    assert_eq!(leaves, [1, 2, 3]);
    assert_eq!((t.size(), t.depth()), (7, 3));
    assert_eq!(t.clone().cata(T::inn), t);
}

mod calls {
    use polytypic::Regular;

    #[derive(Regular, Clone, Debug, PartialEq)]
    pub struct CallNode {
        pub callee: super::Expr,
        pub arguments: Vec<Argument>,
    }

    #[derive(Regular, Clone, Debug, PartialEq)]
    pub struct Argument(pub Option<String>, pub super::Expr);
}

#[derive(Regular, Clone, Debug, PartialEq)]
pub enum Expr {
    #[regular(var)]
    Var(u32),
    Num(f64),
    Call(Box<calls::CallNode>),
}

fn call(callee: Expr, argument: Expr) -> Expr {
    Expr::Call(Box::new(calls::CallNode { callee, arguments: vec![calls::Argument(None, argument)] }))
}

#[test]
fn recursion_through_other_types_with_floats() {
    let mut e = call(Expr::Var(0), call(Expr::Num(1.5), Expr::Var(1)));
    assert_eq!((e.size(), e.depth(), e.children().len()), (5, 3, 2));
    let ground = call(Expr::Num(0.5), call(Expr::Num(1.5), Expr::Num(2.5)));
    assert_eq!(unify(&e, &ground).unwrap().apply(&e), ground);
    e.transform(|node| {
        if let Expr::Var(n) = *node {
            *node = Expr::Num(0.5 + 2.0 * f64::from(n));
        }
    });
    assert!(e.pequal(&ground));
    assert!(!Expr::Num(f64::NAN).pequal(&Expr::Num(f64::NAN)));
    assert!(unify(&Expr::Num(0.0), &Expr::Num(-0.0)).is_ok());
}

#[test]
fn metadata_in_every_node() {
    #[derive(Clone, Debug, PartialEq)]
    struct Span(u32);
    #[derive(Regular, Clone, Debug, PartialEq)]
    struct Term {
        #[regular(ignore)]
        span: Span,
        kind: Arc<Kind>,
    }
    #[derive(Regular, Debug, PartialEq)]
    enum Kind {
        #[regular(var)]
        Var(char),
        App(String, Vec<Term>),
    }
    let at = |line, kind| Term { span: Span(line), kind: Arc::new(kind) };
    let left = at(1, Kind::App("f".into(), vec![at(2, Kind::Var('x'))]));
    let right = at(3, Kind::App("f".into(), vec![at(4, Kind::App("a".into(), vec![]))]));
    let solved = unify(&left, &right).unwrap().apply(&left);
    assert!(solved.pequal(&right) && !left.pequal(&right));
    assert_eq!(solved.subterms().map(|term| term.span.0).collect::<Vec<_>>(), [1, 2]);
}

#[derive(Regular, Clone, Debug, PartialEq)]
struct Spanned<T> {
    node: T,
    #[regular(ignore)]
    line: u32,
}

#[test]
fn the_projects_own_containers() {
    #[derive(Regular, Clone, Debug, PartialEq)]
    enum OneOrMany<T> {
        One(T),
        Many(Vec<T>),
    }
    #[derive(Regular, Clone, Debug, PartialEq)]
    struct Quorum<T, const MAX: usize>(usize, Vec<T>);
    #[derive(Regular, Clone, Debug, PartialEq)]
    struct Separated<T, P>(Vec<(T, Option<P>)>);
    #[derive(Regular, Clone, Debug, PartialEq)]
    struct Comma;
    const WIDTH: usize = 3;
    #[derive(Regular, Clone, Debug, PartialEq)]
    enum T {
        Leaf(u32),
        At(Box<Spanned<T>>),
        Some(Box<OneOrMany<T>>),
        Vote(Quorum<Arc<T>, 0>, Quorum<T, WIDTH>),
        List(Separated<T, Comma>),
    }
    let vote = T::Vote(Quorum(1, vec![Arc::new(T::Leaf(1))]), Quorum(0, vec![T::Leaf(2)]));
    let list = T::List(Separated(vec![(vote, Some(Comma)), (T::Leaf(4), None)]));
    let t = T::At(Box::new(Spanned { line: 7, node: T::Some(Box::new(OneOrMany::One(list))) }));
    let sum = t.cata_ref(|layer: TRefF<'_, u32>| match layer {
        TRefF::Leaf(n) => *n,
        TRefF::At(Spanned { node, line }) => node + 100 * line,
        TRefF::Some(some) => some.flatten().sum(),
        TRefF::Vote(a, b) => a.1.iter().chain(&b.1).sum(),
        TRefF::List(list) => list.0.iter().map(|(n, _comma): &(u32, Option<&Comma>)| n).sum(),
    });
    assert_eq!((sum, t.size()), (707, 7));
    assert_eq!(t.clone().cata(T::inn), t);
}

#[test]
fn children_are_found_through_a_type_argument() {
    #[derive(Regular)]
    enum Kind {
        Leaf,
        Pair(Box<Spanned<Kind>>, Box<Spanned<Kind>>),
    }
    let at = |node| Spanned { node, line: 0 };
    assert_eq!(at(Kind::Pair(Box::new(at(Kind::Leaf)), Box::new(at(Kind::Leaf)))).size(), 3);
}

#[test]
fn shared_pointers_and_tuples() {
    #[derive(Regular, Clone, Debug, PartialEq)]
    struct Options(bool);
    #[derive(Regular, Clone, Debug, PartialEq)]
    enum T {
        Leaf(u8),
        All(Vec<Arc<T>>, Arc<[T]>),
        Sort(Option<(Arc<T>, Options)>),
        Pair(Box<(T, T)>),
        Weighted(Vec<(usize, Arc<T>)>),
        Cases(Vec<(Box<T>, Box<T>)>),
    }
    let leaf = |n| Arc::new(T::Leaf(n));
    let cases = T::Cases(vec![(Box::new(T::Leaf(5)), Box::new(T::Weighted(vec![(9, leaf(6))])))]);
    let pair = T::Pair(Box::new((T::Sort(Some((leaf(2), Options(true)))), T::Leaf(3))));
    let t = T::All(vec![leaf(1)], [pair, cases].into());
    let leaves = t.cata_ref(|layer: TRefF<'_, Vec<u8>>| match layer {
        TRefF::Leaf(n) => vec![*n],
        TRefF::All(a, b) => [a.concat(), b.concat()].concat(),
        TRefF::Sort(key) => key.map(|(key, _): (_, &Options)| key).unwrap_or_default(),
        TRefF::Pair((a, b)) => [a, b].concat(),
        TRefF::Weighted(all) => all.into_iter().flat_map(|(_, r): (&usize, _)| r).collect(),
        TRefF::Cases(all) => all.into_iter().flat_map(|(a, b)| [a, b].concat()).collect(),
    });
    assert_eq!(leaves, [1, 2, 3, 5, 6]);
    assert_eq!(t.clone().cata(T::inn), t);
}

#[test]
fn maps() {
    #[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
    struct Symbol(u8);
    #[derive(Regular, Clone, Debug, PartialEq)]
    #[regular(opaque(Symbol))]
    enum T {
        Leaf(u8),
        Sorted(BTreeMap<Symbol, T>),
        Hashed(HashMap<String, T>),
    }
    let t = T::Sorted([(Symbol(2), T::Leaf(1)), (Symbol(1), T::Hashed([("k".into(), T::Leaf(2))].into()))].into());
    let text = t.cata_ref(|layer| match layer {
        TRefF::Leaf(n) => n.to_string(),
        TRefF::Sorted(map) => format!("{map:?}"),
        TRefF::Hashed(map) => map.into_iter().map(|(key, value)| format!("{key}={value}")).collect(),
    });
    assert_eq!(text, r#"{Symbol(1): "k=2", Symbol(2): "1"}"#);
    assert_eq!((t.size(), t.clone_deep()), (4, t));
}

#[test]
fn bounded_defaulted_and_const_parameters() {
    #[derive(Regular, Debug, PartialEq)]
    struct Frame<T: Display = u8, const N: usize = 2>
    where
        T: Copy,
    {
        slots: [T; N],
        parent: Option<Box<Self>>,
    }
    let frame: Frame = Frame { slots: [1, 2], parent: Some(Box::new(Frame { slots: [3, 4], parent: None })) };
    assert_eq!(frame.cata_ref(|f| f.slots.iter().sum::<u8>() + f.parent.unwrap_or(0)), 10);
    assert_eq!(frame.size(), 2);
    assert!(frame.pmap(|n| char::from(b'a' + n)).flatten().eq(&['b', 'c', 'd', 'e']));
}

#[test]
fn associated_types() {
    trait Key {
        type Digest: Clone + PartialEq;
    }
    #[derive(Regular, Clone, PartialEq)]
    struct Short(u8);
    impl Key for Short {
        type Digest = u16;
    }
    #[derive(Regular)]
    enum Policy<K: Key, A> {
        Key(K),
        Hash(K::Digest, A),
        Both(Vec<Self>),
    }
    #[derive(Regular)]
    #[regular(bound = "K: Walk, K::Digest: Walk")]
    struct Wallet<K: Key>(Policy<K, ()>);

    let policy = Policy::Both(vec![Policy::Key(Short(1)), Policy::Hash(7, 'a')]);
    assert_eq!(policy.size(), 3);
    let wallet = Wallet(policy.pmap_ref(|_| ()));
    let mut digests = Vec::new();
    wallet.walk(|digest: &u16| digests.push(*digest));
    assert_eq!(digests, [7]);
    assert!(policy.pmap(u32::from).flatten().eq(&[97]));
}

#[test]
fn aliases_that_hide_recursion() {
    type Forest = Vec<Tree>;
    #[derive(Regular, Debug, PartialEq)]
    struct Tree(u8, Forest);
    let mut tree = Tree(1, vec![Tree(2, vec![Tree(3, vec![])])]);
    tree.transform(|node| node.0 *= 2);
    assert_eq!(tree.subterms().map(|node| node.0).collect::<Vec<_>>(), [2, 4, 6]);
    assert!(unify(&tree, &Tree(2, vec![Tree(4, vec![Tree(7, vec![])])])).is_err());

    type Items<A> = Vec<Value<A>>;
    #[derive(Regular)]
    enum Value<A> {
        Atom(A),
        List(Items<A>),
    }
    assert_eq!(Value::List(vec![Value::Atom(1), Value::Atom(2)]).size(), 3);

    type Branches<A> = Vec<Shaped<A>>;
    #[derive(Regular)]
    struct Shaped<A>(A, #[regular(shape = "Vec<Self>")] Branches<A>);
    let shaped = Shaped(1, vec![Shaped(2, vec![])]).pmap(|n| n * 10);
    assert_eq!(shaped.cata(|ShapedF(n, below)| n + below.iter().sum::<i32>()), 30);
}

#[test]
fn a_type_with_drop_can_be_borrowed_and_built() {
    thread_local!(static DROPS: Cell<u32> = const { Cell::new(0) });
    #[derive(Regular)]
    #[regular(borrow_only)]
    struct Node<A>(A, Vec<Self>);
    impl<A> Drop for Node<A> {
        fn drop(&mut self) {
            DROPS.set(DROPS.get() + 1);
        }
    }
    let mut node = Node::ana(2, |n| NodeF(n, (0..n).collect()));
    node.pmap_mut(|n| *n += 1);
    node.transform(|node| node.0 *= 10);
    assert_eq!(node.cata_ref(|NodeRefF(n, below)| n + below.iter().sum::<i32>()), 70);
    assert!(node.pmap_ref(|n| *n).pequal(&node.clone_deep()));
    DROPS.set(0);
    drop_deep(node);
    assert_eq!(DROPS.get(), 4);
}

#[test]
fn payloads_that_are_neither_clone_nor_comparable() {
    trait Function {
        fn call(&self, n: i32) -> i32;
    }
    struct Double;
    impl Function for Double {
        fn call(&self, n: i32) -> i32 {
            2 * n
        }
    }
    #[derive(Regular)]
    enum Plan<A> {
        Scan(A),
        Shared(#[regular(opaque)] Arc<dyn Function>, Box<Self>),
        Owned(#[regular(opaque)] Box<dyn Function>, Box<Step<A>>),
    }
    #[derive(Regular)]
    struct Step<A>(Plan<A>);

    let mut plan =
        Plan::Owned(Box::new(Double), Box::new(Step(Plan::Shared(Arc::new(Double), Box::new(Plan::Scan(1))))));
    plan.transform(|node| {
        if let Plan::Scan(n) = node {
            *n += 1;
        }
    });
    assert_eq!(plan.size(), 3);
    let Plan::Owned(function, step) = plan.pmap(|n| n + 1) else { panic!() };
    let inner = step.0.cata(|layer| match layer {
        PlanF::Scan(n) => n,
        PlanF::Shared(function, n) => function.call(n),
        PlanF::Owned(..) => unreachable!(),
    });
    assert_eq!(function.call(inner), 12);

    #[derive(Regular)]
    #[regular(opaque(dyn Function))]
    struct Chain(Arc<dyn Function>, Option<Box<Chain>>);
    assert_eq!(Chain(Arc::new(Double), None).clone_deep().0.call(4), 8);
}

#[test]
fn parameters_need_no_traits_to_be_folded_or_mapped() {
    struct Bare(u8);
    #[derive(Regular)]
    enum List<A> {
        Nil,
        Cons(A, Box<Self>),
    }
    #[derive(Regular)]
    struct Rose<A>(A, Box<List<Self>>);
    let rose = Rose(Bare(1), Box::new(List::Cons(Rose(Bare(2), Box::new(List::Nil)), Box::new(List::Nil))));
    let total = rose.pmap(|Bare(n)| Bare(n * 2)).cata(|RoseF(Bare(n), below)| n + below.flatten().sum::<u8>());
    assert_eq!(total, 6);
}

#[test]
fn a_cell_can_be_marked_opaque() {
    #[derive(Regular, Debug, PartialEq)]
    enum Type {
        Slot(#[regular(opaque)] Rc<RefCell<Option<Type>>>),
        List(Box<Type>),
        Cached(#[regular(ignore)] Option<Box<Type>>),
    }
    let slot = Type::List(Box::new(Type::Slot(Rc::new(RefCell::new(Some(Type::Cached(None)))))));
    assert_eq!(slot.size(), 2);
    assert!(slot.pequal(&slot.clone_deep()));
    let cached = Type::Cached(Some(Box::new(slot)));
    assert!(cached.size() == 1 && cached.pequal(&Type::Cached(None)));
}

#[test]
fn variants_behind_cfg() {
    #[derive(Regular)]
    enum T {
        Leaf,
        #[cfg(any())]
        Missing(NoSuchType, Box<T>),
        #[cfg(test)]
        Present(Box<T>),
    }
    let count = |layer| match layer {
        TF::Leaf => 0,
        TF::Present(n) => n + 1,
    };
    assert_eq!(T::Present(Box::new(T::Leaf)).cata(count), 1);
}

#[test]
fn lifetimes() {
    #[derive(Regular, Clone, Debug, PartialEq)]
    struct Position(u32);
    #[derive(Regular, Clone, Debug, PartialEq)]
    struct Ident<'src>(&'src str, Position);
    #[derive(Regular, Clone, Debug, PartialEq)]
    enum Ast<'src, A> {
        #[regular(var)]
        Hole(&'src str),
        Name(Ident<'src>, A),
        Text(Cow<'src, str>),
        Join(Vec<Self>),
    }
    let source = String::from("left right");
    let (left, right) = source.split_at(4);
    let name = Ast::Name(Ident(left, Position(0)), 1u8);
    let mut ast = Ast::Join(vec![name.clone(), Ast::Text(right.into())]);
    let pattern = Ast::Join(vec![Ast::Hole(left), Ast::Text(right.into())]);
    assert_eq!(unify(&pattern, &ast).unwrap().get(&left), Some(name));
    ast.transform(|node| {
        if let Ast::Text(text) = node {
            text.to_mut().push('!');
        }
    });
    assert_eq!(ast.children().last(), Some(&Ast::Text(" right!".into())));
    assert!(ast.pmap(|n| n + 1).flatten().eq(&[2]));
}

#[test]
fn a_borrowed_type_argument() {
    #[derive(Regular, Clone, Debug, PartialEq)]
    enum Op {
        Plus,
    }
    #[derive(Regular, Clone, Debug, PartialEq)]
    enum Tree<A> {
        Leaf(A),
        Fork(Op, Box<Self>, Box<Self>),
    }
    let text = String::from("ab");
    let tree = Tree::Fork(Op::Plus, Box::new(Tree::Leaf(&text[..1])), Box::new(Tree::Leaf(&text[1..])));
    assert_eq!((tree.size(), tree.clone_deep()), (3, tree.clone()));
    assert_eq!(Tree::Leaf(tree).size(), 1);
}

#[test]
fn arena_children_can_be_borrowed() {
    #[derive(Regular)]
    enum Ty<'a> {
        Int,
        Fun(&'a Ty<'a>, &'a [Ty<'a>]),
    }
    let (int, rest) = (Ty::Int, [Ty::Int, Ty::Int]);
    let fun = Ty::Fun(&int, &rest);
    let ints = fun.cata_ref(|layer| match layer {
        TyRefF::Int => 1,
        TyRefF::Fun(first, rest) => first + rest.iter().sum::<u32>(),
    });
    assert_eq!((ints, fun.size()), (3, 4));
    assert!(fun.pequal(&fun.clone_deep()) && !fun.pequal(&int));
}

#[test]
fn children_inside_another_type() {
    #[derive(Regular)]
    enum A {
        End,
        B(Box<B>),
    }
    #[derive(Regular)]
    enum B {
        A(A, A),
    }
    let a = A::B(Box::new(B::A(A::End, A::B(Box::new(B::A(A::End, A::End))))));
    assert_eq!(a.children().map(Children::size).collect::<Vec<_>>(), [1, 3]);
}

#[test]
fn maps_and_zips_cross_mutually_recursive_types() {
    #[derive(Regular, Clone, Debug, PartialEq)]
    enum Expr<Ann> {
        Lit(i32, #[regular(ignore)] Ann),
        Block(Vec<Stmt<Ann>>),
    }
    #[derive(Regular, Clone, Debug, PartialEq)]
    struct Stmt<Ann>(Ann, Expr<Ann>);
    let e = Expr::Block(vec![Stmt('a', Expr::Lit(1, 'b')), Stmt('c', Expr::Block(vec![]))]);
    let numbers = e.pmap_ref(|&c| c as u8);
    assert!(numbers.flatten().eq(b"abc"));
    assert_eq!(e.clone().pzip(numbers.clone()).unwrap().punzip(), (e.clone(), numbers));
    assert_eq!(e.size(), 3);
    assert!(Expr::Lit(1, 'x').pequal(&Expr::Lit(1, 'y')));
    assert_eq!(e.pzip(Expr::<u8>::Block(vec![])), None);
}

#[test]
fn a_parameter_behind_another_types_shared_pointer() {
    #[derive(Regular, Clone)]
    struct Term<A>(Rc<Kind<A>>);
    #[derive(Regular, Clone)]
    #[regular(shared)]
    enum Kind<A> {
        Lit(A),
        Pair(Term<A>, Term<A>),
    }
    let shared = Term(Rc::new(Kind::Lit(1)));
    assert!(Kind::Pair(shared.clone(), shared.clone()).pmap(|n| n + 1).flatten().eq(&[2, 2]));
    assert!(shared.flatten().eq(&[1]));
}

#[test]
fn a_foreign_type_argument_can_be_opaque() {
    #[derive(Clone, Debug, PartialEq)]
    struct Range(u8);
    #[derive(Regular, Debug, PartialEq)]
    #[regular(opaque(R))]
    enum Expr<R> {
        Name(R),
        Lambda(Box<Body<R>>),
    }
    #[derive(Regular, Debug, PartialEq)]
    #[regular(opaque(R))]
    struct Body<R>(R, Expr<R>);
    let e = Expr::Lambda(Box::new(Body(Range(1), Expr::Name(Range(2)))));
    assert_eq!((e.size(), &e.clone_deep()), (2, &e));
    assert!(e.pmap(|range| range.0).flatten().eq(&[1, 2]));
}

#[test]
fn opaque_reaches_into_a_derived_container() {
    #[derive(Clone, Debug, PartialEq)]
    struct Symbol(u8);
    #[derive(Regular, Debug, PartialEq)]
    #[regular(opaque(Symbol))]
    struct Call(Spanned<Symbol>, Vec<(Symbol, Call)>);
    let call = |n, line, arguments| Call(Spanned { node: Symbol(n), line }, arguments);
    let outer = call(1, 0, vec![(Symbol(2), call(3, 0, vec![]))]);
    let mut symbols = Vec::new();
    outer.walk(|symbol: &Symbol| symbols.push(symbol.0));
    assert_eq!(symbols, [1, 2, 3]);
    assert!(call(1, 5, vec![]).pequal(&call(1, 6, vec![])) && !call(1, 5, vec![]).pequal(&call(2, 5, vec![])));
}

#[test]
fn several_parameters() {
    #[derive(Regular, Clone, Debug, PartialEq)]
    #[regular(param = K, derive(Debug, PartialEq), layer = Entry)]
    enum Alist<K, V> {
        Nil(PhantomData<K>),
        Cons(K, V, Box<Self>),
    }
    let list = Alist::Cons(1, 'a', Box::new(Alist::Nil(PhantomData)));
    assert_eq!(list.out_ref().fmap(|_| ()), EntryRef::Cons(&1, &'a', ()));
    assert_eq!(list.clone().out().fmap(|rest| rest.size()), Entry::Cons(1, 'a', 1));
    assert_eq!(list.pmap_ref(|k| k > &0), Alist::Cons(true, 'a', Box::new(Alist::Nil(PhantomData))));
    assert_eq!(list.clone().pzip(Alist::Cons(2, 'b', Box::new(Alist::Nil(PhantomData)))), None);
    assert_eq!(list.pmap_each(|k| k + 1, u32::from), Alist::Cons(2, 97, Box::new(Alist::Nil(PhantomData))));
}
