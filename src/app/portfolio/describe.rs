//! Computes the features of one instance, without solving it.

use std::{
    error::Error,
    path::{Path, PathBuf},
    time::{Duration, Instant},
};

use tailcut_portfolio::Goal;

use super::{
    instance::{self, Input},
    solvers,
};
use crate::{Interrupt, app::watchdog::Watchdog};

/// The time that features get unless the user says otherwise.
pub(crate) const FEATURE_TIME: Duration = Duration::from_secs(5);

/// What a knowledge base needs to know of an instance.
pub(crate) struct Description {
    pub(crate) goal: Goal,
    pub(crate) features: Vec<(String, f64)>,
}

/// Reads an instance and computes its features. A model is compiled for the first of the solvers.
pub(crate) fn describe(
    files: &[PathBuf],
    solvers: Option<&Path>,
) -> Result<Description, Box<dyn Error + Send + Sync>> {
    let input = Input::from_files(files)?;
    let mut compilers = Vec::new();
    if input.is_model() {
        (compilers, _) =
            solvers::usable(solvers::read(solvers, solvers::SolverLimits::default())?, true)?;
        compilers.truncate(1);
    }
    let instance = instance::open(&input, &compilers, &Watchdog::without_limits(Interrupt::new()))?;
    let features = instance.feature_extractor()(Instant::now() + FEATURE_TIME).0;
    Ok(Description { goal: instance.goal(), features })
}
