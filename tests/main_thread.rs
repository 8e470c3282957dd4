//! The stack's limit holds on a main thread that has none of its own. The usual harness runs no test on that thread.

use std::{env, panic, process::Command};

use polytypic::{prelude::*, with_stack_limit};

#[derive(Regular)]
enum Nat {
    Zero,
    Next(Box<Nat>),
}

/// The cap on address space makes a failure quick, and keeps it from using all of the machine's memory.
const UNLIMITED: &str = r#"ulimit -s unlimited || { echo "skipped: the stack has a hard limit"; exit; }; ulimit -v 400000 && exec "$0" unlimited"#;

fn main() {
    match env::args().nth(1).as_deref() {
        Some("unlimited") => an_endless_unfold_stops_at_the_limit(),
        Some("--list") => {}
        _ if cfg!(target_os = "linux") => {
            let status = Command::new("sh").args(["-c", UNLIMITED]).arg(env::current_exe().unwrap()).status().unwrap();
            assert!(status.success(), "{status}");
        }
        _ => {}
    }
}

fn an_endless_unfold_stops_at_the_limit() {
    panic::set_hook(Box::new(|_| ()));
    let outcome = panic::catch_unwind(|| with_stack_limit(32 << 20, || Nat::ana((), NatF::Next)));
    drop(panic::take_hook());
    let message = outcome.err().and_then(|panic| panic.downcast::<String>().ok()).unwrap();
    assert!(message.contains("limit of 32 MiB"), "{message}");
}
