//! Makes a [`Search`] of one that can only be stepped from report to report, as a generator can.

use std::time::Instant;

use tailcut_strategies::{
    Budget, Effort, Observer, Policy, Probe, RunRecord, Search, Unit, Verdict, Watch, Work,
};

use super::Failure;
use crate::app::probes::{self, MOST_PROBES, Reading, Reported};

/// A randomized search that reports its probes by name.
pub trait SteppedSearch {
    /// What a run returns.
    type Value;

    /// Abandons the current run, if there is one, and begins another.
    fn begin(&mut self, seed: u32) -> Result<(), Failure>;

    /// Goes on until the run adds to `report`, which is empty, or returns a value.
    fn step(&mut self, report: &mut Vec<Reading>) -> Result<Option<Self::Value>, Failure>;
}

/// Each step is a node and a backtrack, unless the search counts its own.
pub(super) struct Stepped<'a, S: SteppedSearch> {
    search: &'a mut S,
    probes: Vec<Probe>,
    report: Vec<Reading>,
    /// The work of the runs before this one.
    earlier: Work,
    run: Run<S::Value>,
    /// The runs that have ended since they were last taken, if runs are recorded.
    records: Option<Vec<RunRecord>>,
    unknown_probe: Option<String>,
}

struct Run<Value> {
    seed: u64,
    start: Option<Instant>,
    steps: u64,
    /// A step that was taken to learn the probes, and is not yet counted.
    first_step: Option<Option<Value>>,
    reported: Reported,
    effort: Effort,
    watch: Option<Watch>,
}

impl<'a, S: SteppedSearch> Stepped<'a, S> {
    /// Takes the first step of the run with `seed`, since only that shows what the probes are.
    pub(super) fn new(search: &'a mut S, seed: u64, is_recorded: bool) -> Result<Self, Failure> {
        let (probes, report, earlier) = Default::default();
        let (run, records) = (Run::new(seed), is_recorded.then(Vec::new));
        let mut stepped =
            Self { search, probes, report, earlier, run, records, unknown_probe: None };
        stepped.run.first_step = Some(stepped.step()?);
        if stepped.report.len() > MOST_PROBES {
            return Err(format!("the search reports more than {MOST_PROBES} probes").into());
        }
        stepped.probes = probes::layout(&stepped.report, []);
        Ok(stepped)
    }

    /// Whether the first run returned before it reported anything.
    pub(super) fn has_returned_at_once(&self) -> bool {
        matches!(self.run.first_step, Some(Some(_)))
    }

    /// The seed that the current run was given. It has 32 bits, as NumPy's old generator needs.
    pub(super) fn seed(&self) -> u32 {
        (self.run.seed >> 32) as u32
    }

    pub(super) fn warning(&self) -> Option<String> {
        let name = self.unknown_probe.as_ref()?;
        Some(format!("`{name}` is ignored, since the first report lacks it"))
    }

    /// Closes the record of the current run, unless that is done.
    pub(super) fn end_run(&mut self, finished: bool) {
        if let Some((records, watch)) = self.records.as_mut().zip(self.run.watch.take()) {
            records.push(watch.end(finished, self.run.effort).0);
        }
    }

    pub(super) fn take_records(&mut self) -> Vec<RunRecord> {
        self.records.as_mut().map(std::mem::take).unwrap_or_default()
    }

    fn step(&mut self) -> Result<Option<S::Value>, Failure> {
        if let Some(step) = self.run.first_step.take() {
            return Ok(step);
        }
        if self.run.start.is_none() {
            self.run.start = Some(Instant::now());
            self.search.begin(self.seed())?;
        }
        self.report.clear();
        self.search.step(&mut self.report)
    }

    /// Counts the step that was just taken, which has either reported or returned.
    fn count_step(&mut self, has_returned: bool) {
        let Self { run, probes, .. } = self;
        let unknown = run.reported.update(probes, &self.report);
        if self.unknown_probe.is_none() {
            self.unknown_probe = unknown.map(str::to_owned);
        }
        run.steps += u64::from(!has_returned);
        run.effort = run
            .reported
            .effort(run.steps, run.start.map(|start| start.elapsed()).unwrap_or_default());
        if self.records.is_some() {
            let watch =
                run.watch.get_or_insert_with(|| Watch::begin(Policy::never(Unit::Nodes), probes));
            if !has_returned {
                watch.observe(run.effort, run.reported.values());
            }
        }
    }
}

impl<Value> Run<Value> {
    fn new(seed: u64) -> Self {
        let (reported, effort) = Default::default();
        Self { seed, start: None, steps: 0, first_step: None, reported, effort, watch: None }
    }
}

impl<S: SteppedSearch> Search for Stepped<'_, S> {
    /// A failure ends the search as a solution does.
    type Solution = Result<S::Value, Failure>;

    fn advance(
        &mut self,
        budget: Budget,
        mut observer: Option<&mut dyn Observer>,
    ) -> Option<Verdict<Self::Solution>> {
        while !budget.is_spent_by(self.work()) {
            let ending = self.step().transpose();
            self.count_step(ending.is_some());
            if let Some(ending) = ending {
                self.end_run(ending.is_ok());
                if let Some(record) = self.records.as_mut().and_then(|records| records.last_mut()) {
                    record.failed = ending.is_err();
                }
                return Some(Verdict::Satisfiable(ending));
            }
            let (work, values) = (self.work(), self.run.reported.values());
            if observer.as_mut().is_some_and(|observer| observer.observe(work, values).is_break()) {
                break;
            }
        }
        None
    }

    fn restart(&mut self, seed: u64) {
        if self.run.first_step.is_none() || self.run.seed != seed {
            self.end_run(false);
            self.earlier = self.work();
            self.run = Run::new(seed);
        }
    }

    fn work(&self) -> Work {
        self.earlier + self.run.effort.work
    }

    fn probes(&self) -> Vec<Probe> {
        self.probes.clone()
    }
}
