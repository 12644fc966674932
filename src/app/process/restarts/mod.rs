//! Restarts and races a randomized command, which is a black box to us.
//!
//! The racers draw their cutoffs from one sequence. What a run prints is held back until it wins.

mod input;
mod log;

use std::{
    collections::HashMap,
    ffi::OsStr,
    hash::{BuildHasher, RandomState},
    io::{self, Seek, Write},
    time::{Duration, Instant},
};

use tailcut_strategies::{Strategy, Unit, run_seed};
use tempfile::SpooledTempFile;

pub(crate) use log::TimeLog;

use super::{
    ChildId, Ending, Event, Limits, MissingProgram, POLL, Report, Supervisor, Tail, Template,
    require_program,
};
use crate::{
    Interrupt,
    app::{number, progress},
};
use input::{Feed, SharedInput};

/// Stands for the seed in a command.
pub(crate) const SEED: &str = "{seed}";

/// Output beyond this many bytes waits on disk.
const IN_MEMORY: usize = 1 << 20;

/// We warn once this many runs have been cut off, and this much time has passed, without any run
/// ending by itself. A few such runs are what restarts are for.
const RUNS_BEFORE_WARNING: u64 = 10;
const TIME_BEFORE_WARNING: Duration = Duration::from_secs(1);

/// A command, and how to restart it.
pub(crate) struct Restarts {
    pub(crate) command: Template,
    pub(crate) strategy: Strategy,
    pub(crate) racers: usize,
    /// Without one the seeds differ each time, so that a log gathers new runs.
    pub(crate) seed: Option<u64>,
    pub(crate) timeout: Option<Duration>,
    pub(crate) memory_limit: Option<u64>,
    /// The exit codes of a run that has succeeded.
    pub(crate) success: Vec<u8>,
    /// The successes to wait for. More than one serves to sample run times.
    pub(crate) repeat: u64,
    /// The failures to put up with, since the last success.
    pub(crate) max_failures: u64,
}

/// How the race went.
pub(crate) struct Finish {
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
        "`{0}` needs to see inside a search; a command takes none, fixed, luby, geometric, frisch or sequence"
    )]
    NotStatic(Strategy),
    #[error(transparent)]
    Missing(#[from] MissingProgram),
    #[error("the command {0}")]
    NotStarted(Ending),
    #[error(
        "gave up after {failures} failed runs (see --max-failures and --success); the last, with seed {seed}, {ending}{errors}"
    )]
    KeepsFailing { failures: u64, seed: u64, ending: Ending, errors: String },
    #[error(transparent)]
    Log(#[from] log::LogError),
    #[error("cannot run the command or keep its output: {0}")]
    Io(#[from] io::Error),
}

impl Restarts {
    /// Runs the command until it has succeeded, the time is up, or `interrupt` is raised.
    pub(crate) fn run(
        &self,
        log: Option<TimeLog>,
        interrupt: &Interrupt,
    ) -> Result<Finish, RestartError> {
        let mut cutoffs = (self.strategy.cutoffs(Unit::Seconds))
            .ok_or_else(|| RestartError::NotStatic(self.strategy.clone()))?;
        require_program(&self.command.program, None)?;
        let start = Instant::now();
        let mut race = Race::new(self, log);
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
            if race.runs.len() < self.racers {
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
        Ok(Finish { winner: race.winner, runs: race.started, time: start.elapsed(), all_cut_off })
    }
}

/// The seed of run `index`, from 1 to just under two thousand million: MiniSat refuses 0, and
/// CaDiCaL anything larger. The range is a prime, so no seed comes twice before all have come.
pub(crate) fn command_seed(seed: u64, index: u64) -> u64 {
    const RANGE: u64 = 1_999_999_973;
    let (first, stride) = (run_seed(seed, 0) % RANGE, run_seed(seed, 1) % (RANGE - 1) + 1);
    (first + index % RANGE * stride) % RANGE + 1
}

struct Race<'a> {
    rules: &'a Restarts,
    seed: u64,
    supervisor: Supervisor,
    input: SharedInput,
    log: Option<TimeLog>,
    runs: HashMap<ChildId, Run>,
    started: u64,
    successes: u64,
    failures: u64,
    cut_off: u64,
    longest_cutoff: Duration,
    winner: Option<Winner>,
}

struct Run {
    seed: u64,
    output: SpooledTempFile,
    errors: SpooledTempFile,
    last_errors: Tail,
    cutoff: Option<Duration>,
    _feed: Feed,
}

impl<'a> Race<'a> {
    fn new(rules: &'a Restarts, log: Option<TimeLog>) -> Self {
        Self {
            rules,
            seed: rules.seed.unwrap_or_else(|| RandomState::new().hash_one(())),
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
        let limits = Limits { time: cutoff, memory: self.rules.memory_limit };
        let launch = self.rules.command.fill(&[(SEED, OsStr::new(&text))], limits);
        let launch = launch.with_variable("TAILCUT_SEED", &text);
        let (input, _feed) = self.input.replay()?;
        let id = self.supervisor.start(launch, input)?;
        let [output, errors] = [IN_MEMORY; 2].map(SpooledTempFile::new);
        let last_errors = Tail::default();
        self.runs.insert(id, Run { seed, output, errors, last_errors, cutoff, _feed });
        self.started += 1;
        Ok(())
    }

    /// Deals with the next event, if one comes in time.
    fn follow(&mut self, patience: Duration) -> Result<(), RestartError> {
        let Some((id, event)) = self.supervisor.next_event(patience) else { return Ok(()) };
        let Some(run) = self.runs.get_mut(&id) else { return Ok(()) };
        match event {
            Event::Output(piece) => run.output.write_all(&piece)?,
            Event::Errors(piece) => {
                run.errors.write_all(&piece)?;
                run.last_errors.feed(&piece);
            }
            Event::Ended(report) => {
                // A run whose input broke off has answered another question.
                self.input.check()?;
                if let Some(run) = self.runs.remove(&id) {
                    self.judge(run, report)?;
                }
            }
        }
        Ok(())
    }

    fn judge(&mut self, run: Run, report: Report) -> Result<(), RestartError> {
        let Run { seed, output, errors, last_errors, cutoff, .. } = run;
        let is_success = |code: &&u8| report.ending == Ending::Exited(i32::from(**code));
        let success = self.rules.success.iter().find(is_success);
        if let Some(log) = &mut self.log {
            log.add(seed, &report, success.is_some())?;
        }
        match (success, report.ending) {
            (Some(&code), _) => {
                self.successes += 1;
                self.failures = 0;
                self.winner.get_or_insert(Winner { code, seed, output, errors });
            }
            (None, Ending::OutOfTime) => {
                self.cut_off += 1;
                self.longest_cutoff = self.longest_cutoff.max(cutoff.unwrap_or_default());
            }
            (None, Ending::Cancelled) => {}
            (None, ending @ Ending::NotStarted(_)) => return Err(RestartError::NotStarted(ending)),
            (None, ending) => {
                self.failures += 1;
                if self.failures >= self.rules.max_failures && self.successes < self.rules.repeat {
                    let (failures, errors) = (self.failures, last_errors.quoted());
                    return Err(RestartError::KeepsFailing { failures, seed, ending, errors });
                }
            }
        }
        Ok(())
    }

    fn all_cut_off(&self) -> Option<String> {
        let strategy = &self.rules.strategy;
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

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;

    #[test]
    fn seeds_are_distinct_and_fit_every_solver() {
        // Random ones would collide about 20 times in so many.
        let seeds: HashSet<u64> = (0..300_000).map(|index| command_seed(7, index)).collect();
        assert_eq!(seeds.len(), 300_000);
        assert!(seeds.iter().all(|seed| (1..=2_000_000_000).contains(seed)));
    }
}
