//! Questions beyond "is there a solution?": all of them, why there is none, and under assumptions.
//!
//! Each runs on the calling thread, and asks `must_stop` about every millisecond.

mod calls;
mod core;
mod dense;
mod solutions;

pub(crate) use calls::Calls;
pub(crate) use solutions::{Enumeration, Found, Listed, enumerate};

pub(crate) use self::core::{Core, CorePart, of_formula as formula_core, of_square as square_core};
use crate::Stop;

/// Says why the work must end, once it must.
pub(crate) type MustStop<'a> = &'a dyn Fn() -> Option<Stop>;
