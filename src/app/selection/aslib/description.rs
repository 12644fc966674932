//! The YAML file that describes an ASlib scenario.

use std::collections::BTreeMap;

use serde::{
    Deserialize, Deserializer,
    de::{self, SeqAccess, Visitor},
};

#[derive(Deserialize)]
pub(super) struct Description {
    pub performance_measures: List,
    #[serde(default)]
    pub performance_type: List,
    #[serde(default)]
    pub maximize: List,
    #[serde(default)]
    pub algorithm_cutoff_time: List,
    #[serde(default)]
    pub default_steps: List,
    #[serde(default)]
    pub feature_steps: Option<BTreeMap<String, Step>>,
}

#[derive(Deserialize)]
pub(super) struct Step {
    #[serde(default)]
    pub provides: List,
    #[serde(default)]
    pub requires: List,
}

impl Description {
    pub fn parse(text: &str) -> Result<Self, String> {
        serde_saphyr::from_str(text).map_err(|error| error.without_snippet().to_string())
    }

    /// The first measure whose type is `runtime`, which is the type of those that state none.
    pub fn time_measure(&self) -> Option<&str> {
        let is_time = |&place: &usize| {
            self.performance_type
                .0
                .get(place)
                .is_none_or(|kind| kind.eq_ignore_ascii_case("runtime"))
        };
        let measures = &self.performance_measures.0;
        (0..measures.len()).find(is_time).map(|place| measures[place].as_str())
    }

    /// The scenario's main measure, if it is not a time.
    pub fn quality_measure(&self) -> Option<&str> {
        let first = self.performance_measures.0.first()?.as_str();
        (Some(first) != self.time_measure()).then_some(first)
    }

    pub fn maximizes(&self) -> bool {
        self.maximize.0.first().is_some_and(|flag| flag.eq_ignore_ascii_case("true"))
    }
}

/// Scenarios write a list of names as a sequence, as a lone value, or as nothing at all.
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
        Ok(Self(Vec::from_iter(
            (!crate::app::selection::is_missing(text)).then(|| text.to_owned()),
        )))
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
