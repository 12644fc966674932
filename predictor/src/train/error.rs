//! Why a training failed.

use tailcut_strategies::Unit;

/// Why no model could be trained. Each message says what to change.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant's message says what it is")]
pub enum TrainError {
    #[error("there is no run to learn from; collect some first")]
    NoRuns,
    #[error("the logs mix {what} ({first} and {other}); {remedy}")]
    Mixed { what: &'static str, first: String, other: String, remedy: &'static str },
    #[error("the trace of a run of `{instance}` does not fit its probes")]
    Inconsistent { instance: String },
    #[error("the runs have no probes to learn from; the search must report some")]
    NoProbes,
    #[error(
        "only {outlasting} of the {runs} runs outlast the horizon of {horizon} {unit}, and {needed} \
         are needed; collect more runs, on harder instances or with a shorter horizon"
    )]
    TooFewRuns { outlasting: usize, runs: usize, needed: usize, horizon: f64, unit: Unit },
    #[error(
        "the runs that outlast the horizon come from {found} instance(s), and scoring on unseen \
         instances needs {needed}; collect runs on more instances"
    )]
    TooFewInstances { found: usize, needed: usize },
    #[error(
        "of the runs that outlast the horizon, {short} are short and {long} are long, and {needed} \
         of each are needed; collect more runs, {remedy}"
    )]
    OneClass { short: usize, long: usize, needed: usize, remedy: &'static str },
}
