//! Starts, follows and cuts off the runs of a command.

use std::{
    collections::HashMap,
    ffi::OsStr,
    io::{self, Seek},
    process::Stdio,
    time::{Duration, Instant},
};

use tailcut_strategies::{Cutoffs, Unit};

use super::{
    EndedRun, FailedRun, RaceObserver, RaceResult, RestartError, RestartedCommand, Tally, Until,
    Winner,
    input::SharedInput,
    probe_lines::Stream,
    watcher::{NO_PROBES, Watcher},
    worker::{Run, Worker},
};
use crate::{
    Interrupt,
    app::{
        number,
        process::{
            command::{ResourceLimits, require_program},
            protocol::{Exit, ExitReason},
            seed::{SEED, command_seed},
            supervisor::{ChildEvent, ChildId, POLL, Supervisor},
        },
    },
};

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
            if race.workers.len() < self.workers && race.needs_another_run() {
                race.start()?;
            } else {
                let next_decision = race.restart_where_due()?;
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
    workers: HashMap<ChildId, Worker>,
    start: Instant,
    tally: Tally,
    failures_in_a_row: u64,
    last_failure: Option<FailedRun>,
    longest_cutoff: Duration,
    has_warned_of_cutoffs: bool,
    has_warned_of_silence: bool,
    winner: Option<Winner>,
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
            workers: HashMap::new(),
            start: Instant::now(),
            tally: Tally::default(),
            failures_in_a_row: 0,
            last_failure: None,
            longest_cutoff: Duration::ZERO,
            has_warned_of_cutoffs: false,
            has_warned_of_silence: false,
            winner: None,
        })
    }

    fn is_over(&self) -> bool {
        match self.options.until {
            Until::Successes(count) => self.tally.successes >= count,
            Until::Runs(count) => self.tally.ended() >= count,
        }
    }

    fn needs_another_run(&self) -> bool {
        let going = self.workers.len() as u64;
        match self.options.until {
            Until::Successes(_) => true,
            Until::Runs(count) => self.tally.ended() + going < count,
        }
    }

    fn restarts_in_place(&self) -> bool {
        self.options.watching.as_ref().is_some_and(|watching| watching.restarts_in_place)
    }

    fn next_run(&mut self) -> Run {
        let cutoff = self.cutoffs.as_mut().and_then(Iterator::next);
        let cutoff = cutoff.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
        self.tally.started += 1;
        Run { index: self.tally.started - 1, start: Instant::now(), cutoff }
    }

    fn start(&mut self) -> io::Result<()> {
        let run = self.next_run();
        let seed = command_seed(self.options.seed, run.index);
        let text = seed.to_string();
        let time = run.cutoff.filter(|_| !self.restarts_in_place());
        let limits = ResourceLimits { time, memory: self.options.rules.memory_limit };
        let invocation = self.options.command.fill(&[(SEED, OsStr::new(&text))], limits);
        let mut invocation = invocation.with_variable("TAILCUT_SEED", &text);
        if self.watcher.is_some() {
            invocation = invocation.with_variable("TAILCUT_PROBES", "1");
        }
        let (input, feed) = self.input.as_ref().map(SharedInput::replay).transpose()?.unzip();
        let worker = Worker::new(seed, run, self.watcher.as_ref().map(Watcher::begin), feed);
        let id = self.supervisor.start(invocation, input.unwrap_or_else(Stdio::null))?;
        self.workers.insert(id, worker);
        Ok(())
    }

    /// Gives up the watched runs that are due for it. Returns the time until it must look again.
    /// The cutoff of a process that is to be killed is kept by its reaper.
    fn restart_where_due(&mut self) -> Result<Duration, RestartError> {
        let (in_place, mut next, mut due) = (self.restarts_in_place(), Duration::MAX, Vec::new());
        for (&id, worker) in self.workers.iter_mut().filter(|(_, worker)| !worker.is_given_up) {
            let Some(watched) = &mut worker.watched else { continue };
            match watched.time_to_go_on(worker.run.cutoff.filter(|_| in_place)) {
                Some(time) => next = next.min(time),
                None if in_place => due.push(id),
                None => {
                    worker.is_given_up = true;
                    self.supervisor.cancel(id);
                }
            }
        }
        for id in due {
            self.restart_in_place(id)?;
            next = Duration::ZERO;
        }
        Ok(next)
    }

    fn restart_in_place(&mut self, id: ChildId) -> Result<(), RestartError> {
        let Some(mut worker) = self.workers.remove(&id) else { return Ok(()) };
        let exit = Exit { reason: ExitReason::OutOfTime, time: Duration::ZERO };
        self.record_run(&mut worker, exit)?;
        if self.needs_another_run() {
            self.supervisor.restart_in_place(id);
            worker.run = self.next_run();
            self.workers.insert(id, worker);
        } else {
            self.supervisor.cancel(id);
        }
        Ok(())
    }

    /// Handles the next event, if one comes in time.
    fn follow(&mut self, timeout: Duration) -> Result<(), RestartError> {
        let Some((id, event)) = self.supervisor.next_event(timeout) else { return Ok(()) };
        let Some(worker) = self.workers.get_mut(&id) else { return Ok(()) };
        match event {
            ChildEvent::Output(piece) => worker.receive(Stream::Output, &piece, &mut self.watcher),
            ChildEvent::Errors(piece) => worker.receive(Stream::Errors, &piece, &mut self.watcher),
            ChildEvent::Ended(exit) => {
                // If our input broke off, the run saw only part of it, and its answer is void.
                self.input.as_ref().map_or(Ok(()), SharedInput::check)?;
                self.workers.remove(&id).map_or(Ok(()), |worker| self.record_exit(worker, exit))
            }
        }
    }

    fn record_exit(&mut self, mut worker: Worker, mut exit: Exit) -> Result<(), RestartError> {
        worker.keep_unfinished_lines()?;
        if worker.is_given_up && exit.reason == ExitReason::Cancelled {
            exit.reason = ExitReason::OutOfTime;
        }
        if let Some(code) = self.record_run(&mut worker, exit)? {
            let Worker { seed, output, errors, .. } = worker;
            self.winner.get_or_insert(Winner { code, seed, output, errors });
        }
        Ok(())
    }

    /// Counts and reports the end of a worker's run. Returns its exit code if it has succeeded.
    fn record_run(
        &mut self,
        worker: &mut Worker,
        mut exit: Exit,
    ) -> Result<Option<u8>, RestartError> {
        if let ExitReason::NotStarted(_) = exit.reason {
            return Err(RestartError::NotStarted(exit.reason));
        }
        let (seed, Run { index, cutoff, .. }) = (worker.seed, worker.run);
        if let Some(watched) = worker.watched.as_mut().filter(|_| self.restarts_in_place()) {
            exit.time = watched.age();
        }
        let is_success = |code: &u8| exit.reason == ExitReason::Exited(i32::from(*code));
        let success = self.options.rules.success.iter().copied().find(is_success);
        let (Exit { reason, time }, has_succeeded) = (exit.clone(), success.is_some());
        let has_failed =
            !has_succeeded && !matches!(reason, ExitReason::OutOfTime | ExitReason::Cancelled);
        let watched = self.watcher.as_mut().zip(worker.watched.as_mut());
        let traced = watched.map(|(watcher, watched)| {
            let mut traced = watcher.end_run(watched, has_succeeded);
            traced.record.failed = has_failed;
            traced
        });
        self.observer.run_ended(EndedRun { index, seed, exit, has_succeeded, cutoff, traced })?;
        match reason {
            _ if has_succeeded => {
                self.tally.successes += 1;
                self.failures_in_a_row = 0;
            }
            ExitReason::OutOfTime => {
                self.tally.cut_off += 1;
                self.longest_cutoff = self.longest_cutoff.max(cutoff.unwrap_or(time));
            }
            ExitReason::Cancelled => {}
            _ => {
                self.tally.failed += 1;
                self.failures_in_a_row += 1;
                let failure = FailedRun { seed, reason, errors: worker.last_errors.quoted() };
                if self.failures_in_a_row >= self.options.rules.max_failures && !self.is_over() {
                    return Err(RestartError::KeepsFailing(self.failures_in_a_row, failure));
                }
                self.last_failure = Some(failure);
            }
        }
        Ok(success)
    }

    fn finish(mut self) -> Result<RaceResult, RestartError> {
        self.supervisor.cancel_all();
        while !self.workers.is_empty() {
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
            last_failure: self.last_failure,
            tally: self.tally,
        })
    }

    fn report_progress(&mut self) {
        self.tally.time = self.start.elapsed();
        self.tally.oldest = self
            .workers
            .values()
            .map(|worker| worker.run.start.elapsed())
            .max()
            .unwrap_or_default();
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
