//! Why run times could not be read or analyzed.

use tailcut_instances::{ReadError, sheet::SheetError};
use tailcut_predictor::LogError;
use tailcut_strategies::Strategy;

/// The range of lengths other than 0. It holds any real one, and keeps their products finite.
pub(super) const SHORTEST: f64 = 1e-12;
pub(super) const LONGEST: f64 = 1e19;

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
    #[error("it holds no run times: give one number a line, or a table with a `time` column")]
    Empty,
    #[error("there are no runs to analyze")]
    NoRuns,
    #[error("this JSON is not what `hyperfine --export-json` writes: {0}")]
    Json(#[from] serde_json::Error),
    #[error("choose one {kind} with --{kind}; it holds {names}")]
    Choice { kind: &'static str, names: String },
    #[error("its runs were logged in different units: choose one with --unit")]
    MixedUnits,
    #[error("{0} is for a file of times, and this is a folder of logs")]
    NotForLogs(&'static str),
    #[error("the file says that its runs are in {stated}, and --unit says {given}")]
    OtherUnit { stated: String, given: String },
    #[error(
        "{name} `{given}` is a time, but these runs count {counted}: \
         give a number of {counted}, or analyze the runs in seconds"
    )]
    NotATime { name: &'static str, given: String, counted: String },
    #[error("{0} is no length of a run: give 0, or from {SHORTEST:e} to {LONGEST:e}")]
    OutOfRange(String),
    #[error("`{0}` decides while the search runs, so only `tailcut bench` can compare it")]
    NotStatic(Strategy),
}

impl From<Fault> for AnalysisError {
    fn from(fault: Fault) -> Self {
        Self(Box::new(fault))
    }
}
