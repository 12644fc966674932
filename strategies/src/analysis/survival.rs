//! The Kaplan–Meier estimate of the chance that a run is still going, and Aalen and Johansen's of
//! the chance that it has failed.

use super::{Sample, sample::Ending};
use crate::Unit;

/// A run's chance of outlasting each length. It is known up to the
/// censoring point.
#[derive(Clone, Debug)]
pub struct Survival {
    pub(super) steps: Vec<Step>,
    pub(super) unit: Unit,
    longest: f64,
}

/// A length at which some runs finished, or some failed.
#[derive(Clone, Copy, Debug)]
pub(super) struct Step {
    pub length: f64,
    /// The chance of being longer.
    pub beyond: f64,
    /// The chance of having failed by here.
    pub failed: f64,
    /// Whether the runs here finished.
    pub is_success: bool,
    /// The area under the curve up to here.
    pub area: f64,
    /// The runs that finished up to here.
    pub finished: usize,
}

impl Step {
    const START: Self =
        Self { length: 0.0, beyond: 1.0, failed: 0.0, is_success: false, area: 0.0, finished: 0 };

    /// The chance of having no answer by here.
    pub fn unsolved(&self) -> f64 {
        if self.finished == 0 { 1.0 } else { self.beyond + self.failed }
    }

    pub fn solved(&self) -> f64 {
        1.0 - self.unsolved()
    }

    /// The area up to a `length` that lies between this step and the next.
    pub fn area_to(&self, length: f64) -> f64 {
        if self.beyond > 0.0 { self.area + self.beyond * (length - self.length) } else { self.area }
    }
}

impl Survival {
    /// The estimate from a sample.
    pub fn new(sample: &Sample) -> Self {
        let mut steps = Vec::with_capacity(sample.groups.len());
        let (mut last, mut going) = (Step::START, sample.runs());
        for group in &sample.groups {
            if group.is_over() {
                let beyond = last.beyond * (going - group.count) as f64 / going as f64;
                let is_success = group.ending == Ending::Solved;
                last = Step {
                    length: group.length,
                    beyond,
                    failed: last.failed + if is_success { 0.0 } else { last.beyond - beyond },
                    is_success,
                    area: last.area_to(group.length),
                    finished: last.finished + if is_success { group.count } else { 0 },
                };
                steps.push(last);
            }
            going -= group.count;
        }
        let longest = sample.groups.last().map_or(0.0, |group| group.length);
        Self { steps, unit: sample.unit, longest }
    }

    /// The length of the longest run, finished or not.
    pub fn longest(&self) -> f64 {
        self.longest
    }

    /// The length past which nothing is known: that of the longest run if it timed out, and
    /// otherwise infinite.
    pub(super) fn censored_at(&self) -> f64 {
        if self.last().beyond > 0.0 { self.longest } else { f64::INFINITY }
    }

    /// The chance that a run is still going at `cutoff`.
    pub fn beyond(&self, cutoff: f64) -> f64 {
        self.step_under(cutoff).beyond
    }

    /// The chance that a run fails, as far as it is known.
    pub fn failure_chance(&self) -> f64 {
        self.last().failed
    }

    pub(super) fn has_success(&self) -> bool {
        self.last().finished > 0
    }

    /// The mean length of a run that is stopped at `cutoff`.
    pub(super) fn mean_up_to(&self, cutoff: f64) -> f64 {
        self.step_under(cutoff).area_to(cutoff)
    }

    /// The mean length of a search without a cutoff, in which only a failed run is followed by another.
    /// It is a lower bound if the censoring point is finite.
    pub(super) fn mean_at_least(&self, overhead: f64) -> f64 {
        let failed = self.failure_chance();
        if !self.has_success() && self.last().beyond == 0.0 && failed > 0.0 {
            return f64::INFINITY;
        }
        (self.mean_up_to(self.longest) + failed * overhead) / (1.0 - failed)
    }

    /// The mean of what is left of such a search once a run has reached `cutoff`, or a lower bound
    /// likewise. Restarts at that cutoff help exactly if it exceeds a fresh search and the overhead.
    pub(super) fn mean_left_at(&self, cutoff: f64, overhead: f64) -> Option<f64> {
        let Step { beyond, failed, .. } = *self.step_under(cutoff);
        let after_failure =
            (self.failure_chance() - failed) * (overhead + self.mean_at_least(overhead));
        let of_run = self.mean_up_to(self.longest) - self.mean_up_to(cutoff);
        (beyond > 0.0 && cutoff < self.longest).then(|| (of_run + after_failure) / beyond)
    }

    /// The least length within which `share` of the runs end, if so many are known to.
    pub fn quantile(&self, share: f64) -> Option<f64> {
        let index = self.steps.partition_point(|step| 1.0 - step.beyond < share - 1e-9);
        self.steps.get(index).map(|step| step.length)
    }

    /// Each length at which a run ended, with the chance of being longer.
    pub fn points(&self) -> impl Iterator<Item = (f64, f64)> {
        self.steps.iter().map(|step| (step.length, step.beyond))
    }

    /// The cutoffs from `least` on that can be best: `least` itself, and each that just lets one
    /// more run finish. Each comes with its step.
    pub(super) fn cutoffs(&self, least: f64) -> impl Iterator<Item = (f64, &Step)> {
        let extra = if self.unit == Unit::Seconds { 0.0 } else { 1.0 };
        let first = (least, self.step_under(least));
        let is_useful = least > 0.0 && first.1.finished > 0 && least <= self.censored_at();
        let successes = self.steps.iter().filter(|step| step.is_success);
        let cutoffs = successes.map(move |step| (step.length + extra, step));
        let longer = cutoffs.filter(move |&(cutoff, _)| cutoff > least);
        is_useful.then_some(first).into_iter().chain(longer)
    }

    /// The [`cutoffs`](Self::cutoffs) from `least` to `limit`, thinned to about `most`: half of
    /// them evenly spaced in rank, and half on a logarithmic axis.
    pub(super) fn spread_cutoffs(&self, least: f64, limit: f64, most: usize) -> Vec<f64> {
        let all: Vec<f64> =
            self.cutoffs(least).map(|(cutoff, _)| cutoff).take_while(|&c| c <= limit).collect();
        if all.len() <= most {
            return all;
        }
        let (last, stride) = (all.len() - 1, (2 * all.len()).div_ceil(most));
        let ratio = (all[last] / all[0]).powf(2.0 / most as f64);
        let mut kept = vec![all[0]];
        for (index, &cutoff) in all.iter().enumerate().skip(1) {
            if index % stride == 0 || index == last || cutoff >= ratio * kept[kept.len() - 1] {
                kept.push(cutoff);
            }
        }
        kept
    }

    pub(super) fn step_under(&self, cutoff: f64) -> &Step {
        self.steps[..self.steps_under(cutoff)].last().unwrap_or(&Step::START)
    }

    /// The number of steps that a run can reach under a cutoff.
    pub(super) fn steps_under(&self, cutoff: f64) -> usize {
        match self.unit {
            Unit::Seconds => self.steps.partition_point(|step| step.length <= cutoff),
            _ => self.steps.partition_point(|step| step.length < cutoff),
        }
    }

    pub(super) fn last(&self) -> &Step {
        self.steps.last().unwrap_or(&Step::START)
    }
}
