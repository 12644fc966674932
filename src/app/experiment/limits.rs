//! Limits that `collect` and `bench` share.

use tailcut_strategies::Work;

/// The work between two checks for an interrupt: about 20 ms.
pub(super) const SLICE_TICKS: u64 = Work::TICKS_PER_SECOND / 50;

/// The most runs or trials in one experiment. Each takes a file, or a place in memory.
const JOB_LIMIT: u64 = 10_000_000;

#[derive(Debug, thiserror::Error)]
#[error("that is more than the limit of {JOB_LIMIT} runs in all: lower --runs")]
pub(super) struct TooManyRuns;

pub(super) fn check_job_count(series: usize, runs: u64) -> Result<(), TooManyRuns> {
    if runs.saturating_mul(series as u64) <= JOB_LIMIT { Ok(()) } else { Err(TooManyRuns) }
}
