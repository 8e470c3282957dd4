//! `serde_json::Value`, against naive functions. `tests/other-build` runs these with `preserve_order`.

use polytypic::{Open, Pass, generic, match_pattern, prelude::*};
use proptest::{collection::vec, prelude::*};
use serde_json::{Value, json};

use crate::support::{check, on_a_small_stack};

fn values() -> impl Strategy<Value = Value> + Clone {
    let leaves = prop_oneof![
        Just(Value::Null),
        any::<bool>().prop_map(Value::from),
        prop_oneof![
            (-1..2i64).prop_map(Value::from),
            any::<u64>().prop_map(Value::from),
            any::<f64>().prop_map(Value::from)
        ],
        "[ab\"]".prop_map(Value::from),
    ];
    leaves.prop_recursive(4, 20, 4, |inner| {
        prop_oneof![
            vec(inner.clone(), 0..4).prop_map(Value::from),
            vec(("[a-e]", inner), 0..4).prop_map(Value::from_iter)
        ]
    })
}

fn pre_order(value: &Value) -> Vec<&Value> {
    let children: Vec<_> = match value {
        Value::Array(items) => items.iter().collect(),
        Value::Object(members) => members.values().collect(),
        _ => vec![],
    };
    [value].into_iter().chain(children.into_iter().flat_map(pre_order)).collect()
}

fn naive_map(value: &Value, reversed: bool, f: &impl Fn(&Value) -> Option<Value>) -> Value {
    let mut members: Vec<_> = value.as_object().into_iter().flatten().collect();
    if reversed {
        members.reverse();
    }
    match value {
        Value::Array(items) => items.iter().map(|item| naive_map(item, reversed, f)).collect(),
        Value::Object(_) => {
            members.into_iter().map(|(key, item)| (key.clone(), naive_map(item, reversed, f))).collect()
        }
        leaf => f(leaf).unwrap_or(leaf.clone()),
    }
}

#[test]
fn traversals_and_passes() {
    check(values(), |value| {
        assert!(value.subterms().eq(pre_order(&value)) && value.size() == pre_order(&value).len());
        let rule = |node: &Value| node.is_null().then(|| json!([0]));
        let (expected, mut changed) = (naive_map(&value, false, &rule), value.clone_deep());
        changed.transform(|node| *node = rule(node).unwrap_or(node.take()));
        // The text has the order of the members.
        assert_eq!(changed.to_string(), expected.to_string());
        assert_eq!(value.rewritten(rule).map(|new| new.to_string()), (expected != value).then(|| expected.to_string()));
    });
}

#[test]
fn equality_and_the_generic_functions() {
    check((values(), values()), |(a, b)| {
        let reversed = naive_map(&a, true, &|_| None);
        assert_eq!([a.pequal(&b), generic::compare(&a, &b).is_eq()], [a == b; 2]);
        assert!(a.pequal(&reversed) && generic::compare(&a, &reversed).is_eq());
        assert_eq!(generic::Trie::from_iter([(a.clone(), ())]).get(&reversed), Some(&()));
        assert_eq!(generic::show(&a), format!("{a:?}"));
        assert_eq!((generic::read(&format!("{a:#?}")), generic::decode(&generic::encode(&a))), (Ok(a.clone()), Ok(a)));
    });
}

#[test]
fn the_stored_form() {
    let value = json!({"k": [null, true, -1, 0.5]});
    let bytes = [1, 4, 0b1010_1010, 0b0001_0100, 0b0001_1010, 0b0010_1000, 1, b'k', 1, 0, 0, 0, 0, 0, 0, 0xe0, 0x3f];
    assert_eq!((generic::encode(&value), generic::decode(&bytes)), (bytes.to_vec(), Ok(value)));
}

#[test]
fn a_pattern_pairs_members_by_key() {
    let template = json!({"op": "add", "args": ["?x", "?x"], "to": "?place"});
    let pattern = Open::from_template(&template, |node| node.as_str()?.strip_prefix('?'));
    let matched =
        |value| match_pattern(&pattern, &Open::from(&value)).map(|found| found.apply(&Open::var("place")).to_ground());
    assert_eq!(matched(json!({"to": {"r": 1}, "args": [[2], [2]], "op": "add"})), Some(Some(json!({"r": 1}))));
    assert_eq!(matched(json!({"to": 0, "args": [2, 2.0], "op": "add"})), None);
}

#[derive(Regular, Debug, PartialEq)]
enum Query {
    Literal(Value),
    Options(serde_json::Map<String, Value>, Box<Query>),
}

#[test]
fn as_a_field() {
    let query = |key: &str, n: u8| {
        Query::Options([(key.into(), json!([n]))].into_iter().collect(), Box::new(Query::Literal(n.into())))
    };
    let mut renamed = query("a", 1);
    renamed.walk_mut(|text: &mut String| text.push('b'));
    let doubled = Pass::inside(&renamed).rewritten(|node: &Value, _| node.as_u64().map(|n| json!(2 * n)));
    assert_eq!((renamed.size(), doubled), (2, Some(query("ab", 2))));
}

#[test]
fn at_any_depth() {
    let test = || {
        let nest = |inner, n: u32| {
            if n.is_multiple_of(2) { Value::Array(vec![inner]) } else { Value::from_iter([("k", inner)]) }
        };
        let deep = (0..100_000).fold(Value::Null, nest);
        let changed = deep.rewritten(|node| node.is_null().then_some(Value::Bool(true))).unwrap();
        let mut back = changed.clone_deep();
        back.transform(|node| _ = node.is_boolean().then(|| node.take()));
        assert!(deep.size() == 100_001 && back.pequal(&deep) && !changed.pequal(&deep));
        polytypic::drop_deep((deep, changed, Query::Literal(back)));
    };
    on_a_small_stack(test);
}

#[test]
fn a_number_is_shown_as_its_debug_prints_it_in_a_value_and_outside_one() {
    #[derive(polytypic::Walk, Debug, PartialEq)]
    struct Literal(serde_json::Number, Value);

    let literal = Literal(1.into(), json!([2.5]));
    assert_eq!(generic::show(&literal), "Literal(Number(1), Array [Number(2.5)])");
    assert_eq!(generic::show(&literal), format!("{literal:?}"));
    assert_eq!(generic::read("Literal(1, Array [Number(2.5)])"), Ok(literal));
    assert!(generic::to_dot(&json!(7)).contains(r#"label="Number\n7""#));
}

#[test]
fn integers_and_floats_that_round_alike_are_ordered_by_their_exact_values() {
    let (least, power) = (i64::MIN, 1u64 << 63);
    let ascending = [
        json!(least),
        json!(least as f64),
        json!(least + 1),
        json!(0),
        json!(0.0),
        json!(power - 1),
        json!(power),
        json!(power as f64),
        json!(power + 1),
    ];
    for (i, x) in ascending.iter().enumerate() {
        for (j, y) in ascending.iter().enumerate() {
            assert_eq!(generic::compare(x, y), i.cmp(&j), "{x} and {y}");
        }
    }
    assert!(generic::compare(&json!(-0.0), &json!(0.0)).is_eq());
}
