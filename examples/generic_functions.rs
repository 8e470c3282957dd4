//! Defines one new function of each kind, and runs each on three unrelated types.
//!
//! `cargo run --example generic_functions`

use std::collections::BTreeMap;

use polytypic::{
    Consume, Walk, generic,
    prelude::*,
    reflect::{Kind, Owned, Scalar, ScalarKind, Type, Value},
    repr::{Comp, Const, Holds, Label, Name, Named, Par, Prod, Rec, Represent, Sum, Unit},
    with_stack,
};

#[derive(Regular)]
enum List<A> {
    Nil,
    Cons(A, Box<Self>),
}

#[derive(Regular)]
enum Json {
    Text(String),
    Number(u32),
    Object(BTreeMap<String, Json>),
}

#[derive(Regular)]
struct Team {
    lead: Person,
    teams: Vec<Team>,
}

#[derive(Regular)]
struct Person {
    name: String,
    age: u8,
}

// 1. By induction on the functor, as in PolyP: a term's constructors, with the payloads left out.

trait Outline {
    fn outline(self) -> Vec<String>;
}

impl<L: Outline, R: Outline> Outline for Sum<L, R> {
    fn outline(self) -> Vec<String> {
        match self {
            Sum::Left(left) => left.outline(),
            Sum::Right(right) => right.outline(),
        }
    }
}

impl<L: Outline, R: Outline> Outline for Prod<L, R> {
    fn outline(self) -> Vec<String> {
        [self.0.outline(), self.1.outline()].concat()
    }
}

impl Outline for Unit {
    fn outline(self) -> Vec<String> {
        Vec::new()
    }
}

impl<A> Outline for Par<A> {
    fn outline(self) -> Vec<String> {
        vec!["_".into()]
    }
}

impl<T> Outline for Const<T> {
    fn outline(self) -> Vec<String> {
        Vec::new()
    }
}

impl Outline for Rec<String> {
    fn outline(self) -> Vec<String> {
        vec![self.0]
    }
}

impl<D: Holds<G>, G: Outline> Outline for Comp<D, G> {
    fn outline(self) -> Vec<String> {
        self.into_elements().into_iter().flat_map(G::outline).collect()
    }
}

impl<N: Name, G: Outline> Outline for Named<N, G> {
    fn outline(self) -> Vec<String> {
        match (N::LABEL, self.0.outline()) {
            (Label::Constructor(constructor), parts) if parts.is_empty() => vec![constructor.name().into()],
            (Label::Constructor(constructor), parts) => vec![format!("{}({})", constructor.name(), parts.join(", "))],
            (_, parts) => parts,
        }
    }
}

fn outline<T: Consume + Represent<String, G>, G: Outline>(term: T) -> String {
    term.cata(|layer| T::embed(layer).outline().concat())
}

// 2. A consumer, as in Generic Haskell: the sum of all unsigned numbers, whatever their types.

fn total(value: Value<'_>) -> u128 {
    match value.scalar() {
        Some(Scalar::Unsigned(number)) => number,
        _ => with_stack(|| value.fields().into_iter().map(total).sum()),
    }
}

// 3. A producer: a sample that takes each type's last constructor, down to some depth. It has a case
//    of its own for `Person`.

fn sample(ty: Type, depth: u32) -> Option<Owned> {
    if ty.is::<Person>() {
        return Some(Owned::new(Person { name: "somebody".into(), age: 40 }));
    }
    let all = |types: &[Type], depth| types.iter().map(|&ty| sample(ty, depth)).collect::<Option<Vec<_>>>();
    match ty.kind() {
        Kind::Scalar(ScalarKind::Str) => ty.build_scalar(Scalar::Str("text")),
        Kind::Scalar(_) => ty.build_scalar(Scalar::Unsigned(depth.into())),
        Kind::Pointer(target) => ty.build(0, all(&[target], depth)?),
        Kind::Collection(collection) => ty.build(0, all(collection.entry, depth).unwrap_or_default()),
        Kind::Data(data) => {
            let below = depth.checked_sub(1)?;
            data.field_types().iter().enumerate().rev().find_map(|(index, fields)| ty.build(index, all(fields, below)?))
        }
        _ => None,
    }
}

fn report<T: Consume + Represent<String, G> + Walk + 'static, G: Outline>() -> Option<String> {
    let term: T = sample(Type::of::<T>(), 3)?.downcast()?;
    let (text, total) = (generic::show(&term), total(Value::of(&term)));
    Some(format!("sample:  {text}\ntotal:   {total}\noutline: {}\n", outline(term)))
}

fn reports() -> [Option<String>; 3] {
    [report::<List<u8>, _>(), report::<Json, _>(), report::<Team, _>()]
}

fn main() {
    reports().into_iter().flatten().for_each(|report| println!("{report}"));
}

#[test]
fn each_function_runs_on_each_type() {
    let [list, json, team] = reports().map(Option::unwrap);
    assert_eq!(list, "sample:  Cons(2, Cons(1, Nil))\ntotal:   3\noutline: Cons(_, Cons(_, Nil))\n");
    assert!(json.ends_with("total:   0\noutline: Object(Object(Object))\n"), "{json}");
    assert!(team.ends_with("total:   120\noutline: Team(Team(Team))\n"), "{team}");
}
