//! Why run times could not be read or analyzed.

use tailcut_instances::{ReadError, sheet::SheetError};
use tailcut_predictor::{LogError, results::ResultsError};
use tailcut_strategies::Strategy;

/// A failure to read or analyze run times. Its message says what is wrong, where, and how to mend it.
#[derive(Debug, thiserror::Error)]
#[error(transparent)]
pub struct AnalysisError(Box<Fault>);

#[derive(Debug, thiserror::Error)]
pub(super) enum Fault {
    #[error("{0}: {1}")]
    InFile(String, Box<Fault>),
    #[error(transparent)]
    Read(#[from] ReadError),
    #[error(transparent)]
    Sheet(#[from] SheetError),
    #[error(transparent)]
    Log(#[from] LogError),
    #[error(transparent)]
    Results(#[from] ResultsError),
    #[error("there are no runs to analyze")]
    NoRuns,
    #[error("choose one {kind} with --{kind}; it holds {names}")]
    Choice { kind: &'static str, names: String },
    #[error("its runs were logged in different units: choose one with --unit")]
    MixedUnits,
    #[error("{0} is for a file of times, and this is a folder of logs")]
    NotForLogs(&'static str),
    #[error("`{0}` decides while the search runs, so only `tailcut bench` can compare it")]
    NotStatic(Strategy),
}

impl From<Fault> for AnalysisError {
    fn from(fault: Fault) -> Self {
        Self(Box::new(fault))
    }
}

impl From<ResultsError> for AnalysisError {
    fn from(error: ResultsError) -> Self {
        Fault::from(error).into()
    }
}
