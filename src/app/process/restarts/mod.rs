//! Restarts and races a randomized command.
//!
//! Under a static strategy the command is a black box, and the workers draw their cutoffs from one
//! sequence. To log traces or to follow a learned strategy, it is watched: it prints probes as lines.
//! A watched program may offer to restart in place, which saves starting it again.
//! What a run prints is held back until it wins.

mod clock;
mod input;
mod log;
mod probe_lines;
mod race;
mod subject;
mod watcher;
mod worker;

use std::{io, time::Duration};

pub(crate) use log::TimeLog;
pub(crate) use probe_lines::ProbePattern;
pub(crate) use subject::CommandSubject;
use tailcut_predictor::{LogError, ModelError, Subject};
use tailcut_strategies::{RunRecord, Strategy};
use tempfile::SpooledTempFile;
pub(crate) use watcher::{NO_PROBES, Watching};

use super::{
    command::{CommandTemplate, MissingProgram},
    protocol::{Exit, ExitReason},
};

/// A command, and how to restart it.
pub(crate) struct RestartedCommand {
    pub(crate) command: CommandTemplate,
    pub(crate) strategy: Strategy,
    pub(crate) watching: Option<Watching>,
    pub(crate) workers: usize,
    /// The source of the runs' seeds.
    pub(crate) seed: u64,
    pub(crate) timeout: Option<Duration>,
    pub(crate) rules: RunRules,
    pub(crate) until: Until,
    /// Whether the runs get our standard input.
    pub(crate) passes_input: bool,
}

/// What counts as success and as failure.
#[derive(Clone)]
pub(crate) struct RunRules {
    /// The exit codes of a run that has succeeded.
    pub(crate) success: Vec<u8>,
    pub(crate) memory_limit: Option<u64>,
    /// We give up after this many failures since the last success.
    pub(crate) max_failures: u64,
}

impl RunRules {
    /// Success, and the SAT Competition's two answers.
    pub(crate) const USUAL_SUCCESS: [u8; 3] = [0, 10, 20];
    /// The default of `--max-failures`.
    pub(crate) const USUAL_MAX_FAILURES: u64 = 20;
}

/// When a race is over. More than one success or run is asked for in order to fill a log.
#[derive(Clone, Copy)]
pub(crate) enum Until {
    Successes(u64),
    /// This many runs have ended, in whatever way.
    Runs(u64),
}

/// Follows a race. An error ends it.
pub(crate) trait RaceObserver {
    fn run_ended(&mut self, _run: EndedRun) -> Result<(), RestartError> {
        Ok(())
    }

    /// Is called many times a second.
    fn progressed(&mut self, _tally: &Tally) {}

    fn warn(&mut self, _warning: &str) {}
}

/// Observes nothing.
impl RaceObserver for () {}

pub(crate) struct EndedRun {
    /// Its number in the race, from 0.
    pub(crate) index: u64,
    pub(crate) seed: u64,
    /// A run that a learned strategy gave up has run out of time.
    pub(crate) exit: Exit,
    pub(crate) has_succeeded: bool,
    /// The length at which a static strategy would cut it off.
    pub(crate) cutoff: Option<Duration>,
    /// If it was watched.
    pub(crate) traced: Option<TracedRun>,
}

pub(crate) struct TracedRun {
    pub(crate) subject: Subject,
    pub(crate) record: RunRecord,
}

/// How far a race has come.
#[derive(Clone, Copy, Default)]
pub(crate) struct Tally {
    pub(crate) time: Duration,
    pub(crate) started: u64,
    pub(crate) successes: u64,
    pub(crate) cut_off: u64,
    pub(crate) failed: u64,
    /// The age of the oldest run that is still going.
    pub(crate) oldest: Duration,
}

impl Tally {
    pub(crate) fn ended(&self) -> u64 {
        self.successes + self.cut_off + self.failed
    }
}

/// How the race went.
pub(crate) struct RaceResult {
    pub(crate) winner: Option<Winner>,
    pub(crate) last_failure: Option<FailedRun>,
    pub(crate) tally: Tally,
    /// A warning, if runs were cut off and none ended by itself.
    pub(crate) all_cut_off: Option<String>,
    /// A warning, if the command was watched and printed no probe.
    pub(crate) no_probes: Option<&'static str>,
}

/// The first run to succeed.
pub(crate) struct Winner {
    pub(crate) code: u8,
    pub(crate) seed: u64,
    pub(crate) output: SpooledTempFile,
    pub(crate) errors: SpooledTempFile,
}

/// A run that ended by itself, or at its memory limit, without success.
#[derive(Debug, thiserror::Error)]
#[error("the last, with seed {seed}, {reason}{errors}")]
pub(crate) struct FailedRun {
    seed: u64,
    reason: ExitReason,
    /// The end of its standard error, quoted.
    errors: String,
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum RestartError {
    #[error(
        "`{0}` is no strategy for a command; use none, fixed, luby, geometric, frisch or sequence, or a learned one with --model"
    )]
    Unsuitable(Strategy),
    #[error(
        "`{0}` needs a model: log runs with --log-dir, train on them, and give the result to --model"
    )]
    NoModel(Strategy),
    #[error(
        "the model was trained on `{0}`, not on the runs of a command: log those with --log-dir"
    )]
    ModelOfEngine(String),
    #[error("with --in-place, probe lines must number the runs, as in `probe run=3 depth=12`")]
    UnnumberedRun,
    #[error(transparent)]
    Model(#[from] ModelError),
    #[error(transparent)]
    Probe(#[from] probe_lines::NoNumber),
    #[error(transparent)]
    Missing(#[from] MissingProgram),
    #[error("the command {0}")]
    NotStarted(ExitReason),
    #[error("gave up after {0} failed runs in a row (see --max-failures and --success); {1}")]
    KeepsFailing(u64, FailedRun),
    #[error("every run has failed (see --success); {0}")]
    AllFailed(FailedRun),
    #[error(transparent)]
    TimeLog(#[from] log::TimeLogError),
    #[error(transparent)]
    RunLog(#[from] LogError),
    #[error("cannot run the command or keep its output: {0}")]
    Io(#[from] io::Error),
}
