//! Starts, follows and cuts off the runs of a command.

use std::{
    collections::HashMap,
    ffi::OsStr,
    io::{self, Seek, Write},
    process::Stdio,
    time::{Duration, Instant},
};

use tailcut_strategies::{Cutoffs, Unit};
use tempfile::SpooledTempFile;

use super::{
    EndedRun, RaceObserver, RaceResult, RestartError, RestartedCommand, Tally, Until, Winner,
    input::{Feed, SharedInput},
    probe_lines::Stream,
    watcher::{NO_PROBES, WatchedRun, Watcher},
};
use crate::{
    Interrupt,
    app::{
        number,
        process::{
            command::{ResourceLimits, require_program},
            lines::OutputTail,
            protocol::{Exit, ExitReason},
            seed::{SEED, command_seed},
            supervisor::{ChildEvent, ChildId, POLL, Supervisor},
        },
    },
};

/// Output beyond this many bytes is held in a temporary file.
const IN_MEMORY: usize = 1 << 20;

/// We warn once this many runs have been cut off, and this much time has passed, without any run
/// ending by itself. A few such runs are what restarts are for.
const RUNS_BEFORE_WARNING: u64 = 10;
const TIME_BEFORE_WARNING: Duration = Duration::from_secs(1);

/// A program may read its input for a while before it prints its first probe.
const SILENCE_BEFORE_WARNING: Duration = Duration::from_secs(10);

impl RestartedCommand {
    /// Runs the command until the race is over, the time is up, or `interrupt` is raised.
    pub(crate) fn run(
        &self,
        interrupt: &Interrupt,
        observer: &mut dyn RaceObserver,
    ) -> Result<RaceResult, RestartError> {
        let mut race = CommandRace::new(self, observer)?;
        require_program(&self.command.program, None)?;
        while !race.is_over() && !interrupt.is_raised() {
            race.report_progress();
            let time_left = self.timeout.unwrap_or(Duration::MAX).saturating_sub(race.tally.time);
            if time_left.is_zero() {
                break;
            }
            if race.has_room() {
                race.start()?;
            } else {
                let next_decision = race.restart_where_advised();
                race.follow(time_left.min(POLL).min(next_decision))?;
            }
        }
        race.finish()
    }
}

struct CommandRace<'a> {
    options: &'a RestartedCommand,
    observer: &'a mut dyn RaceObserver,
    /// `None` under a learned strategy.
    cutoffs: Option<Cutoffs>,
    watcher: Option<Watcher<'a>>,
    supervisor: Supervisor,
    input: Option<SharedInput>,
    runs: HashMap<ChildId, Worker>,
    start: Instant,
    tally: Tally,
    failures_in_a_row: u64,
    longest_cutoff: Duration,
    has_warned_of_cutoffs: bool,
    has_warned_of_silence: bool,
    winner: Option<Winner>,
}

struct Worker {
    index: u64,
    seed: u64,
    start: Instant,
    output: SpooledTempFile,
    errors: SpooledTempFile,
    last_errors: OutputTail,
    cutoff: Option<Duration>,
    watched: Option<WatchedRun>,
    /// Whether a learned strategy has given it up, so that it is being killed.
    is_given_up: bool,
    _feed: Option<Feed>,
}

impl<'a> CommandRace<'a> {
    fn new(
        options: &'a RestartedCommand,
        observer: &'a mut dyn RaceObserver,
    ) -> Result<Self, RestartError> {
        let RestartedCommand { strategy, watching, .. } = options;
        let cutoffs = strategy.cutoffs(Unit::Seconds);
        if cutoffs.is_none() && !strategy.is_learned() {
            return Err(RestartError::Unsuitable(strategy.clone()));
        }
        if cutoffs.is_none() && watching.as_ref().is_none_or(|watching| watching.model.is_none()) {
            return Err(RestartError::NoModel(strategy.clone()));
        }
        Ok(Self {
            options,
            observer,
            cutoffs,
            watcher: watching.as_ref().map(|how| Watcher::new(how, strategy)).transpose()?,
            supervisor: Supervisor::new(),
            input: options.passes_input.then(SharedInput::new),
            runs: HashMap::new(),
            start: Instant::now(),
            tally: Tally::default(),
            failures_in_a_row: 0,
            longest_cutoff: Duration::ZERO,
            has_warned_of_cutoffs: false,
            has_warned_of_silence: false,
            winner: None,
        })
    }

    fn is_over(&self) -> bool {
        match self.options.until {
            Until::Successes(count) => self.tally.successes >= count,
            Until::Runs(count) => self.tally.successes + self.tally.cut_off >= count,
        }
    }

    fn has_room(&self) -> bool {
        let going = self.runs.len() as u64;
        let is_needed = match self.options.until {
            Until::Successes(_) => true,
            Until::Runs(count) => self.tally.successes + self.tally.cut_off + going < count,
        };
        is_needed && self.runs.len() < self.options.workers
    }

    fn start(&mut self) -> io::Result<()> {
        let cutoff = self.cutoffs.as_mut().and_then(Iterator::next);
        let cutoff = cutoff.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
        let index = self.tally.started;
        let seed = command_seed(self.options.seed, index);
        let text = seed.to_string();
        let limits = ResourceLimits { time: cutoff, memory: self.options.rules.memory_limit };
        let invocation = self.options.command.fill(&[(SEED, OsStr::new(&text))], limits);
        let mut invocation = invocation.with_variable("TAILCUT_SEED", &text);
        if self.watcher.is_some() {
            invocation = invocation.with_variable("TAILCUT_PROBES", "1");
        }
        let (input, _feed) = self.input.as_ref().map(SharedInput::replay).transpose()?.unzip();
        let start = Instant::now();
        let id = self.supervisor.start(invocation, input.unwrap_or_else(Stdio::null))?;
        let worker = Worker {
            index,
            seed,
            start,
            output: SpooledTempFile::new(IN_MEMORY),
            errors: SpooledTempFile::new(IN_MEMORY),
            last_errors: OutputTail::default(),
            cutoff,
            watched: self.watcher.is_some().then(WatchedRun::default),
            is_given_up: false,
            _feed,
        };
        self.runs.insert(id, worker);
        self.tally.started += 1;
        Ok(())
    }

    /// Kills the runs that a learned strategy gives up. Returns the time until it must look again.
    fn restart_where_advised(&mut self) -> Duration {
        let mut next = Duration::MAX;
        for (&id, run) in self.runs.iter_mut().filter(|(_, run)| !run.is_given_up) {
            let (Some(watched), age) = (&mut run.watched, run.start.elapsed()) else { continue };
            run.is_given_up = watched.wants_restart(age);
            if run.is_given_up {
                self.supervisor.cancel(id);
            } else {
                next = next.min(watched.due().saturating_sub(age));
            }
        }
        next
    }

    /// Handles the next event, if one comes in time.
    fn follow(&mut self, timeout: Duration) -> Result<(), RestartError> {
        let Some((id, event)) = self.supervisor.next_event(timeout) else { return Ok(()) };
        let Some(run) = self.runs.get_mut(&id) else { return Ok(()) };
        match event {
            ChildEvent::Output(piece) => run.receive(Stream::Output, &piece, &mut self.watcher),
            ChildEvent::Errors(piece) => run.receive(Stream::Errors, &piece, &mut self.watcher),
            ChildEvent::Ended(exit) => {
                // If our input broke off, the run saw only part of it, and its answer is void.
                self.input.as_ref().map_or(Ok(()), SharedInput::check)?;
                self.runs.remove(&id).map_or(Ok(()), |run| self.record_exit(run, exit))
            }
        }
    }

    fn record_exit(&mut self, mut run: Worker, mut exit: Exit) -> Result<(), RestartError> {
        run.keep_unfinished_lines()?;
        let Worker { index, seed, start, output, errors, last_errors, cutoff, .. } = run;
        if run.is_given_up && exit.reason == ExitReason::Cancelled {
            exit.reason = ExitReason::OutOfTime;
        }
        let is_success = |code: &&u8| exit.reason == ExitReason::Exited(i32::from(**code));
        let success = self.options.rules.success.iter().find(is_success);
        let (reason, has_succeeded) = (exit.reason.clone(), success.is_some());
        let has_failed =
            !has_succeeded && !matches!(reason, ExitReason::OutOfTime | ExitReason::Cancelled);
        let traced = (self.watcher.as_mut().zip(run.watched))
            .map(|(watcher, watched)| watcher.end(watched, has_succeeded, start.elapsed()))
            .filter(|_| !has_failed);
        let length = cutoff.unwrap_or(exit.time);
        self.observer.run_ended(EndedRun { index, seed, exit, has_succeeded, cutoff, traced })?;
        match (success, reason) {
            (Some(&code), _) => {
                self.tally.successes += 1;
                self.failures_in_a_row = 0;
                self.winner.get_or_insert(Winner { code, seed, output, errors });
            }
            (None, ExitReason::OutOfTime) => {
                self.tally.cut_off += 1;
                self.longest_cutoff = self.longest_cutoff.max(length);
            }
            (None, ExitReason::Cancelled) => {}
            (None, reason @ ExitReason::NotStarted(_)) => {
                return Err(RestartError::NotStarted(reason));
            }
            (None, reason) => {
                self.tally.failed += 1;
                self.failures_in_a_row += 1;
                if self.failures_in_a_row >= self.options.rules.max_failures && !self.is_over() {
                    let (failures, errors) = (self.failures_in_a_row, last_errors.quoted());
                    return Err(RestartError::KeepsFailing { failures, seed, reason, errors });
                }
            }
        }
        Ok(())
    }

    fn finish(mut self) -> Result<RaceResult, RestartError> {
        self.supervisor.cancel_all();
        while !self.runs.is_empty() {
            self.follow(POLL)?;
        }
        if let Some(winner) = &mut self.winner {
            winner.output.rewind()?;
            winner.errors.rewind()?;
        }
        self.report_progress();
        Ok(RaceResult {
            all_cut_off: self.all_cut_off(),
            no_probes: (self.is_silent() && !self.has_warned_of_silence).then_some(NO_PROBES),
            winner: self.winner,
            tally: self.tally,
        })
    }

    fn report_progress(&mut self) {
        self.tally.time = self.start.elapsed();
        self.tally.oldest =
            self.runs.values().map(|run| run.start.elapsed()).max().unwrap_or_default();
        self.observer.progressed(&self.tally);
        for warning in self.watcher.iter_mut().flat_map(Watcher::take_warnings) {
            self.observer.warn(&warning);
        }
        let Tally { time, cut_off, .. } = self.tally;
        if !self.has_warned_of_cutoffs
            && cut_off >= RUNS_BEFORE_WARNING
            && time >= TIME_BEFORE_WARNING
        {
            self.has_warned_of_cutoffs = true;
            if let Some(warning) = self.all_cut_off() {
                self.observer.warn(&format!("so far {warning}"));
            }
        }
        if !self.has_warned_of_silence && self.is_silent() && time >= SILENCE_BEFORE_WARNING {
            self.has_warned_of_silence = true;
            self.observer.warn(&format!("so far {NO_PROBES}"));
        }
    }

    fn is_silent(&self) -> bool {
        self.watcher.as_ref().is_some_and(Watcher::has_seen_no_probe)
    }

    fn all_cut_off(&self) -> Option<String> {
        let strategy = &self.options.strategy;
        let advice = if strategy.is_complete() {
            "its cutoffs grow, but a larger scale would reach the program's run time sooner"
        } else {
            "a cutoff shorter than the program takes to start or to finish can never succeed, \
             so try a longer one, or `luby`"
        };
        let Tally { cut_off, successes, failed, .. } = self.tally;
        (self.cutoffs.is_some() && cut_off > 0 && successes + failed == 0).then(|| {
            let longest = number::short(self.longest_cutoff.as_secs_f64());
            format!("`{strategy}` has cut off every run, the longest after {longest} s; {advice}")
        })
    }
}

impl Worker {
    /// Shows a piece of its output to the watcher, and keeps what is no probe line.
    fn receive(
        &mut self,
        stream: Stream,
        piece: &[u8],
        watcher: &mut Option<Watcher<'_>>,
    ) -> Result<(), RestartError> {
        let Some((watcher, watched)) = watcher.as_mut().zip(self.watched.as_mut()) else {
            return Ok(self.keep(stream, piece)?);
        };
        let rest = watcher.read(watched, stream, piece, self.start.elapsed())?;
        Ok(self.keep(stream, &rest)?)
    }

    fn keep_unfinished_lines(&mut self) -> io::Result<()> {
        [Stream::Output, Stream::Errors].into_iter().try_for_each(|stream| {
            let rest = self.watched.as_mut().map(|watched| watched.take_unfinished(stream));
            self.keep(stream, &rest.unwrap_or_default())
        })
    }

    fn keep(&mut self, stream: Stream, bytes: &[u8]) -> io::Result<()> {
        match stream {
            Stream::Output => self.output.write_all(bytes),
            Stream::Errors => {
                self.last_errors.feed(bytes);
                self.errors.write_all(bytes)
            }
        }
    }
}
