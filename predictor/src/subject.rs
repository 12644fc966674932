//! What is known of a run before it starts: the problem, the engine and what the engine reports.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use tailcut_strategies::{Probe, Trace};

use crate::store::digest;

/// One problem, as one engine sees it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Subject {
    instance: String,
    fingerprint: String,
    engine: String,
    series: Vec<Series>,
    features: BTreeMap<String, f64>,
}

/// A series of a trace, and the total that its values are a part of.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Series {
    pub name: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub whole: Option<f64>,
}

impl Subject {
    /// The problem named `instance`, searched by `engine`, which reports `probes`. The engine's
    /// name should include each option that changes its search, after a colon.
    pub fn new(instance: impl Into<String>, engine: impl Into<String>, probes: &[Probe]) -> Self {
        let instance = instance.into();
        let series = Trace::series_names(probes).into_iter().enumerate().map(|(index, name)| {
            let whole = probes.get(index).and_then(Probe::whole).filter(|whole| whole.is_finite());
            Series { name: name.to_owned(), whole }
        });
        Self {
            fingerprint: digest(instance.as_bytes()),
            instance,
            engine: engine.into(),
            series: series.collect(),
            features: BTreeMap::new(),
        }
    }

    /// Identifies the problem by a hash of its content rather than by its name, so that a copy
    /// counts as the same problem and a changed file as a new one.
    #[must_use]
    pub fn with_fingerprint(self, hash: u64) -> Self {
        Self { fingerprint: format!("{hash:016x}"), ..self }
    }

    /// Adds numbers that describe the problem, such as its size. Only finite ones are kept.
    #[must_use]
    pub fn with_features<N: Into<String>>(
        mut self,
        features: impl IntoIterator<Item = (N, f64)>,
    ) -> Self {
        let finite = features.into_iter().filter(|(_, value)| value.is_finite());
        self.features.extend(finite.map(|(name, value)| (name.into(), value)));
        self
    }

    /// The problem's name.
    pub fn instance(&self) -> &str {
        &self.instance
    }

    /// The hash that identifies the problem.
    pub fn fingerprint(&self) -> &str {
        &self.fingerprint
    }

    /// The engine and its options.
    pub fn engine(&self) -> &str {
        &self.engine
    }

    pub(crate) fn series(&self) -> &[Series] {
        &self.series
    }

    pub(crate) fn series_names(&self) -> Vec<String> {
        self.series.iter().map(|series| series.name.clone()).collect()
    }

    pub(crate) fn series_index(&self, name: &str) -> Option<usize> {
        self.series.iter().position(|series| series.name == name)
    }

    /// All the numbers that describe the problem: its features, and the totals that its probes are out of.
    pub(crate) fn instance_features(&self) -> BTreeMap<String, f64> {
        let whole = |series: &Series| Some((format!("{}_limit", series.name), series.whole?));
        self.series.iter().filter_map(whole).chain(self.features.clone()).collect()
    }
}
