//! From logged runs to a model and its scores.
//!
//! The model is fitted on all runs. Its scores come from four more fits, each without a quarter of
//! the instances and scored on that quarter alone, so a scored run has no part in fitting
//! its model or in choosing that model's features. If there are several families, the intervals
//! are also scored with whole families held out.

mod data;
mod error;
mod report;
mod scores;

use std::{
    panic::resume_unwind,
    sync::Arc,
    thread::{self, ScopedJoinHandle},
};

pub use error::TrainError;
pub use report::{ClassifierScores, Estimate, ForecastScores, Outcome, Profile, Report};
use tailcut_strategies::{Unit, analysis::RunLength};

use self::{
    data::{FOLDS, TrainingData},
    scores::{ScoredRun, classifier_scores, coverage, forecast_scores},
};
use crate::{
    Forecast, LoggedRun, Model, Subject,
    classifier::{Classifier, Selection},
    hazard::HazardModel,
    learn::Folds,
    length::{LengthModel, length_of},
    model::Contents,
    training_run::{TrainingRun, by_family, ranges_of},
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

    /// Calls a run long if it reaches this length, or fails. By default the long runs are those that
    /// timed out or failed or, if less than a third did, the longest third.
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
    pub fn train(self, runs: Vec<LoggedRun>) -> Result<Training, TrainError> {
        self.train_on_families(runs, |_| 0)
    }

    /// The same for instances of several families, which `family_of` numbers. With three or more,
    /// forecasts for a problem of a new family are calibrated by holding out whole families.
    #[doc(hidden)]
    pub fn train_on_families(
        self,
        mut runs: Vec<LoggedRun>,
        family_of: impl Fn(&Subject) -> usize,
    ) -> Result<Training, TrainError> {
        let data = &self.prepare(&mut runs, family_of)?;
        let ((model, selection), scored) = thread::scope(|scope| {
            let fitting = scope.spawn(|| self.fit(data));
            let scored =
                self.cross_validate(data, |run| run.group, |fold| self.score_fold(data, fold));
            (join(fitting), Vec::from_iter(scored.into_iter().flatten()))
        });
        let forecast = forecast_scores(&scored, self.new_family_coverage(data));
        let report = Report::new(data, selection, classifier_scores(&scored), forecast);
        Ok(Training { model, report })
    }

    /// The model alone, in a fifth of the time that it takes with its scores.
    #[doc(hidden)]
    pub fn train_without_scores(self, mut runs: Vec<LoggedRun>) -> Result<Model, TrainError> {
        Ok(self.fit(&self.prepare(&mut runs, |_| 0)?).0)
    }

    fn prepare(
        self,
        runs: &mut Vec<LoggedRun>,
        family_of: impl Fn(&Subject) -> usize,
    ) -> Result<TrainingData<'_>, TrainError> {
        let horizon = self.common_horizon(runs)?;
        LoggedRun::sort_and_merge(runs);
        // An instance so easy that no run of a command got to its first probe teaches nothing.
        if runs.iter().any(LoggedRun::has_probes) {
            runs.retain(LoggedRun::has_probes);
        }
        TrainingData::new(runs, horizon, self.long_after, self.splits_by_run, family_of)
    }

    /// The score of each fold, each from a thread of its own.
    fn cross_validate<T: Send>(
        self,
        data: &TrainingData<'_>,
        group_of: fn(&TrainingRun<'_>) -> usize,
        score: impl Fn(&Fold<'_>) -> T + Sync,
    ) -> Vec<T> {
        let folds = Folds::new(&Vec::from_iter(data.runs.iter().map(group_of)), FOLDS, self.seed);
        let runs = |places: &[usize]| places.iter().map(|&place| &data.runs[place]).collect();
        thread::scope(|scope| {
            let threads = folds.iter().map(|fold| {
                scope.spawn(|| {
                    score(&Fold { fitted: runs(&fold.fitted), held_out: runs(&fold.held_out) })
                })
            });
            Vec::from_iter(threads).into_iter().map(join).collect()
        })
    }

    /// The share of runs inside their 80% interval when their whole family is held out.
    fn new_family_coverage(self, data: &TrainingData<'_>) -> Option<Estimate> {
        by_family(data.runs.iter())?;
        let folds = self.cross_validate(
            data,
            |run| run.family,
            |fold| {
                let forecast = fold.forecaster(data.unit);
                let place = |logged: &&TrainingRun<'_>| {
                    let chance = forecast(logged)?.chance_within(logged.run.length());
                    Some((
                        logged.family,
                        RunLength { length: chance, finished: !logged.run.record.timed_out() },
                    ))
                };
                Vec::from_iter(fold.held_out.iter().filter_map(place))
            },
        );
        Some(coverage(folds.into_iter().flatten()))
    }

    /// The horizon to train at, or an error if the runs differ in engine, probes, unit or horizon.
    fn common_horizon(self, runs: &[LoggedRun]) -> Result<f64, TrainError> {
        let first =
            runs.iter().find(|run| run.has_probes()).or(runs.first()).ok_or(TrainError::NoRuns)?;
        let agree = |what, remedy, key: &dyn Fn(&LoggedRun) -> String| {
            let first = key(first);
            let other = runs.iter().map(key).find(|other| *other != first);
            other.map_or(Ok(()), |other| Err(TrainError::Mixed { what, first, other, remedy }))
        };
        let apart = "train a model for each";
        agree("engines", apart, &|run| run.subject.engine().to_owned())?;
        agree("probes", apart, &|run| {
            if run.has_probes() { run } else { first }.subject.series_names().join("/")
        })?;
        agree("units", apart, &|run| run.protocol.unit.to_string())?;
        if self.horizon.is_none() {
            agree("horizons", "choose the horizon to train at", &|run| {
                format!("{} {}", run.protocol.horizon, run.protocol.unit)
            })?;
        }
        Ok(first.protocol.unit.round(self.horizon.unwrap_or(first.protocol.horizon)))
    }

    fn fit(self, data: &TrainingData<'_>) -> (Model, Selection) {
        let runs: Vec<&TrainingRun<'_>> = data.runs.iter().collect();
        let (classifier, selection) = self.fit_classifier(data, &runs);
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
        (Model(Arc::new(contents)), selection)
    }

    fn fit_classifier(
        self,
        data: &TrainingData<'_>,
        runs: &[&TrainingRun<'_>],
    ) -> (Classifier, Selection) {
        let examples: Vec<_> = runs.iter().filter_map(|logged| logged.example.as_ref()).collect();
        Classifier::fit(&examples, &data.feature_names, self.seed)
    }

    /// What models of a fold's fitted runs predict for its held-out ones, at the horizon.
    fn score_fold(self, data: &TrainingData<'_>, fold: &Fold<'_>) -> Vec<ScoredRun> {
        let (classifier, _) = self.fit_classifier(data, &fold.fitted);
        let forecast = fold.forecaster(data.unit);
        let columns: Vec<usize> = (classifier.features.iter())
            .filter_map(|name| data.feature_names.iter().position(|known| known == name))
            .collect();
        let score = |logged: &&TrainingRun<'_>| {
            let TrainingRun { run, instance, example, .. } = logged;
            let example = example.as_ref()?;
            let row: Vec<f32> = columns.iter().map(|&column| example.features[column]).collect();
            Some(ScoredRun {
                instance: *instance,
                is_long: example.is_long,
                leaf: *classifier.tree.leaf_of(&row),
                forecast: forecast(logged)?,
                length: run.length(),
                finished: !run.record.timed_out(),
                deadline: run.protocol.deadline,
            })
        };
        fold.held_out.iter().filter_map(score).collect()
    }
}

/// The runs on either side of one split.
struct Fold<'a> {
    fitted: Vec<&'a TrainingRun<'a>>,
    held_out: Vec<&'a TrainingRun<'a>>,
}

impl Fold<'_> {
    /// Forecasts a run at its horizon, as a model of the fitted runs would.
    fn forecaster(&self, unit: Unit) -> impl Fn(&TrainingRun<'_>) -> Option<Forecast> {
        let (length, ranges) = (LengthModel::fit(&self.fitted, unit), ranges_of(&self.fitted));
        move |logged| {
            let (seen, familiarity) =
                (logged.at_horizon?, length.familiarity(&ranges, &logged.run.subject));
            Some(length.forecast(
                &logged.progress.measure(seen),
                length_of(seen, unit),
                familiarity,
            ))
        }
    }
}

fn join<T>(thread: ScopedJoinHandle<'_, T>) -> T {
    thread.join().unwrap_or_else(|panic| resume_unwind(panic))
}
