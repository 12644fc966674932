//! The hazard rate of a run: its chance of success per tick, for the adaptive strategy.
//!
//! The model is `rate = scale of the instance × exp(forest)`. Each instance gets its own scale
//! while the forest is fitted, so the forest cannot gain by telling hard instances from easy ones:
//! it has to tell the lucky runs of one instance from the others, which is what a restart needs.

use serde::{Deserialize, Serialize};
use tailcut_strategies::{RunRecord, Unit, Window};

use crate::{
    features::mean,
    learn::{Boosting, Derivatives, FeatureMatrix, Forest, Growth},
    training_run::TrainingRun,
};

const BOOSTING: Boosting =
    Boosting { rounds: 100, rate: 0.08, growth: Growth { depth: 3, least: 10.0, ridge: 20.0 } };

/// A prior count of successes for each instance, so that none gets a scale of zero.
const PRIOR_SUCCESSES: f64 = 0.2;

/// Runs are rated from this share of the best fixed cutoff on. Before that the rate is still
/// rising, and a young run would look worse than it is. In replays, any value from 0.07 to 0.3
/// gains about as much.
const MATURITY: f64 = 0.2;

/// The share of a young run that comes after its first descent. The descent costs ticks and brings
/// no success, so it lowers the rate of a fresh start.
const AFTER_THE_DIVE: f64 = 0.7;

/// A cutoff helps if it brings this many standard deviations more successes than chance would.
const SIGNIFICANCE: f64 = 1.5;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct HazardModel {
    /// The backtracks from which a run is rated. `None` if no restart would have helped the logged
    /// runs, and so none is ever advised.
    mature: Option<u64>,
    log_rate: Forest,
    /// The mean rate of the logged runs up to the best fixed cutoff.
    typical_rate: f64,
}

/// The ticks that followed one snapshot of a run, and whether they ended in success.
struct Exposure {
    instance: usize,
    backtracks: f64,
    successes: f64,
    ticks: f64,
}

impl HazardModel {
    /// The runs of each instance must be adjacent.
    pub fn fit(runs: &[&TrainingRun<'_>]) -> Self {
        let cutoff = best_cutoff(runs);
        let mature = cutoff.map(|cutoff| (MATURITY * cutoff).ceil() as u64);
        let (mut rows, mut exposures) = (Vec::new(), Vec::new());
        for logged in runs.iter().filter(|_| mature.is_some()) {
            for seen in snapshots(logged.run.record.trace.whole()) {
                rows.push(logged.progress.measure(seen));
                exposures.push(Exposure::after(seen, logged));
            }
        }
        let successes: f64 = exposures.iter().map(|exposure| exposure.successes).sum();
        let ticks: f64 = exposures.iter().map(|exposure| exposure.ticks).sum();
        let base = (successes.max(1.0) / ticks.max(1.0)).ln();
        let all: Vec<usize> = (0..rows.len()).collect();
        let table = FeatureMatrix::new(rows);
        let log_rate =
            BOOSTING.fit(&table, &all, base, |values| poisson_derivatives(&exposures, values));
        let young = all.iter().filter(|&&row| Some(exposures[row].backtracks) < cutoff);
        let rates: Vec<f64> = young.map(|&row| log_rate.value_of(table.row(row)).exp()).collect();
        Self { mature, log_rate, typical_rate: AFTER_THE_DIVE * mean(&rates) }
    }

    pub fn typical_rate(&self) -> f64 {
        self.typical_rate
    }

    pub fn advises_restarts(&self) -> bool {
        self.mature.is_some()
    }

    pub fn is_mature(&self, run: Window<'_>) -> bool {
        self.mature.is_some_and(|backtracks| run.effort().work.backtracks >= backtracks)
    }

    /// Successes per tick, on an instance of average scale.
    pub fn rate(&self, features: &[f32]) -> f64 {
        self.log_rate.value_of(features).clamp(-100.0, 0.0).exp()
    }

    pub fn fits(&self, features: usize) -> bool {
        self.log_rate.fits(features)
    }
}

impl Exposure {
    /// Follows the run for as long again as it has lasted, plus one descent. Over a shorter span the
    /// forest would only learn to recognize the final descent to a solution.
    fn after(seen: Window<'_>, logged: &TrainingRun<'_>) -> Self {
        let record = &logged.run.record;
        let elapsed = seen.effort().length(Unit::Ticks);
        let span = elapsed + seen.before(1.0, Unit::Backtracks).effort().length(Unit::Ticks);
        let left = (record.effort.length(Unit::Ticks) - elapsed).max(1.0);
        let successes = f64::from(record.finished && left <= span);
        let backtracks = seen.effort().length(Unit::Backtracks);
        Self { instance: logged.instance, backtracks, successes, ticks: left.min(span) }
    }
}

/// Moments of a run after its first descent, about a fifth of its length apart.
fn snapshots(run: Window<'_>) -> impl Iterator<Item = Window<'_>> {
    let first = run.before(1.0, Unit::Backtracks).len() + 1;
    let next = |&samples: &usize| Some(samples + (samples / 6).clamp(2, 16));
    let lengths =
        std::iter::successors(Some(first), next).take_while(move |&samples| samples <= run.len());
    lengths.map(move |samples| run.first(samples))
}

fn poisson_derivatives(exposures: &[Exposure], log_rates: &[f64]) -> Vec<Derivatives> {
    let expected: Vec<f64> = exposures
        .iter()
        .zip(log_rates)
        .map(|(exposure, log_rate)| exposure.ticks * log_rate.exp())
        .collect();
    let instances = exposures.iter().map(|exposure| exposure.instance + 1).max().unwrap_or(0);
    let (mut seen, mut expected_totals) =
        (vec![PRIOR_SUCCESSES; instances], vec![PRIOR_SUCCESSES; instances]);
    for (exposure, expected) in exposures.iter().zip(&expected) {
        seen[exposure.instance] += exposure.successes;
        expected_totals[exposure.instance] += expected;
    }
    let derivatives = |(exposure, expected): (&Exposure, f64)| {
        let expected = expected * seen[exposure.instance] / expected_totals[exposure.instance];
        Derivatives { gradient: (expected - exposure.successes) as f32, hessian: expected as f32 }
    };
    exposures.iter().zip(expected).map(derivatives).collect()
}

/// The cutoff in backtracks that most surely raises the successes per tick, if one does.
fn best_cutoff(runs: &[&TrainingRun<'_>]) -> Option<f64> {
    let longest = runs.iter().map(|logged| logged.run.record.effort.work.backtracks).max()?;
    let cutoffs = std::iter::successors(Some(1.0), |&cutoff: &f64| Some((1.5 * cutoff).ceil()));
    let gains = cutoffs
        .take_while(|&cutoff| cutoff < longest as f64)
        .map(|cutoff| (cutoff, gain_at_least(runs, cutoff)));
    gains
        .filter(|&(_, gain)| gain > 1.0)
        .max_by(|a, b| a.1.total_cmp(&b.1))
        .map(|(cutoff, _)| cutoff)
}

/// A lower bound on the successes before `cutoff`, divided by those that each instance's own rate of
/// success would have brought in the same ticks.
fn gain_at_least(runs: &[&TrainingRun<'_>], cutoff: f64) -> f64 {
    let (mut successes, mut expected) = (0.0, 0.0);
    for instance in runs.chunk_by(|a, b| a.instance == b.instance) {
        let totals = |cutoff| {
            let cut = instance.iter().map(|logged| cut_at(&logged.run.record, cutoff));
            cut.fold((0.0, 0.0), |total, (successes, ticks)| (total.0 + successes, total.1 + ticks))
        };
        let ((early_successes, early_ticks), (all_successes, all_ticks)) =
            (totals(cutoff), totals(f64::INFINITY));
        successes += early_successes;
        expected += early_ticks * all_successes / all_ticks.max(1.0);
    }
    (successes - SIGNIFICANCE * successes.sqrt()) / expected.max(1.0)
}

/// The successes and the ticks of a run that is given up at `cutoff` backtracks.
fn cut_at(record: &RunRecord, cutoff: f64) -> (f64, f64) {
    let trace = record.trace.whole();
    let samples = trace.before(cutoff, Unit::Backtracks).len();
    if record.effort.length(Unit::Backtracks) < cutoff {
        (f64::from(record.finished), record.effort.length(Unit::Ticks))
    } else if samples < trace.len() {
        (0.0, trace.effort_at(samples).length(Unit::Ticks))
    } else {
        (0.0, record.effort.length(Unit::Ticks))
    }
}
