//! How long a run will be.
//!
//! The target is `ln(work left / work done)`. One forest gives its centre and another its spread,
//! both by a logistic likelihood in which a run that timed out counts as a lower bound. The
//! quantiles are [calibrated](calibration) on instances that neither forest was fitted on, and for
//! a problem of a new family, on such families.

mod across_families;
mod calibration;
mod evidence;
mod forecast;
mod loss;

use std::collections::BTreeMap;

pub use across_families::{Example, GeneralModel};
pub use forecast::Forecast;
use serde::{Deserialize, Serialize};
use tailcut_strategies::{Trace, Unit, Window};

use self::{
    calibration::{Censored, HeldOutError, Quantiles},
    evidence::Evidence,
    forecast::target,
    loss::{centre_derivatives, spread_derivatives},
};
use crate::{
    features::mean,
    learn::{Boosting, FeatureMatrix, Folds, Forest, Growth},
    novelty::{Distance, TrainingRanges},
    subject::Subject,
    training_run::{TrainingRun, by_family, ranges_of},
};

const CENTRE: Boosting =
    Boosting { rounds: 120, rate: 0.1, growth: Growth { depth: 3, least: 5.0, ridge: 10.0 } };
const SPREAD: Boosting =
    Boosting { rounds: 25, rate: 0.1, growth: Growth { depth: 2, least: 150.0, ridge: 50.0 } };

/// The scale of the likelihood that the centre is fitted by.
const CENTRE_SCALE: f64 = 0.5;

const FOLDS: usize = 4;

/// Up to this many families are held out one at a time.
const FAMILY_FOLDS: usize = 6;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct LengthModel {
    centre: Forest,
    log_spread: Forest,
    /// Quantiles of `(target − centre) / spread` on a new instance of a training family.
    errors: Quantiles,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    families: Option<Families>,
    /// Older files lack it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    evidence: Option<Evidence>,
}

/// What holding out whole families showed.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Families {
    ranges: Vec<TrainingRanges>,
    /// Quantiles of `target − centre` on a new family. The spread was learned within families, and
    /// says nothing about these.
    errors: Quantiles,
}

/// How a problem relates to those that a length model was fitted on.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Familiarity {
    distance: Distance,
    is_of_new_family: bool,
}

impl LengthModel {
    pub fn fit(runs: &[&TrainingRun<'_>], unit: Unit) -> Self {
        let rows = Rows::of(runs, unit);
        let (table, all) = (&rows.table, Vec::from_iter(0..rows.table.len()));

        // Logs of a single instance can only be split by run.
        let has_one_instance = runs.iter().all(|logged| logged.instance == runs[0].instance);
        let instances =
            rows.groups(|logged| if has_one_instance { logged.group } else { logged.instance });
        let folds = Folds::new(&instances, FOLDS, 0);
        let errors = rows.held_out_errors(&folds);
        let mut standardized = errors.clone();
        for fold in folds.iter() {
            let log_spread = fit_log_spread(table, &fold.fitted, &errors);
            for &row in &fold.held_out {
                standardized[row].value /= log_spread.value_of(table.row(row)).exp();
            }
        }
        Self {
            centre: fit_centre(table, &all, &rows.targets),
            log_spread: fit_log_spread(table, &all, &errors),
            errors: rows.calibrate(&standardized, &instances, |_| 1.0),
            families: Families::fit(runs, &rows),
            evidence: Some(Evidence::of(runs)),
        }
    }

    /// `ranges` are those of all its training instances.
    pub fn familiarity(&self, ranges: &TrainingRanges, subject: &Subject) -> Familiarity {
        let is_new = |families: &Families| !families.ranges.iter().any(|one| one.hold(subject));
        Familiarity {
            distance: ranges.distance(subject),
            is_of_new_family: self.families.as_ref().is_some_and(is_new),
        }
    }

    /// The forecast for a run with these features that is `done` long.
    pub fn forecast(&self, features: &[f32], done: f64, familiarity: Familiarity) -> Forecast {
        let centre = self.centre.value_of(features);
        let spread = self.log_spread.value_of(features).clamp(-10.0, 10.0).exp();
        let mut targets = self.errors.scaled(centre, spread);
        if let Some(families) = self.families.as_ref().filter(|_| familiarity.is_of_new_family) {
            targets = targets.covering(families.errors.scaled(centre, 1.0));
        }
        let forecast = Forecast::new(done, targets, spread);
        self.evidence.into_iter().fold(forecast, Forecast::limited_to).widened(familiarity.distance)
    }

    pub fn fits(&self, features: usize) -> bool {
        self.centre.fits(features)
            && self.log_spread.fits(features)
            && self
                .evidence
                .and_then(|evidence| evidence.tail_index)
                .is_none_or(|index| index > 0.0)
            && self.errors.0.is_sorted()
            && self.families.iter().all(|families| families.errors.0.is_sorted())
    }
}

impl Families {
    /// `None` if there are too few to hold out.
    fn fit(runs: &[&TrainingRun<'_>], rows: &Rows<'_>) -> Option<Self> {
        let members = by_family(runs.iter().copied())?;
        let families = rows.groups(|logged| logged.family);
        let errors = rows.held_out_errors(&Folds::new(&families, FAMILY_FOLDS, 0));
        let instances: BTreeMap<usize, usize> = (members.iter())
            .map(|runs| (runs[0].family, runs.chunk_by(|a, b| a.instance == b.instance).count()))
            .collect();
        let weight = |logged: &TrainingRun<'_>| 1.0 / instances[&logged.family] as f64;
        Some(Self {
            ranges: members.iter().map(|runs| ranges_of(runs)).collect(),
            errors: rows.calibrate(&errors, &families, weight),
        })
    }
}

/// One row for each snapshot of each run.
struct Rows<'a> {
    table: FeatureMatrix,
    targets: Vec<Censored>,
    origins: Vec<Origin<'a>>,
}

struct Origin<'a> {
    logged: &'a TrainingRun<'a>,
    /// One over the number of runs of its instance. Counting rows instead would favour short runs.
    weight: f64,
    is_at_horizon: bool,
}

impl<'a> Rows<'a> {
    /// The runs of each instance must be adjacent.
    fn of(runs: &[&'a TrainingRun<'a>], unit: Unit) -> Self {
        let (mut features, mut targets, mut origins) = (Vec::new(), Vec::new(), Vec::new());
        for instance in runs.chunk_by(|a, b| a.instance == b.instance) {
            let weight = 1.0 / instance.len() as f64;
            for &logged in instance {
                let at_horizon = logged.at_horizon.map(|seen| (seen, true));
                let moments = snapshots(logged).map(|seen| (seen, false)).chain(at_horizon);
                for (seen, is_at_horizon) in moments {
                    let value = target(length_of(seen, unit), logged.run.length());
                    features.push(logged.progress.measure(seen));
                    targets.push(Censored { value, is_exact: !logged.run.record.timed_out() });
                    origins.push(Origin { logged, weight, is_at_horizon });
                }
            }
        }
        Self { table: FeatureMatrix::new(features), targets, origins }
    }

    fn groups(&self, group_of: impl Fn(&TrainingRun<'_>) -> usize) -> Vec<usize> {
        self.origins.iter().map(|origin| group_of(origin.logged)).collect()
    }

    /// Each row's target, less the centre of a forest that was fitted without its fold.
    fn held_out_errors(&self, folds: &Folds) -> Vec<Censored> {
        let mut errors = self.targets.clone();
        for fold in folds.iter() {
            let centre = fit_centre(&self.table, &fold.fitted, &self.targets);
            for &row in &fold.held_out {
                errors[row].value -= centre.value_of(self.table.row(row));
            }
        }
        errors
    }

    /// Quantiles that hold at the horizon, and also over the whole course of a run.
    fn calibrate(
        &self,
        errors: &[Censored],
        groups: &[usize],
        instance_weight: impl Fn(&TrainingRun<'_>) -> f64,
    ) -> Quantiles {
        let among = |is_wanted: fn(&Origin<'_>) -> bool| {
            let rows = self.origins.iter().enumerate().filter(|(_, origin)| is_wanted(origin));
            let held_out = rows.map(|(row, origin)| HeldOutError {
                error: errors[row],
                group: groups[row],
                weight: origin.weight * instance_weight(origin.logged),
            });
            Quantiles::for_new_group(held_out.collect())
        };
        among(|_| true).covering(among(|origin| origin.is_at_horizon))
    }
}

/// The length of the run so far, but never zero.
pub(crate) fn length_of(seen: Window<'_>, unit: Unit) -> f64 {
    unit.round(seen.effort().length(unit)).max(1e-6)
}

/// The run at lengths that double from a start that differs from run to run.
fn snapshots<'a>(logged: &TrainingRun<'a>) -> impl Iterator<Item = Window<'a>> {
    let run = logged.run.record.trace.whole();
    let first = 8 + (logged.run.index % 8) as usize;
    let doubled = |&samples: &usize| Some(samples + samples.min(Trace::SAMPLES_PER_DOUBLING));
    let lengths = std::iter::successors(Some(first), doubled)
        .take_while(move |&samples| samples <= run.len());
    lengths.map(move |samples| run.first(samples))
}

fn fit_centre(table: &FeatureMatrix, rows: &[usize], targets: &[Censored]) -> Forest {
    let base = mean(&rows.iter().map(|&row| targets[row].value).collect::<Vec<_>>());
    CENTRE.fit(table, rows, base, |centres| {
        let of_row = |(&target, &centre)| centre_derivatives(target, centre, CENTRE_SCALE);
        targets.iter().zip(centres).map(of_row).collect()
    })
}

fn fit_log_spread(table: &FeatureMatrix, rows: &[usize], errors: &[Censored]) -> Forest {
    SPREAD.fit(table, rows, CENTRE_SCALE.ln(), |values| {
        let of_row = |(&error, value): (_, &f64)| spread_derivatives(error, value.exp());
        errors.iter().zip(values).map(of_row).collect()
    })
}
