//! The clause-learning engine, checked against `varisat`, `rate` and the original formulas.

mod contract;
mod cubes;
pub(crate) mod formulas;
mod fuzz;
mod incremental;
pub(crate) mod oracle;
