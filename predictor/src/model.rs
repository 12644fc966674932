//! A trained model, its file, and its use on one problem.

use std::{
    collections::BTreeSet,
    path::{Path, PathBuf},
    sync::Arc,
};

use serde::{Deserialize, Serialize};
use tailcut_strategies::{Forecaster, Policy, Strategy, Unit, Window};

use crate::{
    classifier::{Classifier, Rule},
    features::{HorizonFeature, ProgressFeatures},
    hazard::HazardModel,
    length::{Familiarity, Forecast, LengthModel, length_of},
    novelty::{Novelty, TrainingRanges},
    store::{Format, StoreError},
    subject::Subject,
};

const FORMAT: Format = Format { name: "tailcut-model", version: 1 };

/// What was learned from the runs of one engine. Cloning it is cheap.
#[derive(Clone, Debug, PartialEq)]
pub struct Model(pub(crate) Arc<Contents>);

#[derive(Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Contents {
    pub engine: String,
    pub series: Vec<String>,
    /// The fingerprints of the training instances.
    pub instances: BTreeSet<String>,
    pub unit: Unit,
    pub horizon: Horizon,
    pub classifier: Classifier,
    #[serde(rename = "familiar")]
    pub ranges: TrainingRanges,
    /// The names of the features of the hazard and length models, in order.
    pub inputs: Vec<String>,
    pub hazard: HazardModel,
    pub length: LengthModel,
}

/// The horizon as it was given in one unit, and the median length of the runs at that point in the others.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Horizon {
    backtracks: f64,
    nodes: f64,
    ticks: f64,
    seconds: f64,
}

/// A model that cannot be read, or not be used for an engine.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ModelError {
    /// Its file cannot be read.
    #[error(transparent)]
    File(#[from] StoreError),
    /// The parts of its file contradict each other.
    #[error("{}: it is damaged: its trees or its horizon do not fit the rest", .0.display())]
    Inconsistent(PathBuf),
    /// It was trained on other probes.
    #[error(
        "the model was trained on the probes of {trained}, not on those of {engine}; \
         choose the model's engine, or collect and train with this one"
    )]
    OtherProbes {
        /// The engine that it was trained on, with its probes.
        trained: String,
        /// The engine that it was offered, with its probes.
        engine: String,
    },
    /// It asks for features that are not computed from its probes.
    #[error("the model asks for features that its probes do not give; train it again")]
    UnknownFeatures,
}

impl Model {
    /// Reads a model file.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, ModelError> {
        Self::checked(FORMAT.load(path.as_ref())?, path.as_ref())
    }

    /// Reads the text of a model file, such as one that is compiled in. `name` goes into errors.
    pub fn parse(name: &str, text: &str) -> Result<Self, ModelError> {
        Self::checked(FORMAT.parse(name.as_ref(), text)?, name.as_ref())
    }

    /// Writes a model file, whole or not at all.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), StoreError> {
        FORMAT.save(path.as_ref(), &*self.0)
    }

    /// The engine that it was trained on, with its options.
    pub fn engine(&self) -> &str {
        &self.0.engine
    }

    /// The unit of its logs and of its forecasts.
    pub fn unit(&self) -> Unit {
        self.0.unit
    }

    /// The length of a run at which it is consulted. In a unit other than its own, this is the
    /// median length of the training runs at that point.
    pub fn horizon(&self, unit: Unit) -> f64 {
        let Horizon { backtracks, nodes, ticks, seconds } = self.0.horizon;
        match unit {
            Unit::Backtracks => backtracks,
            Unit::Nodes => nodes,
            Unit::Seconds => seconds,
            _ => ticks,
        }
    }

    /// The tree that tells short runs from long ones at the horizon.
    pub fn rules(&self) -> Rule {
        self.0.classifier.rules()
    }

    /// The features that this tree asks about.
    pub fn features(&self) -> &[String] {
        &self.0.classifier.features
    }

    /// The number of its leaves.
    pub fn leaves(&self) -> usize {
        self.0.classifier.tree.leaves()
    }

    /// Whether a fixed cutoff seemed to help the runs that it learned from. If not, the adaptive
    /// strategy never restarts with it.
    pub fn advises_restarts(&self) -> bool {
        self.0.hazard.advises_restarts()
    }

    /// The model applied to one problem, if the engine has the probes that it was trained on.
    pub fn forecaster(&self, subject: &Subject) -> Result<Arc<Predictor>, ModelError> {
        let Contents { engine, series, classifier, ranges, inputs, length, .. } = &*self.0;
        if subject.series_names() != *series {
            let describe =
                |engine, series: &[String]| format!("`{engine}` ({})", series.join(", "));
            let trained = describe(engine.as_str(), series);
            let engine = describe(subject.engine(), &subject.series_names());
            return Err(ModelError::OtherProbes { trained, engine });
        }
        let catalogue = HorizonFeature::catalogue(subject.series());
        let find =
            |name| catalogue.iter().find(|(known, _)| known == name).map(|&(_, feature)| feature);
        let tree_features: Option<Vec<HorizonFeature>> =
            classifier.features.iter().map(find).collect();
        let progress = ProgressFeatures::new(subject, ranges.instance_features());
        let tree_features = tree_features
            .filter(|_| progress.names() == *inputs)
            .ok_or(ModelError::UnknownFeatures)?;
        Ok(Arc::new(Predictor {
            model: self.clone(),
            tree_features,
            progress,
            is_like_training: ranges.hold(subject),
            familiarity: length.familiarity(ranges, subject),
        }))
    }

    /// The policy of `strategy` on one problem, in the model's unit.
    pub fn policy(&self, strategy: &Strategy, subject: &Subject) -> Result<Policy, ModelError> {
        Ok(Policy::with_forecaster(strategy, self.unit(), self.forecaster(subject)?))
    }

    /// Whether runs of this problem took part in its training.
    pub fn was_trained_on(&self, subject: &Subject) -> bool {
        self.0.instances.contains(subject.fingerprint())
    }

    /// The ways in which a problem is unlike those that it was trained on.
    pub fn novelties(&self, subject: &Subject) -> Vec<Novelty> {
        self.0.ranges.novelties(subject)
    }

    fn checked(contents: Contents, path: &Path) -> Result<Self, ModelError> {
        let Horizon { backtracks, nodes, ticks, seconds } = contents.horizon;
        let is_consistent = contents.classifier.tree.fits(contents.classifier.features.len())
            && contents.hazard.fits(contents.inputs.len())
            && contents.length.fits(contents.inputs.len())
            && [backtracks, nodes, ticks, seconds].iter().all(|&length| length > 0.0);
        if is_consistent {
            Ok(Self(Arc::new(contents)))
        } else {
            Err(ModelError::Inconsistent(path.into()))
        }
    }
}

impl Horizon {
    pub fn new(length_in: impl Fn(Unit) -> f64) -> Self {
        let [backtracks, nodes, ticks, seconds] =
            [Unit::Backtracks, Unit::Nodes, Unit::Ticks, Unit::Seconds].map(length_in);
        Self { backtracks, nodes, ticks, seconds }
    }
}

/// A [`Model`] applied to one problem.
#[derive(Debug)]
pub struct Predictor {
    model: Model,
    tree_features: Vec<HorizonFeature>,
    progress: ProgressFeatures,
    is_like_training: bool,
    familiarity: Familiarity,
}

impl Predictor {
    /// How long a run that began like this will be in all, in the [model's unit](Model::unit).
    /// The further the problem lies outside the training range, the wider the forecast.
    pub fn forecast(&self, run: Window<'_>) -> Forecast {
        let done = length_of(run, self.model.unit());
        self.model.0.length.forecast(&self.progress.measure(run), done, self.familiarity)
    }

    /// The model.
    pub fn model(&self) -> &Model {
        &self.model
    }
}

impl Forecaster for Predictor {
    fn horizon(&self, unit: Unit) -> f64 {
        self.model.horizon(unit)
    }

    fn is_long(&self, run: Window<'_>) -> bool {
        self.model
            .0
            .classifier
            .tree
            .leaf_of(&HorizonFeature::measure(&self.tree_features, run))
            .is_long()
    }

    fn success_rate(&self, run: Window<'_>) -> Option<f64> {
        let hazard = &self.model.0.hazard;
        hazard.is_mature(run).then(|| hazard.rate(&self.progress.measure(run)))
    }

    fn typical_rate(&self) -> Option<f64> {
        Some(self.model.0.hazard.typical_rate())
    }

    fn is_at_home(&self) -> bool {
        self.is_like_training
    }

    fn ticks_left_in_tree(&self, run: Window<'_>) -> Option<f64> {
        self.progress.ticks_left_in_tree(run)
    }
}
