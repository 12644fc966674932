//! Why a table of results could not be read.

use tailcut_instances::sheet::SheetError;

/// The range of lengths other than 0. It holds any real one, and keeps their products finite.
pub(super) const SHORTEST: f64 = 1e-12;
/// The greatest length.
pub const LONGEST: f64 = 1e19;

/// A failure to read results. Its message says what is wrong, where, and how to mend it.
#[derive(Debug, thiserror::Error)]
#[expect(missing_docs, reason = "the messages describe the variants")]
pub enum ResultsError {
    #[error(transparent)]
    Sheet(#[from] SheetError),
    #[error("it holds no run times: give one number a line, or a table with a `time` column")]
    Empty,
    #[error(
        "line 1: expected a header such as `instance,solver,time`, \
         or `instance` and a column for each solver"
    )]
    NoHeader,
    #[error("this JSON is not what `hyperfine --export-json` writes: {0}")]
    Json(#[from] serde_json::Error),
    #[error("the file says that its runs are in {stated}, and --unit says {given}")]
    OtherUnit { stated: String, given: String },
    #[error(
        "{name} `{given}` is a time, but these runs count {counted}: \
         give a number of {counted}, or analyze the runs in seconds"
    )]
    NotATime { name: &'static str, given: String, counted: String },
    #[error("{0} is no length of a run: give 0, or from {SHORTEST:e} to {LONGEST:e}")]
    OutOfRange(String),
}
