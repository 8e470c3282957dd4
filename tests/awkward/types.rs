//! The awkward types. Each stands for a plain [`Term`], by translations that are written by hand.

use std::{
    collections::HashMap,
    fmt::Debug,
    hash::{Hash, Hasher},
    rc::Rc,
    sync::Arc,
};

use polytypic::{AsLeaf, Unify, Walk, prelude::*};

use crate::support::{Term, parse};

pub trait Awkward: Unify + Walk + Clone + Debug + 'static {
    fn var(var: u32) -> Self;
    fn app(name: &str, args: Vec<Self>) -> Self;
    /// The variable, or the name and arguments.
    fn top(&self) -> Result<(&str, Vec<&Self>), u32>;

    /// The children in the order that a hand-written traversal would find them in.
    fn naive_children(&self) -> Vec<&Self> {
        self.top().map_or(vec![], |(_, args)| args)
    }

    /// Equal subterms are clones of one another, and so are shared if the type can share.
    fn of(term: &Term) -> Self {
        fn build<T: Awkward>(term: &Term, known: &mut HashMap<Term, T>) -> T {
            let built = known.get(term).cloned().unwrap_or_else(|| match term {
                Term::Var(var) => T::var(*var),
                Term::App(name, args) => T::app(name, args.iter().map(|arg| build(arg, known)).collect()),
            });
            known.entry(term.clone()).or_insert(built).clone()
        }
        build(term, &mut HashMap::new())
    }

    fn plain(&self) -> Term {
        self.top()
            .map_or_else(Term::Var, |(name, args)| Term::App(name.into(), args.into_iter().map(Self::plain).collect()))
    }
}

/// `f(x, x)` for a shared `x`, so many times over.
pub fn doubled<T: Awkward>(bottom: &str, times: usize) -> T {
    (0..times).fold(T::of(&parse(bottom)), |half, _| T::app("f", vec![half.clone(), half]))
}

/// A key whose hash, quite legally, leaves most of it out.
#[derive(Regular, Clone, Debug, PartialEq, Eq)]
pub struct Key(pub usize);

impl Hash for Key {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.0 / 4).hash(state);
    }
}

/// A map that entries have been removed from, so that a copy often has another order.
pub fn worn<V>(values: impl IntoIterator<Item = V>, filler: impl Fn() -> V) -> HashMap<Key, V> {
    let values: Vec<_> = values.into_iter().collect();
    let (count, mut map) = (values.len(), HashMap::new());
    for (index, value) in values.into_iter().enumerate() {
        map.extend([(Key(count + index), filler()), (Key(index), value)]);
    }
    map.retain(|key, _| key.0 < count);
    map
}

#[derive(Regular, Clone, Debug)]
pub enum Record {
    #[regular(var)]
    Var(u32),
    App(String, HashMap<Key, Record>),
}

impl Awkward for Record {
    fn var(var: u32) -> Self {
        Self::Var(var)
    }

    fn app(name: &str, args: Vec<Self>) -> Self {
        Self::App(name.into(), worn(args, || Self::Var(0)))
    }

    fn top(&self) -> Result<(&str, Vec<&Self>), u32> {
        match self {
            Self::Var(var) => Err(*var),
            Self::App(name, args) => Ok((name, (0..args.len()).map(|index| &args[&Key(index)]).collect())),
        }
    }

    fn naive_children(&self) -> Vec<&Self> {
        if let Self::App(_, args) = self { args.values().collect() } else { vec![] }
    }
}

#[derive(Regular, Clone, Debug)]
pub struct Spanned {
    #[regular(ignore)]
    pub span: std::ops::Range<usize>,
    pub kind: Arc<Kind>,
}

#[derive(Regular, Debug)]
pub enum Kind {
    #[regular(var)]
    Var(u32),
    App(String, Vec<Spanned>),
}

fn spanned(kind: Kind) -> Spanned {
    thread_local!(static NEXT: std::cell::Cell<usize> = const { std::cell::Cell::new(0) });
    Spanned { span: NEXT.replace(NEXT.get() + 1)..NEXT.get(), kind: Arc::new(kind) }
}

impl Awkward for Spanned {
    fn var(var: u32) -> Self {
        spanned(Kind::Var(var))
    }

    fn app(name: &str, args: Vec<Self>) -> Self {
        spanned(Kind::App(name.into(), args))
    }

    fn top(&self) -> Result<(&str, Vec<&Self>), u32> {
        match &*self.kind {
            Kind::Var(var) => Err(*var),
            Kind::App(name, args) => Ok((name, args.iter().collect())),
        }
    }
}

#[derive(Regular, Clone, Debug)]
pub enum Sorted {
    #[regular(var)]
    Var(u32),
    App(String, Rc<Row>),
}

#[derive(Regular, Clone, Debug)]
pub enum Row {
    #[regular(var)]
    Var(u32),
    End,
    Item(Sorted, Rc<Row>),
}

impl Awkward for Sorted {
    fn var(var: u32) -> Self {
        Self::Var(var)
    }

    fn app(name: &str, args: Vec<Self>) -> Self {
        Self::App(name.into(), args.into_iter().rfold(Rc::new(Row::End), |rest, arg| Rc::new(Row::Item(arg, rest))))
    }

    fn top(&self) -> Result<(&str, Vec<&Self>), u32> {
        fn items(row: &Row) -> Vec<&Sorted> {
            if let Row::Item(first, rest) = row { [vec![first], items(rest)].concat() } else { vec![] }
        }
        match self {
            Self::Var(var) => Err(*var),
            Self::App(name, row) => Ok((name, items(row))),
        }
    }
}

#[derive(Regular, Clone, Debug)]
pub enum Shared {
    #[regular(var)]
    Var(u32),
    App(Rc<Call>),
}

#[derive(Regular, Debug)]
pub struct Call(String, Rc<[Rc<Shared>]>);

impl Awkward for Shared {
    fn var(var: u32) -> Self {
        Self::Var(var)
    }

    fn app(name: &str, args: Vec<Self>) -> Self {
        Self::App(Rc::new(Call(name.into(), args.into_iter().map(Rc::new).collect())))
    }

    fn top(&self) -> Result<(&str, Vec<&Self>), u32> {
        match self {
            Self::Var(var) => Err(*var),
            Self::App(call) => Ok((&call.0, call.1.iter().map(|arg| &**arg).collect())),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Symbol(String);

impl Walk for Symbol {
    type View = AsLeaf;
}

#[derive(Regular, Clone, Debug)]
pub enum Symbolic {
    #[regular(var)]
    Var(u32),
    App(Symbol, Vec<Symbolic>),
}

impl Awkward for Symbolic {
    fn var(var: u32) -> Self {
        Self::Var(var)
    }

    fn app(name: &str, args: Vec<Self>) -> Self {
        Self::App(Symbol(name.into()), args)
    }

    fn top(&self) -> Result<(&str, Vec<&Self>), u32> {
        match self {
            Self::Var(var) => Err(*var),
            Self::App(name, args) => Ok((&name.0, args.iter().collect())),
        }
    }
}

/// A type whose children are straight behind a `$Pointer`, which equal subterms share.
macro_rules! straight {
    ($Name:ident $(<$a:lifetime>)?, $Pointer:ident, $Text:ty) => {
        #[derive(Regular, Clone, Debug)]
        pub enum $Name $(<$a>)? {
            #[regular(var)]
            Var(u32),
            App($Text, Vec<$Pointer<Self>>),
        }

        impl $(<$a: 'static>)? Awkward for $Name $(<$a>)? {
            fn var(var: u32) -> Self {
                Self::Var(var)
            }

            fn app(name: &str, args: Vec<Self>) -> Self {
                Self::App(name.to_owned().into(), args.into_iter().map($Pointer::new).collect())
            }

            fn top(&self) -> Result<(&str, Vec<&Self>), u32> {
                match self {
                    Self::Var(var) => Err(*var),
                    Self::App(name, args) => Ok((name, args.iter().map(|arg| &**arg).collect())),
                }
            }

            fn of(term: &Term) -> Self {
                fn build$(<$a: 'static>)?(term: &Term, known: &mut HashMap<Term, $Pointer<$Name $(<$a>)?>>) -> $Name $(<$a>)? {
                    let Term::App(name, args) = term else { return <$Name>::Var(*polytypic::Unify::as_var(term).unwrap()) };
                    let mut share = |arg: &Term| {
                        let pointer = known.get(arg).cloned().unwrap_or_else(|| $Pointer::new(build(arg, known)));
                        known.entry(arg.clone()).or_insert(pointer).clone()
                    };
                    $Name::App(name.clone().into(), args.iter().map(&mut share).collect())
                }
                build(term, &mut HashMap::new())
            }
        }
    };
}

straight!(Straight, Arc, String);
straight!(Lending<'a>, Rc, std::borrow::Cow<'a, str>);

/// It borrows, so its children are found by sight, and they are in a shared slice.
#[derive(Regular, Clone, Debug)]
pub enum Sliced<'a> {
    #[regular(var)]
    Var(u32),
    App(std::borrow::Cow<'a, str>, Rc<[Self]>),
}

impl Awkward for Sliced<'static> {
    fn var(var: u32) -> Self {
        Self::Var(var)
    }

    fn app(name: &str, args: Vec<Self>) -> Self {
        Self::App(name.to_owned().into(), args.into())
    }

    fn top(&self) -> Result<(&str, Vec<&Self>), u32> {
        match self {
            Self::Var(var) => Err(*var),
            Self::App(name, args) => Ok((name, args.iter().collect())),
        }
    }
}
