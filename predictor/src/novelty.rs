//! Tells whether a problem is like those that a model was trained on.

use std::{collections::BTreeMap, fmt};

use serde::{Deserialize, Serialize};

use crate::subject::Subject;

/// A value is novel if it lies outside the trained range by more than the sum of these shares of
/// the range's width and of its nearer end. A new instance of the trained family seldom is.
const WIDTH_MARGIN: f64 = 0.25;
const END_MARGIN: f64 = 0.05;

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

/// One way in which a problem differs from those that a model was trained on.
#[derive(Clone, Debug, PartialEq)]
pub struct Novelty {
    name: String,
    value: Option<f64>,
    trained: Range,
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

    pub fn novelties(&self, subject: &Subject) -> Vec<Novelty> {
        let instance_features = subject.instance_features();
        let compare = |(name, &trained): (&String, _)| Novelty {
            name: name.clone(),
            value: instance_features.get(name).copied(),
            trained,
        };
        self.0.iter().map(compare).filter(Novelty::is_novel).collect()
    }
}

impl Novelty {
    fn is_novel(&self) -> bool {
        let Range { low, high, is_optional } = self.trained;
        // A range may span orders of magnitude. A share of its whole width would then reach below zero.
        let margin = |end: f64| {
            let width = if low > 0.0 { (high - low).min(end) } else { high - low };
            WIDTH_MARGIN * width + END_MARGIN * end.abs()
        };
        self.value
            .map_or(!is_optional, |value| value < low - margin(low) || value > high + margin(high))
    }
}

impl fmt::Display for Novelty {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let rounded = |value: f64| (value * 1e3).round() / 1e3;
        let [low, high] = [self.trained.low, self.trained.high].map(rounded);
        match self.value.map(rounded) {
            None => write!(formatter, "it has no `{}`", self.name),
            Some(value) if low == high => {
                write!(formatter, "`{}` is {value}, not {low}", self.name)
            }
            Some(value) => write!(formatter, "`{}` is {value}, not {low} to {high}", self.name),
        }
    }
}
