//! Derives and unifies without `std`, or with only its types, and with the dependency under another name.

#![no_std]

extern crate alloc;

use alloc::{boxed::Box, vec::Vec};

use renamed::prelude::*;

#[derive(Regular, Debug, PartialEq)]
#[regular(crate = renamed)]
pub enum Type {
    #[regular(var)]
    Var(u32),
    Int,
    Function(Vec<Type>, Box<Type>),
}

pub fn unified(left: &Type, right: &Type) -> Option<Type> {
    renamed::unify(left, right).ok().map(|subst| subst.apply(left))
}

/// This is a duplicate, and does not compile, if anything brings in `std`.
#[cfg(not(test))]
#[panic_handler]
fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
    loop {
        core::hint::spin_loop();
    }
}

#[test]
fn unifies() {
    let function = |from, to| Type::Function(alloc::vec![from], Box::new(to));
    let unified = unified(&function(Type::Var(0), Type::Var(0)), &function(Type::Int, Type::Var(1)));
    assert_eq!(unified, Some(function(Type::Int, Type::Int)));
}

#[cfg(feature = "std-types")]
#[test]
fn a_hash_map_needs_no_stack_that_grows() {
    extern crate std;

    #[derive(renamed::Walk)]
    #[regular(crate = renamed)]
    struct Trie(std::collections::HashMap<char, Trie>);

    assert_eq!(Trie([('a', Trie([].into())), ('b', Trie([].into()))].into()).size(), 3);
}
