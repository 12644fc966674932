//! The static strategies worth trying on some runs, and how they compare.

use serde::{Serialize, Serializer};

use super::{Conditions, Expectation, Survival, tidy};
use crate::{Strategy, Unit, cutoffs::Progression, strategy::Kind};

/// The most scales tried for a strategy. Its mean changes little within a factor of two.
const MOST_SCALES: usize = 24;

/// A strategy, and what it is expected to do.
#[derive(Clone, Debug, Serialize)]
pub struct ComparedStrategy {
    /// The strategy.
    #[serde(rename = "spec", serialize_with = "as_spec")]
    pub strategy: Strategy,
    /// On several instances, this is the average over them.
    #[serde(flatten)]
    pub expectation: Expectation,
}

impl ComparedStrategy {
    /// No restarts, the `extra` strategies, and Luby's and the geometric strategy at their best
    /// scale and at scale 1. One that is not static is left out.
    pub(super) fn table(
        extra: &[Strategy],
        scales: &[f64],
        unit: Unit,
        expect: impl Fn(&Strategy) -> Expectation,
    ) -> Vec<Self> {
        let compared = |strategy: Strategy| Self { expectation: expect(&strategy), strategy };
        let mut table = vec![compared(Strategy::NONE)];
        let extra = extra.iter().filter(|strategy| strategy.cutoffs(unit).is_some());
        table.extend(extra.cloned().map(compared));
        for family in [luby, geometric] {
            // The mean leaves out all work past the censoring point, so runs that get there are
            // charged as failures.
            let cost =
                |row: &Self| row.expectation.mean / (1.0 - row.expectation.unknown_probability);
            let rows = scales.iter().map(|&scale| compared(family(scale)));
            table.extend(rows.min_by(|a, b| cost(a).total_cmp(&cost(b))));
            table.push(compared(family(1.0)));
        }
        let mut distinct: Vec<Self> = Vec::new();
        for row in table {
            if distinct.iter().all(|kept| kept.strategy.in_unit(unit) != row.strategy.in_unit(unit))
            {
                distinct.push(row);
            }
        }
        distinct
    }
}

/// Round scales from `least` on, across the lengths at which runs finish.
pub(super) fn scales(survival: &Survival, least: f64) -> Vec<f64> {
    let Some((shortest, _)) = survival.cutoffs(least).next() else { return Vec::new() };
    let longest = survival.longest().max(shortest);
    let decades = shortest.log10().floor() as i32..=longest.log10().ceil() as i32;
    let round = decades.flat_map(|d| [1.0, 2.0, 5.0].map(|m| tidy(m * 10f64.powi(d))));
    let scales: Vec<f64> = round
        .filter(|&scale| scale > shortest / 2.5 && scale >= least && scale <= longest)
        .collect();
    scales.iter().copied().step_by(scales.len().div_ceil(MOST_SCALES).max(1)).collect()
}

/// `cutoff` rounded up to three digits, so that it is easy to paste and loses no run.
pub(super) fn rounded_up(cutoff: f64) -> f64 {
    let digit = 10f64.powf(cutoff.log10().floor() - 2.0);
    let rounded = tidy((cutoff / digit - 1e-9).ceil() * digit);
    if rounded >= cutoff { rounded } else { cutoff }
}

pub(super) fn fixed(cutoff: f64) -> Strategy {
    Strategy::new(Kind::Static(Progression::Fixed(cutoff)))
}

pub(super) fn luby(scale: f64) -> Strategy {
    Strategy::new(Kind::Static(Progression::Luby { scale, factor: 2 }))
}

/// Walsh's factor, which wastes less than 2 where many restarts are needed.
pub(super) fn geometric(scale: f64) -> Strategy {
    Strategy::new(Kind::Static(Progression::Geometric { scale, factor: 1.5, degree: 1.0 }))
}

pub(super) fn expect(
    survival: &Survival,
    strategy: &Strategy,
    conditions: Conditions,
) -> Expectation {
    survival.expect(strategy, conditions).expect("only static strategies are compared")
}

pub(super) fn as_spec<S: Serializer>(strategy: &Strategy, out: S) -> Result<S::Ok, S::Error> {
    out.collect_str(strategy)
}
