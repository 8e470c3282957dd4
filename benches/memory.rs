//! What traversals and unification allocate. Read the `alloc` and `max alloc` rows; the counting
//! allocator makes the times meaningless.

mod common;

use common::{
    equations,
    trees::{Seed, box5, vec5},
};
use divan::{AllocProfiler, Bencher};
use polytypic::prelude::*;

#[global_allocator]
static ALLOCATOR: AllocProfiler = AllocProfiler::system();

fn main() {
    divan::main();
}

macro_rules! traversals {
    ($($name:ident: $language:ident |$e:ident| $run:expr;)*) => {$(
        #[divan::bench(args = [1_000, 100_000], sample_count = 1, sample_size = 1)]
        fn $name(bencher: Bencher, nodes: u32) {
            let $e = $language::by_hand::ana(Seed::new(nodes));
            bencher.bench_local(|| $run);
        }
    )*};
}

traversals! {
    cata_ref_box: box5 |e| e.cata_ref(box5::algebra_ref);
    cata_ref_vec: vec5 |e| e.cata_ref(vec5::algebra_ref);
    pequal: vec5 |e| e.pequal(&e);
    preduce: vec5 |e| e.preduce(0, |sum, n| std::ops::ControlFlow::<(), _>::Continue(sum ^ n));
    size: vec5 |e| e.size();
    subterms: vec5 |e| e.subterms().count();
    walk: vec5 |e| e.walk(|n: &i64| _ = std::hint::black_box(n));
}

macro_rules! problems {
    ($($family:ident)*) => {$(
        #[divan::bench(args = [100_000, 1_000_000], sample_count = 1, sample_size = 1)]
        fn $family(bencher: Bencher, n: u32) {
            let problem = equations::$family(n);
            bencher.bench_local(|| problem.solve());
        }
    )*};
}

problems!(exponential variable_chain taken_apart);
