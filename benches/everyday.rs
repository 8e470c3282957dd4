//! The calls that users make most, on small terms, beside what they would write or derive.
//!
//! Users often time these in a debug build, so run it with `--profile dev` too.

use std::{
    collections::HashMap,
    hash::{DefaultHasher, Hash, Hasher},
    hint::black_box,
    rc::Rc,
};

use divan::Bencher;
use polytypic::{Subst, generic, prelude::*};

#[derive(Regular, Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
enum Type {
    #[regular(var)]
    Var(u32),
    Int,
    Con(u32, Vec<Type>),
    Fun(Rc<Type>, Rc<Type>),
}
use Type::{Con, Fun, Int, Var};

type Bindings = HashMap<u32, Type>;

const VARIABLES: u32 = 4;

mod by_hand {
    use super::*;

    pub fn apply(ty: &Type, bindings: &Bindings) -> Type {
        match ty {
            Var(var) => bindings.get(var).map_or_else(|| ty.clone(), |bound| apply(bound, bindings)),
            Int => Int,
            Con(name, args) => Con(*name, args.iter().map(|arg| apply(arg, bindings)).collect()),
            Fun(from, to) => Fun(Rc::new(apply(from, bindings)), Rc::new(apply(to, bindings))),
        }
    }

    fn occurs(var: u32, ty: &Type, bindings: &Bindings) -> bool {
        match ty {
            Var(other) => var == *other || bindings.get(other).is_some_and(|bound| occurs(var, bound, bindings)),
            Int => false,
            Con(_, args) => args.iter().any(|arg| occurs(var, arg, bindings)),
            Fun(from, to) => occurs(var, from, bindings) || occurs(var, to, bindings),
        }
    }

    pub fn unify(left: &Type, right: &Type, bindings: &mut Bindings) -> bool {
        match (left, right) {
            (Var(a), Var(b)) if a == b => true,
            (Var(var), ty) | (ty, Var(var)) if bindings.contains_key(var) => {
                unify(&bindings[var].clone(), ty, bindings)
            }
            (Var(var), ty) | (ty, Var(var)) => {
                !occurs(*var, ty, bindings) && bindings.insert(*var, ty.clone()).is_none()
            }
            (Con(f, xs), Con(g, ys)) => {
                f == g && xs.len() == ys.len() && xs.iter().zip(ys).all(|(x, y)| unify(x, y, bindings))
            }
            (Fun(a, b), Fun(c, d)) => unify(a, c, bindings) && unify(b, d, bindings),
            _ => left == right,
        }
    }

    pub fn matches<'t>(pattern: &Type, ty: &'t Type, found: &mut HashMap<u32, &'t Type>) -> bool {
        match (pattern, ty) {
            (Var(var), _) => *found.entry(*var).or_insert(ty) == ty,
            (Con(f, xs), Con(g, ys)) => {
                f == g && xs.len() == ys.len() && xs.iter().zip(ys).all(|(x, y)| matches(x, y, found))
            }
            (Fun(a, b), Fun(c, d)) => matches(a, c, found) && matches(b, d, found),
            _ => pattern == ty,
        }
    }

    pub fn size(ty: &Type) -> usize {
        1 + match ty {
            Con(_, args) => args.iter().map(size).sum(),
            Fun(from, to) => size(from) + size(to),
            Var(_) | Int => 0,
        }
    }
}

struct Generator(u64);

impl Generator {
    fn ty(&mut self, depth: u32, has_variables: bool) -> Type {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        let random = (self.0 >> 33) as u32;
        let mut child = || self.ty(depth - 1, has_variables);
        match depth {
            0 if has_variables && random.is_multiple_of(2) => Var(random / 2 % VARIABLES),
            0 => Int,
            _ if random.is_multiple_of(3) => Con(random / 3 % 5, (0..=random / 15 % 2).map(|_| child()).collect()),
            _ => Fun(Rc::new(child()), Rc::new(child())),
        }
    }
}

/// A pattern of about a dozen nodes, and two instances of it that are equal but share nothing.
struct Case {
    pattern: Type,
    instance: Type,
    twin: Type,
    bindings: Bindings,
    subst: Subst<Type>,
}

/// There are enough that the processor cannot learn their branches.
fn cases() -> Vec<Case> {
    let mut generator = Generator(5);
    let case = |_| {
        let pattern = generator.ty(3, true);
        let bindings: Bindings = (0..VARIABLES).map(|var| (var, generator.ty(1, false))).collect();
        let [instance, twin] = [(); 2].map(|()| by_hand::apply(&pattern, &bindings));
        Case { pattern, instance, twin, subst: bindings.clone().into_iter().collect(), bindings }
    };
    (0..2000).map(case).collect()
}

fn time<R>(bencher: Bencher, call: impl Fn(&Case) -> R) {
    let cases = cases();
    bencher.bench_local(|| cases.iter().for_each(|case| drop(black_box(call(black_box(case))))));
}

fn hashed(feed: impl FnOnce(&mut DefaultHasher)) -> u64 {
    let mut state = DefaultHasher::new();
    feed(&mut state);
    state.finish()
}

/// Declares a benchmark for each call and its rival, and a `check` of the two. Their answers must be equal, or else
/// `agree` as it says.
macro_rules! races {
    (@agree $ours:ident $theirs:ident) => { $ours == $theirs };
    (@agree $ours:ident $theirs:ident $agree:expr) => { $agree };
    (|$case:ident, $a:ident, $b:ident| $($name:ident: $ours:expr, $theirs:expr $(, agree: $agree:expr)?;)*) => {
        $(mod $name {
            use super::*;

            #[divan::bench]
            fn polytypic(bencher: Bencher) {
                time(bencher, |$case| $ours);
            }

            #[divan::bench]
            fn hand(bencher: Bencher) {
                time(bencher, |$case| $theirs);
            }
        })*

        fn check($case: &Case) {
            $(
                let ($a, $b) = ($ours, $theirs);
                assert!(races!(@agree $a $b $($agree)?), "{} differs on {:?}", stringify!($name), $case.pattern);
            )*
        }
    };
}

races! {
    |case, ours, theirs|
    unify:
        ::polytypic::unify(&case.pattern, &case.instance).ok(),
        {
            let mut bindings = Bindings::new();
            by_hand::unify(&case.pattern, &case.instance, &mut bindings).then_some(bindings)
        },
        agree: ours.map(|subst| subst.iter().map(|(var, ty)| (*var, ty)).collect()) == theirs;
    apply: case.subst.apply(&case.pattern), by_hand::apply(&case.pattern, &case.bindings);
    match_pattern:
        ::polytypic::match_pattern(&case.pattern, &case.instance),
        {
            let mut found = HashMap::new();
            // What it finds borrows from the case, and so cannot be returned.
            by_hand::matches(&case.pattern, &case.instance, &mut found).then_some(found.len())
        },
        agree: ours.map(|subst| (subst.len(), subst.apply(&case.pattern))) == theirs.zip(Some(case.twin.clone()));
    size: case.instance.size(), by_hand::size(&case.instance);
    subterms: case.instance.subterms().count(), by_hand::size(&case.instance);
    walk:
        {
            let mut count = 0;
            case.instance.walk(|_: &Type| count += 1);
            count
        },
        by_hand::size(&case.instance);
    cata_ref:
        case.instance.cata_ref(|layer: TypeRefF<usize>| match layer {
            TypeRefF::Con(_, sizes) => 1 + sizes.iter().sum::<usize>(),
            TypeRefF::Fun(from, to) => 1 + from + to,
            _ => 1,
        }),
        by_hand::size(&case.instance);
    pequal: case.instance.pequal(&case.twin), case.instance == case.twin;
    compare: generic::compare(&case.instance, &case.twin), case.instance.cmp(&case.twin);
    hash:
        hashed(|state| generic::hash(&case.instance, state)),
        hashed(|state| case.instance.hash(state)),
        // The two hashes differ, but they tell the same terms apart.
        agree: [&case.twin, &case.pattern].into_iter().all(|other| {
            (ours == hashed(|state| generic::hash(other, state))) == (theirs == hashed(|state| other.hash(state)))
        });
}

fn main() {
    cases().iter().for_each(check);
    divan::main();
}
