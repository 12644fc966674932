//! The solvers of a portfolio, and the TOML file that lists them.

mod config;
mod file;
mod section;

pub(crate) use config::SolverLimits;
pub(super) use config::{
    Backend, MINIZINC, NoUsableSolver, RESULT, SolverConfig, SolverKind, usable,
};
pub(crate) use file::read;
