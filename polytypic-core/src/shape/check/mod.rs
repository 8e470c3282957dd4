//! What is found out about a type at compile time, and what the user is told when it will not do.

mod declaration;
mod fault;
pub mod needs;
mod probe;
mod reach;
mod survey;

pub(crate) use self::reach::*;
pub use self::{declaration::*, fault::*, needs::Need, probe::*, survey::*};
