//! The types that documentation examples share.

/// Opens a doc example in which the types named, and their constructors, are declared out of sight. The front page of
/// `polytypic` shows `Expr`, `Term` and `Plan`. `Type` and `Store` are on those of `solve` and `store`, and `Sum` is on
/// that of `Rule::computed`.
macro_rules! example {
    (@Expr) => {
        r"
# #[derive(Regular, Debug, Clone, PartialEq)]
# enum Expr<A> { Lit(A), Neg(Box<Self>), Add(Box<Self>, Box<Self>) }
# fn lit<A>(a: A) -> Expr<A> { Expr::Lit(a) }
# fn neg<A>(e: Expr<A>) -> Expr<A> { Expr::Neg(Box::new(e)) }
# fn add<A>(l: Expr<A>, r: Expr<A>) -> Expr<A> { Expr::Add(Box::new(l), Box::new(r)) }"
    };
    (@Term) => {
        r"
# #[derive(Regular, Debug, Clone, PartialEq)]
# enum Term { #[regular(var)] Var(u32), App(String, Vec<Term>) }
# use Term::Var;
# fn app<const N: usize>(name: &str, args: [Term; N]) -> Term { Term::App(name.into(), args.into()) }
# fn atom(name: &str) -> Term { app(name, []) }"
    };
    (@Sum) => {
        r"
# use polytypic::{Rule, Rules};
# #[derive(Regular, Debug, PartialEq)]
# enum Sum { #[regular(var)] Var(char), Int(i64), Add(Box<Sum>, Box<Sum>) }
# use Sum::*;
# fn add(l: Sum, r: Sum) -> Sum { Add(Box::new(l), Box::new(r)) }"
    };
    (@Plan) => {
        r"
# use std::sync::Arc;
# #[derive(Regular, Debug, Clone, PartialEq)]
# enum Plan { Scan(u32), Join(Arc<Plan>, Arc<Plan>) }
# use Plan::*;
# fn join(l: Plan, r: Plan) -> Plan { Join(Arc::new(l), Arc::new(r)) }
# fn twice(half: Plan) -> Plan { let half = Arc::new(half); Join(half.clone(), half) }"
    };
    (@Type) => {
        r"
# use polytypic::solve::*;
# #[derive(Regular, Debug, Clone, PartialEq)]
# enum Type { #[regular(var)] Var(u32), Int, Error, Pair(Box<Type>, Box<Type>) }
# fn pair(a: &Type, b: &Type) -> Type { Type::Pair(Box::new(a.clone()), Box::new(b.clone())) }"
    };
    (@Store) => {
        r"
# use polytypic::{solve::*, store::Store};
# #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
# struct TyId(usize);
# #[derive(polytypic::Walk, Debug, PartialEq)]
# #[regular(id(TyId))]
# enum Ty { #[regular(var)] Var(u32), Int, Pair(TyId, TyId) }
# impl Store<Ty> for Vec<Ty> {
#     fn node(&self, id: TyId) -> impl std::ops::Deref<Target = Ty> { &self[id.0] }
#     fn add(&mut self, node: Ty) -> TyId { self.push(node); TyId(self.len() - 1) }
# }
# let mut types = Vec::new();
# let (a, int) = (types.add(Ty::Var(0)), types.add(Ty::Int));
# let pair = types.add(Ty::Pair(a, int));"
    };
    ($($ty:ident),*) => {
        concat!("```\n# use polytypic::prelude::*;", $(example!(@$ty)),*)
    };
}
