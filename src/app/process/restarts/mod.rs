//! Restarts and races a randomized command, which we treat as a black box.
//!
//! The workers draw their cutoffs from one sequence. What a run prints is held back until it wins.

mod input;
mod log;

use std::{
    collections::HashMap,
    ffi::OsStr,
    hash::{BuildHasher, RandomState},
    io::{self, Seek, Write},
    time::{Duration, Instant},
};

use tailcut_strategies::{Strategy, Unit};
use tempfile::SpooledTempFile;

pub(crate) use log::TimeLog;

use super::{
    command::{CommandTemplate, MissingProgram, ResourceLimits, require_program},
    lines::OutputTail,
    protocol::{Exit, ExitReason},
    seed::{SEED, command_seed},
    supervisor::{ChildEvent, ChildId, POLL, Supervisor},
};
use crate::{
    Interrupt,
    app::{number, progress},
};
use input::{Feed, SharedInput};

/// Output beyond this many bytes is held in a temporary file.
const IN_MEMORY: usize = 1 << 20;

/// We warn once this many runs have been cut off, and this much time has passed, without any run
/// ending by itself. A few such runs are what restarts are for.
const RUNS_BEFORE_WARNING: u64 = 10;
const TIME_BEFORE_WARNING: Duration = Duration::from_secs(1);

/// A command, and how to restart it.
pub(crate) struct RestartedCommand {
    pub(crate) command: CommandTemplate,
    pub(crate) strategy: Strategy,
    pub(crate) workers: usize,
    /// The source of the runs' seeds. `None` picks a new one each time, so that a log gathers new runs.
    pub(crate) seed: Option<u64>,
    pub(crate) timeout: Option<Duration>,
    pub(crate) memory_limit: Option<u64>,
    /// The exit codes of a run that has succeeded.
    pub(crate) success: Vec<u8>,
    /// The successes to wait for. Several are asked for in order to sample run times.
    pub(crate) repeat: u64,
    /// We give up after this many failures since the last success.
    pub(crate) max_failures: u64,
}

/// How the race went.
pub(crate) struct RaceResult {
    pub(crate) winner: Option<Winner>,
    pub(crate) runs: u64,
    pub(crate) time: Duration,
    /// A warning, if runs were cut off and none ended by itself.
    pub(crate) all_cut_off: Option<String>,
}

/// The first run to succeed.
pub(crate) struct Winner {
    pub(crate) code: u8,
    pub(crate) seed: u64,
    pub(crate) output: SpooledTempFile,
    pub(crate) errors: SpooledTempFile,
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum RestartError {
    #[error(
        "`{0}` needs to observe the search, which a command does not allow; use none, fixed, luby, geometric, frisch or sequence"
    )]
    NotStatic(Strategy),
    #[error(transparent)]
    Missing(#[from] MissingProgram),
    #[error("the command {0}")]
    NotStarted(ExitReason),
    #[error(
        "gave up after {failures} failed runs (see --max-failures and --success); the last, with seed {seed}, {reason}{errors}"
    )]
    KeepsFailing { failures: u64, seed: u64, reason: ExitReason, errors: String },
    #[error(transparent)]
    Log(#[from] log::TimeLogError),
    #[error("cannot run the command or keep its output: {0}")]
    Io(#[from] io::Error),
}

impl RestartedCommand {
    /// Runs the command until it has succeeded, the time is up, or `interrupt` is raised.
    pub(crate) fn run(
        &self,
        log: Option<TimeLog>,
        interrupt: &Interrupt,
    ) -> Result<RaceResult, RestartError> {
        let mut cutoffs = (self.strategy.cutoffs(Unit::Seconds))
            .ok_or_else(|| RestartError::NotStatic(self.strategy.clone()))?;
        require_program(&self.command.program, None)?;
        let start = Instant::now();
        let mut race = CommandRace::new(self, log);
        let mut has_warned = false;
        while race.successes < self.repeat && !interrupt.is_raised() {
            let time_left = self.timeout.unwrap_or(Duration::MAX).saturating_sub(start.elapsed());
            if time_left.is_zero() {
                break;
            }
            if !has_warned
                && race.cut_off >= RUNS_BEFORE_WARNING
                && start.elapsed() >= TIME_BEFORE_WARNING
            {
                has_warned = true;
                if let Some(warning) = race.all_cut_off() {
                    progress::warn(format_args!("so far {warning}"));
                }
            }
            if race.runs.len() < self.workers {
                race.start(
                    cutoffs.next().and_then(|cutoff| Duration::try_from_secs_f64(cutoff).ok()),
                )?;
            } else {
                race.follow(time_left.min(POLL))?;
            }
        }
        race.supervisor.cancel_all();
        while !race.runs.is_empty() {
            race.follow(POLL)?;
        }
        if let Some(winner) = &mut race.winner {
            winner.output.rewind()?;
            winner.errors.rewind()?;
        }
        let all_cut_off = race.all_cut_off();
        Ok(RaceResult {
            winner: race.winner,
            runs: race.started,
            time: start.elapsed(),
            all_cut_off,
        })
    }
}

struct CommandRace<'a> {
    options: &'a RestartedCommand,
    seed: u64,
    supervisor: Supervisor,
    input: SharedInput,
    log: Option<TimeLog>,
    runs: HashMap<ChildId, Worker>,
    started: u64,
    successes: u64,
    failures: u64,
    cut_off: u64,
    longest_cutoff: Duration,
    winner: Option<Winner>,
}

struct Worker {
    seed: u64,
    output: SpooledTempFile,
    errors: SpooledTempFile,
    last_errors: OutputTail,
    cutoff: Option<Duration>,
    _feed: Feed,
}

impl<'a> CommandRace<'a> {
    fn new(options: &'a RestartedCommand, log: Option<TimeLog>) -> Self {
        Self {
            options,
            seed: options.seed.unwrap_or_else(|| RandomState::new().hash_one(())),
            supervisor: Supervisor::new(),
            input: SharedInput::new(),
            log,
            runs: HashMap::new(),
            started: 0,
            successes: 0,
            failures: 0,
            cut_off: 0,
            longest_cutoff: Duration::ZERO,
            winner: None,
        }
    }

    fn start(&mut self, cutoff: Option<Duration>) -> io::Result<()> {
        let seed = command_seed(self.seed, self.started);
        let text = seed.to_string();
        let limits = ResourceLimits { time: cutoff, memory: self.options.memory_limit };
        let invocation = self.options.command.fill(&[(SEED, OsStr::new(&text))], limits);
        let invocation = invocation.with_variable("TAILCUT_SEED", &text);
        let (input, _feed) = self.input.replay()?;
        let id = self.supervisor.start(invocation, input)?;
        let [output, errors] = [IN_MEMORY; 2].map(SpooledTempFile::new);
        let last_errors = OutputTail::default();
        self.runs.insert(id, Worker { seed, output, errors, last_errors, cutoff, _feed });
        self.started += 1;
        Ok(())
    }

    /// Handles the next event, if one comes in time.
    fn follow(&mut self, timeout: Duration) -> Result<(), RestartError> {
        let Some((id, event)) = self.supervisor.next_event(timeout) else { return Ok(()) };
        let Some(run) = self.runs.get_mut(&id) else { return Ok(()) };
        match event {
            ChildEvent::Output(piece) => run.output.write_all(&piece)?,
            ChildEvent::Errors(piece) => {
                run.errors.write_all(&piece)?;
                run.last_errors.feed(&piece);
            }
            ChildEvent::Ended(exit) => {
                // If our input broke off, the run saw only part of it, and its answer is void.
                self.input.check()?;
                if let Some(run) = self.runs.remove(&id) {
                    self.record_exit(run, exit)?;
                }
            }
        }
        Ok(())
    }

    fn record_exit(&mut self, run: Worker, exit: Exit) -> Result<(), RestartError> {
        let Worker { seed, output, errors, last_errors, cutoff, .. } = run;
        let is_success = |code: &&u8| exit.reason == ExitReason::Exited(i32::from(**code));
        let success = self.options.success.iter().find(is_success);
        if let Some(log) = &mut self.log {
            log.add(seed, &exit, success.is_some())?;
        }
        match (success, exit.reason) {
            (Some(&code), _) => {
                self.successes += 1;
                self.failures = 0;
                self.winner.get_or_insert(Winner { code, seed, output, errors });
            }
            (None, ExitReason::OutOfTime) => {
                self.cut_off += 1;
                self.longest_cutoff = self.longest_cutoff.max(cutoff.unwrap_or_default());
            }
            (None, ExitReason::Cancelled) => {}
            (None, reason @ ExitReason::NotStarted(_)) => {
                return Err(RestartError::NotStarted(reason));
            }
            (None, reason) => {
                self.failures += 1;
                if self.failures >= self.options.max_failures
                    && self.successes < self.options.repeat
                {
                    let (failures, errors) = (self.failures, last_errors.quoted());
                    return Err(RestartError::KeepsFailing { failures, seed, reason, errors });
                }
            }
        }
        Ok(())
    }

    fn all_cut_off(&self) -> Option<String> {
        let strategy = &self.options.strategy;
        let advice = if strategy.is_complete() {
            "its cutoffs grow, but a larger scale would reach the program's run time sooner"
        } else {
            "a cutoff shorter than the program takes to start or to finish can never succeed, \
             so try a longer one, or `luby`"
        };
        (self.cut_off > 0 && self.successes + self.failures == 0).then(|| {
            let longest = number::short(self.longest_cutoff.as_secs_f64());
            format!("`{strategy}` has cut off every run, the longest after {longest} s; {advice}")
        })
    }
}
