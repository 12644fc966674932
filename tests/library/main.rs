//! The facade, used as a library.

#[path = "../common/mod.rs"]
mod common;
mod formulas;
mod growth;
mod incremental;
#[cfg(feature = "rustsat")]
mod rustsat_traits;
mod solver;
