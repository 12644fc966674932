//! The YAML file that describes an ASlib scenario.

use std::collections::BTreeMap;

use serde::{
    Deserialize, Deserializer,
    de::{self, SeqAccess, Visitor},
};
use tailcut_instances::sheet::quoted;

use crate::{
    read::cells::{is_missing, number},
    table::Goal,
};

/// What a scenario says of its runs and features.
pub(super) struct Description {
    /// The name of the first measure that is a run time.
    pub time: Option<String>,
    /// The name and the direction of the main measure, unless that is a run time.
    pub quality: Option<(String, Goal)>,
    /// The time limit of the runs, if they had one.
    pub cutoff: Option<f64>,
    pub steps: BTreeMap<String, Step>,
    pub default_steps: Vec<String>,
}

#[derive(Deserialize)]
pub(super) struct Step {
    #[serde(default)]
    pub provides: List,
    #[serde(default)]
    pub requires: List,
}

#[derive(Deserialize)]
struct Yaml {
    performance_measures: List,
    #[serde(default)]
    performance_type: List,
    #[serde(default)]
    maximize: List,
    #[serde(default)]
    algorithm_cutoff_time: List,
    #[serde(default)]
    default_steps: List,
    #[serde(default)]
    feature_steps: Option<BTreeMap<String, Step>>,
}

impl Description {
    pub fn parse(text: &str) -> Result<Self, String> {
        let yaml: Yaml =
            serde_saphyr::from_str(text).map_err(|error| error.without_snippet().to_string())?;
        let measures = &yaml.performance_measures.0;
        let main = measures.first().ok_or("`performance_measures` is empty")?;
        let maximizes = yaml.maximize.0.first().map(|word| boolean(word)).transpose()?;
        let mut are_times = yaml
            .performance_type
            .0
            .iter()
            .map(|word| is_runtime(word))
            .collect::<Result<Vec<_>, _>>()?;
        // A measure without a type is a time, unless it is maximized.
        are_times.resize(measures.len(), maximizes != Some(true));
        let goal = match (are_times[0], maximizes) {
            (true, Some(true)) => {
                return Err(format!(
                    "{} is a `runtime`, yet `maximize` is true: set that to false, or `performance_type` to solution_quality",
                    quoted(main)
                ));
            }
            (true, _) => None,
            (false, Some(true)) => Some(Goal::Maximize),
            (false, Some(false)) => Some(Goal::Minimize),
            (false, None) => {
                return Err(format!(
                    "`maximize` must say whether more or less {} is better",
                    quoted(main)
                ));
            }
        };
        let cutoff = match &yaml.algorithm_cutoff_time.0[..] {
            [] => None,
            [seconds] => Some(
                number(seconds).map_err(|problem| format!("algorithm_cutoff_time: {problem}"))?,
            ),
            _ => {
                return Err(
                    "`algorithm_cutoff_time` must be one number, without a comma".to_owned()
                );
            }
        };
        Ok(Self {
            time: are_times
                .iter()
                .position(|&is_time| is_time)
                .map(|index| measures[index].clone()),
            quality: goal.map(|goal| (main.clone(), goal)),
            // The specification writes `?` for no limit, and scenarios also write 0.
            cutoff: cutoff.filter(|&seconds| seconds > 0.0 && seconds.is_finite()),
            steps: yaml.feature_steps.unwrap_or_default(),
            default_steps: yaml.default_steps.0,
        })
    }
}

/// ASlib's own tools read YAML 1.1, which has more words for booleans than YAML 1.2.
fn boolean(word: &str) -> Result<bool, String> {
    match word.to_lowercase().as_str() {
        "true" | "yes" | "y" | "on" | "1" => Ok(true),
        "false" | "no" | "n" | "off" | "0" => Ok(false),
        _ => Err(format!("maximize: {} is neither true nor false", quoted(word))),
    }
}

fn is_runtime(word: &str) -> Result<bool, String> {
    match word.to_lowercase().replace(['_', '-', ' '], "").as_str() {
        "runtime" | "time" => Ok(true),
        "solutionquality" | "quality" => Ok(false),
        _ => Err(format!(
            "performance_type: {} is neither runtime nor solution_quality",
            quoted(word)
        )),
    }
}

/// Scenarios write a list of names as a sequence, as a text with commas, or as nothing at all.
#[derive(Default)]
pub(super) struct List(pub Vec<String>);

impl<'de> Deserialize<'de> for List {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(Self::default())
    }
}

impl<'de> Visitor<'de> for List {
    type Value = Self;

    fn expecting(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str("a value or a list of values")
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut items: A) -> Result<Self, A::Error> {
        while let Some(item) = items.next_element::<Option<String>>()? {
            self.0.extend(item);
        }
        Ok(self)
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Self, E> {
        let items = text.split(',').map(str::trim).filter(|item| !is_missing(item));
        Ok(Self(items.map(str::to_owned).collect()))
    }

    fn visit_bool<E: de::Error>(self, value: bool) -> Result<Self, E> {
        self.visit_str(&value.to_string())
    }

    fn visit_i64<E: de::Error>(self, value: i64) -> Result<Self, E> {
        self.visit_str(&value.to_string())
    }

    fn visit_u64<E: de::Error>(self, value: u64) -> Result<Self, E> {
        self.visit_str(&value.to_string())
    }

    fn visit_f64<E: de::Error>(self, value: f64) -> Result<Self, E> {
        self.visit_str(&value.to_string())
    }

    fn visit_unit<E: de::Error>(self) -> Result<Self, E> {
        Ok(self)
    }
}
