//! Questions beyond "is there a solution?": all of them, why there is none, and under assumptions.
//!
//! Each runs on the calling thread, and reports what it has achieved as it goes. Loading a formula
//! cannot be stopped, so a caller with limits to keep does not wait for it.

mod calls;
mod core;
mod dense;
mod solutions;

pub(crate) use calls::{Calls, solve_assuming};
pub(crate) use solutions::{Enumeration, Event, enumerate};

pub(crate) use self::core::{Core, of_formula as formula_core, of_square as square_core};
