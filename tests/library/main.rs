//! The facade, used as a library.

mod formulas;
mod incremental;
#[cfg(feature = "rustsat")]
mod rustsat_traits;
mod solver;
