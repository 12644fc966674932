//! Runs engines many times, to log their runs and to compare strategies.

pub(crate) mod bench;
mod collect;
mod defaults;
mod files;
mod specimen;
mod stall;

pub(crate) use collect::{Collect, Tally};
pub(crate) use files::find_instances;

use tailcut_strategies::Work;

/// The work between two looks at the interrupt: about 20 ms.
const SLICE_TICKS: u64 = Work::TICKS_PER_SECOND / 50;

/// The most runs or trials in one experiment. Each is a file, or a place in memory.
const JOB_LIMIT: u64 = 10_000_000;

#[derive(Debug, thiserror::Error)]
#[error("that is more than the limit of {JOB_LIMIT} runs in all: lower --runs")]
struct TooManyRuns;

fn check_job_count(series: usize, runs: u64) -> Result<(), TooManyRuns> {
    if runs.saturating_mul(series as u64) <= JOB_LIMIT { Ok(()) } else { Err(TooManyRuns) }
}
