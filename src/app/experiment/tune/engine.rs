//! One of our engines as the target of tuning.

use std::path::{Path, PathBuf};

use tailcut_instances::Reader;
use tailcut_predictor::{LoggedRun, Protocol, Subject};
use tailcut_strategies::{Strategy, Unit};

use super::target::Target;
use crate::{
    Interrupt, OnRestart,
    app::{
        cluster::{JobError, Launcher},
        experiment::{
            bench::{Trial, TrialSettings, live_trial},
            collect::record,
            instance::BenchInstance,
            usage::solve_flags,
        },
    },
    search::options::EngineOptions,
};

pub(crate) struct EngineTarget {
    files: Vec<BenchInstance>,
    subjects: Vec<Subject>,
}

impl EngineTarget {
    pub(crate) fn new(
        paths: &[PathBuf],
        reader: Reader,
        options: EngineOptions,
        launcher: &Launcher,
    ) -> Result<Self, JobError> {
        // Logged runs are independent, so they can only tell about restarts that forget.
        let options = EngineOptions { on_restart: OnRestart::Forget, ..options };
        let files = BenchInstance::read_all(paths, reader, &options, launcher)?;
        Ok(Self { subjects: files.iter().map(|file| file.subject.clone()).collect(), files })
    }
}

impl Target for EngineTarget {
    fn subjects(&self) -> &[Subject] {
        &self.subjects
    }

    fn log_run(
        &self,
        instance: usize,
        protocol: Protocol,
        index: u64,
        interrupt: &Interrupt,
    ) -> Result<LoggedRun, JobError> {
        Ok(record(&self.files[instance], protocol, index, interrupt)?.ok_or("interrupted")?)
    }

    fn trial(
        &self,
        instance: usize,
        strategy: &Strategy,
        run: u64,
        settings: &TrialSettings,
        interrupt: &Interrupt,
    ) -> Result<Trial, JobError> {
        Ok(live_trial(&self.files[instance], strategy, run, settings, interrupt)?
            .ok_or("interrupted")?)
    }

    fn usage(&self, strategy: &Strategy, model: Option<&Path>) -> String {
        format!(
            "tailcut solve FILE {}",
            solve_flags(&self.files[0].options, strategy, Unit::Seconds, model)
        )
    }
}
