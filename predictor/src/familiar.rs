//! Tells whether a problem is like those that a model was trained on.

use std::{collections::BTreeMap, fmt};

use serde::{Deserialize, Serialize};

use crate::Subject;

/// A value is strange once it is outside the trained range by this share of the range's width,
/// and this share of its nearer end besides. A new instance of the trained family seldom is.
const WIDTH_MARGIN: f64 = 0.25;
const END_MARGIN: f64 = 0.05;

/// The range of each [trait](Subject::traits) of the training instances.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Familiar(BTreeMap<String, Range>);

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
struct Range {
    low: f64,
    high: f64,
    /// Whether some instances lacked the trait.
    is_optional: bool,
}

/// One way in which a problem differs from those that a model was trained on.
#[derive(Clone, Debug, PartialEq)]
pub struct Novelty {
    name: String,
    value: Option<f64>,
    trained: Range,
}

impl Familiar {
    pub fn of<'a>(subjects: impl ExactSizeIterator<Item = &'a Subject>) -> Self {
        let count = subjects.len();
        let mut values: BTreeMap<String, Vec<f64>> = BTreeMap::new();
        for (name, value) in subjects.flat_map(Subject::traits) {
            values.entry(name).or_default().push(value);
        }
        let range = |values: Vec<f64>| Range {
            low: values.iter().copied().fold(f64::MAX, f64::min),
            high: values.iter().copied().fold(f64::MIN, f64::max),
            is_optional: values.len() < count,
        };
        Self(values.into_iter().map(|(name, values)| (name, range(values))).collect())
    }

    pub fn traits(&self) -> impl Iterator<Item = &str> {
        self.0.keys().map(String::as_str)
    }

    pub fn novelties(&self, subject: &Subject) -> Vec<Novelty> {
        let traits = subject.traits();
        let compare = |(name, &trained): (&String, _)| Novelty {
            name: name.clone(),
            value: traits.get(name).copied(),
            trained,
        };
        self.0.iter().map(compare).filter(Novelty::is_strange).collect()
    }
}

impl Novelty {
    fn is_strange(&self) -> bool {
        let Range { low, high, is_optional } = self.trained;
        // Sizes span decades, where a share of the width would let every smaller problem pass.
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
