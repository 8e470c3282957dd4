//! How the stack grows, and what happens when it may not.

use std::{
    panic::{AssertUnwindSafe, catch_unwind},
    sync::{Arc, Barrier},
    thread::Builder,
};

use polytypic::{Rule, Rules, Strategy, prelude::*, with_stack, with_stack_limit};

use crate::support::parse;

#[derive(Regular)]
enum Chain {
    End,
    Link(Box<Chain>),
    Fork(Box<Chain>, Box<Chain>),
}

fn chain(length: usize) -> Chain {
    (0..length).fold(Chain::End, |rest, _| Chain::Link(Box::new(rest)))
}

fn message<T>(f: impl FnOnce() -> T) -> String {
    catch_unwind(AssertUnwindSafe(f)).err().unwrap().downcast().map(|message| *message).unwrap_or_default()
}

#[test]
fn a_shallow_call_stays_on_a_small_stack() {
    fn here() -> usize {
        let marker = 0u8;
        std::ptr::from_ref(std::hint::black_box(&marker)).addr()
    }
    for size in [64 << 10, 128 << 10, 256 << 10] {
        let test = move || {
            let (top, deep) = (here(), chain(20_000));
            chain(3).cata_ref(|_| assert!((top - size..top).contains(&here())));
            assert_eq!(deep.size(), 20_001);
            deep.drop_deep();
        };
        Builder::new().stack_size(size).spawn(test).unwrap().join().unwrap();
    }
}

#[test]
fn what_never_ends_panics_at_the_limit() {
    fn count() -> u64 {
        with_stack(|| std::hint::black_box(count()) + 1)
    }
    let limited = |f: &mut dyn FnMut()| {
        let message = message(|| with_stack_limit(16 << 20, f));
        assert!(message.contains("limit of 16 MiB") && message.contains("with_stack_limit"), "{message}");
    };
    limited(&mut || _ = count());
    limited(&mut || _ = Chain::ana((), ChainF::Link));
    // Each level has a finished term to free as the panic passes.
    limited(&mut || _ = Chain::ana(None, |seed| seed.map_or(ChainF::Fork(Some(5), None), finite)));
    let mut grown = Chain::End;
    limited(&mut || grown.rewrite(|node| matches!(node, Chain::End).then(|| chain(1))));
    grown.drop_deep();
    for strategy in [Strategy::Innermost, Strategy::Outermost] {
        for (left, right) in [("f(X)", "s(f(X))"), ("f(X)", "f(s(X))")] {
            let mut rules = Rules::new().with_strategy(strategy);
            rules.add(Rule::new(parse(left), parse(right))).unwrap();
            limited(&mut || _ = rules.normalize(&parse("f(a)")));
        }
    }
}

#[test]
fn under_a_step_limit_that_is_the_only_limit() {
    for strategy in [Strategy::Innermost, Strategy::Outermost] {
        let growing =
            [("f(X)", "s(f(X))"), ("f(X)", "f(s(X))")].map(|(left, right)| Rule::new(parse(left), parse(right)));
        let nesting = Rule::new(parse("f(X)"), parse("a")).when_equal(parse("f(X)"), parse("b"));
        let computing = Rule::computed(parse("f(X)"), |_| Some(parse("s(f(a))")));
        for rule in growing.into_iter().chain([nesting, computing]) {
            let mut rules = Rules::new().with_strategy(strategy).with_step_limit(30_000);
            rules.add(rule).unwrap();
            assert!(with_stack_limit(0, || rules.normalize(&parse("f(a)"))).is_err());
        }
        let mut grown = Chain::End;
        let grow = |node: &Chain| matches!(node, Chain::End).then(|| chain(1));
        assert!(with_stack_limit(0, || grown.rewrite_within(strategy, 30_000, grow)).is_err());
        grown.drop_deep();
    }
}

#[test]
fn so_does_what_goes_through_other_types() {
    #[derive(Regular)]
    enum List<A> {
        Nil,
        Cons(A, Box<Self>),
    }
    #[derive(Regular)]
    struct Rose(Box<List<Rose>>);
    for before in 0..5 {
        let list =
            || (0..before).fold(List::Cons(true, Box::new(List::Nil)), |rest, _| List::Cons(false, Box::new(rest)));
        let (mut calls, mut rose) = (0, Rose(Box::new(List::Nil)));
        let mut count = || assert!((calls += 1, calls < 1_000_000).1, "no limit");
        let unfold = || Rose::ana(true, |grows| (count(), RoseF(if grows { list() } else { List::Nil })).1);
        assert!(message(|| with_stack_limit(16 << 20, unfold)).contains("limit of 16 MiB"));
        let grow = |node: &mut Rose| (count(), *node.0 = List::Cons(Rose(Box::new(List::Nil)), Box::new(List::Nil))).1;
        assert!(message(|| with_stack_limit(16 << 20, || rose.transform_down(grow))).contains("limit of 16 MiB"));
        rose.drop_deep();
    }
}

fn finite(length: u32) -> ChainF<Option<u32>> {
    length.checked_sub(1).map_or(ChainF::End, |rest| ChainF::Link(Some(rest)))
}

#[test]
fn an_existing_term_is_not_held_to_the_limit() {
    assert_eq!(with_stack_limit(0, || chain(100_000).cata(Chain::inn).cata(|_| 7)), 7);
}

/// The test runs itself again, with little address space.
#[test]
#[cfg(target_os = "linux")]
fn a_segment_that_cannot_be_mapped_is_a_panic() {
    if std::env::var_os("SHORT_OF_MEMORY").is_some() {
        let doomed = Chain::Fork(Box::new(chain(2_000_000)), Box::new(chain(2_000_000)));
        assert!(message(|| doomed.cata(Chain::inn)).contains("no memory for the stack"));
        assert!(message(|| Chain::ana((), ChainF::Link)).contains("no memory for the stack"));
        return;
    }
    let script = "ulimit -v 500000 && exec \"$0\" --exact stack::a_segment_that_cannot_be_mapped_is_a_panic";
    let mut command = std::process::Command::new("sh");
    command.args(["-c", script]).arg(std::env::current_exe().unwrap());
    let output = command.env("SHORT_OF_MEMORY", "1").env("RUST_BACKTRACE", "0").output().unwrap();
    assert!(output.status.success() && String::from_utf8_lossy(&output.stdout).contains("1 passed"), "{output:?}");
}

#[test]
fn two_threads_free_a_shared_slice_at_once() {
    #[derive(Regular)]
    struct Slice(Arc<[Slice]>);
    let (empty, rounds) = (|| Slice(Arc::new([])), 300);
    // A long slice is freed in another way than a short one.
    for siblings in [0, 9] {
        let deep = || (0..1000).fold(empty(), |below, _| Slice([below].into()));
        let terms: Vec<_> =
            (0..rounds).map(|_| Slice((0..siblings).map(|_| empty()).chain([deep()]).collect())).collect();
        let witnesses: Vec<_> = terms.iter().map(|term| Arc::downgrade(&term.0[siblings].0)).collect();
        let gate = Arc::new((Barrier::new(2), std::sync::atomic::AtomicUsize::new(0)));
        let threads = [terms.iter().map(Slice::clone_deep).collect(), terms].map(|terms: Vec<Slice>| {
            let gate = gate.clone();
            let free = move || {
                for (round, term) in terms.into_iter().enumerate() {
                    gate.0.wait();
                    gate.1.fetch_add(1, std::sync::atomic::Ordering::SeqCst);
                    while gate.1.load(std::sync::atomic::Ordering::SeqCst) < 2 * (round + 1) {
                        std::hint::spin_loop();
                    }
                    term.drop_deep();
                }
            };
            Builder::new().stack_size(96 << 10).spawn(free).unwrap()
        });
        threads.into_iter().for_each(|thread| thread.join().unwrap());
        assert!(witnesses.iter().all(|witness| witness.upgrade().is_none()));
    }
}

/// No recursion passes through these types, and yet their frames add up.
#[test]
fn a_chain_of_wide_enums_inside_one_another_is_checked() {
    macro_rules! chain {
        ($last:ident) => {
            #[derive(polytypic::Walk, Default)]
            struct $last {}
        };
        ($outer:ident $inner:ident $($rest:ident)*) => {
            chain!(@ $outer $inner: A 1 B 2 C 3 D 4 E 5 F 6 G 7 H 8 I 9 J 10 K 11 L 12 M 13 N 14 O 15 P 16);
            chain!($inner $($rest)*);
        };
        (@ $outer:ident $inner:ident: $($variant:ident $length:literal)*) => {
            #[derive(polytypic::Walk)]
            #[allow(dead_code)]
            enum $outer {
                Inner($inner),
                $($variant([u8; $length], u8, u8, u8)),*
            }

            impl Default for $outer {
                fn default() -> Self {
                    Self::Inner($inner::default())
                }
            }
        };
    }
    chain!(T0 T1 T2 T3 T4 T5 T6 T7 T8 T9 U0 U1 U2 U3 U4 U5 U6 U7 U8 U9);
    let compare = || assert!(T0::default().pequal(&T0::default()));
    std::thread::Builder::new().stack_size(24 << 10).spawn(compare).unwrap().join().unwrap();
}

#[test]
fn large_nodes_are_decoded_on_a_small_stack() {
    #[derive(Regular)]
    struct Page([u8; 8192], Option<Box<Page>>);

    let book = (0..40).fold(None, |next, _| Some(Box::new(Page([7; 8192], next))));
    let bytes = polytypic::generic::encode(&book);
    crate::support::on_a_small_stack(move || {
        let copy = polytypic::generic::decode::<Option<Box<Page>>>(&bytes).unwrap();
        assert!(polytypic::generic::encode(&copy) == bytes);
    });
}

#[test]
fn a_huge_value_on_the_heap_is_built_copied_and_freed_on_a_small_stack() {
    use polytypic::generic::{decode, encode, read, show};

    const SIZE: usize = 1 << 18;

    #[derive(Regular)]
    struct Machine<A> {
        ram: Box<[A; SIZE]>,
        rom: std::rc::Rc<[u8; SIZE]>,
        banks: Vec<[u8; SIZE]>,
        pages: std::sync::Arc<[[u8; SIZE]]>,
    }

    #[derive(Regular)]
    struct Disk(Box<[u8; 4 * SIZE]>);

    fn zeros<const N: usize>() -> Box<[u8; N]> {
        vec![0; N].try_into().unwrap()
    }

    let banks = vec![[0; SIZE]];
    crate::support::on_a_small_stack(|| {
        let mut machine = Machine { ram: zeros(), rom: zeros().into(), pages: banks.clone().into(), banks };
        let copy = machine.clone_deep();
        machine.walk_mut(|byte: &mut u8| *byte += 1);
        assert!(decode::<Machine<u8>>(&encode(&machine)).unwrap().pequal(&machine));
        assert!(read::<Machine<u8>>(&show(&machine)).unwrap().pequal(&machine));
        assert!(polytypic::Pass::inside(&copy).rewritten(|byte: &u8, _| Some(byte + 1)).unwrap().pequal(&machine));
        assert_eq!(machine.pmap_ref(|&byte| u16::from(byte)).pmap(|word| word + 1).ram[7], 2);
        copy.drop_deep();

        let disk = decode::<Disk>(&encode(&Disk(zeros()))).unwrap();
        assert_eq!(disk.0.len(), 4 * SIZE);
        disk.drop_deep();
    });
}
