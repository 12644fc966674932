//! Where trials come from: a live engine, or logged runs.

use std::{
    fs,
    path::{Path, PathBuf},
};

use serde::{Deserialize, Serialize};
use tailcut_predictor::{Model, Subject, store::digest};
use tailcut_strategies::{Policy, Strategy, Unit};

use super::grid::ScaleGrid;
use crate::{
    Interrupt, OnRestart,
    app::cluster::JobError,
    search::{config::default_strategy, options::EngineOptions},
};

/// Instances on which any strategy can be tried.
pub(super) trait TrialSource: Sync {
    const IS_REPLAY: bool;

    /// The scales that tuning tries. A replay can afford more of them.
    const SCALES: ScaleGrid;

    /// Whether a restart keeps learned clauses.
    fn keeps_clauses(&self) -> bool;

    fn settings(&self) -> &TrialSettings;

    /// Its instances, which all differ.
    fn instances(&self) -> &[TrialInstance];

    /// Tries `strategy` on an instance. The result is `None` if it was interrupted.
    fn run_trial(
        &self,
        instance: usize,
        strategy: &Strategy,
        run: u64,
        interrupt: &Interrupt,
    ) -> Result<Option<Trial>, JobError>;
}

/// An instance in a comparison.
pub(super) struct TrialInstance {
    pub(super) subject: Subject,
    /// Whatever else decides its trials: what a restart keeps, or which runs were logged.
    pub(super) origin: String,
    /// Whether the user set it aside for tuning.
    pub(super) is_for_tuning: bool,
}

/// What all trials of a comparison have in common.
pub(crate) struct TrialSettings {
    pub(crate) unit: Unit,
    pub(crate) deadline: f64,
    pub(crate) runs: u64,
    pub(crate) seed: u64,
    pub(crate) model: Option<ModelFile>,
}

/// The user's model.
pub(crate) struct ModelFile {
    pub(crate) path: PathBuf,
    pub(crate) model: Model,
    /// A hash of the file, which stored trials refer to.
    pub(crate) digest: String,
}

/// One strategy's attempt at one instance, with all its restarts.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Trial {
    pub(crate) solved: bool,
    /// The deadline, if it was not solved.
    pub(crate) length: f64,
    pub(crate) restarts: u64,
    /// The time of a live trial, decisions included.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) seconds: Option<f64>,
    /// Whether a replay needed more runs than were logged, and drew some again.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(crate) reused_runs: bool,
}

impl ModelFile {
    pub(crate) fn load(path: &Path) -> Result<Self, JobError> {
        Ok(Self {
            path: path.to_owned(),
            model: Model::load(path)?,
            digest: digest(&fs::read(path)?),
        })
    }
}

impl TrialSettings {
    /// `strategy`, or for `auto` what it means on an engine whose restarts keep nothing.
    pub(super) fn resolved(&self, strategy: &Strategy, subject: &Subject) -> Strategy {
        match EngineOptions::parse(subject.engine()) {
            Some(options) if *strategy == Strategy::AUTO => default_strategy(
                &EngineOptions { on_restart: OnRestart::Forget, ..options },
                self.model.as_ref().map(|file| &file.model),
            ),
            _ => strategy.clone(),
        }
    }

    /// The model that a learned strategy consults: the user's, or else a built-in one.
    pub(super) fn model_for(&self, subject: &Subject) -> Option<Model> {
        let given = self.model.as_ref().map(|file| file.model.clone());
        let fits = |model: &Model| model.forecaster(subject).is_ok();
        // Local search has a second model, for formulas that are no exact cover.
        let built_in =
            || [subject.engine(), "walk"].into_iter().filter_map(Model::built_in).find(fits);
        given.or_else(built_in)
    }

    pub(super) fn policy(
        &self,
        strategy: &Strategy,
        subject: &Subject,
    ) -> Result<Policy, JobError> {
        Policy::new(strategy, self.unit).or_else(|needs_model| {
            let model =
                self.model_for(subject).ok_or(format!("{needs_model}: give one with --model"))?;
            Ok(Policy::with_forecaster(strategy, self.unit, model.forecaster(subject)?))
        })
    }

    /// Every strategy gets the same seeds.
    pub(crate) fn seed_of(&self, run: u64) -> u64 {
        self.seed.wrapping_add(run)
    }

    /// The trial that reached a verdict after `length`, if at all. A search may overshoot its
    /// deadline by a step, and a verdict found there is too late.
    pub(crate) fn trial(&self, length: Option<f64>, restarts: u64) -> Trial {
        let length = length.filter(|&length| length < self.deadline);
        Trial {
            solved: length.is_some(),
            length: length.unwrap_or(self.deadline),
            restarts,
            seconds: None,
            reused_runs: false,
        }
    }
}
