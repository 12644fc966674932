//! Scores the time model on families that it was not fitted on.

use std::collections::{BTreeMap, BTreeSet};

use tailcut_strategies::analysis::Estimate;

use super::{fit::fit, measure::MeasuredRace};
use crate::forecast::{MainEngine, TimeModel};

const FOLDS: usize = 8;
/// The lengths of trial runs that are scored, in seconds.
const TRIALS: [f64; 3] = [0.25, 1.0, 4.0];
/// The reliability plot cuts the forecasts into this many equal parts.
const BINS: usize = 5;

/// How the forecasts after a trial run fared, on the races of one kind that outlasted it.
/// Intervals come from resampling families.
pub(crate) struct Scores {
    pub kind: Kind,
    pub trial_seconds: f64,
    pub races: usize,
    pub families: usize,
    pub before_p10: Estimate,
    /// A race that timed out before its p90 counts as inside, so this is a lower bound.
    pub after_p90: Estimate,
    /// The rest is of the chance of ending within the limit, where the outcome is known.
    pub brier: f64,
    pub constant_brier: f64,
    pub brier_saved: Estimate,
    /// The forecasts of 10% or less, and those of 90% or more.
    pub unlikely: Reliability,
    pub likely: Reliability,
    pub bins: Vec<Reliability>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Kind {
    /// Formulas under `auto` that were followed up to the full limit.
    Public,
    /// Formulas under `auto` with a shorter limit: circuits, generated and partly fixed ones.
    Made,
    Squares,
    OneEngine,
}

/// Some forecasts of ending within the limit, and how many came true.
#[derive(Clone, Copy)]
pub(crate) struct Reliability {
    pub count: usize,
    pub solved: usize,
    pub mean_chance: f64,
}

#[derive(Clone, Copy)]
struct Judged {
    is_early: bool,
    is_late: bool,
    chance: f64,
    is_solved: bool,
}

/// Holds out each family once. A race's chance is that of ending within its own limit.
pub(crate) fn cross_validate(races: &[MeasuredRace], known_seconds: f64) -> Vec<Scores> {
    let families = Vec::from_iter(BTreeSet::from_iter(races.iter().map(|race| &race.family)));
    let fold_of =
        |race: &MeasuredRace| families.partition_point(|&name| *name < race.family) % FOLDS;
    let models: Vec<TimeModel> = (0..FOLDS)
        .map(|fold| {
            fit(&Vec::from_iter(races.iter().filter(|race| fold_of(race) != fold)), known_seconds)
        })
        .collect();
    let kind_of = |race: &MeasuredRace| match race.setting.main {
        _ if !race.setting.is_mixed => Kind::OneEngine,
        _ if race.limit == known_seconds => Kind::Public,
        MainEngine::Latin if race.family.starts_with("squares") => Kind::Squares,
        _ => Kind::Made,
    };
    let mut scores = Vec::new();
    for kind in BTreeSet::from_iter(races.iter().map(kind_of)) {
        for trial in TRIALS {
            let mut by_family: BTreeMap<&str, Vec<Judged>> = BTreeMap::new();
            for race in
                races.iter().filter(|race| kind_of(race) == kind && race.limit > 2.0 * trial)
            {
                if let Some(judged) = judge(&models[fold_of(race)], race, trial) {
                    by_family.entry(&race.family).or_default().push(judged);
                }
            }
            let by_family: Vec<_> = by_family.into_values().collect();
            scores.extend((!by_family.is_empty()).then(|| Scores::of(kind, trial, &by_family)));
        }
    }
    scores
}

fn judge(model: &TimeModel, race: &MeasuredRace, trial: f64) -> Option<Judged> {
    let moment = race.moments.iter().find(|moment| moment.seconds >= trial)?;
    let left = model.time_left(&race.setting, &race.features_at(moment), moment.seconds);
    let actual = race.seconds - moment.seconds;
    Some(Judged {
        is_early: race.is_solved && actual < left.at_least(),
        is_late: actual > left.extrapolated(0.9),
        chance: left.chance_within(race.limit - moment.seconds),
        is_solved: race.is_solved,
    })
}

impl Scores {
    fn of(kind: Kind, trial_seconds: f64, families: &[Vec<Judged>]) -> Self {
        let mut all: Vec<Judged> = families.concat();
        all.sort_by(|a, b| a.chance.total_cmp(&b.chance));
        let estimate = |score: &dyn Fn(&[Judged]) -> f64| {
            let pooled = |drawn: &[&Vec<Judged>]| {
                score(&Vec::from_iter(drawn.iter().copied().flatten().copied()))
            };
            Estimate::by_resampling(score(&all), families, pooled)
        };
        let below = |chance: f64| all.partition_point(|one| one.chance < chance);
        Self {
            kind,
            trial_seconds,
            races: all.len(),
            families: families.len(),
            before_p10: estimate(&|races| mean(races, |one| one.is_early.into())),
            after_p90: estimate(&|races| mean(races, |one| one.is_late.into())),
            brier: brier(&all),
            constant_brier: constant_brier(&all),
            brier_saved: estimate(&|races| 1.0 - brier(races) / constant_brier(races)),
            unlikely: Reliability::of(&all[..below(0.1)]),
            likely: Reliability::of(&all[below(0.9)..]),
            bins: all.chunks(all.len().div_ceil(BINS)).map(Reliability::of).collect(),
        }
    }
}

impl Reliability {
    fn of(races: &[Judged]) -> Self {
        let solved = races.iter().filter(|one| one.is_solved).count();
        Self { count: races.len(), solved, mean_chance: mean(races, |one| one.chance) }
    }
}

fn brier(races: &[Judged]) -> f64 {
    mean(races, |one| (one.chance - f64::from(one.is_solved)).powi(2))
}

/// That of the constant which is best in hindsight.
fn constant_brier(races: &[Judged]) -> f64 {
    let solved = mean(races, |one| one.is_solved.into());
    solved * (1.0 - solved)
}

fn mean(races: &[Judged], value: impl Fn(&Judged) -> f64) -> f64 {
    races.iter().map(value).sum::<f64>() / races.len() as f64
}
