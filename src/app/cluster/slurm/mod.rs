//! Hands work to Slurm, as a job array whose tasks run the very command that this process runs.
//!
//! A task knows itself by [`TASK_VARIABLE`], and then works rather than submits. The command
//! reaches it as the arguments of a fixed script, so no shell ever reads the user's text.

mod array;
mod client;
mod options;

use std::{io, num::NonZeroUsize, path::Path};

pub(super) use array::Array;
pub(super) use options::SbatchOptions;

use super::{Jobs, Meter, ShardSet};
use crate::Interrupt;

/// Holds `I/N` in task I of N.
pub(super) const TASK_VARIABLE: &str = "TAILCUT_SLURM_TASK";

/// The largest `MaxArraySize` that Slurm can be configured with, less the index 0.
const TASK_LIMIT: usize = 4_000_000;

/// So many arrays in a row may finish no job. A task is lost to bad luck now and then, but a wrong
/// path or too short a time limit would fail for ever.
const FRUITLESS_LIMIT: u32 = 3;

/// What the user asks of Slurm.
pub(crate) struct Request {
    pub(super) tasks: NonZeroUsize,
    pub(super) cores: Option<NonZeroUsize>,
    pub(super) options: Vec<SbatchOptions>,
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum SlurmError {
    #[error("cannot run `{0}`: {1}; --slurm needs Slurm's commands on the PATH")]
    Start(String, io::Error),
    #[error("`{0}` failed: {1}")]
    Refused(&'static str, String),
    #[error("Slurm refuses an array of {0} tasks, as --slurm asks: {1}")]
    TooManyTasks(NonZeroUsize, String),
    #[error("`sbatch` gave no job number, so look in `squeue` for a job to cancel; it said {0:?}")]
    NoJobId(String),
    #[error("cannot prepare the Slurm job: {0}")]
    Prepare(#[from] io::Error),
    #[error("missing: {0}, after {FRUITLESS_LIMIT} submissions in a row that got nowhere; {1}")]
    Stuck(ShardSet, String),
    #[error("no task of the Slurm job gave an answer; {0}")]
    NoAnswer(String),
}

pub(super) fn task_count(text: &str) -> Result<NonZeroUsize, String> {
    (text.parse().ok())
        .filter(|tasks: &NonZeroUsize| tasks.get() <= TASK_LIMIT)
        .ok_or_else(|| format!("give a number of tasks from 1 to {TASK_LIMIT}"))
}

/// Submits the shards that own `pending` jobs, again and again, until none is left or the user
/// interrupts. What the tasks print goes to the folder `outputs`.
pub(super) fn complete(
    jobs: &impl Jobs,
    pending: &mut Vec<usize>,
    request: &Request,
    outputs: &Path,
    meter: &Meter,
    interrupt: &Interrupt,
) -> Result<(), SlurmError> {
    let should_stop = || interrupt.is_raised();
    let mut fruitless = 0;
    while !pending.is_empty() && !interrupt.is_raised() {
        let (shards, pending_before) = (ShardSet::owning(pending, request.tasks), pending.len());
        let mut array = Array::submit(request, &shards, outputs, r#"exec "$@""#, &should_stop)?;
        meter.note(format_args!("submitted {shards} as Slurm job {}", array.id()));
        while !interrupt.is_raised() {
            let Some(queue) = array.poll()? else { continue };
            let before = pending.len();
            pending.retain(|&job| !jobs.is_done(job));
            meter.advance(before - pending.len());
            meter.describe(format!("({queue})"));
            if queue.is_empty() {
                break;
            }
        }
        fruitless = if pending.len() < pending_before { 0 } else { fruitless + 1 };
        if fruitless == FRUITLESS_LIMIT && !interrupt.is_raised() {
            let cause = array.diagnose(shards.first().unwrap_or(1));
            return Err(SlurmError::Stuck(shards, cause));
        }
    }
    Ok(())
}
