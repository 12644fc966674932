//! Gets the missing jobs done, wherever the user has asked for them to run.

use std::{num::NonZeroUsize, path::PathBuf, thread};

use super::{
    job_progress::JobProgress,
    jobs::{JobError, Jobs},
    local,
    shard::{Shard, ShardSet},
    slurm,
};
use crate::{Interrupt, app::progress};

/// Where jobs run. `LaunchFlags::launcher` makes one.
pub(crate) struct Launcher {
    pub(super) place: Place,
    pub(super) threads: NonZeroUsize,
    /// Where Slurm's tasks write what they print. `None` if the results are not kept.
    pub(super) slurm_outputs: Option<PathBuf>,
    pub(super) interrupt: Interrupt,
}

pub(super) enum Place {
    Here,
    Shard(Shard),
    /// Run nothing, and check that this many shards have done every job.
    Merge(NonZeroUsize),
    Slurm(slurm::ArrayRequest),
}

/// Whether any jobs are left.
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
    /// A launcher for this machine alone. From now on Ctrl-C and SIGTERM raise its interrupt.
    pub(crate) fn here(threads: Option<NonZeroUsize>) -> Result<Self, LaunchError> {
        let threads = threads.or(thread::available_parallelism().ok()).unwrap_or(NonZeroUsize::MIN);
        let interrupt = Interrupt::on_signals().map_err(LaunchError::Signals)?;
        Ok(Self { place: Place::Here, threads, slurm_outputs: None, interrupt })
    }

    pub(crate) fn interrupt(&self) -> &Interrupt {
        &self.interrupt
    }

    /// Runs the jobs that are not done yet, and shows progress.
    pub(crate) fn run<J: Jobs>(&self, jobs: &J) -> Result<Completion, LaunchError> {
        if let (Place::Here | Place::Slurm(_), Some(outputs)) = (&self.place, &self.slurm_outputs) {
            slurm::cancel_orphans(jobs, outputs, &|| self.interrupt.is_raised());
        }
        let is_mine = |job: &usize| match self.place {
            Place::Shard(shard) => shard.owns(*job),
            _ => true,
        };
        let mine = (0..jobs.count()).filter(is_mine);
        let count = mine.clone().count();
        let mut pending = pending_among(jobs, mine);
        if let Place::Merge(shards) = self.place
            && !pending.is_empty()
        {
            return Err(LaunchError::MissingShards(ShardSet::owning(&pending, shards)));
        }

        let job_progress = JobProgress::new(count, pending.len(), J::NOUN);
        match (&self.place, &self.slurm_outputs) {
            (Place::Slurm(request), Some(outputs)) => {
                slurm::complete(
                    jobs,
                    &mut pending,
                    request,
                    outputs,
                    &job_progress,
                    &self.interrupt,
                )?;
            }
            _ => local::complete(jobs, &pending, self.threads, &job_progress, &self.interrupt)
                .map_err(LaunchError::Job)?,
        }
        drop(job_progress);
        if self.interrupt.is_raised() {
            let left = pending_among(jobs, pending).len();
            let advice = if self.slurm_outputs.is_some() {
                "the same command goes on from here"
            } else {
                "with --out the finished ones would be kept"
            };
            return Err(LaunchError::Interrupted { left, count, noun: J::NOUN, advice });
        }
        Ok(match self.place {
            Place::Shard(shard) => check_other_shards(jobs, shard),
            _ => Completion::Whole,
        })
    }

    /// How many jobs run at a time on this machine.
    pub(crate) fn threads(&self) -> NonZeroUsize {
        self.threads
    }

    /// Fails once the user has pressed Ctrl-C. The work that comes before the jobs calls it.
    pub(crate) fn check_interrupt(&self) -> Result<(), JobError> {
        if self.interrupt.is_raised() { Err("interrupted".into()) } else { Ok(()) }
    }
}

fn pending_among(jobs: &impl Jobs, among: impl IntoIterator<Item = usize>) -> Vec<usize> {
    among.into_iter().filter(|&job| !jobs.is_done(job)).collect()
}

fn check_other_shards(jobs: &impl Jobs, shard: Shard) -> Completion {
    let left = pending_among(jobs, (0..jobs.count()).filter(|&job| !shard.owns(job)));
    if left.is_empty() {
        return Completion::Whole;
    }
    let others = ShardSet::owning(&left, shard.count());
    progress::note(format_args!("shard {shard} is done; missing: {others}"));
    Completion::AwaitsShards
}
