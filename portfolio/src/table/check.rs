//! What every table must satisfy, whether it was built or read from a file.

use std::collections::HashSet;

use super::contents::{Contents, InstanceRow};

// More than ten times what any of the public tables in the docs has.
const MAX_SOLVERS: usize = 1_000;
pub(crate) const MAX_FEATURES: usize = 10_000;
/// About thirty years. It keeps every sum of times finite.
const MAX_SECONDS: f64 = 1e9;
/// The most runs and feature values that a table may hold.
pub(crate) const MAX_CELLS: usize = 50_000_000;

/// Why some measurements make no table.
#[derive(Debug, thiserror::Error)]
#[error(transparent)]
pub struct TableError(#[from] Fault);

#[derive(Debug, thiserror::Error)]
pub(super) enum Fault {
    #[error("the table has no {0}")]
    Empty(&'static str),
    #[error("the table has {count} {what}, and the limit is {limit}")]
    TooLarge { what: &'static str, count: usize, limit: usize },
    #[error("the time limit must be above 0 and at most 1e9 seconds, not {0}")]
    Cutoff(f64),
    #[error("the {what} `{name}` is there twice")]
    Duplicate { what: &'static str, name: String },
    #[error("`{name}` {fault}")]
    Inconsistent { name: String, fault: &'static str },
}

impl Contents {
    pub(super) fn check(&self) -> Result<(), Fault> {
        if !(self.cutoff > 0.0 && self.cutoff <= MAX_SECONDS) {
            return Err(Fault::Cutoff(self.cutoff));
        }
        self.check_size()?;
        distinct("solver", &self.solvers)?;
        distinct("instance", self.instances.iter().map(|row| &row.name))?;
        let steps = self.steps.iter().flat_map(|s| s.requires.iter().map(|&r| (&s.name, r)));
        let features = self.features.iter().map(|feature| (&feature.name, feature.step));
        if let Some((name, _)) = steps.chain(features).find(|&(_, s)| s >= self.steps.len()) {
            let fault = "refers to a feature step that is not there";
            return Err(Fault::Inconsistent { name: name.clone(), fault });
        }
        for row in &self.instances {
            if let Some(fault) = self.fault_of(row) {
                return Err(Fault::Inconsistent { name: row.name.clone(), fault });
            }
        }
        Ok(())
    }

    pub(super) fn check_size(&self) -> Result<(), Fault> {
        if self.instances.is_empty() {
            return Err(Fault::Empty("instances"));
        }
        if self.solvers.is_empty() {
            return Err(Fault::Empty("solvers"));
        }
        let columns = self.solvers.len() + self.features.len() + self.steps.len();
        let sizes = [
            ("solvers", self.solvers.len(), MAX_SOLVERS),
            ("features", self.features.len(), MAX_FEATURES),
            ("feature steps", self.steps.len(), MAX_FEATURES),
            ("runs and feature values", self.instances.len().saturating_mul(columns), MAX_CELLS),
        ];
        match sizes.into_iter().find(|(_, count, limit)| count > limit) {
            Some((what, count, limit)) => Err(Fault::TooLarge { what, count, limit }),
            None => Ok(()),
        }
    }

    fn fault_of(&self, row: &InstanceRow) -> Option<&'static str> {
        let improvements = || row.runs.iter().flat_map(|run| &run.improvements);
        let mut times = (row.runs.iter().map(|run| run.seconds))
            .chain(row.costs.iter().copied())
            .chain(improvements().map(|found| found.seconds));
        if row.runs.len() != self.solvers.len() {
            Some("does not have one run for each solver")
        } else if row.features.len() != self.features.len() {
            Some("does not have one value for each feature")
        } else if row.costs.len() != self.steps.len() {
            Some("does not have one cost for each feature step")
        } else if row.presolved_by.iter().any(|&step| step >= self.steps.len()) {
            Some("was presolved by a feature step that is not there")
        } else if !times.all(|seconds| (0.0..=MAX_SECONDS).contains(&seconds)) {
            Some("has a time that is not between 0 and 1e9 seconds")
        } else if !improvements().all(|found| found.value.abs() <= f64::from(f32::MAX)) {
            Some("has an objective value that is out of range")
        } else if !row.runs.iter().all(|run| run.improvements.is_sorted_by_key(|i| i.seconds)) {
            Some("has solutions that are not in the order of their times")
        } else {
            None
        }
    }
}

fn distinct<'a>(
    what: &'static str,
    names: impl IntoIterator<Item = &'a String>,
) -> Result<(), Fault> {
    let mut seen = HashSet::new();
    match names.into_iter().find(|name| !seen.insert(*name)) {
        Some(name) => Err(Fault::Duplicate { what, name: name.clone() }),
        None => Ok(()),
    }
}
