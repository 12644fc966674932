//! An instance made ready for solvers: how each is started on it, and how its output is read.

mod compile;
mod formula;
mod input;
mod model;
mod plain;
mod prepared;
pub(super) mod probing;

pub(super) use input::{DATA_ENDINGS, MODEL_ENDINGS, has_ending};
pub(crate) use input::{Input, Reading};
pub(crate) use prepared::PortfolioSolution;
pub(super) use prepared::{
    FlatSolution, OutputParser, PrepareError, PreparedInstance, RunOptions, SolverResult,
};

use super::solvers::SolverConfig;
use crate::app::watchdog::Watchdog;

/// Reads or compiles an instance for `solvers`, which must all be of its kind.
pub(super) fn open(
    input: &Input,
    solvers: &[SolverConfig],
    watchdog: &Watchdog,
) -> Result<Box<dyn PreparedInstance>, PrepareError> {
    Ok(if input.is_model() {
        Box::new(model::PreparedModel::open(input, solvers, watchdog)?)
    } else {
        Box::new(formula::PreparedFormula::open(input, solvers, watchdog)?)
    })
}
