//! Keeps finished trials: in memory, or in a folder with one file each.
//!
//! A file's name is a hash of all the conditions of its trial. So a comparison can resume, or add
//! strategies and runs, without repeating a trial or using one that ran under other conditions.

use std::{
    collections::HashMap,
    path::{Path, PathBuf},
    sync::{Mutex, MutexGuard, PoisonError},
};

use serde::{Deserialize, Serialize};
use tailcut_predictor::store::{Format, digest};
use tailcut_strategies::{Strategy, Unit};

use super::source::{Trial, TrialSource};
use crate::{
    Interrupt,
    app::cluster::{self, JobError, Jobs},
};

const FORMAT: Format = Format { name: "tailcut-trial", version: 1 };

pub(super) struct TrialStore<'a, A> {
    source: &'a A,
    folder: Option<&'a Path>,
    /// By the digest of their conditions, where there is no folder.
    kept: Mutex<HashMap<String, Trial>>,
}

/// Which trial is meant.
#[derive(Clone, Copy)]
pub(super) struct TrialId<'a> {
    pub(super) instance: usize,
    pub(super) strategy: &'a Strategy,
    pub(super) run: u64,
}

/// Trials to be run and stored.
pub(super) struct TrialJobs<'a, A> {
    pub(super) store: &'a TrialStore<'a, A>,
    pub(super) ids: Vec<TrialId<'a>>,
}

#[derive(Serialize, Deserialize)]
struct Entry {
    instance: String,
    conditions: Conditions,
    trial: Trial,
}

#[derive(PartialEq, Serialize, Deserialize)]
struct Conditions {
    /// Engines and built-in models change between releases.
    release: String,
    fingerprint: String,
    engine: String,
    source: String,
    /// With bare numbers, which count `unit`.
    strategy: String,
    model: Option<String>,
    unit: Unit,
    deadline: f64,
    seed: u64,
}

impl<'a, A: TrialSource> TrialStore<'a, A> {
    pub(super) fn new(source: &'a A, folder: Option<&'a Path>) -> Self {
        Self { source, folder, kept: Mutex::default() }
    }

    /// A trial that has been run.
    pub(super) fn get(&self, id: TrialId<'_>) -> Result<Trial, JobError> {
        let conditions = self.conditions(id);
        let Some(path) = self.path_of(&conditions) else {
            return Ok(self.kept()[&conditions.digest()]);
        };
        let entry: Entry = FORMAT.load(&path)?;
        if entry.conditions != conditions || !entry.is_consistent() {
            return Err(
                format!("{}: it is damaged: delete it to run it again", path.display()).into()
            );
        }
        Ok(entry.trial)
    }

    fn contains(&self, id: TrialId<'_>) -> bool {
        let conditions = self.conditions(id);
        match self.path_of(&conditions) {
            Some(path) => cluster::is_stored(&path),
            None => self.kept().contains_key(&conditions.digest()),
        }
    }

    fn add(&self, id: TrialId<'_>, trial: Trial) -> Result<(), JobError> {
        let conditions = self.conditions(id);
        if let Some(path) = self.path_of(&conditions) {
            let instance = self.source.instances()[id.instance].subject.instance().to_owned();
            FORMAT.save(&path, &Entry { instance, conditions, trial })?;
        } else {
            self.kept().insert(conditions.digest(), trial);
        }
        Ok(())
    }

    fn conditions(&self, TrialId { instance, strategy, run }: TrialId<'_>) -> Conditions {
        let (settings, instance) = (self.source.settings(), &self.source.instances()[instance]);
        let model = settings
            .model
            .as_ref()
            .filter(|_| strategy.is_learned() || *strategy == Strategy::AUTO);
        Conditions {
            release: env!("CARGO_PKG_VERSION").to_owned(),
            fingerprint: instance.subject.fingerprint().to_owned(),
            engine: instance.subject.engine().to_owned(),
            source: instance.origin.clone(),
            strategy: strategy.without_unit().to_string(),
            model: model.map(|model| model.digest.clone()),
            unit: settings.unit,
            deadline: settings.deadline,
            seed: settings.seed_of(run),
        }
    }

    fn path_of(&self, conditions: &Conditions) -> Option<PathBuf> {
        Some(self.folder?.join(format!("{}.trial.json", conditions.digest())))
    }

    fn kept(&self) -> MutexGuard<'_, HashMap<String, Trial>> {
        self.kept.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Conditions {
    fn digest(&self) -> String {
        digest(&serde_json::to_vec(self).expect("text and numbers always serialize"))
    }
}

impl Entry {
    fn is_consistent(&self) -> bool {
        let (Trial { solved, length, seconds, .. }, deadline) =
            (self.trial, self.conditions.deadline);
        let fits = if solved { (0.0..deadline).contains(&length) } else { length == deadline };
        fits && seconds.is_none_or(|seconds| seconds >= 0.0)
    }
}

impl<A: TrialSource> Jobs for TrialJobs<'_, A> {
    const NOUN: &'static str = "trials";

    fn count(&self) -> usize {
        self.ids.len()
    }

    fn result_file(&self, job: usize) -> Option<PathBuf> {
        self.store.path_of(&self.store.conditions(self.ids[job]))
    }

    fn is_done(&self, job: usize) -> bool {
        self.store.contains(self.ids[job])
    }

    fn run(&self, job: usize, interrupt: &Interrupt) -> Result<(), JobError> {
        let id @ TrialId { instance, strategy, run } = self.ids[job];
        let trial = self.store.source.run_trial(instance, strategy, run, interrupt)?;
        trial.map_or(Ok(()), |trial| self.store.add(id, trial))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_trial_of_the_first_release_still_opens() {
        let text = include_str!("../../../../tests/fixtures/trial-v1.json");
        let entry: Entry = FORMAT.parse("fixture".as_ref(), text).unwrap();
        assert!(entry.is_consistent() && entry.trial.solved);
        assert_eq!(entry.conditions.strategy, "luby:scale=1,factor=2");
    }
}
