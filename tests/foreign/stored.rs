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
