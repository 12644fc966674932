//! Runs any search under any policy.

use std::{ops::ControlFlow, time::Instant};

use crate::{
    Budget, Effort, Observer, Policy, Probe, Search, Trace, Unit, Verdict, Window, Work,
    checkpoint::{Checkpoint, Decision},
    recorder::Recorder,
};

/// How far a search goes between two readings of the clock, when its unit is seconds.
const CLOCK_INTERVAL: Work = Work { nodes: 1024, backtracks: 1024, ticks: 50_000 };

/// The seed of run number `run`, from 0, of a driver that was given `seed`.
pub fn run_seed(seed: u64, run: u64) -> u64 {
    /// The output function of SplitMix64.
    fn mix(state: u64) -> u64 {
        let state = state.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let state = (state ^ (state >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let state = (state ^ (state >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
        state ^ (state >> 31)
    }
    mix(mix(seed).wrapping_add(run))
}

/// A search, restarted whenever its policy says so. It can be paused and resumed at any point
/// without changing what it does.
pub struct Driver<S> {
    search: S,
    probes: Vec<Probe>,
    policy: Policy,
    seed: u64,
    restarts: u64,
    /// The search's work when the driver took it over.
    origin: Work,
    /// The time spent in the driver's own calls, which leaves out its pauses.
    seconds: f64,
    records_every_run: bool,
    run: CurrentRun,
}

struct CurrentRun {
    start: Effort,
    checkpoint: Checkpoint,
    recorder: Option<Recorder>,
    is_triggered: bool,
}

impl<S: Search> Driver<S> {
    /// Takes over `search` and begins its first run. Each run gets its own [`run_seed`].
    pub fn new(search: S, policy: Policy, seed: u64) -> Self {
        Self::with_first_seed(search, policy, seed, run_seed(seed, 0))
    }

    pub(crate) fn with_first_seed(
        mut search: S,
        mut policy: Policy,
        seed: u64,
        first: u64,
    ) -> Self {
        let (origin, probes) = (search.work(), search.probes());
        search.restart(first);
        let run = CurrentRun::begin(Effort::default(), &mut policy, &probes, false);
        Self {
            search,
            probes,
            policy,
            seed,
            restarts: 0,
            origin,
            seconds: 0.0,
            records_every_run: false,
            run,
        }
    }

    /// Records a trace of every run, whether or not the policy needs one. Call it before searching.
    #[must_use]
    pub fn recording(mut self) -> Self {
        self.records_every_run = true;
        self.run.recorder.get_or_insert_with(|| Recorder::new(&self.probes));
        self
    }

    /// Searches until there is a verdict, however long that takes.
    pub fn solve(&mut self) -> Verdict<S::Solution> {
        loop {
            if let Some(verdict) = self.advance(Budget::UNLIMITED) {
                return verdict;
            }
        }
    }

    /// Searches until there is a verdict, or all runs together are `deadline` long in the
    /// policy's unit.
    pub fn solve_within(&mut self, deadline: f64) -> Option<Verdict<S::Solution>> {
        self.drive(Budget::UNLIMITED, deadline)
    }

    /// Searches until there is a verdict, or the search's [work](Search::work) reaches `budget`.
    pub fn advance(&mut self, budget: Budget) -> Option<Verdict<S::Solution>> {
        self.drive(budget, f64::INFINITY)
    }

    /// The effort of all runs so far, decisions included.
    pub fn effort(&self) -> Effort {
        Effort::new(self.search.work() - self.origin, Some(self.seconds))
    }

    /// How many runs were abandoned.
    pub fn restarts(&self) -> u64 {
        self.restarts
    }

    /// What has been seen of the current run, if it is being recorded.
    pub fn trace(&self) -> Option<Window<'_>> {
        self.recorded().map(Trace::whole)
    }

    /// The search.
    pub fn search(&self) -> &S {
        &self.search
    }

    /// The search, to be changed between calls.
    pub fn search_mut(&mut self) -> &mut S {
        &mut self.search
    }

    pub(crate) fn recorded(&self) -> Option<&Trace> {
        self.run.recorder.as_ref().map(Recorder::trace)
    }

    fn drive(&mut self, budget: Budget, deadline: f64) -> Option<Verdict<S::Solution>> {
        let clock = Clock { resumed: Instant::now(), seconds_before: self.seconds };
        let unit = self.policy.unit();
        let mut verdict = None;
        while verdict.is_none()
            && !budget.is_spent_by(self.search.work())
            && self.effort().length(unit) < deadline
        {
            if self.run.is_at_checkpoint(self.effort(), unit) {
                self.decide();
            } else {
                verdict = self.search_within(self.narrowed(budget, deadline), clock);
            }
            if unit == Unit::Seconds {
                self.seconds = clock.seconds();
            }
        }
        self.seconds = clock.seconds();
        verdict
    }

    fn decide(&mut self) {
        let unseen = Trace::default();
        let trace = self.run.recorder.as_ref().map_or(&unseen, Recorder::trace);
        match self.policy.decide(self.run.checkpoint, trace.whole()) {
            Decision::GoOn(checkpoint) => self.run.checkpoint = checkpoint,
            Decision::Restart => {
                self.restarts += 1;
                let start = self.effort();
                self.search.restart(run_seed(self.seed, self.restarts));
                self.run = CurrentRun::begin(
                    start,
                    &mut self.policy,
                    &self.probes,
                    self.records_every_run,
                );
            }
        }
    }

    /// `budget`, ending no later than the deadline and the run's checkpoint.
    fn narrowed(&self, budget: Budget, deadline: f64) -> Budget {
        let unit = self.policy.unit();
        let end = match self.run.checkpoint {
            Checkpoint::Length(length) => deadline.min(self.run.start.length(unit) + length),
            Checkpoint::Samples(_) | Checkpoint::Trigger => deadline,
        };
        let count = end.ceil() as u64;
        let end = self.origin + Work { nodes: count, backtracks: count, ticks: count };
        match unit {
            Unit::Backtracks => budget.until_backtracks(end.backtracks),
            Unit::Nodes => budget.until_nodes(end.nodes),
            Unit::Ticks => budget.until_ticks(end.ticks),
            Unit::Seconds => {
                let Work { nodes, backtracks, ticks } = self.search.work() + CLOCK_INTERVAL;
                budget.until_nodes(nodes).until_backtracks(backtracks).until_ticks(ticks)
            }
        }
    }

    fn search_within(&mut self, budget: Budget, clock: Clock) -> Option<Verdict<S::Solution>> {
        if self.run.recorder.is_none() && self.run.checkpoint != Checkpoint::Trigger {
            return self.search.advance(budget, None);
        }
        let clock = (self.policy.unit() == Unit::Seconds).then_some(clock);
        let mut observer = DriverObserver {
            run: &mut self.run,
            policy: &mut self.policy,
            origin: self.origin,
            clock,
        };
        self.search.advance(budget, Some(&mut observer))
    }
}

impl CurrentRun {
    fn begin(start: Effort, policy: &mut Policy, probes: &[Probe], always_record: bool) -> Self {
        let checkpoint = policy.begin_run(probes);
        let recorder = (always_record || policy.reads_trace()).then(|| Recorder::new(probes));
        Self { start, checkpoint, recorder, is_triggered: false }
    }

    fn is_at_checkpoint(&self, total: Effort, unit: Unit) -> bool {
        match self.checkpoint {
            // A run takes at least one step, however short its cutoff.
            Checkpoint::Length(length) => {
                total.work != self.start.work && (total - self.start).length(unit) >= length
            }
            Checkpoint::Samples(_) | Checkpoint::Trigger => self.observations_suffice(),
        }
    }

    fn observations_suffice(&self) -> bool {
        match (self.checkpoint, &self.recorder) {
            (Checkpoint::Samples(samples), Some(recorder)) => {
                recorder.trace().whole().len() >= samples
            }
            _ => self.is_triggered,
        }
    }
}

#[derive(Clone, Copy)]
struct Clock {
    resumed: Instant,
    seconds_before: f64,
}

impl Clock {
    fn seconds(self) -> f64 {
        self.seconds_before + self.resumed.elapsed().as_secs_f64()
    }
}

/// Passes observations to the recorder and the policy, and pauses the search at a checkpoint that
/// depends on them.
struct DriverObserver<'a> {
    run: &'a mut CurrentRun,
    policy: &'a mut Policy,
    origin: Work,
    clock: Option<Clock>,
}

impl Observer for DriverObserver<'_> {
    fn observe(&mut self, work: Work, values: &[f64]) -> ControlFlow<()> {
        if let Some(recorder) = &mut self.run.recorder {
            let total = || Effort::new(work - self.origin, self.clock.map(Clock::seconds));
            recorder.record(values, || total() - self.run.start);
        }
        self.run.is_triggered |= self.policy.is_triggered_by(values);
        if self.run.observations_suffice() {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    }
}
