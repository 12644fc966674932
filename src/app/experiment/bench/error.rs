//! Why a comparison cannot be made as it was asked for.

use std::path::PathBuf;

use tailcut_strategies::{Strategy, Unit};

#[derive(Debug, thiserror::Error)]
pub(super) enum BenchError {
    #[error("tuning and scoring need an instance each: give more, or others with --tune-on")]
    NothingToScore,
    #[error("{0}: it is both tuned on and scored; give --tune-on other instances")]
    TunedAndScored(String),
    #[error(
        "{}: none of these strategies would use this model: add --strategy adaptive, dynamic or \
         hybrid, or leave out --model", .0.display()
    )]
    UnusedModel(PathBuf),
    #[error("`{0}` reads every conflict, which logs do not keep: compare it live")]
    NotReplayable(Strategy),
    #[error("{0}: the logs hold no run of it, as it is read here; `tailcut collect` adds them")]
    InstanceNotLogged(String),
    #[error(
        "the logs count {0} and hold no times: give lengths in {0}, or add --unit seconds to \
         estimate times from their ticks"
    )]
    UntimedLogs(Unit),
    #[error(
        "the logs tell nothing past a deadline of {reach} {unit}: lower --deadline, \
         collect with a longer one, or compare live"
    )]
    PastLoggedDeadline { reach: f64, unit: Unit },
    #[error("the logs have no deadline in {0}: give one with --deadline")]
    NoDeadline(Unit),
    #[error("{0}: a logged run of it stops, unfinished, before the deadline; collect it again")]
    BeyondLog(String),
}
