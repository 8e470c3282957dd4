//! `serde_json::Value` as a term, written out as the derive would.

use alloc::{string::String, vec::Vec};
use core::{cmp::Ordering, hash::Hasher};

use serde_json::{Map, Number, Value};

use super::{
    SHORT,
    table::{FindsPartners, construct_map},
};
use crate::shape::{
    Atom, Auto, Compare, Each, EachMut, Facts, Fields1, Found, FreeAndCopy, Fuel, Holding, IfStatic, MapRef, Rank,
    Rebuild, Retable, Supply, Survey, Table, Tabled, View, Visit, VisitMut, Visited, Walk, Whole, ZipRef,
    reflect::{self, Collection, CollectionStyle, Constructor, Data, Description, Field, Kind, Style, Type},
    survey,
};

/// The view of a `Value`, and of the `Map` in one.
pub struct Json;

type Object = Map<String, Value>;

/// The survey of a `Value`.
pub struct JsonSurvey<F>(F);

impl<F: Fuel> Survey for JsonSurvey<F> {
    const FOUND: Found = Found::at(
        <Json as View<Value>>::FACTS,
        false,
        &[survey::<F, Auto, Vec<Value>>("`Value::Array`"), survey::<F, Json, Object>("`Value::Object`")],
    );
}

impl Walk for Value {
    type View = Json;
}

/// `$body` with the field of each variant that has one, and else `$null`.
macro_rules! with_field {
    ($value:expr, $field:ident => $body:expr, $null:expr) => {
        with_field!($value, $field, _make => $body, $null)
    };
    ($value:expr, $field:ident, $make:ident => $body:expr, $null:expr) => {
        with_field!(@ $value, $field, $make => $body, $null, Bool Number String Array Object)
    };
    (@ $value:expr, $field:ident, $make:ident => $body:expr, $null:expr, $($Variant:ident)*) => {
        match $value {
            Value::Null => $null,
            $(Value::$Variant($field) => {
                let $make = Value::$Variant;
                $body
            })*
        }
    };
}

impl View<Value> for Json {
    type Survey<F: Fuel> = JsonSurvey<F>;
    type First = Value;
    type Last = Value;
    type Links = ();

    const FACTS: &'static Facts = &Facts::derived("serde_json::Value", 0, 6, &[]).newer(true);

    #[inline]
    fn each<'a, 's, Cx: Visit<'a, 's>>(cx: &mut Cx, x: &'a Value) -> Result<(), Cx::Error> {
        with_field!(x, field => Fields1(field).each(cx), Ok(()))
    }

    #[inline]
    fn each_mut<'s, Cx: VisitMut<'s>>(cx: &mut Cx, x: &mut Value) -> Result<(), Cx::Error> {
        with_field!(x, field => Fields1(field).each_mut(cx), Ok(()))
    }

    #[inline]
    fn zip<'a, 's, Cx: Compare<'a, 's>>(x: &'a Value, y: &'a Value, cx: &mut Cx) -> Result<(), Cx::Error> {
        match (x, y) {
            (Value::Bool(x), Value::Bool(y)) => Fields1(x).zip(cx, Fields1(y)),
            (Value::Number(x), Value::Number(y)) => Fields1(x).zip(cx, Fields1(y)),
            (Value::String(x), Value::String(y)) => Fields1(x).zip(cx, Fields1(y)),
            (Value::Array(x), Value::Array(y)) => Fields1(x).zip(cx, Fields1(y)),
            (Value::Object(x), Value::Object(y)) => Fields1(x).zip(cx, Fields1(y)),
            _ => Cx::require(x.is_null() && y.is_null()),
        }
    }

    #[inline]
    fn rebuild<'a, 's, Cx: Rebuild<'a, 's>>(x: &'a Value, cx: &mut Cx) -> Result<Value, Cx::Error> {
        with_field!(x, field, make => Fields1(field).rebuild_as(cx, make), Ok(Value::Null))
    }

    #[inline]
    fn free(x: Value) {
        with_field!(x, field => Fields1(field).free(), ());
    }

    #[inline]
    fn variant(x: &Value) -> usize {
        match x {
            Value::Null => 0,
            Value::Bool(_) => 1,
            Value::Number(_) => 2,
            Value::String(_) => 3,
            Value::Array(_) => 4,
            Value::Object(_) => 5,
        }
    }

    fn kind() -> Kind {
        const CONSTRUCTORS: &[Constructor] = &[
            Constructor::new("Null", Style::Unit, &[]),
            Constructor::new("Bool", Style::Tuple, &[Field::new("", "Const bool", Some(0), "bool")]),
            Constructor::new("Number", Style::Tuple, &[Field::new("", "Const Number", Some(0), "Number")]),
            Constructor::new("String", Style::Tuple, &[Field::new("", "Const String", Some(0), "String")]),
            Constructor::new("Array", Style::Tuple, &[Field::new("", "(Vec @ Rec)", None, "")]).bare(),
            Constructor::new("Object", Style::Tuple, &[Field::new("", "(Map @ (Const String, Rec))", None, "")]).bare(),
        ];
        const TYPES: &[&[Type]] = &[
            &[],
            &[Type::of::<bool>()],
            &[Type::of::<Number>()],
            &[Type::of::<String>()],
            &[Type::of::<Vec<Value>>()],
            &[Type::of::<Object>()],
        ];
        Kind::Data(Data::new(const { &Description::new("Value", CONSTRUCTORS) }, TYPES))
    }

    fn construct(supply: &mut impl Supply) -> Option<Value> {
        match supply.variant(6) {
            0 => Some(Value::Null),
            1 => supply.field::<Atom, _>().map(Value::Bool),
            2 => supply.field::<Auto, _>().map(Value::Number),
            3 => supply.field::<Atom, _>().map(Value::String),
            4 => supply.field::<Auto, _>().map(Value::Array),
            5 => supply.field::<Self, _>().map(Value::Object),
            _ => None,
        }
    }

    #[inline]
    fn if_static<K: IfStatic<Value>>(k: K) -> K::Out {
        k.proven()
    }
}

impl Walk for Object {
    type View = Json;
}

type Members<'s> = Tabled<Visited<'s, Atom, true>, Visited<'s, Json>>;

/// With `preserve_order` its entries are not sorted, and another crate may have turned that on.
impl View<Object> for Json {
    type Survey<F: Fuel> = F::Item<Self, Value>;
    type First = String;
    type Last = Value;
    type Links = ();

    const FACTS: &'static Facts = &Facts {
        keyed: true,
        ordered: false,
        ..Facts::container::<Object>(
            '{',
            Holding::Owned,
            &[<Atom as View<String>>::FACTS, <Self as View<Value>>::FACTS],
        )
    };

    fn each<'a, 's, Cx: Visit<'a, 's>>(cx: &mut Cx, x: &'a Object) -> Result<(), Cx::Error> {
        Members::<'s>::each(x, cx)
    }

    fn each_mut<'s, Cx: VisitMut<'s>>(cx: &mut Cx, x: &mut Object) -> Result<(), Cx::Error> {
        Members::<'s>::each_mut(x, cx)
    }

    fn zip<'a, 's, Cx: Compare<'a, 's>>(x: &'a Object, y: &'a Object, cx: &mut Cx) -> Result<(), Cx::Error> {
        Members::<'s>::zip_ref(x, y, cx)
    }

    #[inline]
    fn order<'a, Cx: Rank<'a>>(x: &'a Object, y: &'a Object, _: &mut Cx) -> Result<(), Ordering> {
        Cx::irregular(reflect::Value::of(x), reflect::Value::of(y))
    }

    fn rebuild<'a, 's, Cx: Rebuild<'a, 's>>(x: &'a Object, cx: &mut Cx) -> Result<Object, Cx::Error> {
        Members::<'s>::map_ref(x, cx)
    }

    fn free(x: Object) {
        Tabled::<Whole<Atom>, Whole<Self>>::free(x);
    }

    fn hash(x: &Object, state: &mut impl Hasher) {
        state.write_usize(x.len());
    }

    fn emptied(x: &Object) -> Option<Object> {
        (x.len() > SHORT).then(Map::new)
    }

    fn kind() -> Kind {
        let entry = const { &[Type::of::<String>(), Type::of::<Value>()] };
        Kind::Collection(Collection::new(CollectionStyle::Map, entry, 0..=usize::MAX, false))
    }

    fn construct(supply: &mut impl Supply) -> Option<Object> {
        construct_map::<Atom, Self, Object>(supply)
    }

    #[inline]
    fn count(x: &Object) -> usize {
        x.len()
    }

    #[inline]
    fn if_static<K: IfStatic<Object>>(k: K) -> K::Out {
        k.proven()
    }
}

impl Table for Object {
    const STEADY: bool = true;

    super::table::map_methods!(String, Value);
}

impl Retable<String, Value> for Object {
    type Out = Self;

    fn retable(&self) -> Self {
        Map::with_capacity(self.len())
    }
}

impl FindsPartners<Self> for Object {
    const SORTED: bool = false;

    fn look_up<'a>(key: &String, other: &'a Self) -> Option<(&'a String, &'a Value)> {
        other.get_key_value(key)
    }
}
