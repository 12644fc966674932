//! All that the runs of one instance tell.

use serde::Serialize;

use super::{
    Advice, ComparedStrategy, Conditions, DeadlinePlans, Estimate, Finding, Fit, HeldOut, Sample,
    Speedup, Survival, Tail, Unsolved, sample::Ending, tuning,
};
use crate::Strategy;

/// With fewer runs, a fold has one run or none.
const FEWEST_RUNS: usize = 10;
/// Restarts are said not to help when the runs leave no room for a greater gain than this.
pub(super) const MOST_MISSED_GAIN: f64 = 1.15;
/// The most points in the curve of the mean against the cutoff.
const CURVE_POINTS: usize = 400;

/// The main figures of a sample.
#[derive(Clone, Debug, Serialize)]
pub struct Summary {
    /// The number of runs.
    pub runs: usize,
    /// Those that gave an answer.
    pub finished: usize,
    /// The length past which nothing is known, if the longest run timed out.
    #[serde(rename = "horizon")]
    pub censored_at: Option<f64>,
    /// The median, if half of the runs are known to end.
    pub median: Option<f64>,
    /// The mean of a search that restarts only after a failure, if there is no censoring point.
    pub mean: Option<f64>,
    /// The mean up to the censoring point.
    pub mean_at_least: f64,
    /// The best fixed cutoff, even if it is shorter than any that may be advised.
    pub optimal_cutoff: Option<f64>,
    /// The mean under it, on the runs that chose it.
    pub mean_with_restarts: Option<f64>,
    /// The tail index.
    pub tail_index: Option<f64>,
    /// The tail index with its evidence.
    pub tail: Option<Tail>,
    /// The gain of restarts, if there are enough runs to hold some out.
    pub held_out: Option<HeldOut>,
    /// The runs that ended by themselves without an answer.
    pub failed: usize,
}

/// The analysis of one instance.
#[derive(Clone, Debug, Serialize)]
pub struct InstanceAnalysis {
    /// What to use: no restarts, or a fixed cutoff.
    #[serde(flatten)]
    pub advice: Advice,
    /// The 95% interval of the mean up to the censoring point.
    pub mean_interval: Option<[f64; 2]>,
    /// The mean of what is left of a run at the optimal cutoff, up to the censoring point.
    pub mean_left_at_cutoff: Option<f64>,
    /// The shortest finished run.
    pub shortest_run: Option<f64>,
    /// An estimate of the shortest run that is possible.
    pub shortest_possible: Option<f64>,
    /// Fitted distributions, best first.
    pub fits: Vec<Fit>,
    /// The survival curve.
    #[serde(skip)]
    pub survival: Survival,
}

impl InstanceAnalysis {
    /// Analyzes a sample, and compares the static strategies in `also` with the usual ones.
    pub fn new(sample: &Sample, conditions: Conditions, also: &[Strategy]) -> Self {
        let survival = Survival::new(sample);
        let summary = Summary::new(sample, &survival, conditions, true);
        let allowed = survival.optimal_cutoff(conditions);
        let unsolved = Unsolved::of(&[&survival]);
        let finding = unsolved.amend(summary.finding(&survival, allowed, conditions.overhead));
        let rounded = |cutoff: Option<f64>| {
            let restarting = cutoff.filter(|&cutoff| survival.beyond(cutoff) > 0.0);
            restarting.map(|cutoff| tuning::rounded_up(cutoff).min(survival.censored_at()))
        };
        let cutoff = rounded(allowed);
        let advised = cutoff.filter(|_| finding == Finding::RestartsHelp);

        let coarse = sample.coarse();
        let mean = Estimate::bootstrap(summary.mean_at_least, |random| {
            let resample = coarse.resampled(random);
            let curve = Survival::new(&resample);
            let (spent, failed) = (curve.mean_up_to(survival.longest()), curve.failure_chance());
            let mean = (spent + failed * conditions.overhead) / (1.0 - failed).max(0.0);
            if resample.groups.is_empty() { f64::NAN } else { mean }
        });
        let extra: Vec<_> = cutoff.map(tuning::fixed).into_iter().chain(also.to_vec()).collect();
        let expect = |strategy: &Strategy| tuning::expect(&survival, strategy, conditions);
        // Far below the optimal cutoff, a scale could only win by a few lucky runs.
        let mut scales = tuning::scales(&survival, conditions.min_cutoff);
        scales.retain(|&scale| allowed.is_some_and(|best| scale >= best / 5.0));
        let with_mean = |cutoff| (cutoff, survival.mean_with_cutoff(cutoff, conditions.overhead));
        let mean_left_at_cutoff = rounded(summary.optimal_cutoff)
            .and_then(|cutoff| survival.mean_left_at(cutoff, conditions.overhead));
        let endless = Conditions { deadline: f64::INFINITY, ..conditions };
        let best_fixed = cutoff.map(tuning::fixed).map(|strategy| ComparedStrategy {
            expectation: tuning::expect(&survival, &strategy, endless),
            strategy,
        });
        let advice = Advice {
            finding,
            unsolved,
            best_fixed,
            strategy: advised.map_or(Strategy::NONE, tuning::fixed),
            strategies: ComparedStrategy::table(&extra, &scales, sample.unit, expect),
            racing: Speedup::all(&[&survival], summary.runs, advised, conditions.overhead),
            deadline: (conditions.deadline.is_finite() && summary.finished > 0)
                .then(|| DeadlinePlans::new(sample, &survival, conditions)),
            cutoff_curve: curve_cutoffs(&survival).into_iter().map(with_mean).collect(),
            summary,
        };
        Self {
            advice,
            mean_interval: mean.interval(),
            mean_left_at_cutoff,
            shortest_run: survival
                .steps
                .iter()
                .find(|step| step.is_success)
                .map(|step| step.length),
            shortest_possible: shortest_possible(sample),
            fits: Fit::all(sample),
            survival,
        }
    }
}

impl Summary {
    pub(super) fn new(
        sample: &Sample,
        survival: &Survival,
        conditions: Conditions,
        with_intervals: bool,
    ) -> Self {
        let overhead = conditions.overhead;
        let runs = sample.runs();
        let censored_at =
            Some(survival.censored_at()).filter(|censored_at| censored_at.is_finite());
        let optimal_cutoff = survival.optimal_cutoff(Conditions { min_cutoff: 0.0, ..conditions });
        let tail = Tail::of([sample], with_intervals);
        Self {
            runs,
            finished: sample.count(Ending::Solved),
            failed: sample.count(Ending::Failed),
            censored_at,
            median: survival.quantile(0.5),
            mean: censored_at.is_none().then(|| survival.mean_at_least(overhead)),
            mean_at_least: survival.mean_at_least(overhead),
            optimal_cutoff,
            mean_with_restarts: optimal_cutoff.map(|c| survival.mean_with_cutoff(c, overhead)),
            tail_index: tail.map(|tail| tail.index.value),
            tail,
            held_out: (runs >= FEWEST_RUNS && optimal_cutoff.is_some())
                .then(|| HeldOut::of_optimal_cutoff(sample, conditions, with_intervals)),
        }
    }

    /// Whether restarts at `cutoff` help.
    fn finding(&self, survival: &Survival, cutoff: Option<f64>, overhead: f64) -> Finding {
        if self.finished == 0 {
            return Finding::NoRunFinished;
        }
        if self.runs < FEWEST_RUNS {
            return Finding::TooFewRuns;
        }
        let (Some(held_out), Some(cutoff)) = (self.held_out, cutoff) else {
            return Finding::RestartsDoNotHelp;
        };
        let restarted = survival.mean_with_cutoff(cutoff, overhead);
        let patient = survival.mean_with_cutoff(f64::INFINITY, overhead);
        let at_most = held_out.gain_over_limit.high;
        if held_out.shows_gain() && restarted < self.mean_at_least {
            Finding::RestartsHelp
        } else if at_most.min(patient / restarted) < MOST_MISSED_GAIN {
            Finding::RestartsDoNotHelp
        } else {
            Finding::Unclear
        }
    }
}

/// Cutoffs for a plot: those at which runs finish, and evenly spaced ones, since the mean rises
/// between two finishes.
pub(super) fn curve_cutoffs(survival: &Survival) -> Vec<f64> {
    let mut cutoffs = survival.spread_cutoffs(0.0, f64::INFINITY, CURVE_POINTS / 2);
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
    let solved = sample.groups.iter().filter(|group| group.ending == Ending::Solved);
    let mut lengths = solved.flat_map(|group| std::iter::repeat_n(group.length, group.count));
    let (first, second) = (lengths.next()?, lengths.next()?);
    Some((2.0 * first - second).max(0.0))
}
