//! The generic library: order, hashing, tries and drawing.

use std::{
    collections::{BTreeMap, HashMap, HashSet},
    hash::{DefaultHasher, Hasher},
    time::Duration,
};

use polytypic::{
    Walk,
    generic::{self, Trie, compare},
    prelude::*,
};
use proptest::prelude::*;

use crate::support::{Expr, check, exprs};

fn hash<T: Walk + 'static>(value: &T) -> u64 {
    let mut state = DefaultHasher::new();
    generic::hash(value, &mut state);
    state.finish()
}

#[test]
fn compare_is_the_derived_order_and_hash_agrees_with_equality() {
    check((exprs(), exprs()), |(a, b)| {
        for (a, b) in a.subterms().zip(b.subterms()).chain([(&a, &a.clone())]) {
            assert_eq!(compare(a, b), a.cmp(b));
            assert_eq!(hash(a) == hash(b), a == b);
            assert_eq!(generic::equal_with(a, b, |_, _| None), a == b);
        }
    });
    check((any::<(f64, i64)>(), any::<(f64, i64)>()), |(a, b)| assert_eq!(Some(compare(&a, &b)), a.partial_cmp(&b)));
    assert!(compare(&f64::NAN, &f64::INFINITY).is_gt() && compare(&0.0, &-0.0).is_eq());
}

#[test]
fn marked_fields_and_hash_tables() {
    #[derive(Regular, Debug)]
    struct Job {
        #[regular(ignore)]
        id: u32,
        wait: Duration,
        after: HashMap<u8, Job>,
    }
    let job = |id, seconds, after| Job { id, wait: Duration::from_secs(seconds), after };
    let tree =
        |id, last| job(id, 0, (0..30).map(|key| (key, job(id, if key == 29 { last } else { 1 }, [].into()))).collect());
    let (a, same, more) = (tree(1, 1), tree(2, 1), tree(1, 2));
    assert!(
        a.pequal(&same)
            && compare(&a, &same).is_eq()
            && hash(&a) == hash(&same)
            && generic::equal_with(&a, &same, |_, _| None)
    );
    assert!(compare(&a, &more).is_lt() && hash(&a) != hash(&more) && !generic::equal_with(&a, &more, |_, _| None));
    assert_eq!(generic::show(&a), format!("{a:?}"));
}

#[test]
fn a_trie_agrees_with_a_btree_map() {
    check((exprs(), proptest::collection::vec((0..3u8, any::<prop::sample::Index>()), 0..40)), |(source, actions)| {
        let (keys, mut trie, mut map) = (source.subterms().collect::<Vec<_>>(), Trie::new(), BTreeMap::new());
        for (value, (action, key)) in actions.into_iter().enumerate() {
            let key = *key.get(&keys);
            match action {
                0 => assert_eq!(trie.remove(key), map.remove(key)),
                _ => assert_eq!(trie.insert(key.clone(), value), map.insert(key.clone(), value)),
            }
            assert!(trie.iter().eq(&map) && trie.len() == map.len());
            assert!(keys.iter().all(|key| trie.get(key) == map.get(key)));
        }
        assert_eq!(format!("{:?}", trie.clone()), format!("{map:?}"));
    });
}

#[test]
fn a_trie_takes_keys_that_are_not_ordered() {
    let set = || (0..30).collect::<HashSet<u8>>();
    assert_eq!(Trie::from_iter([((set(), -0.0), 'a')]).get(&(set(), 0.0)), Some(&'a'));
    let mut unit = Trie::from_iter([((), 1)]);
    assert_eq!((unit.remove(&()), unit.remove(&())), (Some(1), None));
}

#[test]
fn a_drawing_escapes_its_labels() {
    let e = Expr::Call { name: "a\"\\&lt;".into(), tag: None::<u8>, args: vec![(7, Expr::Nil)] };
    let expected = r#"digraph {
  ordering=out;
  node [shape=box];
  n0 [label="Call\nname: \"a\\\"\\\\&amp;lt;\""];
  n0 -> n1 [label="tag"];
  n0 -> n2 [label="args"];
  n1 [label="None"];
  n2 [label="[ ]"];
  n2 -> n3 [label=""];
  n3 [label="( )\n7"];
  n3 -> n4 [label=""];
  n4 [label="Nil"];
}
"#;
    assert_eq!(generic::to_dot(&e), expected);
}
