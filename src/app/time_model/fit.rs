//! Fits the time model to measured races.

use std::collections::BTreeMap;

use tailcut_predictor::{Example, GeneralModel};

use super::measure::{MeasuredRace, Moment};
use crate::forecast::{Features, MainEngine, TimeModel};

/// Earlier moments are never forecast from, and a race says little of its last moments before a time-out.
const FIRST_SECONDS: f64 = 1.0 / 32.0;
const LEAST_FOLLOW_UP: f64 = 1.2;

/// The races must be of two families or more.
pub(crate) fn fit(races: &[&MeasuredRace], known_seconds: f64) -> TimeModel {
    let mut families: BTreeMap<&str, Vec<&MeasuredRace>> = BTreeMap::new();
    races.iter().for_each(|race| families.entry(&race.family).or_default().push(race));
    let mut examples = Vec::new();
    for (family, races) in families.values().enumerate() {
        // A large family says more than a small one, but its races are much alike.
        let weight = (races.len() as f64).sqrt().recip();
        for race in races {
            let (total, finished) = (race.seconds, race.is_solved);
            // Made problems were sized to end near their limit, so they end early more often.
            let source = usize::from(race.limit != known_seconds);
            examples.extend(doublings(race).map(|moment| {
                let Features { values, guess } = race.features_at(moment);
                Example {
                    features: values,
                    guess,
                    done: moment.seconds,
                    total,
                    finished,
                    family,
                    source,
                    weight,
                }
            }));
        }
    }
    let most = |is_cover: bool| {
        let alike =
            races.iter().filter(|race| (race.setting.main == MainEngine::Latin) == is_cover);
        alike.map(|race| race.setting.clauses).max().unwrap_or(1)
    };
    let forecaster = GeneralModel::fit(&examples);
    TimeModel { forecaster, known_seconds, most_clauses: most(false), most_lines: most(true) }
}

/// The first moment after each power of two in seconds.
fn doublings(race: &MeasuredRace) -> impl Iterator<Item = &Moment> {
    let doubling = |moment: &Moment| moment.seconds.log2().floor();
    let firsts =
        race.moments.chunk_by(move |a, b| doubling(a) == doubling(b)).map(|moments| &moments[0]);
    firsts.filter(|moment| {
        moment.seconds >= FIRST_SECONDS
            && (race.is_solved || race.seconds >= LEAST_FOLLOW_UP * moment.seconds)
    })
}
