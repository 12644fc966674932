//! The rate at which runs that look alike end, for the adaptive strategy.
//!
//! The model is `rate = scale of the instance × exp(forest)`. Each instance gets its own scale
//! while the forest is fitted, so the forest cannot gain by telling hard instances from easy ones:
//! it has to tell the lucky runs of one instance from the others, which is what a restart needs.

use serde::{Deserialize, Serialize};
use tailcut_strategies::{RunRecord, Unit, Window};

use crate::{
    features::mean,
    learn::{Boosting, Derivatives, FeatureMatrix, Forest, Growth},
    train::Observed,
};

const BOOSTING: Boosting =
    Boosting { rounds: 100, rate: 0.08, growth: Growth { depth: 3, least: 10.0, ridge: 20.0 } };

/// Successes that are credited to each instance beforehand, so that none has a scale of zero.
const PRIOR_SUCCESSES: f64 = 0.2;

/// Runs are judged from this share of the best fixed cutoff on. Before that the rate is still
/// rising, and a young run would look worse than it is. Replays gain alike from 0.07 to 0.3.
const MATURITY: f64 = 0.2;

/// About this share of a young run comes after its first dive, which a fresh start pays for too.
const AFTER_THE_DIVE: f64 = 0.7;

/// A cutoff helps if it brings this many standard deviations more successes than chance would.
const SIGNIFICANCE: f64 = 1.5;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Hazard {
    /// The backtracks from which a run is judged. `None` if no restart would have helped the logged
    /// runs, and so none is ever advised.
    mature: Option<u64>,
    log_rate: Forest,
    /// The mean rate of the logged runs up to the best fixed cutoff.
    typical_rate: f64,
}

/// What followed one look at a run.
struct Outcome {
    instance: usize,
    backtracks: f64,
    successes: f64,
    ticks: f64,
}

impl Hazard {
    /// The runs of each instance are together.
    pub fn fit(runs: &[&Observed<'_>]) -> Self {
        let cutoff = best_cutoff(runs);
        let mature = cutoff.map(|cutoff| (MATURITY * cutoff).ceil() as u64);
        let (mut rows, mut outcomes) = (Vec::new(), Vec::new());
        for observed in runs.iter().filter(|_| mature.is_some()) {
            for seen in looks(observed.run.record.trace.whole()) {
                rows.push(observed.progress.measure(seen));
                outcomes.push(Outcome::after(seen, observed));
            }
        }
        let successes: f64 = outcomes.iter().map(|outcome| outcome.successes).sum();
        let ticks: f64 = outcomes.iter().map(|outcome| outcome.ticks).sum();
        let base = (successes.max(1.0) / ticks.max(1.0)).ln();
        let all: Vec<usize> = (0..rows.len()).collect();
        let table = FeatureMatrix::new(rows);
        let log_rate =
            BOOSTING.fit(&table, &all, base, |values| poisson_derivatives(&outcomes, values));
        let young = all.iter().filter(|&&row| Some(outcomes[row].backtracks) < cutoff);
        let rates: Vec<f64> = young.map(|&row| log_rate.value_of(table.row(row)).exp()).collect();
        Self { mature, log_rate, typical_rate: AFTER_THE_DIVE * mean(&rates) }
    }

    pub fn typical_rate(&self) -> f64 {
        self.typical_rate
    }

    pub fn advises_restarts(&self) -> bool {
        self.mature.is_some()
    }

    pub fn can_tell(&self, run: Window<'_>) -> bool {
        self.mature.is_some_and(|backtracks| run.effort().work.backtracks >= backtracks)
    }

    /// Successes for each tick, on an instance of middling scale.
    pub fn rate(&self, features: &[f32]) -> f64 {
        self.log_rate.value_of(features).clamp(-100.0, 0.0).exp()
    }

    pub fn fits(&self, features: usize) -> bool {
        self.log_rate.fits(features)
    }
}

impl Outcome {
    /// Whether the run ended before it had doubled, and had time for one more dive besides. A
    /// shorter outlook would teach the forest only to know the last dive.
    fn after(seen: Window<'_>, observed: &Observed<'_>) -> Self {
        let record = &observed.run.record;
        let elapsed = seen.effort().length(Unit::Ticks);
        let outlook = elapsed + seen.before(1.0, Unit::Backtracks).effort().length(Unit::Ticks);
        let left = (record.effort.length(Unit::Ticks) - elapsed).max(1.0);
        let successes = f64::from(record.finished && left <= outlook);
        let backtracks = seen.effort().length(Unit::Backtracks);
        Self { instance: observed.instance, backtracks, successes, ticks: left.min(outlook) }
    }
}

/// Moments of a run after its first dive, about a fifth of its length apart.
fn looks(run: Window<'_>) -> impl Iterator<Item = Window<'_>> {
    let first = run.before(1.0, Unit::Backtracks).len() + 1;
    let next = |&samples: &usize| Some(samples + (samples / 6).clamp(2, 16));
    let lengths =
        std::iter::successors(Some(first), next).take_while(move |&samples| samples <= run.len());
    lengths.map(move |samples| run.first(samples))
}

fn poisson_derivatives(outcomes: &[Outcome], log_rates: &[f64]) -> Vec<Derivatives> {
    let expected: Vec<f64> = outcomes
        .iter()
        .zip(log_rates)
        .map(|(outcome, log_rate)| outcome.ticks * log_rate.exp())
        .collect();
    let instances = outcomes.iter().map(|outcome| outcome.instance + 1).max().unwrap_or(0);
    let (mut seen, mut foreseen) =
        (vec![PRIOR_SUCCESSES; instances], vec![PRIOR_SUCCESSES; instances]);
    for (outcome, expected) in outcomes.iter().zip(&expected) {
        seen[outcome.instance] += outcome.successes;
        foreseen[outcome.instance] += expected;
    }
    let derivatives = |(outcome, expected): (&Outcome, f64)| {
        let expected = expected * seen[outcome.instance] / foreseen[outcome.instance];
        Derivatives { gradient: (expected - outcome.successes) as f32, hessian: expected as f32 }
    };
    outcomes.iter().zip(expected).map(derivatives).collect()
}

/// The cutoff in backtracks that most surely raises the successes for each tick, if one does.
fn best_cutoff(runs: &[&Observed<'_>]) -> Option<f64> {
    let longest = runs.iter().map(|observed| observed.run.record.effort.work.backtracks).max()?;
    let cutoffs = std::iter::successors(Some(1.0), |&cutoff: &f64| Some((1.5 * cutoff).ceil()));
    let gains = cutoffs
        .take_while(|&cutoff| cutoff < longest as f64)
        .map(|cutoff| (cutoff, sure_gain(runs, cutoff)));
    gains
        .filter(|&(_, gain)| gain > 1.0)
        .max_by(|a, b| a.1.total_cmp(&b.1))
        .map(|(cutoff, _)| cutoff)
}

/// A lower bound on the successes before `cutoff`, over those that each instance's own rate of
/// success would have brought in the same ticks.
fn sure_gain(runs: &[&Observed<'_>], cutoff: f64) -> f64 {
    let (mut successes, mut expected) = (0.0, 0.0);
    for instance in runs.chunk_by(|a, b| a.instance == b.instance) {
        let totals = |cutoff| {
            let cut = instance.iter().map(|observed| cut_at(&observed.run.record, cutoff));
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
