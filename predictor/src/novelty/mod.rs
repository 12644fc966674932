//! Tells whether a problem is like those that a model was trained on, and if not, how far off.

mod feature;

use std::{collections::BTreeMap, fmt};

use serde::{Deserialize, Serialize};

use self::feature::{Feature, Meaning};
use crate::subject::Subject;

/// A value is novel if it lies outside the trained range by more than the sum of these shares of
/// the range's width and of its nearer end. A new instance of the trained family seldom is.
const WIDTH_MARGIN: f64 = 0.25;
const END_MARGIN: f64 = 0.05;

/// The distance of a problem of another kind: as if it were 4.5 times as large, or 1.6 times as small.
const OTHER_KIND: Distance = Distance { easier: 0.5, harder: 1.5 };

/// The part of a change in size that counts the other way, since a larger problem may be easier.
const REVERSAL: f64 = 0.15;

/// The part of a change in shape that counts, in both directions.
const SHAPE: f64 = 0.5;

/// The range of each [feature](Subject::instance_features) over the training instances.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct TrainingRanges(BTreeMap<String, Range>);

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
struct Range {
    low: f64,
    high: f64,
    /// Whether some instances lacked the feature.
    is_optional: bool,
}

/// One way in which a problem differs from those that a model was trained on. It prints as a clause:
/// "it has 4,200 variables, and the training problems had 200 to 900".
#[derive(Clone, Debug, PartialEq)]
pub struct Novelty {
    feature: Feature,
    value: Option<f64>,
    trained: Range,
}

/// How much easier and how much harder a problem may be than any in the training range, each as the
/// logarithm of the ratio of sizes that would make it so.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Distance {
    pub easier: f64,
    pub harder: f64,
}

impl TrainingRanges {
    pub fn of<'a>(subjects: impl ExactSizeIterator<Item = &'a Subject>) -> Self {
        let count = subjects.len();
        let mut values: BTreeMap<String, Vec<f64>> = BTreeMap::new();
        for (name, value) in subjects.flat_map(Subject::instance_features) {
            values.entry(name).or_default().push(value);
        }
        let range = |values: Vec<f64>| Range {
            low: values.iter().copied().fold(f64::MAX, f64::min),
            high: values.iter().copied().fold(f64::MIN, f64::max),
            is_optional: values.len() < count,
        };
        Self(values.into_iter().map(|(name, values)| (name, range(values))).collect())
    }

    pub fn instance_features(&self) -> impl Iterator<Item = &str> {
        self.0.keys().map(String::as_str)
    }

    /// Whether the problem is like the training instances in every feature.
    pub fn hold(&self, subject: &Subject) -> bool {
        self.every_novelty(subject).is_empty()
    }

    /// The greatest distance of any feature, in each direction.
    pub fn distance(&self, subject: &Subject) -> Distance {
        let farther = |a: Distance, b: Distance| Distance {
            easier: a.easier.max(b.easier),
            harder: a.harder.max(b.harder),
        };
        self.every_novelty(subject).iter().map(Novelty::distance).fold(Distance::default(), farther)
    }

    /// The novelties that are worth telling, sizes first. Those that follow from others are left out.
    pub fn novelties(&self, subject: &Subject) -> Vec<Novelty> {
        let mut novelties = self.every_novelty(subject);
        if let Some(kind) = novelties.iter().find(|one| one.other_kind().is_some()) {
            return vec![kind.clone()];
        }
        novelties.sort_by_key(|one| one.feature.meaning());
        let described = novelties.partition_point(|one| one.feature != Feature::ProbeTotal);
        novelties.truncate(described.max(1));
        novelties
    }

    fn every_novelty(&self, subject: &Subject) -> Vec<Novelty> {
        let instance_features = subject.instance_features();
        let compare = |(name, &trained): (&String, _)| Novelty {
            feature: Feature::named(name, subject),
            value: instance_features.get(name).copied(),
            trained,
        };
        self.0.iter().map(compare).filter(Novelty::is_novel).collect()
    }
}

impl Range {
    /// The familiar value that is nearest to `value`.
    fn nearest(self, value: f64) -> f64 {
        let Self { low, high, .. } = self;
        // A range may span orders of magnitude. A share of its whole width would then reach below zero.
        let margin = |end: f64| {
            let width = if low > 0.0 { (high - low).min(end) } else { high - low };
            WIDTH_MARGIN * width + END_MARGIN * end.abs()
        };
        value.max(low - margin(low)).min(high + margin(high))
    }
}

impl Novelty {
    fn is_novel(&self) -> bool {
        self.value.map_or(!self.trained.is_optional, |value| value != self.trained.nearest(value))
    }

    /// What the training problems were, if this shows that the problem is something else.
    fn other_kind(&self) -> Option<&'static str> {
        self.feature.kind_of_problem().filter(|_| self.value.is_none())
    }

    fn distance(&self) -> Distance {
        let Some(value) = self.value else { return OTHER_KIND };
        let (nearest, meaning) = (self.trained.nearest(value), self.feature.meaning());
        // Near zero a ratio means little, so there the difference counts.
        let base = match meaning {
            Meaning::Unknown if value * nearest > 0.0 => value.abs().min(nearest.abs()),
            Meaning::Share => 0.5,
            _ => value.abs().min(nearest.abs()).max(1.0),
        };
        let far = ((value - nearest).abs() / base).ln_1p();
        let [easier, harder] = match meaning {
            Meaning::Size | Meaning::Unknown | Meaning::SearchSize if value > nearest => {
                [REVERSAL, 1.0]
            }
            Meaning::Size | Meaning::SearchSize => [1.0, REVERSAL],
            Meaning::Shape | Meaning::Share | Meaning::Unknown => [SHAPE, SHAPE],
        };
        Distance { easier: easier * far, harder: harder * far }
    }
}

impl fmt::Display for Novelty {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(kind) = self.other_kind() {
            return write!(out, "it is not {kind}, and every training problem was one");
        }
        let [low, high] = [self.trained.low, self.trained.high].map(|end| self.feature.number(end));
        let range = if low == high { low } else { format!("{low} to {high}") };
        write!(out, "{}, and the training problems had {range}", self.feature.clause(self.value))
    }
}

#[cfg(test)]
mod tests {
    use tailcut_strategies::Probe;

    use super::*;

    fn problem(total: f64, features: &[(&str, f64)]) -> Subject {
        let probes = ["depth", "assigned"].map(|name| Probe::new(name).out_of(total));
        Subject::new("problem", "engine", &probes).with_features(features.iter().copied())
    }

    #[test]
    fn warnings_are_in_a_users_words() {
        let formula = |variables, horn| [("variables", variables), ("horn_share", horn)];
        let trained = [problem(200.0, &formula(200.0, 0.5)), problem(900.0, &formula(900.0, 0.5))];
        let ranges = TrainingRanges::of(trained.iter());
        let told = |total, features: &[(&str, f64)]| {
            Vec::from_iter(
                ranges.novelties(&problem(total, features)).iter().map(Novelty::to_string),
            )
        };
        assert_eq!(
            told(4200.0, &formula(4200.0, 0.96125)),
            [
                "it has 4,200 variables, and the training problems had 200 to 900",
                "96.1% of its clauses are Horn clauses, and the training problems had 50%"
            ]
        );
        assert_eq!(
            told(12.0, &formula(300.0, 0.5)),
            ["as the engine sees it, its size is 12, and the training problems had 200 to 900"]
        );
        assert_eq!(
            told(4200.0, &[("order", 50.0)]),
            ["it is not a CNF formula, and every training problem was one"]
        );
    }

    #[test]
    fn a_users_own_feature_is_told_by_its_name() {
        let ranges = TrainingRanges::of([problem(9.0, &[("edge_density", 0.0001234)])].iter());
        let told = |features| ranges.novelties(&problem(9.0, features))[0].to_string();
        let trained = "and the training problems had 0.000123";
        assert_eq!(
            told(&[("edge_density", -1234.5)]),
            format!("its edge density is -1,234, {trained}")
        );
        assert_eq!(told(&[]), format!("its edge density is not given, {trained}"));
    }
}
