//! What was stored before a type implemented `Walk` keeps its meaning.

use polytypic::generic::{decode, encode, read, show};

#[path = "../suite/data/newer.rs"]
mod newer;
use newer::*;

#[test]
fn an_ignored_field_of_a_newer_type_is_still_left_out() {
    assert_eq!((&encode(&full())[..], decode(RELEASED)), (RELEASED, Ok(bare())));
    assert_eq!((&*show(&full()), read(RELEASED_TEXT)), (RELEASED_TEXT, Ok(bare())));
    let outer = |bytes: &[u8]| Outer(Inner(3, bytes.into()));
    assert_eq!(
        (&encode(&outer(&[4]))[..], decode(OUTER), read(&show(&outer(&[4])))),
        (OUTER, Ok(outer(&[])), Ok(outer(&[])))
    );
}

#[test]
fn elsewhere_it_is_stored_and_with_a_stand_in_there_too() {
    #[derive(polytypic::Walk, Debug, PartialEq)]
    enum Kept {
        #[regular(var)]
        Var(triomphe::Arc<str>),
        Note(#[regular(ignore, with = polytypic::AsText)] serde_json::Value),
    }

    for kept in [Kept::Var("x".into()), Kept::Note(serde_json::json!([1]))] {
        assert_eq!(
            [read(&show(&kept)).ok(), decode(&encode(&kept)).ok()].map(|back| back.as_ref() == Some(&kept)),
            [true; 2]
        );
    }
}

#[test]
fn its_own_traits_are_still_enough() {
    #[derive(PartialEq, Eq, PartialOrd, Ord)]
    struct Secret;

    #[derive(polytypic::Walk, PartialEq, Eq, PartialOrd, Ord)]
    struct Task(#[regular(opaque)] Secret);

    impl std::fmt::Debug for Task {
        fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
            f.write_str("task")
        }
    }

    #[derive(polytypic::Walk)]
    struct Job(#[regular(ignore)] std::pin::Pin<Box<Task>>);

    assert_eq!(show(&Job(Box::pin(Task(Secret)))), "Job(task)");
}

#[test]
fn as_itself_stores_an_ignored_field_exactly_and_at_any_depth() {
    use polytypic::{AsItself, Children};
    use serde_json::{Value, json};

    #[derive(polytypic::Walk, Debug, PartialEq)]
    struct Node {
        #[regular(ignore, with = AsItself)]
        meta: Value,
        #[regular(ignore, with = AsItself)]
        marks: thin_vec::ThinVec<u8>,
    }

    let nested = |depth| (0..depth).fold(json!(1), |inner, _| Value::Array(vec![inner]));
    for meta in [json!(0.19844004278856286), nested(130)] {
        let node = Node { meta, marks: [1, 2].into() };
        assert_eq!(decode(&encode(&node)).as_ref(), Ok(&node));
        assert_eq!(read(&show(&node)), Ok(node));
    }
    crate::support::on_a_small_stack(move || {
        let node = Node { meta: nested(20_000), marks: [].into() };
        for back in [decode::<Node>(&encode(&node)).unwrap(), read(&show(&node)).unwrap()] {
            assert_eq!(back.meta.depth(), 20_001);
            back.drop_deep();
        }
        node.drop_deep();
    });
}

#[test]
fn an_ignored_field_that_meets_its_bound_by_a_newer_type_is_read_with_or_without() {
    use std::pin::Pin;

    #[derive(polytypic::Regular, Debug, Default, PartialEq)]
    #[regular(bound = "A: polytypic::Walk")]
    struct Cache<A>(A);

    #[derive(polytypic::Regular, Debug, PartialEq)]
    struct Node<A: Default + polytypic::Walk>(#[regular(ignore)] Cache<A>, u8);

    #[derive(polytypic::Regular, Debug, PartialEq)]
    struct Pinned(#[regular(ignore)] Cache<Pin<Box<u8>>>, u8);

    let pinned = |cached| Pinned(Cache(Box::pin(cached)), 7);
    assert_eq!(encode(&pinned(5)), [1, 0, 5, 7]);
    assert_eq!((decode(&[1, 0, 5, 7]), decode(&[1, 0, 7])), (Ok(pinned(5)), Ok(pinned(0))));
    assert_eq!((read("Pinned(Cache(5), 7)"), read("Pinned(<5>, 7)")), (Ok(pinned(5)), Ok(pinned(0))));
    // Any other has always been written, so such input is cut short.
    assert_eq!(decode::<Node<u8>>(&[1, 0, 7]), Err(polytypic::generic::DecodeError::Truncated));
}
