//! The clause-learning engine, checked against `varisat`, `rate` and the original formulas.

mod contract;
mod cubes;
mod formulas;
mod fuzz;
mod incremental;
mod oracle;
