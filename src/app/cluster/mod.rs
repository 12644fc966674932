//! Spreads a list of jobs over this machine's cores, over shards, or over a Slurm cluster.
//!
//! Nothing here coordinates machines. Every process derives the same numbered list from the same
//! command, and a job is done when its result is on disk, whole. So a job may be run twice, by
//! anyone, and any process may be killed at any moment.

mod flags;
mod job_progress;
mod jobs;
mod launcher;
mod local;
mod race;
mod shard;
mod slurm;

pub(crate) use flags::{LaunchFlags, SlurmFlags};
pub(crate) use jobs::{JobError, Jobs, is_stored};
pub(crate) use launcher::{Completion, Launcher};
pub(crate) use local::map_in_parallel;
pub(crate) use race::{race, shared_folder};
pub(crate) use shard::Shard;
