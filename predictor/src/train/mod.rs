//! From logged runs to a model and its scores.
//!
//! The model is fitted on all runs. Its scores come from four more fits, each without a quarter of
//! the instances and scored on that quarter alone, so a scored run has no part in fitting
//! its model or in choosing that model's features.

mod data;
mod error;
mod report;
mod scores;

use std::{panic::resume_unwind, sync::Arc, thread};

pub use error::TrainError;
pub use report::{ClassifierScores, ForecastScores, Outcome, Profile, Report};

use self::{
    data::{FOLDS, TrainingData},
    scores::{ScoredRun, classifier_scores, forecast_scores},
};
use crate::{
    LoggedRun, Model,
    classifier::{Classifier, Selection},
    hazard::HazardModel,
    learn::Folds,
    length::{LengthModel, length_of},
    model::Contents,
    training_run::TrainingRun,
};

/// How a model is trained. The default suits most logs.
#[derive(Clone, Copy, Debug, Default)]
pub struct Trainer {
    horizon: Option<f64>,
    long_after: Option<f64>,
    splits_by_run: bool,
    seed: u64,
}

/// A model, and how well such a model does on instances that it has not seen.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Training {
    /// The model.
    pub model: Model,
    /// Its data and its scores.
    pub report: Report,
}

impl Trainer {
    /// Consults the model at this length, in the logs' unit, rather than at the logs' own horizon.
    #[must_use]
    pub fn horizon(self, length: f64) -> Self {
        Self { horizon: Some(length), ..self }
    }

    /// Calls a run long if it reaches this length. By default the long runs are those that timed
    /// out or, if less than a third did, the longest third.
    #[must_use]
    pub fn long_after(self, length: f64) -> Self {
        Self { long_after: Some(length), ..self }
    }

    /// Holds out runs rather than instances, as the thesis did. The scores then reward a model for
    /// recognizing instances, and say little about new ones.
    #[must_use]
    pub fn split_by_run(self) -> Self {
        Self { splits_by_run: true, ..self }
    }

    /// Draws the folds and the balanced classes from this seed.
    #[must_use]
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Learns from `runs`, in any order, on five threads. A run that is there twice counts once.
    pub fn train(self, mut runs: Vec<LoggedRun>) -> Result<Training, TrainError> {
        let horizon = self.common_horizon(&runs)?;
        LoggedRun::sort_and_merge(&mut runs);
        let data = &TrainingData::new(&runs, horizon, self.long_after, self.splits_by_run)?;
        let groups: Vec<usize> = data.runs.iter().map(|logged| logged.group).collect();
        let folds = Folds::new(&groups, FOLDS, self.seed);
        let (fitted, scored) = thread::scope(|scope| {
            let threads: Vec<_> = folds
                .iter()
                .map(|fold| scope.spawn(|| self.score_fold(data, &fold.fitted, &fold.held_out)))
                .collect();
            let fitted = self.fit(data);
            let scored = threads
                .into_iter()
                .map(|thread| thread.join().unwrap_or_else(|panic| resume_unwind(panic)));
            (fitted, scored.collect::<Result<Vec<_>, _>>())
        });
        let ((model, selection), scored) = (fitted?, Vec::from_iter(scored?.into_iter().flatten()));
        let report =
            Report::new(data, selection, classifier_scores(&scored), forecast_scores(&scored));
        Ok(Training { model, report })
    }

    /// The horizon to train at, or an error if the runs differ in engine, probes, unit or horizon.
    fn common_horizon(self, runs: &[LoggedRun]) -> Result<f64, TrainError> {
        let first = runs.first().ok_or(TrainError::NoRuns)?;
        let agree = |what, remedy, key: &dyn Fn(&LoggedRun) -> String| {
            let first = key(first);
            let other = runs.iter().map(key).find(|other| *other != first);
            other.map_or(Ok(()), |other| Err(TrainError::Mixed { what, first, other, remedy }))
        };
        let apart = "train a model for each";
        agree("engines", apart, &|run| run.subject.engine().to_owned())?;
        agree("probes", apart, &|run| run.subject.series_names().join("/"))?;
        agree("units", apart, &|run| run.protocol.unit.to_string())?;
        if self.horizon.is_none() {
            agree("horizons", "choose the horizon to train at", &|run| {
                format!("{} {}", run.protocol.horizon, run.protocol.unit)
            })?;
        }
        Ok(first.protocol.unit.round(self.horizon.unwrap_or(first.protocol.horizon)))
    }

    fn fit(self, data: &TrainingData<'_>) -> Result<(Model, Selection), TrainError> {
        let runs: Vec<&TrainingRun<'_>> = data.runs.iter().collect();
        let (classifier, selection) = self.fit_classifier(data, &runs)?;
        let subject = &runs[0].run.subject;
        let contents = Contents {
            engine: subject.engine().to_owned(),
            series: subject.series_names(),
            instances: runs.iter().map(|seen| seen.run.subject.fingerprint().to_owned()).collect(),
            unit: data.unit,
            horizon: data.horizon_in_each_unit(),
            classifier,
            ranges: data.ranges.clone(),
            inputs: runs[0].progress.names(),
            hazard: HazardModel::fit(&runs),
            length: LengthModel::fit(&runs, data.unit),
        };
        Ok((Model(Arc::new(contents)), selection))
    }

    fn fit_classifier(
        self,
        data: &TrainingData<'_>,
        runs: &[&TrainingRun<'_>],
    ) -> Result<(Classifier, Selection), TrainError> {
        let examples: Vec<_> = runs.iter().filter_map(|logged| logged.example.as_ref()).collect();
        Ok(Classifier::fit(&examples, &data.feature_names, self.seed)?)
    }

    /// What models of the `fitted` runs predict for the `held_out` ones, at the horizon.
    fn score_fold(
        self,
        data: &TrainingData<'_>,
        fitted: &[usize],
        held_out: &[usize],
    ) -> Result<Vec<ScoredRun>, TrainError> {
        let fitted: Vec<&TrainingRun<'_>> = fitted.iter().map(|&run| &data.runs[run]).collect();
        let (classifier, _) = self.fit_classifier(data, &fitted)?;
        let length = LengthModel::fit(&fitted, data.unit);
        let columns: Vec<usize> = (classifier.features.iter())
            .filter_map(|name| data.feature_names.iter().position(|known| known == name))
            .collect();
        let score = |&run: &usize| {
            let TrainingRun { run, instance, progress, at_horizon, example, .. } = &data.runs[run];
            let (seen, example) = at_horizon.zip(example.as_ref())?;
            let row: Vec<f32> = columns.iter().map(|&column| example.features[column]).collect();
            Some(ScoredRun {
                instance: *instance,
                is_long: example.is_long,
                leaf: *classifier.tree.leaf_of(&row),
                forecast: length.forecast(&progress.measure(seen), length_of(seen, data.unit)),
                length: run.length(),
                finished: run.record.finished,
                deadline: run.protocol.deadline,
            })
        };
        Ok(held_out.iter().filter_map(score).collect())
    }
}
