//! The optimal fixed cutoff, and what it gains on runs that did not choose it.

use serde::Serialize;

use super::{Conditions, Estimate, Sample, Survival, survival::Step};

pub(super) const FOLDS: u8 = 5;

/// A smaller gain is not worth a change of strategy.
const LEAST_GAIN: f64 = 1.05;

/// A cutoff's estimated mean is trusted if this share of the finished runs ended under it.
const WELL_SUPPORTED: f64 = 0.1;
/// Any other must be better by this many standard errors. The shortest few runs of any sample
/// make some tiny cutoff look good, and there are many such cutoffs to be lucky with.
const STANDARD_ERRORS: f64 = 4.0;

/// The cross-validated result of restarts: each strategy is scored on runs that did not choose it.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct HeldOut {
    /// The mean without restarts, or a lower bound if runs timed out.
    pub mean: f64,
    /// The mean with them.
    pub mean_with_restarts: f64,
    /// The ratio of the two.
    #[serde(serialize_with = "Estimate::as_value_and_interval")]
    pub gain: Estimate,
}

impl Survival {
    /// The mean total under a fixed cutoff, by theorems 3.2 and 4.7. A cutoff past the censoring point
    /// counts as the censoring point.
    pub(super) fn mean_with_cutoff(&self, cutoff: f64, overhead: f64) -> f64 {
        let cutoff = cutoff.min(self.censored_at());
        mean_total(self.step_under(cutoff), cutoff, overhead)
    }

    /// The fixed cutoff with the least mean total, of those that the conditions allow. Where
    /// restarts do not help, it is the one that lets the longest run finish.
    pub(super) fn optimal_cutoff(&self, conditions: Conditions) -> Option<f64> {
        let Conditions { overhead, min_cutoff, .. } = conditions;
        let enough = WELL_SUPPORTED * self.last().finished as f64;
        let means =
            || self.cutoffs(min_cutoff).map(|(c, step)| (c, mean_total(step, c, overhead), step));
        // Of equal means the last wins: a cutoff that is too long does less harm.
        let least = |a: (f64, f64), b: (f64, f64)| if b.1 <= a.1 * (1.0 + 1e-12) { b } else { a };
        let supported = means().filter(|(.., step)| step.finished as f64 >= enough);
        let safe = supported.map(|(cutoff, mean, _)| (cutoff, mean)).reduce(least)?;
        let rare = means().take_while(|(.., step)| (step.finished as f64) < enough);
        let convincing = rare.filter(|(_, mean, step)| {
            mean * (STANDARD_ERRORS / (step.finished as f64).sqrt()).exp() < safe.1
        });
        Some(convincing.map(|(cutoff, mean, _)| (cutoff, mean)).fold(safe, least).0)
    }
}

fn mean_total(step: &Step, cutoff: f64, overhead: f64) -> f64 {
    (step.area_to(cutoff) + step.beyond * overhead) / (1.0 - step.beyond)
}

/// A fifth of the runs, with the cutoff that the others chose.
struct Fold {
    runs: Sample,
    cutoff: f64,
}

impl HeldOut {
    /// Whether the gain is worth having, and its interval excludes no gain.
    pub fn shows_gain(&self) -> bool {
        self.gain.value >= LEAST_GAIN && self.gain.interval().is_some_and(|[low, _]| low > 1.0)
    }

    /// Cross-validates the optimal cutoff.
    pub(super) fn of_optimal_cutoff(
        sample: &Sample,
        conditions: Conditions,
        with_interval: bool,
    ) -> Self {
        let overhead = conditions.overhead;
        let longest = sample.groups.last().map_or(0.0, |group| group.length);
        let fold = |(others, runs): (Sample, Sample)| {
            let others = Survival::new(&others);
            let restarts = |&cutoff: &f64| others.beyond(cutoff) > 0.0;
            let cutoff = others.optimal_cutoff(conditions).filter(restarts);
            Fold { runs, cutoff: cutoff.unwrap_or(longest + 1.0) }
        };
        let mut folds: Vec<Fold> = sample.splits(FOLDS).map(fold).collect();
        let means = |folds: &[Fold], draw: &mut dyn FnMut(&Sample) -> Sample| {
            let (mut plain, mut spent, mut solved, mut runs) = (0.0, 0.0, 0.0, 0.0);
            for fold in folds {
                let sample = draw(&fold.runs);
                let (weight, survival) = (sample.runs() as f64, Survival::new(&sample));
                let beyond = survival.beyond(fold.cutoff);
                plain += weight * survival.mean_up_to(longest);
                spent +=
                    weight * (survival.mean_up_to(fold.cutoff.min(longest)) + beyond * overhead);
                solved += weight * (1.0 - beyond);
                runs += weight;
            }
            (plain / runs, spent / solved)
        };
        let ratio = |(plain, restarted): (f64, f64)| plain / restarted;

        let (mean, mean_with_restarts) = means(&folds, &mut Sample::clone);
        let mut gain = Estimate::point(mean / mean_with_restarts);
        if with_interval {
            folds.iter_mut().for_each(|fold| fold.runs = fold.runs.coarse());
            // Coarse runs may fall on the other side of a cutoff, which shifts all replicates.
            let shift = gain.value / ratio(means(&folds, &mut Sample::clone));
            let shift = if shift.is_normal() { shift } else { 1.0 };
            gain = Estimate::bootstrap(gain.value, |random| {
                shift * ratio(means(&folds, &mut |runs| runs.resampled(random)))
            });
        }
        Self { mean, mean_with_restarts, gain }
    }
}
