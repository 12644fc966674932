//! Spreads a list of jobs over this machine's cores, over shards, or over a Slurm cluster.
//!
//! Nothing here coordinates machines. Every process derives the same numbered list from the same
//! command, and a job is done when its result is on disk, whole. So a job may be run twice, by
//! anyone, and any process may be killed at any moment.

mod flags;
mod local;
mod meter;
mod race;
mod shard;
mod slurm;

use std::{
    fs::File,
    num::NonZeroUsize,
    os::unix::fs::FileExt,
    path::{Path, PathBuf},
};

pub(crate) use flags::{LaunchFlags, SlurmFlags};
pub(crate) use local::map_in_parallel;
pub(crate) use race::race;
use shard::{Shard, ShardSet};

use crate::{Interrupt, app::progress};
use meter::Meter;

/// Whatever made a job fail.
pub(crate) type JobError = Box<dyn std::error::Error + Send + Sync>;

/// Work that comes in independent pieces, numbered from 0 in an order that every machine agrees on.
pub(crate) trait Jobs: Sync {
    /// What the jobs are called, in the plural.
    const NOUN: &'static str;

    fn count(&self) -> usize;

    /// Whether the job's result is stored, by this process or by any other.
    fn is_done(&self, job: usize) -> bool;

    /// Does the job and stores its result, whole or not at all. Once `interrupt` is raised it
    /// should return soon, and store nothing that was cut short.
    fn run(&self, job: usize, interrupt: &Interrupt) -> Result<(), JobError>;
}

/// Where jobs run. [`LaunchFlags::launcher`] makes one.
pub(crate) struct Launcher {
    place: Place,
    threads: NonZeroUsize,
    keeps_results: bool,
    interrupt: Interrupt,
}

enum Place {
    Here,
    Shard(Shard),
    /// Nowhere: this many shards should have done them all.
    Merge(NonZeroUsize),
    Slurm {
        request: slurm::Request,
        outputs: PathBuf,
    },
}

/// How far the whole list has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use]
pub(crate) enum Completion {
    /// Every job is done.
    Whole,
    /// This shard is done and others are not. The user has been told which.
    AwaitsShards,
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum LaunchError {
    #[error("interrupted with {left} of {count} {noun} to do; {advice}")]
    Interrupted { left: usize, count: usize, noun: &'static str, advice: &'static str },
    #[error("missing: {0}; run the same command with --shard for each")]
    MissingShards(ShardSet),
    #[error("{0} needs --out, a folder that every machine can reach")]
    NoFolder(&'static str),
    #[error("cannot watch for Ctrl-C: {0}")]
    Signals(std::io::Error),
    #[error(transparent)]
    Slurm(#[from] slurm::SlurmError),
    #[error(transparent)]
    Job(JobError),
}

impl Launcher {
    /// Gets those jobs done that are not done yet, and shows progress.
    pub(crate) fn run<J: Jobs>(&self, jobs: &J) -> Result<Completion, LaunchError> {
        let is_mine = |job: &usize| match self.place {
            Place::Shard(shard) => shard.owns(*job),
            _ => true,
        };
        let mine = (0..jobs.count()).filter(is_mine);
        let count = mine.clone().count();
        let mut pending = undone(jobs, mine);
        if let Place::Merge(shards) = self.place
            && !pending.is_empty()
        {
            return Err(LaunchError::MissingShards(ShardSet::owning(&pending, shards)));
        }

        let meter = Meter::new(count, pending.len(), J::NOUN);
        match &self.place {
            Place::Slurm { request, outputs } => {
                slurm::complete(jobs, &mut pending, request, outputs, &meter, &self.interrupt)?;
            }
            _ => local::complete(jobs, &pending, self.threads, &meter, &self.interrupt)
                .map_err(LaunchError::Job)?,
        }
        drop(meter);
        if self.interrupt.is_raised() {
            let left = undone(jobs, pending).len();
            let advice = if self.keeps_results {
                "the same command goes on from here"
            } else {
                "with --out the finished ones would be kept"
            };
            return Err(LaunchError::Interrupted { left, count, noun: J::NOUN, advice });
        }
        Ok(match self.place {
            Place::Shard(shard) => await_others(jobs, shard),
            _ => Completion::Whole,
        })
    }

    /// How many jobs run at a time on this machine.
    pub(crate) fn threads(&self) -> NonZeroUsize {
        self.threads
    }

    /// An error once the user has interrupted, for the work that comes before the jobs.
    pub(crate) fn check_interrupt(&self) -> Result<(), JobError> {
        if self.interrupt.is_raised() { Err("interrupted".into()) } else { Ok(()) }
    }
}

fn undone(jobs: &impl Jobs, among: impl IntoIterator<Item = usize>) -> Vec<usize> {
    among.into_iter().filter(|&job| !jobs.is_done(job)).collect()
}

fn await_others(jobs: &impl Jobs, shard: Shard) -> Completion {
    let left = undone(jobs, (0..jobs.count()).filter(|&job| !shard.owns(job)));
    if left.is_empty() {
        return Completion::Whole;
    }
    let others = ShardSet::owning(&left, shard.count());
    progress::note(format_args!("shard {shard} is done; missing: {others}"));
    Completion::AwaitsShards
}

/// Whether the stored file at `path` is there up to its last line feed. Our own writes are whole or
/// absent, but a copy from another machine may have been cut short.
pub(crate) fn is_stored(path: &Path) -> bool {
    let last_byte = || {
        let (file, mut byte) = (File::open(path)?, [0]);
        file.read_exact_at(&mut byte, file.metadata()?.len().saturating_sub(1)).map(|()| byte)
    };
    last_byte().is_ok_and(|byte| byte == *b"\n")
}
