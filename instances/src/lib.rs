//! The problems that tailcut solves.

mod cnf;
#[doc(hidden)]
pub mod cover;
mod literal;

pub use cnf::{Assignment, Cnf};
pub use literal::{Lit, Var};
