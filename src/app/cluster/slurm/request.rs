//! The size and options of a job array, and how its tasks recognise themselves.

use std::num::NonZeroUsize;

use super::options::SbatchOptions;

/// Holds `I/N` in task I of N.
pub(in crate::app::cluster) const TASK_VARIABLE: &str = "TAILCUT_SLURM_TASK";

/// The largest `MaxArraySize` that Slurm can be configured with, less the index 0.
const TASK_LIMIT: usize = 4_000_000;

/// What the user asks of Slurm.
pub(crate) struct ArrayRequest {
    pub(in crate::app::cluster) tasks: NonZeroUsize,
    pub(in crate::app::cluster) cores: Option<NonZeroUsize>,
    pub(in crate::app::cluster) options: Vec<SbatchOptions>,
}

pub(in crate::app::cluster) fn task_count(text: &str) -> Result<NonZeroUsize, String> {
    (text.parse().ok())
        .filter(|tasks: &NonZeroUsize| tasks.get() <= TASK_LIMIT)
        .ok_or_else(|| format!("give a number of tasks from 1 to {TASK_LIMIT}"))
}
