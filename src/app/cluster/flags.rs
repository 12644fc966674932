//! The flags that say where work runs, which several commands share.

use std::{env, num::NonZeroUsize, path::Path};

use super::{
    launcher::{LaunchError, Launcher, Place},
    shard::Shard,
    slurm,
};

const HEADING: &str = "Many machines";

#[derive(clap::Args)]
pub(crate) struct LaunchFlags {
    /// How many runs to do at a time [default: the cores available]
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,
    /// Do only part I of N, counted from 1. All parts write to the same folder
    #[arg(long, value_name = "I/N", conflicts_with = "slurm", help_heading = HEADING)]
    shard: Option<Shard>,
    /// Run nothing: combine the results of N shards, or name the shards that are missing
    #[arg(long, value_name = "N", conflicts_with_all = ["shard", "slurm"], help_heading = HEADING)]
    merge: Option<NonZeroUsize>,
    #[command(flatten)]
    slurm: SlurmFlags,
}

#[derive(clap::Args)]
pub(crate) struct SlurmFlags {
    /// Submit the work to Slurm as an array of N tasks, and wait for it
    #[arg(long, value_name = "N", num_args = 0..=1, default_missing_value = "16")]
    #[arg(value_parser = slurm::task_count, help_heading = HEADING)]
    slurm: Option<NonZeroUsize>,
    /// Options for sbatch, as in --sbatch="--partition=long --time=2:00:00"
    #[arg(long, value_name = "OPTIONS", requires = "slurm", allow_hyphen_values = true)]
    #[arg(help_heading = HEADING)]
    sbatch: Vec<slurm::SbatchOptions>,
}

impl LaunchFlags {
    /// The launcher for jobs that store their results in `folder`, if they store them at all.
    /// From now on Ctrl-C and SIGTERM raise its interrupt.
    pub(crate) fn launcher(&self, folder: Option<&Path>) -> Result<Launcher, LaunchError> {
        let shared = |flag| folder.ok_or(LaunchError::NoFolder(flag));
        let place = if let Some(shard) = self.shard.or(self.slurm.own_shard()) {
            shared("--shard").map(|_| Place::Shard(shard))?
        } else if let Some(shards) = self.merge {
            shared("--merge").map(|_| Place::Merge(shards))?
        } else if let Some(request) = self.slurm.request(self.threads) {
            shared("--slurm").map(|_| Place::Slurm(request))?
        } else {
            Place::Here
        };
        let here = Launcher::here(self.threads.or(self.slurm.granted_cores()))?;
        Ok(Launcher { place, slurm_outputs: folder.map(|folder| folder.join("slurm")), ..here })
    }
}

impl SlurmFlags {
    /// What to ask of Slurm, unless `--slurm` is absent or this process is one of its tasks.
    pub(crate) fn request(&self, cores: Option<NonZeroUsize>) -> Option<slurm::ArrayRequest> {
        let tasks = self.slurm.filter(|_| self.own_shard().is_none())?;
        Some(slurm::ArrayRequest { tasks, cores, options: self.sbatch.clone() })
    }

    /// The cores of this process, if it is a task. Not every cluster hides the node's other cores from it.
    pub(crate) fn granted_cores(&self) -> Option<NonZeroUsize> {
        self.own_shard().and(env::var("SLURM_CPUS_ON_NODE").ok())?.parse().ok()
    }

    /// Which task this process is, if `--slurm` started it.
    pub(crate) fn own_shard(&self) -> Option<Shard> {
        self.slurm.and(env::var(slurm::TASK_VARIABLE).ok())?.parse().ok()
    }
}
