//! The optimal fixed cutoff, and what it gains on runs that did not choose it.

use serde::Serialize;

use super::{Estimate, Sample, Survival, survival::Step};

pub(super) const FOLDS: u8 = 5;

/// A cutoff under which this share of the finished runs ended is taken at its word.
const WELL_SUPPORTED: f64 = 0.1;
/// Any other must be better by this many standard errors. The shortest few runs of any sample
/// make some tiny cutoff look good, and there are many such cutoffs to be lucky with.
const STANDARD_ERRORS: f64 = 4.0;

/// How a way of choosing a strategy did on runs that it had not seen.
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
    /// The mean total under a fixed cutoff, by theorems 3.2 and 4.7. A cutoff past the horizon
    /// counts as the horizon.
    pub fn mean_with_cutoff(&self, cutoff: f64, overhead: f64) -> f64 {
        let cutoff = cutoff.min(self.horizon());
        mean_total(self.step_under(cutoff), cutoff, overhead)
    }

    /// The fixed cutoff with the least mean total, if any run finished. Where restarts do not help,
    /// it is the one that lets the longest run finish.
    pub fn optimal_cutoff(&self, overhead: f64) -> Option<f64> {
        let enough = WELL_SUPPORTED * self.last().finished as f64;
        let means = || self.cutoffs().map(|(c, step)| (c, mean_total(step, c, overhead), step));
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
    /// Cross-validates the optimal cutoff.
    pub(super) fn of_optimal_cutoff(sample: &Sample, overhead: f64, with_interval: bool) -> Self {
        let longest = sample.tallies.last().map_or(0.0, |tally| tally.length);
        let fold = |(others, runs): (Sample, Sample)| {
            let others = Survival::new(&others);
            let restarts = |&cutoff: &f64| others.beyond(cutoff) > 0.0;
            let cutoff = others.optimal_cutoff(overhead).filter(restarts);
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
