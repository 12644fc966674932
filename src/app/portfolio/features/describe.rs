//! Computes the features of one instance, without solving it.

use std::{
    error::Error,
    time::{Duration, Instant},
};

use tailcut_instances::Problem;
use tailcut_portfolio::{Goal, PerformanceTable, internal::features};

use super::{FEATURE_TIME, FeatureSource, has_probing};
use crate::{
    Interrupt,
    app::{
        portfolio::{
            instance::{self, Input, probing},
            solvers::{self, SolverConfig},
        },
        watchdog::Watchdog,
    },
};

/// What a knowledge base needs to know of an instance.
pub(crate) struct Description {
    pub(crate) goal: Goal,
    pub(crate) features: Vec<(String, f64)>,
}

/// Reads an instance and computes its features for `table`. A model is compiled for the first of the solvers.
pub(crate) fn describe(
    input: &Input,
    solvers: Vec<SolverConfig>,
    source: &FeatureSource,
    table: &PerformanceTable,
    time: Duration,
) -> Result<Description, Box<dyn Error + Send + Sync>> {
    let mut compilers = Vec::new();
    if input.is_model() {
        (compilers, _) = solvers::usable(solvers, true)?;
        compilers.truncate(1);
    }
    let instance = instance::open(input, &compilers, &Watchdog::without_limits(Interrupt::new()))?;
    let extracted = source.extractor(input, &*instance, Some(table))?(Instant::now() + time)?;
    Ok(Description { goal: instance.goal(), features: extracted.named_for(table)? })
}

/// Our own features of a formula or a square, for `table`. It starts no process.
pub(crate) fn own_features(problem: &Problem, table: &PerformanceTable) -> Vec<(String, f64)> {
    let deadline = Instant::now() + FEATURE_TIME;
    let mut named = features::of_problem(problem, deadline).0;
    if has_probing(table) {
        named.extend(probing::of_formula(problem, deadline).0);
    }
    named
}
