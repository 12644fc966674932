//! What can go wrong with Slurm.

use std::{io, num::NonZeroUsize};

use tailcut_predictor::StoreError;

use crate::app::cluster::shard::ShardSet;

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
    #[error(transparent)]
    Record(#[from] StoreError),
    #[error("missing: {0}, after {1} submissions in a row that finished nothing; {2}")]
    Stuck(ShardSet, u32, String),
    #[error("no task of the Slurm job gave an answer; {0}")]
    NoAnswer(String),
}
