//! Turns the probe lines of a command's runs into traces, and asks a learned strategy about them.
//!
//! Where a command does not count its nodes and backtracks, each line after the first counts as one.

use std::time::Duration;

use tailcut_predictor::{Model, Subject};
use tailcut_strategies::{Effort, Policy, Probe, Strategy, Unit, Watch};

use super::{
    RestartError, TracedRun,
    clock::RunClock,
    probe_lines::{self, LineFilter, ProbePattern, Stream},
    subject::CommandSubject,
};
use crate::app::probes::{self, RUN, Reading, Reported};

pub(crate) const NO_PROBES: &str = "the command has printed no probe; it must print and flush lines such as \
     `probe depth=12`, or lines that --watch matches";

/// The first [`Watcher::longest_silence`], in horizons. By default the logged runs lasted this long.
const FIRST_SILENCE: f64 = 20.0;

/// How a command is watched.
pub(crate) struct Watching {
    pub(crate) subject: CommandSubject,
    /// With none, probe lines have the documented form.
    pub(crate) patterns: Vec<ProbePattern>,
    pub(crate) model: Option<Model>,
    /// Whether the program restarts on SIGUSR1, so that it need not be killed and started again.
    pub(crate) restarts_in_place: bool,
}

/// Watches all runs of one race.
pub(super) struct Watcher<'a> {
    how: &'a Watching,
    strategy: &'a Strategy,
    /// Set by the first probe line of any run.
    layout: Option<Layout>,
    /// The policies of the workers that are between runs. A policy remembers its earlier runs.
    idle: Vec<Policy>,
    /// `adaptive` judges a run at its lines, so it would wait for ever on one that hangs. Such a run is
    /// given up after this long. The limit then doubles, since the program may have a quiet last phase.
    longest_silence: Duration,
    warnings: Vec<String>,
    has_warned_of_names: bool,
}

/// What the command reports.
struct Layout {
    /// In order of name.
    probes: Vec<Probe>,
    subject: Subject,
    unused_policy: Policy,
}

/// One process, which makes several runs if it restarts in place.
pub(super) struct WatchedProcess {
    filters: [LineFilter; 2],
    /// `None` until its run begins. In place, a process's first run begins with its first probe line:
    /// reading the input is no part of it, and until then the program may not be ready for the signal.
    clock: Option<RunClock>,
    /// The numbers that it gave to its run and to the one before, whose last lines may still arrive.
    number: Option<f64>,
    abandoned: Option<f64>,
    run: WatchedRun,
}

#[derive(Default)]
struct WatchedRun {
    watch: Option<Watch>,
    reported: Reported,
    lines: u64,
    /// Its age at its last line, and how long it may be silent from then on.
    last_line: Duration,
    allowed_silence: Duration,
}

impl<'a> Watcher<'a> {
    pub(super) fn new(how: &'a Watching, strategy: &'a Strategy) -> Result<Self, RestartError> {
        if let Some(model) = how.model.as_ref().filter(|model| !CommandSubject::suits(model)) {
            return Err(RestartError::ModelOfEngine(model.engine().to_owned()));
        }
        let longest_silence = (how.model.as_ref())
            .filter(|model| *strategy == Strategy::ADAPTIVE && model.advises_restarts())
            .map(|model| FIRST_SILENCE * model.horizon(Unit::Seconds))
            .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
        Ok(Self {
            how,
            strategy,
            layout: None,
            idle: Vec::new(),
            longest_silence: longest_silence.unwrap_or(Duration::MAX),
            warnings: Vec::new(),
            has_warned_of_names: false,
        })
    }

    /// For a process that starts now.
    pub(super) fn begin(&self) -> WatchedProcess {
        WatchedProcess {
            filters: Default::default(),
            clock: (!self.how.restarts_in_place).then(RunClock::start),
            number: None,
            abandoned: None,
            run: WatchedRun::default(),
        }
    }

    /// Reads a piece of a process's output. Returns it without the lines of the documented form,
    /// which the program printed only for us.
    pub(super) fn read(
        &mut self,
        process: &mut WatchedProcess,
        stream: Stream,
        piece: &[u8],
    ) -> Result<Vec<u8>, RestartError> {
        let WatchedProcess { filters, clock, number, abandoned, run } = process;
        filters[stream as usize].feed(piece, |line| {
            let is_for_us = self.how.patterns.is_empty();
            let mut readings =
                probe_lines::readings(line).filter(|_| is_for_us).unwrap_or_default();
            for pattern in &self.how.patterns {
                readings.extend(pattern.readings(line)?);
            }
            if readings.is_empty() {
                return Ok(false);
            }
            if self.how.restarts_in_place {
                let given =
                    readings.iter().find(|reading| reading.name == RUN).map(|run| run.value);
                *number = Some(given.or(*number).ok_or(RestartError::UnnumberedRun)?);
            }
            if number.is_none() || number != abandoned {
                self.observe(run, &readings, clock.get_or_insert_with(RunClock::start).read())?;
            }
            Ok(is_for_us)
        })
    }

    /// Ends the run of a process. If the process goes on, its next run begins now.
    pub(super) fn end_run(&mut self, process: &mut WatchedProcess, finished: bool) -> TracedRun {
        let (age, mut run) = (process.age(), std::mem::take(&mut process.run));
        (process.clock, process.abandoned) = (Some(RunClock::start()), process.number);
        if run.is_silent_too_long(age) {
            self.longest_silence = self.longest_silence.max(run.allowed_silence.saturating_mul(2));
        }
        let effort = run.effort(age);
        let record = match run.watch {
            Some(watch) => {
                let (record, policy) = watch.end(finished, effort);
                self.idle.push(policy);
                record
            }
            None => Watch::begin(Policy::never(Unit::Seconds), &[]).end(finished, effort).0,
        };
        let subject = self.layout.as_ref().map(|layout| layout.subject.clone());
        TracedRun { subject: subject.unwrap_or_else(|| self.how.subject.with_probes(&[])), record }
    }

    pub(super) fn has_seen_no_probe(&self) -> bool {
        self.layout.is_none()
    }

    pub(super) fn take_warnings(&mut self) -> Vec<String> {
        std::mem::take(&mut self.warnings)
    }

    fn observe(
        &mut self,
        run: &mut WatchedRun,
        readings: &[Reading],
        age: Duration,
    ) -> Result<(), RestartError> {
        let layout = match self.layout.take() {
            Some(layout) => layout,
            None => self.layout_of(readings)?,
        };
        let Layout { probes, unused_policy, .. } = &*self.layout.insert(layout);
        run.lines += 1;
        // Programs often report more rarely as they go on.
        (run.last_line, run.allowed_silence) = (age, self.longest_silence.max(age));
        if let Some(name) = run.reported.update(probes, readings)
            && !std::mem::replace(&mut self.has_warned_of_names, true)
        {
            self.warnings.push(format!("`{name}` is ignored, since the first probe line lacks it"));
        }
        let effort = run.effort(age);
        let begin =
            || Watch::begin(self.idle.pop().unwrap_or_else(|| unused_policy.clone()), probes);
        run.watch.get_or_insert_with(begin).observe(effort, run.reported.values());
        Ok(())
    }

    fn layout_of(&mut self, first_line: &[Reading]) -> Result<Layout, RestartError> {
        let probes =
            probes::layout(first_line, self.how.patterns.iter().flat_map(ProbePattern::names));
        let subject = self.how.subject.with_probes(&probes);
        let unused_policy = match self.how.model.as_ref().filter(|_| self.strategy.is_learned()) {
            Some(model) => {
                let novelties = model.novelties(&subject).into_iter();
                self.warnings.extend(
                    novelties.map(|how| format!("the model may not suit this instance: {how}")),
                );
                model.policy(self.strategy, &subject)?
            }
            None => Policy::never(Unit::Seconds),
        };
        Ok(Layout { probes, subject, unused_policy })
    }
}

impl WatchedProcess {
    /// The length of its run.
    pub(super) fn age(&mut self) -> Duration {
        self.clock.as_mut().map_or(Duration::ZERO, RunClock::read)
    }

    /// The time until its run must be judged again, even if it prints nothing, or `None` if the run
    /// is to be given up now. A run is not judged before its first probe line.
    pub(super) fn time_to_go_on(&mut self, cutoff: Option<Duration>) -> Option<Duration> {
        let age = self.age();
        if self.run.is_silent_too_long(age) {
            return None;
        }
        let Some(watch) = &mut self.run.watch else { return Some(Duration::MAX) };
        if watch.wants_restart(age.as_secs_f64()) {
            return None;
        }
        let due = Duration::try_from_secs_f64(watch.due()).unwrap_or(Duration::MAX);
        Some(cutoff.unwrap_or(Duration::MAX).checked_sub(age)?.min(due.saturating_sub(age)))
    }

    pub(super) fn take_unfinished(&mut self, stream: Stream) -> Vec<u8> {
        self.filters[stream as usize].take_unfinished()
    }
}

impl WatchedRun {
    fn is_silent_too_long(&self, age: Duration) -> bool {
        self.lines > 0 && age - self.last_line > self.allowed_silence
    }

    fn effort(&mut self, age: Duration) -> Effort {
        self.reported.effort(self.lines.saturating_sub(1), age)
    }
}
