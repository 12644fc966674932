//! The performance table: what each solver did on each instance, and the instances' features.
//!
//! A [`PerformanceTable`] is checked when it is built or loaded, so the methods index it freely.

mod builder;
mod check;
mod contents;
mod run;

use std::path::Path;

use serde::{Deserialize, Serialize};
use tailcut_predictor::store::{Format, StoreError};

pub use builder::{InstanceEntry, TableBuilder};
pub use check::TableError;
pub(crate) use check::{MAX_CELLS, MAX_FEATURES};
pub use contents::InstanceRow;
use contents::{Contents, Feature, Step};
pub use run::{Goal, Improvement, SolverRun, Status};

const FORMAT: Format = Format { name: "tailcut-knowledge-base", version: 1 };

/// What each solver did on each instance, and the instances' features. Saved to a file, it is called a knowledge base.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Contents")]
pub struct PerformanceTable(Contents);

/// Reads the text of a knowledge base. `path` serves only to name it in errors.
pub fn parse_knowledge_base(path: &Path, text: &str) -> Result<PerformanceTable, StoreError> {
    FORMAT.parse(path, text)
}

impl TryFrom<Contents> for PerformanceTable {
    type Error = TableError;

    fn try_from(contents: Contents) -> Result<Self, TableError> {
        contents.check()?;
        Ok(Self(contents))
    }
}

impl PerformanceTable {
    /// Reads a knowledge base. A [`TableReader`](crate::TableReader) also reads other formats.
    pub fn load(path: &Path) -> Result<Self, StoreError> {
        FORMAT.load(path)
    }

    /// Writes a knowledge base, whole or not at all.
    pub fn save(&self, path: &Path) -> Result<(), StoreError> {
        FORMAT.save(path, self)
    }

    /// Whether run times are known. A table of [qualities](Self::quality) may have none, and then its cutoff means nothing.
    pub fn has_times(&self) -> bool {
        let mut runs = self.rows().iter().flat_map(|row| &row.runs);
        self.quality().is_none() || runs.any(|run| run.status == Status::Solved)
    }

    /// The time limit of the runs, in seconds.
    pub fn cutoff(&self) -> f64 {
        self.0.cutoff
    }

    /// The name of the measure, if the table gives only the quality of each run's final solution.
    ///
    /// Nothing is then known of a run that is cut short, so a schedule gives each core to one solver.
    pub fn quality(&self) -> Option<&str> {
        self.0.quality.as_deref()
    }

    /// The solvers' names. A schedule refers to a solver by its index here.
    pub fn solvers(&self) -> &[String] {
        &self.0.solvers
    }

    /// The steps that compute the features.
    pub(crate) fn steps(&self) -> &[Step] {
        &self.0.steps
    }

    /// The names of the features that have a value on at least one instance.
    pub fn features(&self) -> Vec<&str> {
        let columns = self.feature_columns().iter().enumerate();
        let known = columns
            .filter(|&(column, _)| self.rows().iter().any(|row| row.features[column].is_some()));
        known.map(|(_, feature)| feature.name.as_str()).collect()
    }

    /// All the features, in the order of a row's values.
    pub(crate) fn feature_columns(&self) -> &[Feature] {
        &self.0.features
    }

    /// The instances. There is at least one.
    pub fn rows(&self) -> &[InstanceRow] {
        &self.0.instances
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
    pub fn with_rows(mut self, keep: impl FnMut(&InstanceRow) -> bool) -> Result<Self, TableError> {
        self.0.instances.retain(keep);
        self.0.try_into()
    }

    /// The table of only those features whose name `keep` accepts.
    #[doc(hidden)]
    #[must_use]
    pub fn with_features(mut self, keep: impl Fn(&str) -> bool) -> Self {
        let kept: Vec<_> = self.0.features.iter().map(|feature| keep(&feature.name)).collect();
        for row in &mut self.0.instances {
            let mut kept = kept.iter();
            row.features.retain(|_| kept.next() == Some(&true));
        }
        self.0.features.retain(|feature| keep(&feature.name));
        self
    }

    /// The features that `steps` yield.
    pub(crate) fn features_of(&self, steps: &[usize]) -> Vec<usize> {
        let columns = self.feature_columns();
        (0..columns.len()).filter(|&column| steps.contains(&columns[column].step)).collect()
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
