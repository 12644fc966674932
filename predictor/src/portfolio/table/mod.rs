//! The performance table: what each solver did on each instance, and the instances' features.
//!
//! A [`Table`] is checked when it is built or loaded, so the methods index it freely.

mod builder;
mod check;
mod run;

use std::path::Path;

use serde::{Deserialize, Serialize};

pub use builder::{Entry, TableBuilder};
pub use check::TableError;
pub use run::{Goal, Improvement, Run, Status};

use crate::store::{Format, StoreError};

const FORMAT: Format = Format { name: "tailcut-knowledge-base", version: 1 };

/// What each solver did on each instance. Stored in a file, it is a knowledge base.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Contents")]
pub struct Table(Contents);

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Contents {
    cutoff: f64,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    quality: Option<String>,
    solvers: Vec<String>,
    steps: Vec<Step>,
    features: Vec<Feature>,
    instances: Vec<Row>,
}

/// A computation that yields some features, and has a cost of its own.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Step {
    /// Its name.
    pub name: String,
    /// The steps that must run before it.
    pub requires: Vec<usize>,
    /// Whether the table's authors recommend it.
    pub default: bool,
}

/// A number that describes an instance.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Feature {
    /// Its name.
    pub name: String,
    /// The step that yields it.
    pub step: usize,
}

/// Everything that a table knows of one instance.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Row {
    /// The instance's name.
    pub name: String,
    /// What it asks for.
    pub goal: Goal,
    /// Its cross-validation fold, if the table comes with folds.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub fold: Option<u32>,
    /// A value for each feature, unless it is missing.
    pub features: Vec<Option<f64>>,
    /// The seconds that each step took.
    pub costs: Vec<f64>,
    /// The steps that solved the instance on their own.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub presolved_by: Vec<usize>,
    /// A run for each solver.
    pub runs: Vec<Run>,
}

impl Table {
    /// The most runs and feature values that a table may hold.
    pub const MAX_CELLS: usize = 50_000_000;

    /// Starts a table whose runs were stopped after `cutoff` seconds.
    pub fn builder(cutoff: f64) -> TableBuilder {
        TableBuilder::new(cutoff)
    }

    /// Reads a knowledge base.
    pub fn load(path: &Path) -> Result<Self, StoreError> {
        FORMAT.load(path)
    }

    /// Reads the text of a knowledge base. `path` serves only to name it in errors.
    pub fn parse(path: &Path, text: &str) -> Result<Self, StoreError> {
        FORMAT.parse(path, text)
    }

    /// Writes a knowledge base, whole or not at all.
    pub fn save(&self, path: &Path) -> Result<(), StoreError> {
        FORMAT.save(path, self)
    }

    /// The time limit of the runs, in seconds.
    pub fn cutoff(&self) -> f64 {
        self.0.cutoff
    }

    /// The name of the measure, if the table gives only the quality of each run's final solution.
    ///
    /// Nothing is then known of a run that is cut short, so each core is given to one solver.
    pub fn quality(&self) -> Option<&str> {
        self.0.quality.as_deref()
    }

    /// The solvers' names. A schedule numbers solvers by their place here.
    pub fn solvers(&self) -> &[String] {
        &self.0.solvers
    }

    /// The steps that compute the features.
    pub fn steps(&self) -> &[Step] {
        &self.0.steps
    }

    /// The features.
    pub fn features(&self) -> &[Feature] {
        &self.0.features
    }

    /// The instances. There is at least one.
    pub fn rows(&self) -> &[Row] {
        &self.0.instances
    }

    /// Puts named values in the order of [`Self::features`]. Features that are not among them are missing.
    pub fn align<N: AsRef<str>>(
        &self,
        named: impl IntoIterator<Item = (N, f64)>,
    ) -> Result<Vec<Option<f64>>, TableError> {
        let mut values = vec![None; self.features().len()];
        let mut shared = self.features().is_empty();
        for (name, value) in named {
            if let Some(place) = self.features().iter().position(|f| f.name == name.as_ref()) {
                values[place] = value.is_finite().then_some(value);
                shared = true;
            }
        }
        if shared { Ok(values) } else { Err(TableError::OtherFeatures) }
    }

    /// The table of only those solvers whose name `keep` accepts.
    pub fn with_solvers(mut self, keep: impl Fn(&str) -> bool) -> Result<Self, TableError> {
        let kept: Vec<_> = self.solvers().iter().map(|name| keep(name)).collect();
        for row in &mut self.0.instances {
            let mut kept = kept.iter();
            row.runs.retain(|_| kept.next() == Some(&true));
        }
        self.0.solvers.retain(|name| keep(name));
        self.0.try_into()
    }

    /// The table of only those instances that `keep` accepts.
    pub fn with_rows(mut self, keep: impl FnMut(&Row) -> bool) -> Result<Self, TableError> {
        self.0.instances.retain(keep);
        self.0.try_into()
    }

    /// The features that `steps` yield.
    pub(crate) fn features_of(&self, steps: &[usize]) -> Vec<usize> {
        (0..self.features().len()).filter(|&f| steps.contains(&self.features()[f].step)).collect()
    }

    /// `wanted` and every step that they require, in order.
    pub(crate) fn with_required(&self, wanted: impl IntoIterator<Item = usize>) -> Vec<usize> {
        let mut needed = vec![false; self.steps().len()];
        let mut pending: Vec<_> = wanted.into_iter().collect();
        while let Some(step) = pending.pop() {
            if !std::mem::replace(&mut needed[step], true) {
                pending.extend(&self.steps()[step].requires);
            }
        }
        (0..needed.len()).filter(|&step| needed[step]).collect()
    }
}
