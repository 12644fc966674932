//! Hands work to Slurm, as a job array whose tasks run the same command as this process.
//!
//! In a task [`TASK_VARIABLE`] is set, so it does its shard instead of submitting another array.
//! The command reaches it as the arguments of a fixed script, so no shell reads the user's text.

mod array;
mod client;
mod error;
mod options;
mod orphans;
mod request;

use std::path::Path;

pub(super) use array::Array;
pub(super) use error::SlurmError;
pub(super) use options::SbatchOptions;
pub(super) use orphans::cancel_orphans;
pub(super) use request::{ArrayRequest, TASK_VARIABLE, task_count};

use super::{job_progress::JobProgress, jobs::Jobs, shard::ShardSet};
use crate::Interrupt;

/// We give up after this many arrays in a row have finished no job. A task is lost now and then,
/// but a wrong path or too short a time limit would fail for ever.
const MOST_IDLE_SUBMISSIONS: u32 = 3;

/// Submits the shards that own `pending` jobs, repeatedly, until none is left or the user
/// interrupts. What the tasks print goes to the folder `outputs`.
pub(super) fn complete(
    jobs: &impl Jobs,
    pending: &mut Vec<usize>,
    request: &ArrayRequest,
    outputs: &Path,
    job_progress: &JobProgress,
    interrupt: &Interrupt,
) -> Result<(), SlurmError> {
    let should_stop = || interrupt.is_raised();
    let mut idle_submissions = 0;
    while !pending.is_empty() && !interrupt.is_raised() {
        let (shards, pending_before) = (ShardSet::owning(pending, request.tasks), pending.len());
        let mut array = Array::submit(request, &shards, outputs, r#"exec "$@""#, &should_stop)?;
        let _record = orphans::Followed::new(outputs, array.identity(), jobs)?;
        job_progress.note(format_args!("submitted {shards} as Slurm job {}", array.id()));
        while !interrupt.is_raised() {
            let Some(counts) = array.poll()? else { continue };
            let before = pending.len();
            pending.retain(|&job| !jobs.is_done(job));
            job_progress.advance(before - pending.len());
            job_progress.describe(format!("({counts})"));
            if counts.is_empty() {
                break;
            }
        }
        idle_submissions = if pending.len() < pending_before { 0 } else { idle_submissions + 1 };
        if idle_submissions == MOST_IDLE_SUBMISSIONS && !interrupt.is_raised() {
            let cause = array.diagnose(shards.first().unwrap_or(1));
            return Err(SlurmError::Stuck(shards, idle_submissions, cause));
        }
    }
    Ok(())
}
