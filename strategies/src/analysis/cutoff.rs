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
    /// The gain over restarting at the censoring point. It is the true gain if a run that gets so far
    /// has as much left as a fresh one.
    #[serde(skip)]
    pub(super) gain_over_limit: Estimate,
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
    (step.area_to(cutoff) + step.unsolved() * overhead) / step.solved()
}

/// A fifth of the runs, with the cutoff that the others chose.
struct Fold {
    runs: Sample,
    cutoff: f64,
}

impl HeldOut {
    /// Whether the gain is worth having, and its interval excludes no gain.
    ///
    /// Where the gain is a lower bound, more runs may never lift its interval above 1. It is then
    /// enough that the bound shows no loss, and that runs clearly finish less often past the cutoff.
    pub fn shows_gain(&self) -> bool {
        let is_clear = |gain: Estimate| {
            gain.value >= LEAST_GAIN && gain.interval().is_some_and(|[low, _]| low > 1.0)
        };
        is_clear(self.gain) || (self.gain.value >= 1.0 && is_clear(self.gain_over_limit))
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
        // The means without restarts, with them, and with restarts at the censoring point.
        let means = |folds: &[Fold], draw: &mut dyn FnMut(&Sample) -> Sample| {
            let (mut spent, mut ended) = ([0.0; 3], [0.0; 3]);
            for fold in folds {
                let sample = draw(&fold.runs);
                let (weight, survival) = (sample.runs() as f64, Survival::new(&sample));
                let (cut, last) = (survival.step_under(fold.cutoff), survival.last());
                let ways = [
                    (longest, last.failed),
                    (fold.cutoff.min(longest), cut.unsolved()),
                    (longest, last.unsolved()),
                ];
                for (way, (cutoff, again)) in ways.into_iter().enumerate() {
                    spent[way] += weight * (survival.mean_up_to(cutoff) + again * overhead);
                    ended[way] += weight * (1.0 - again);
                }
            }
            [0, 1, 2].map(|way| spent[way] / ended[way])
        };
        let ratios =
            |[plain, restarted, patient]: [f64; 3]| [plain / restarted, patient / restarted];

        let exact @ [mean, mean_with_restarts, _] = means(&folds, &mut Sample::clone);
        let mut gains = ratios(exact).map(Estimate::point);
        if with_interval {
            folds.iter_mut().for_each(|fold| fold.runs = fold.runs.coarse());
            // Coarse runs may fall on the other side of a cutoff, which shifts all replicates.
            let shift = gains[0].value / ratios(means(&folds, &mut Sample::clone))[0];
            let shift = if shift.is_normal() { shift } else { 1.0 };
            gains = Estimate::bootstrap_all(ratios(exact), |random| {
                ratios(means(&folds, &mut |runs| runs.resampled(random))).map(|gain| shift * gain)
            });
        }
        let [gain, over_limit] = gains;
        let is_censored = Survival::new(sample).censored_at().is_finite();
        Self {
            mean,
            mean_with_restarts,
            gain,
            gain_over_limit: if is_censored { over_limit } else { gain },
        }
    }
}
