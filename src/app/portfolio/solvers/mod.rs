//! The solvers of a portfolio, and the TOML file that lists them.

mod config;
mod file;
mod section;

pub(super) use config::{Backend, MINIZINC, NoUsableSolver, RESULT, SolverKind, usable};
pub(crate) use config::{SolverConfig, SolverLimits};
pub(crate) use file::{SolverList, read};
