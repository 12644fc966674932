//! From logged runs to a model and its scores.
//!
//! The model is fitted on all runs. Its scores come from four more fits, each without a quarter of
//! the instances and scored on that quarter alone, so that no scored run took part in the fitting
//! or in any selection behind its score.

mod data;
mod report;
mod scores;

use std::{panic::resume_unwind, sync::Arc, thread};

use tailcut_strategies::Unit;

pub(crate) use data::Observed;
pub use report::{ClassifierScores, ForecastScores, Outcome, Profile, Report};

use self::{
    data::Data,
    scores::{Judged, classifier_scores, forecast_scores},
};
use crate::{
    LoggedRun, Model,
    classifier::{Classifier, Selection},
    hazard::Hazard,
    learn::Folds,
    length::{Length, length_of},
    model::Parts,
};

const FOLDS: usize = 4;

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

/// Logs that nothing can be learned from. Each message says what to collect.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant's message says what it is")]
pub enum TrainError {
    #[error("there is no run to learn from; collect some first")]
    NoRuns,
    #[error("the logs mix {what} ({first} and {other}); {remedy}")]
    Mixed { what: &'static str, first: String, other: String, remedy: &'static str },
    #[error("the trace of a run of `{instance}` does not fit its probes")]
    Inconsistent { instance: String },
    #[error("the runs have no probes to learn from; the search must report some")]
    NoProbes,
    #[error(
        "only {outlasting} of the {runs} runs outlast the horizon of {horizon} {unit}, and {needed} \
         are needed; collect more runs, on harder instances or with a shorter horizon"
    )]
    TooFewRuns { outlasting: usize, runs: usize, needed: usize, horizon: f64, unit: Unit },
    #[error(
        "the runs that outlast the horizon come from {found} instance(s), and scoring on unseen \
         instances needs {needed}; collect runs on more instances"
    )]
    TooFewInstances { found: usize, needed: usize },
    #[error(
        "of the runs that outlast the horizon, {short} are short and {long} are long, and {needed} \
         of each are needed; collect more runs, {remedy}"
    )]
    OneClass { short: usize, long: usize, needed: usize, remedy: &'static str },
}

impl Trainer {
    /// Judges runs at this length, in the logs' unit, rather than at the logs' own horizon.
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
        let horizon = self.agreed_horizon(&runs)?;
        LoggedRun::sort_and_merge(&mut runs);
        let data = &Data::new(&runs, horizon, self)?;
        let groups: Vec<usize> = data.runs.iter().map(|observed| observed.group).collect();
        let folds = Folds::new(&groups, FOLDS, self.seed);
        let (model, selection, judged) = thread::scope(|scope| {
            let judges: Vec<_> = folds
                .iter()
                .map(|fold| scope.spawn(|| self.judge(data, &fold.fitted, &fold.held_out)))
                .collect();
            let (model, selection) = self.fit(data);
            let judged = judges
                .into_iter()
                .flat_map(|judge| judge.join().unwrap_or_else(|panic| resume_unwind(panic)));
            (model, selection, judged.collect::<Vec<_>>())
        });
        let report =
            Report::new(data, selection, classifier_scores(&judged), forecast_scores(&judged));
        Ok(Training { model, report })
    }

    /// The horizon to train at, if the runs have it, their engine and their unit in common.
    fn agreed_horizon(self, runs: &[LoggedRun]) -> Result<f64, TrainError> {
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

    fn fit(self, data: &Data<'_>) -> (Model, Selection) {
        let runs: Vec<&Observed<'_>> = data.runs.iter().collect();
        let (classifier, selection) = self.fit_classifier(data, &runs);
        let subject = &runs[0].run.subject;
        let parts = Parts {
            engine: subject.engine().to_owned(),
            series: subject.series_names(),
            instances: runs.iter().map(|seen| seen.run.subject.fingerprint().to_owned()).collect(),
            unit: data.unit,
            horizon: data.horizon_in_each_unit(),
            classifier,
            familiar: data.familiar.clone(),
            inputs: runs[0].progress.names(),
            hazard: Hazard::fit(&runs),
            length: Length::fit(&runs, data.unit),
        };
        (Model(Arc::new(parts)), selection)
    }

    fn fit_classifier(self, data: &Data<'_>, runs: &[&Observed<'_>]) -> (Classifier, Selection) {
        let examples: Vec<_> =
            runs.iter().filter_map(|observed| observed.example.as_ref()).collect();
        Classifier::fit(&examples, &data.shape_names, self.seed)
    }

    /// What models of the `fitted` runs say of the others, at the horizon.
    fn judge(self, data: &Data<'_>, fitted: &[usize], held_out: &[usize]) -> Vec<Judged> {
        let fitted: Vec<&Observed<'_>> = fitted.iter().map(|&run| &data.runs[run]).collect();
        let (classifier, _) = self.fit_classifier(data, &fitted);
        let length = Length::fit(&fitted, data.unit);
        let columns: Vec<usize> = (classifier.features.iter())
            .filter_map(|name| data.shape_names.iter().position(|known| known == name))
            .collect();
        let judge = |&run: &usize| {
            let Observed { run, instance, progress, at_horizon, example, .. } = &data.runs[run];
            let (seen, example) = at_horizon.zip(example.as_ref())?;
            let row: Vec<f32> = columns.iter().map(|&column| example.features[column]).collect();
            Some(Judged {
                instance: *instance,
                is_long: example.is_long,
                leaf: *classifier.tree.leaf_of(&row),
                forecast: length.forecast(&progress.measure(seen), length_of(seen, data.unit)),
                length: run.length(),
                finished: run.record.finished,
                deadline: run.protocol.deadline,
            })
        };
        held_out.iter().filter_map(judge).collect()
    }
}
