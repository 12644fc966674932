//! Builds and runs portfolios of solvers.

pub(crate) mod features;
mod flatzinc;
#[cfg(test)]
mod fuzz;
