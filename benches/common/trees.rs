//! Expression types, each with every traversal written by hand and for the `recursion` crate.

/// A random tree that is yet to be built: its number of nodes, and what decides its shape.
#[derive(Clone, Copy)]
pub struct Seed(pub u32, pub u32);

pub enum Shape {
    Leaf(i64),
    Unary(Seed),
    Binary(Seed, Seed),
    Many(Vec<Seed>),
}

impl Seed {
    pub fn new(nodes: u32) -> Self {
        Self(nodes, 1)
    }

    /// The top node, and a number that chooses its variant. With `vectors`, 30% of inner nodes have one.
    #[inline(always)]
    pub fn shape(self, vectors: bool) -> (Shape, u32) {
        let (below, random) = (self.0 - 1, super::next(self.1));
        let part = |nodes, salt: u32| Seed(nodes, random ^ salt.wrapping_mul(0x9e37_79b9));
        let shape = match (random >> 24) % 10 {
            _ if below == 0 => Shape::Leaf((random >> 28).into()),
            0..3 if vectors => {
                let count = below.min(2 + (random >> 12) % 3);
                Shape::Many((0..count).map(|i| part((below + i) / count, i)).collect())
            }
            3..9 if below > 1 => {
                let left = 1 + ((u64::from(below - 1) * u64::from(random >> 8 & 0xffff)) >> 16) as u32;
                Shape::Binary(part(left, 1), part(below - left, 2))
            }
            _ => Shape::Unary(part(below, 0)),
        };
        (shape, super::next(random) >> 16)
    }
}

macro_rules! language {
    ($module:ident [$($U:ident $u:literal)*] [$($B:ident $b:literal)*] [$($V:ident $v:literal)*]) => {
        #[allow(clippy::needless_question_mark, reason = "in the code that functor_derive generates")]
        pub mod $module {
            use super::{Seed, Shape};

            #[derive(Clone, PartialEq, Eq, polytypic::Regular)]
            #[derive(derive_visitor::Drive, derive_visitor::DriveMut, functor_derive::Functor)]
            pub enum Expr<A: 'static> {
                Lit(#[drive(skip)] A),
                $($U(Box<Expr<A>>),)*
                $($B(Box<Expr<A>>, Box<Expr<A>>),)*
                $($V(Vec<Expr<A>>),)*
            }

            pub type Tree = Expr<i64>;
            const COUNTS: [u32; 3] = [0 $(+ 1 + 0 * $u)*, 0 $(+ 1 + 0 * $b)*, 0 $(+ 1 + 0 * $v)*];

            /// A match on a seed that makes the same node with the names in `$in`, out of what `$child` gives.
            macro_rules! unfold {
                ($seed:expr, $in:ident, $child:expr, $children:expr) => {
                    match $seed.shape(COUNTS[2] > 0) {
                        (Shape::Leaf(n), _) => $in::Lit(n),
                        (Shape::Unary(a), k) => match k % COUNTS[0] { $($u => $in::$U($child(a)),)* _ => unreachable!() },
                        (Shape::Binary(a, b), k) => match k % COUNTS[1] { $($b => $in::$B($child(a), $child(b)),)* _ => unreachable!() },
                        #[allow(unused_variables, clippy::modulo_one, clippy::match_single_binding)]
                        (Shape::Many(all), k) => match k % COUNTS[2].max(1) { $($v => $in::$V($children(all)),)* _ => unreachable!() },
                    }
                };
            }

            fn unary(k: i64, a: i64) -> i64 {
                (k - a).rotate_left(k as u32)
            }

            fn binary(k: i64, a: i64, b: i64) -> i64 {
                a.wrapping_mul(2 * k + 1) ^ b
            }

            fn many(k: i64, all: impl Iterator<Item = i64>) -> i64 {
                all.fold(k, i64::wrapping_add)
            }

            #[inline(always)]
            pub fn coalgebra(seed: Seed) -> ExprF<i64, Seed> {
                unfold!(seed, ExprF, std::convert::identity, std::convert::identity)
            }

            #[inline(always)]
            pub fn algebra(layer: ExprF<i64, i64>) -> i64 {
                match layer {
                    ExprF::Lit(n) => n,
                    $(ExprF::$U(a) => unary($u, a),)*
                    $(ExprF::$B(a, b) => binary($b, a, b),)*
                    $(ExprF::$V(all) => many($v, all.into_iter()),)*
                }
            }

            #[inline(always)]
            pub fn algebra_ref(layer: ExprRefF<'_, i64, i64>) -> i64 {
                match layer {
                    ExprRefF::Lit(n) => *n,
                    $(ExprRefF::$U(a) => unary($u, a),)*
                    $(ExprRefF::$B(a, b) => binary($b, a, b),)*
                    $(ExprRefF::$V(all) => many($v, all.into_iter()),)*
                }
            }

            /// Plain recursion, with no stack check, and no vector where an iterator will do.
            pub mod by_hand {
                use super::*;

                pub fn ana(seed: Seed) -> Tree {
                    unfold!(seed, Expr, |seed| Box::new(ana(seed)), |all: Vec<Seed>| all.into_iter().map(ana).collect())
                }

                pub fn hylo(seed: Seed) -> i64 {
                    match seed.shape(COUNTS[2] > 0) {
                        (Shape::Leaf(n), _) => n,
                        (Shape::Unary(a), k) => match k % COUNTS[0] { $($u => unary($u, hylo(a)),)* _ => unreachable!() },
                        (Shape::Binary(a, b), k) => match k % COUNTS[1] { $($b => binary($b, hylo(a), hylo(b)),)* _ => unreachable!() },
                        #[allow(unused_variables, clippy::modulo_one, clippy::match_single_binding)]
                        (Shape::Many(all), k) => match k % COUNTS[2].max(1) { $($v => many($v, all.into_iter().map(hylo)),)* _ => unreachable!() },
                    }
                }

                pub fn cata_ref(e: &Tree) -> i64 {
                    match e {
                        Expr::Lit(n) => *n,
                        $(Expr::$U(a) => unary($u, cata_ref(a)),)*
                        $(Expr::$B(a, b) => binary($b, cata_ref(a), cata_ref(b)),)*
                        $(Expr::$V(all) => many($v, all.iter().map(cata_ref)),)*
                    }
                }

                pub fn cata(e: Tree) -> i64 {
                    match e {
                        Expr::Lit(n) => n,
                        $(Expr::$U(a) => unary($u, cata(*a)),)*
                        $(Expr::$B(a, b) => binary($b, cata(*a), cata(*b)),)*
                        $(Expr::$V(all) => many($v, all.into_iter().map(cata)),)*
                    }
                }

                pub fn pmap<A, C>(e: Expr<A>, f: &mut impl FnMut(A) -> C) -> Expr<C> {
                    match e {
                        Expr::Lit(n) => Expr::Lit(f(n)),
                        $(Expr::$U(a) => Expr::$U(Box::new(pmap(*a, f))),)*
                        $(Expr::$B(a, b) => Expr::$B(Box::new(pmap(*a, f)), Box::new(pmap(*b, f))),)*
                        $(Expr::$V(all) => Expr::$V(all.into_iter().map(|e| pmap(e, f)).collect()),)*
                    }
                }

                pub fn pmap_ref<A, C>(e: &Expr<A>, f: &mut impl FnMut(&A) -> C) -> Expr<C> {
                    match e {
                        Expr::Lit(n) => Expr::Lit(f(n)),
                        $(Expr::$U(a) => Expr::$U(Box::new(pmap_ref(a, f))),)*
                        $(Expr::$B(a, b) => Expr::$B(Box::new(pmap_ref(a, f)), Box::new(pmap_ref(b, f))),)*
                        $(Expr::$V(all) => Expr::$V(all.iter().map(|e| pmap_ref(e, f)).collect()),)*
                    }
                }

                pub fn pzip<A, C>(x: Expr<A>, y: Expr<C>) -> Option<Expr<(A, C)>> {
                    Some(match (x, y) {
                        (Expr::Lit(m), Expr::Lit(n)) => Expr::Lit((m, n)),
                        $((Expr::$U(a), Expr::$U(c)) => Expr::$U(Box::new(pzip(*a, *c)?)),)*
                        $((Expr::$B(a, b), Expr::$B(c, d)) => Expr::$B(Box::new(pzip(*a, *c)?), Box::new(pzip(*b, *d)?)),)*
                        $((Expr::$V(xs), Expr::$V(ys)) if xs.len() == ys.len() => {
                            Expr::$V(xs.into_iter().zip(ys).map(|(x, y)| pzip(x, y)).collect::<Option<_>>()?)
                        })*
                        _ => return None,
                    })
                }

                pub fn walk(e: &Tree, f: &mut impl FnMut(&Tree)) {
                    f(e);
                    match e {
                        Expr::Lit(_) => {}
                        $(Expr::$U(a) => walk(a, f),)*
                        $(Expr::$B(a, b) => { walk(a, f); walk(b, f) })*
                        $(Expr::$V(all) => all.iter().for_each(|e| walk(e, f)),)*
                    }
                }

                pub fn transform(e: &mut Tree, f: &mut impl FnMut(&mut Tree)) {
                    match e {
                        Expr::Lit(_) => {}
                        $(Expr::$U(a) => transform(a, f),)*
                        $(Expr::$B(a, b) => { transform(a, f); transform(b, f) })*
                        $(Expr::$V(all) => all.iter_mut().for_each(|e| transform(e, f)),)*
                    }
                    f(e);
                }
            }

            /// What a user of the `recursion` crate writes. Its frame type is the derived layer.
            pub mod frames {
                use super::*;

                pub struct Frame;

                impl recursion::MappableFrame for Frame {
                    type Frame<X> = ExprF<i64, X>;

                    #[inline(always)]
                    fn map_frame<X, Y>(frame: ExprF<i64, X>, mut f: impl FnMut(X) -> Y) -> ExprF<i64, Y> {
                        match frame {
                            ExprF::Lit(n) => ExprF::Lit(n),
                            $(ExprF::$U(a) => ExprF::$U(f(a)),)*
                            $(ExprF::$B(a, b) => ExprF::$B(f(a), f(b)),)*
                            $(ExprF::$V(all) => ExprF::$V(all.into_iter().map(f).collect()),)*
                        }
                    }
                }

                #[inline(always)]
                pub fn out_ref(e: &Tree) -> ExprF<i64, &Tree> {
                    match e {
                        Expr::Lit(n) => ExprF::Lit(*n),
                        $(Expr::$U(a) => ExprF::$U(a),)*
                        $(Expr::$B(a, b) => ExprF::$B(a, b),)*
                        $(Expr::$V(all) => ExprF::$V(all.iter().collect()),)*
                    }
                }

                #[inline(always)]
                pub fn out(e: Tree) -> ExprF<i64, Tree> {
                    match e {
                        Expr::Lit(n) => ExprF::Lit(n),
                        $(Expr::$U(a) => ExprF::$U(*a),)*
                        $(Expr::$B(a, b) => ExprF::$B(*a, *b),)*
                        $(Expr::$V(all) => ExprF::$V(all),)*
                    }
                }

                #[inline(always)]
                pub fn inn(frame: ExprF<i64, Tree>) -> Tree {
                    match frame {
                        ExprF::Lit(n) => Expr::Lit(n),
                        $(ExprF::$U(a) => Expr::$U(Box::new(a)),)*
                        $(ExprF::$B(a, b) => Expr::$B(Box::new(a), Box::new(b)),)*
                        $(ExprF::$V(all) => Expr::$V(all),)*
                    }
                }
            }
        }
    };
}

language!(box5 [U0 0 U1 1] [B0 0 B1 1] []);
language!(vec5 [U0 0] [B0 0 B1 1] [V0 0]);
