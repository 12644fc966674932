//! All that the runs of one instance tell.

use serde::Serialize;

use super::{
    Compared, DeadlinePlans, Estimate, Fit, HeldOut, Race, Sample, Survival, Tail, Terms, tuning,
};
use crate::Strategy;

/// With fewer runs, a fold has one run or none.
const FEWEST_RUNS: usize = 10;
/// A smaller gain is not worth a change of strategy.
const LEAST_GAIN: f64 = 1.05;
/// Restarts are said not to help when the runs leave no room for a greater gain than this.
pub(super) const MOST_MISSED_GAIN: f64 = 1.15;
/// The points of a curve.
pub(super) const CURVE_POINTS: usize = 400;

/// Whether restarts help.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Finding {
    /// The interval of the held-out gain lies above 1.
    RestartsHelp,
    /// No cutoff up to the horizon gains much.
    RestartsDoNotHelp,
    /// The runs allow either.
    Unclear,
    /// There are too few runs of an instance to tell.
    TooFewRuns,
    /// Every run timed out.
    NoRunFinished,
}

/// The main figures of a sample.
#[derive(Clone, Debug, Serialize)]
pub struct Summary {
    /// The number of runs.
    pub runs: usize,
    /// Those that did not time out.
    pub finished: usize,
    /// The length past which nothing is known, if the longest run timed out.
    pub horizon: Option<f64>,
    /// The median, if half of the runs are known to finish.
    pub median: Option<f64>,
    /// The mean without restarts, if there is no horizon.
    pub mean: Option<f64>,
    /// The mean up to the horizon.
    pub mean_at_least: f64,
    /// The best fixed cutoff.
    pub optimal_cutoff: Option<f64>,
    /// The mean under it, on the runs that chose it.
    pub mean_with_restarts: Option<f64>,
    /// The tail index.
    pub tail_index: Option<f64>,
    /// The tail index with its evidence.
    pub tail: Option<Tail>,
    /// The gain of restarts, if there are enough runs to hold some out.
    pub held_out: Option<HeldOut>,
}

/// The analysis of one instance.
#[derive(Clone, Debug, Serialize)]
pub struct InstanceAnalysis {
    /// Whether restarts help.
    pub finding: Finding,
    /// What to use.
    #[serde(serialize_with = "tuning::as_spec")]
    pub strategy: Strategy,
    /// The main figures.
    #[serde(flatten)]
    pub summary: Summary,
    /// The 95% interval of the mean up to the horizon.
    pub mean_interval: Option<[f64; 2]>,
    /// The mean of what is left of a run at the optimal cutoff, up to the horizon.
    pub mean_left_at_cutoff: Option<f64>,
    /// The shortest finished run.
    pub shortest_run: Option<f64>,
    /// An estimate of the shortest run that is possible.
    pub shortest_possible: Option<f64>,
    /// Fitted laws, best first.
    pub fits: Vec<Fit>,
    /// Static strategies under the deadline, if there is one.
    pub strategies: Vec<Compared>,
    /// Races of up to 1,024 copies.
    pub racing: Vec<Race>,
    /// The plans for the deadline, if there is one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub deadline: Option<DeadlinePlans>,
    /// Cutoffs, each with the mean under it.
    #[serde(skip)]
    pub cutoff_curve: Vec<(f64, f64)>,
    /// The survival curve.
    #[serde(skip)]
    pub survival: Survival,
}

impl InstanceAnalysis {
    /// Analyzes a sample, and compares the static strategies in `also` with the usual ones.
    pub fn new(sample: &Sample, terms: Terms, also: &[Strategy]) -> Self {
        let survival = Survival::new(sample);
        let summary = Summary::new(sample, &survival, terms.overhead, true);
        let finding = summary.finding(&survival, terms.overhead);
        let cutoff = (summary.optimal_cutoff)
            .filter(|&cutoff| survival.beyond(cutoff) > 0.0)
            .map(|cutoff| tuning::rounded_up(cutoff).min(survival.horizon()));
        let advised = cutoff.filter(|_| finding == Finding::RestartsHelp);

        let coarse = sample.coarse();
        let mean = Estimate::bootstrap(summary.mean_at_least, |random| {
            let resample = coarse.resampled(random);
            let mean = Survival::new(&resample).mean_up_to(survival.longest());
            if resample.tallies.is_empty() { f64::NAN } else { mean }
        });
        let extra: Vec<_> = cutoff.map(tuning::fixed).into_iter().chain(also.to_vec()).collect();
        let expect = |strategy: &Strategy| tuning::expect(&survival, strategy, terms);
        // Far below the optimal cutoff, a scale could only win by a few lucky runs.
        let mut scales = tuning::scales(&survival);
        scales.retain(|&scale| summary.optimal_cutoff.is_some_and(|best| scale >= best / 5.0));
        let cutoffs = curve_cutoffs(&survival).into_iter();
        Self {
            finding,
            strategy: advised.map_or(Strategy::NONE, tuning::fixed),
            mean_interval: mean.interval(),
            mean_left_at_cutoff: cutoff.and_then(|cutoff| survival.mean_left_at(cutoff)),
            shortest_run: survival.steps.first().map(|step| step.length),
            shortest_possible: shortest_possible(sample),
            fits: Fit::all(sample),
            strategies: Compared::table(&extra, &scales, sample.unit, expect),
            racing: Race::all(&[&survival], summary.runs, advised, terms.overhead),
            deadline: (terms.deadline.is_finite() && summary.finished > 0)
                .then(|| DeadlinePlans::new(sample, &survival, terms)),
            cutoff_curve: cutoffs
                .map(|c| (c, survival.mean_with_cutoff(c, terms.overhead)))
                .collect(),
            summary,
            survival,
        }
    }
}

impl Summary {
    pub(super) fn new(
        sample: &Sample,
        survival: &Survival,
        overhead: f64,
        with_intervals: bool,
    ) -> Self {
        let runs = sample.runs();
        let horizon = Some(survival.horizon()).filter(|horizon| horizon.is_finite());
        let optimal_cutoff = survival.optimal_cutoff(overhead);
        let tail = Tail::of([sample], with_intervals);
        Self {
            runs,
            finished: sample.finished(),
            horizon,
            median: survival.quantile(0.5),
            mean: horizon.is_none().then(|| survival.mean_at_least()),
            mean_at_least: survival.mean_at_least(),
            optimal_cutoff,
            mean_with_restarts: optimal_cutoff.map(|c| survival.mean_with_cutoff(c, overhead)),
            tail_index: tail.map(|tail| tail.index.value),
            tail,
            held_out: (runs >= FEWEST_RUNS && optimal_cutoff.is_some())
                .then(|| HeldOut::of_optimal_cutoff(sample, overhead, with_intervals)),
        }
    }

    fn finding(&self, survival: &Survival, overhead: f64) -> Finding {
        if self.finished == 0 {
            return Finding::NoRunFinished;
        }
        if self.runs < FEWEST_RUNS {
            return Finding::TooFewRuns;
        }
        let (Some(held_out), Some(restarted)) = (self.held_out, self.mean_with_restarts) else {
            return Finding::RestartsDoNotHelp;
        };
        let patient = survival.mean_with_cutoff(f64::INFINITY, overhead);
        // The held-out gain is against a lower bound, and so rules out less where runs timed out.
        let looseness = patient / self.mean_at_least;
        let at_most = held_out.gain.interval().map_or(f64::INFINITY, |[_, high]| high * looseness);
        if held_out.shows_gain() && restarted < self.mean_at_least {
            Finding::RestartsHelp
        } else if at_most.min(patient / restarted) < MOST_MISSED_GAIN {
            Finding::RestartsDoNotHelp
        } else {
            Finding::Unclear
        }
    }
}

impl HeldOut {
    /// Whether the gain is worth having, and its interval excludes no gain.
    pub fn shows_gain(&self) -> bool {
        self.gain.value >= LEAST_GAIN && self.gain.interval().is_some_and(|[low, _]| low > 1.0)
    }
}

/// Cutoffs for a plot: where runs finish, and evenly between, since the mean climbs there.
pub(super) fn curve_cutoffs(survival: &Survival) -> Vec<f64> {
    let mut cutoffs = survival.spread_cutoffs(f64::INFINITY, CURVE_POINTS / 2);
    if let Some(&first) = cutoffs.first() {
        let (points, span) = (CURVE_POINTS / 2, survival.longest().max(first) / first);
        let even = (1..=points).map(|point| first * span.powf(point as f64 / points as f64));
        cutoffs.extend(even.map(|cutoff| survival.unit.round(super::tidy(cutoff))));
    }
    cutoffs.sort_by(f64::total_cmp);
    cutoffs.dedup();
    cutoffs
}

/// Robson and Whitlock's estimate of where a distribution starts: as far below the shortest run
/// as the second shortest is above it.
fn shortest_possible(sample: &Sample) -> Option<f64> {
    let mut lengths = (sample.finished_tallies())
        .flat_map(|tally| std::iter::repeat_n(tally.length, tally.count));
    let (first, second) = (lengths.next()?, lengths.next()?);
    Some((2.0 * first - second).max(0.0))
}
