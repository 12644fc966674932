//! What is tuned: an engine of ours or another program, on some instances.

use std::path::Path;

use tailcut_predictor::{LoggedRun, Protocol, Subject};
use tailcut_strategies::Strategy;

use crate::{
    Interrupt,
    app::{
        cluster::JobError,
        digest::Digest,
        experiment::bench::{Trial, TrialSettings},
    },
};

/// A run or a trial that is interrupted is an error.
pub(crate) trait Target: Sync {
    /// Its instances, which all differ.
    fn subjects(&self) -> &[Subject];

    /// Whatever decides its runs, beside its subjects.
    fn digest(&self) -> Digest {
        Digest::new()
    }

    /// Run number `index` on an instance, without restarts. It may finish, fail or time out.
    fn log_run(
        &self,
        instance: usize,
        protocol: Protocol,
        index: u64,
        interrupt: &Interrupt,
    ) -> Result<LoggedRun, JobError>;

    /// Trial number `run` of `strategy` on an instance.
    fn trial(
        &self,
        instance: usize,
        strategy: &Strategy,
        run: u64,
        settings: &TrialSettings,
        interrupt: &Interrupt,
    ) -> Result<Trial, JobError>;

    /// The shell command that does on `FILE` what a trial of `strategy` does.
    fn usage(&self, strategy: &Strategy, model: Option<&Path>) -> String;
}
