//! What was stored before a type implemented `Walk` keeps its meaning.

use polytypic::generic::{decode, encode, read, show};

#[path = "../suite/data/newer.rs"]
mod newer;
use newer::*;

#[test]
fn version_1_has_left_them_out() {
    assert_eq!(decode(RELEASED), Ok(bare()));
    assert_eq!(decode(RELEASED_PINNED), Ok(Pinned(None, 9)));
}

#[test]
fn version_2_has_them() {
    assert_eq!((&encode(&full())[..], decode(WITH)), (WITH, Ok(full())));
    let pinned = Pinned(Some(Box::pin(7)), 9);
    assert_eq!(encode(&pinned), [2, 1, 1, 1, 1, 0, 1, 0b1000_0000, 7, 9]);
    assert_eq!(decode(&encode(&pinned)), Ok(pinned));
}

#[test]
fn text_that_their_own_debug_wrote_is_read_or_skipped() {
    assert_eq!((&*show(&full()), read(WITH_TEXT)), (WITH_TEXT, Ok(full())));
    assert_eq!(show(&read::<Annotated>(RELEASED_TEXT).unwrap()), WITH_TEXT.replace("[Mark(1)]", "[]"));
}
