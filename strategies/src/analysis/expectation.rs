//! The mean length and the chance of success of any static strategy.
//!
//! Runs are independent, so a segment of consecutive runs is summed up by a few numbers, and two
//! segments combine into one. Luby's sequence is built from repeats of its own prefixes, so a
//! billion of its runs take a few dozen steps.

use serde::Serialize;

use super::Survival;
use crate::{Strategy, cutoffs::Progression, strategy::Kind};

/// Once the chance of still searching is below this, later runs are left out.
pub(super) const NEGLIGIBLE: f64 = 1e-15;
/// The most runs that are followed one by one. What a sequence does after them counts as unknown.
const MOST_STEPS: usize = 1 << 20;
/// The share of the deadline by which sums of cutoffs may miss it through rounding.
const SLACK: f64 = 1e-12;

/// The conditions under which a strategy runs.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Conditions {
    /// The cost of each restart. It counts towards the deadline.
    pub overhead: f64,
    /// The total at which the search gives up. It may be infinite.
    pub deadline: f64,
    /// No shorter cutoff is advised.
    pub min_cutoff: f64,
}

impl Default for Conditions {
    fn default() -> Self {
        Self { overhead: 0.0, deadline: f64::INFINITY, min_cutoff: 0.0 }
    }
}

/// What a strategy is expected to do.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
pub struct Expectation {
    /// The mean total until it finishes or gives up.
    pub mean: f64,
    /// The chance that it finishes.
    pub solve_probability: f64,
    /// The chance that one of its runs passes the censoring point. Nothing is counted from there on, so
    /// the two figures above are then lower bounds.
    pub unknown_probability: f64,
    /// The part of the mean spent under cutoffs that are shorter than any finished run needed.
    pub wasted: f64,
}

impl Expectation {
    /// Whether runs past the censoring point are too rare to matter.
    pub fn is_known(&self) -> bool {
        self.unknown_probability < 1e-6
    }

    /// The share of the mean that is wasted. It is whole if the strategy never finishes.
    pub fn wasted_share(&self) -> f64 {
        if self.wasted >= self.mean && self.mean > 0.0 { 1.0 } else { self.wasted / self.mean }
    }

    pub(super) fn average(all: impl ExactSizeIterator<Item = Self>) -> Self {
        let share = 1.0 / all.len() as f64;
        all.fold(Self::default(), |sum, one| sum.plus(share, one))
    }

    pub(super) fn plus(self, chance: f64, other: Self) -> Self {
        if chance == 0.0 {
            return self;
        }
        Self {
            mean: self.mean + chance * other.mean,
            solve_probability: (self.solve_probability + chance * other.solve_probability).min(1.0),
            unknown_probability: self.unknown_probability + chance * other.unknown_probability,
            wasted: self.wasted + chance * other.wasted,
        }
    }
}

impl Survival {
    /// What a static strategy is expected to do on runs of this distribution.
    pub fn expect(&self, strategy: &Strategy, conditions: Conditions) -> Option<Expectation> {
        if self.failure_chance() > 0.0 && conditions.deadline.is_finite() {
            return self.expect_with_failures(strategy, conditions);
        }
        let mut evaluation =
            Evaluation { survival: self, conditions, so_far: Segment::EMPTY, over: false };
        match strategy.kind {
            Kind::Static(Progression::Endless) if self.failure_chance() > 0.0 => {
                evaluation.cycle(&[f64::INFINITY]);
            }
            Kind::Static(Progression::Fixed(cutoff)) => evaluation.cycle(&[cutoff]),
            Kind::Static(Progression::Cycle(ref cutoffs)) => evaluation.cycle(cutoffs),
            Kind::Static(
                Progression::Geometric { scale, factor: 1.0, .. }
                | Progression::Frisch { scale, factor: 1.0, .. }
                | Progression::Luby { scale, factor: 1 },
            ) => evaluation.cycle(&[scale]),
            Kind::Static(Progression::Luby { scale, factor }) => {
                evaluation.nested_blocks(scale, factor as f64, factor as f64);
            }
            Kind::Static(Progression::Frisch { scale, factor, repeat }) => {
                evaluation.nested_blocks(scale, factor, repeat as f64);
            }
            _ => evaluation.one_by_one(strategy.cutoffs(self.unit)?.take(MOST_STEPS)),
        }
        let mut expectation = evaluation.so_far.expectation;
        expectation.unknown_probability +=
            if evaluation.over { 0.0 } else { evaluation.so_far.failure };
        Some(expectation)
    }

    /// What one run and the restart after it are expected to do, and the chance that another follows.
    pub(super) fn expect_run(&self, cutoff: f64, overhead: f64) -> (Expectation, f64) {
        let seen = cutoff.min(self.censored_at());
        let step = self.step_under(seen);
        let (failure, unknown_probability) =
            if seen < cutoff { (step.failed, step.beyond) } else { (step.unsolved(), 0.0) };
        let mean = step.area_to(seen) + failure * overhead;
        let wasted = if failure == 1.0 && self.has_success() { mean } else { 0.0 };
        (
            Expectation { mean, solve_probability: step.solved(), unknown_probability, wasted },
            failure,
        )
    }
}

/// Consecutive runs, each with the restart after it.
#[derive(Clone, Copy)]
struct Segment {
    /// Its length if every run is cut off.
    length: f64,
    /// The chance that no run of it ends the search.
    failure: f64,
    expectation: Expectation,
}

impl Segment {
    const EMPTY: Self = Self {
        length: 0.0,
        failure: 1.0,
        expectation: Expectation {
            mean: 0.0,
            solve_probability: 0.0,
            unknown_probability: 0.0,
            wasted: 0.0,
        },
    };

    fn run(survival: &Survival, cutoff: f64, overhead: f64) -> Self {
        let (expectation, failure) = survival.expect_run(cutoff, overhead);
        Self { length: cutoff + overhead, failure, expectation }
    }

    fn then(self, next: Self) -> Self {
        Self {
            length: self.length + next.length,
            failure: self.failure * next.failure,
            expectation: self.expectation.plus(self.failure, next.expectation),
        }
    }

    /// `times` is whole or infinite.
    fn repeated(self, times: f64) -> Self {
        if times == 0.0 {
            return Self::EMPTY;
        }
        if self.failure == 1.0 {
            let mean = times * self.expectation.mean;
            let wasted = if self.expectation.wasted > 0.0 { mean } else { 0.0 };
            let expectation = Expectation { mean, wasted, ..Expectation::default() };
            return Self { length: times * self.length, failure: 1.0, expectation };
        }
        let failure = self.failure.powf(times);
        let begun = (1.0 - failure) / (1.0 - self.failure);
        let expectation = Expectation::default().plus(begun, self.expectation);
        Self { length: times * self.length, failure, expectation }
    }
}

/// A strategy, followed until the deadline or until it has all but surely ended.
struct Evaluation<'a> {
    survival: &'a Survival,
    conditions: Conditions,
    so_far: Segment,
    over: bool,
}

impl Evaluation<'_> {
    fn one_by_one(&mut self, cutoffs: impl Iterator<Item = f64>) {
        for cutoff in cutoffs {
            if self.over {
                return;
            }
            self.run(cutoff);
        }
    }

    fn cycle(&mut self, cutoffs: &[f64]) {
        let cutoffs = cutoffs.iter().map(|&cutoff| self.survival.unit.round(cutoff));
        let round = cutoffs.clone().map(|c| self.segment(c)).fold(Segment::EMPTY, Segment::then);
        self.repeat(round, f64::INFINITY);
        self.one_by_one(cutoffs);
        self.over = true;
    }

    /// Luby's and Frisch's sequences.
    ///
    /// Block 0 is one run, and block k is `repeat` times block k - 1 and then a longer run. Each
    /// block is a prefix of the sequence.
    fn nested_blocks(&mut self, scale: f64, factor: f64, repeat: f64) {
        let unit = self.survival.unit;
        let cutoff = |level: usize| unit.round(scale * factor.powf(level as f64));
        let mut blocks = vec![self.segment(cutoff(0))];
        while let Some(&block) = blocks.last()
            && block.length < self.conditions.deadline
            && block.failure > NEGLIGIBLE
            && blocks.len() < MOST_STEPS
        {
            blocks.push(block.repeated(repeat).then(self.segment(cutoff(blocks.len()))));
        }
        // Go down into the block in which the deadline falls.
        let mut level = blocks.len() - 1;
        while level > 0 && !self.repeat(blocks[level - 1], repeat) {
            level -= 1;
        }
        self.one_by_one([cutoff(level)].into_iter());
    }

    /// Goes through a segment as often as it fits, and says whether that was all of `times`.
    fn repeat(&mut self, segment: Segment, times: f64) -> bool {
        let fitting = match self.conditions.deadline {
            f64::INFINITY => times,
            _ => (self.left() / segment.length).floor().min(times),
        };
        self.append(segment.repeated(fitting));
        fitting == times
    }

    /// One run, cut short at the deadline.
    fn run(&mut self, cutoff: f64) {
        let left = self.left();
        if cutoff + self.conditions.overhead < left {
            return self.append(self.segment(cutoff));
        }
        // The slack must not carry a run past the censoring point, or a count past its limit.
        let rest = super::tidy(self.conditions.deadline - self.so_far.length).max(0.0);
        let cutoff = if cutoff <= left { cutoff } else { rest };
        let overhead = if cutoff < rest { rest - cutoff } else { 0.0 };
        if cutoff > self.conditions.deadline * SLACK || cutoff.is_infinite() {
            self.append(Segment::run(self.survival, cutoff, overhead));
        }
        self.over = true;
    }

    fn append(&mut self, segment: Segment) {
        if !self.over {
            self.so_far = self.so_far.then(segment);
            self.over = self.so_far.failure <= NEGLIGIBLE || self.so_far.length.is_infinite();
        }
    }

    fn segment(&self, cutoff: f64) -> Segment {
        Segment::run(self.survival, cutoff, self.conditions.overhead)
    }

    fn left(&self) -> f64 {
        (self.conditions.deadline * (1.0 + SLACK) - self.so_far.length).max(0.0)
    }
}
