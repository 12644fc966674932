//! The data of a performance table, as it is stored in a knowledge base.

use serde::{Deserialize, Serialize};

use super::run::{Goal, SolverRun};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Contents {
    pub cutoff: f64,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub quality: Option<String>,
    pub solvers: Vec<String>,
    pub steps: Vec<Step>,
    pub features: Vec<Feature>,
    pub instances: Vec<InstanceRow>,
}

/// A feature step, as ASlib calls it: a computation that yields some features, and has a cost of its own.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Step {
    pub name: String,
    /// The steps that must run before it.
    pub requires: Vec<usize>,
    /// Whether the table's authors recommend it.
    pub default: bool,
}

/// A number that describes an instance.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Feature {
    pub name: String,
    /// The step that yields it.
    pub step: usize,
}

/// Everything that a table knows of one instance.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct InstanceRow {
    /// The instance's name.
    pub name: String,
    /// What it asks for.
    pub goal: Goal,
    /// Its cross-validation fold, if the table comes with folds.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub fold: Option<u32>,
    /// A value for each feature, unless it is missing.
    pub(crate) features: Vec<Option<f64>>,
    /// The seconds that each step took.
    pub(crate) costs: Vec<f64>,
    /// The steps that solved the instance on their own.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) presolved_by: Vec<usize>,
    /// A run for each of the table's solvers, in their order.
    pub runs: Vec<SolverRun>,
}
