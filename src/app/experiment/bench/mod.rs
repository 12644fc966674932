//! Compares restart strategies on the same instances and seeds, live or by replay.
//!
//! A [`TrialSource`] runs single trials, a [`TrialStore`](store::TrialStore) keeps them, and a
//! [`ComparisonPlan`] decides which are needed and turns them into a [`Comparison`]. No score comes
//! from an instance that a parameter was tuned on.

mod comparison;
mod error;
mod grid;
mod live;
mod plan;
mod replay;
mod scores;
mod source;
mod store;

use std::{collections::HashSet, path::PathBuf, slice};

pub(crate) use comparison::{Comparison, StrategyResult, Tuning};
pub(super) use grid::ScaleGrid;
pub(crate) use grid::StrategyGrid;
pub(super) use live::live_trial;
pub(crate) use scores::{Measure, Resampled, Trials};
pub(crate) use source::{ModelFile, Trial, TrialSettings};
use tailcut_instances::Reader;
use tailcut_predictor::{LoggedRun, RunLog};
use tailcut_strategies::{Unit, quantity::Length};

use super::{
    defaults,
    files::{PROBLEM_ENDINGS, find_instances},
    instance::BenchInstance,
    logs::{keep_engine, requested_engine},
    units::{flag_in_unit, requested_unit},
};
use crate::{
    Engine,
    app::{
        cluster::{JobError, Launcher},
        output, progress,
    },
    search::options::EngineOptions,
};
use error::BenchError;
use live::Live;
use plan::ComparisonPlan;
use replay::{Logs, Replay};
use source::TrialSource;

/// `optimal-fixed` joins the default strategies from this many instances on. With fewer, tuning it
/// would leave too few for an interval.
const FEWEST_INSTANCES_TO_TUNE: usize = 8;

/// What to compare.
pub(crate) struct Bench {
    pub(crate) instances: Vec<PathBuf>,
    pub(crate) reader: Reader,
    /// Folders of logs. With none, the trials are live.
    pub(crate) logs: Vec<PathBuf>,
    pub(crate) options: EngineOptions,
    pub(crate) grids: Vec<StrategyGrid>,
    pub(crate) tunes_scales: bool,
    /// Instances, or in a replay logs, to tune on in place of a third of the others.
    pub(crate) tuning: Vec<PathBuf>,
    pub(crate) model: Option<PathBuf>,
    pub(crate) runs: Option<u64>,
    pub(crate) unit: Option<Unit>,
    pub(crate) deadline: Option<Length>,
    pub(crate) seed: u64,
    /// Where finished trials are kept.
    pub(crate) folder: Option<PathBuf>,
}

impl Bench {
    /// Runs the trials that are missing. There is no result while other shards are missing.
    pub(crate) fn run(&self, launcher: &Launcher) -> Result<Option<Comparison>, JobError> {
        self.folder.as_deref().map(output::check_folder).transpose()?;
        let model = self.model.as_deref().map(ModelFile::load).transpose()?;
        if self.logs.is_empty() {
            self.compare(&self.live(model, launcher)?, Vec::new(), launcher)
        } else {
            let replay = self.replay(model, launcher)?;
            self.compare(&replay, replay.caveats(), launcher)
        }
    }

    /// The files that it reads. A path that cannot be listed is left out: reading it gives the error.
    pub(crate) fn inputs(&self) -> Vec<PathBuf> {
        let listed =
            |path| find_instances(slice::from_ref(path), PROBLEM_ENDINGS).unwrap_or_default();
        let logged = |path| RunLog::at(path).files().unwrap_or_default();
        (self.instances.iter().chain(&self.tuning).flat_map(listed))
            .chain(self.logs.iter().chain(&self.tuning).flat_map(logged))
            .chain(self.model.clone())
            .collect()
    }

    fn requested_unit(&self) -> Option<Unit> {
        requested_unit(self.unit, &[self.deadline])
            .or_else(|| self.grids.iter().find_map(StrategyGrid::unit))
    }

    fn live(&self, model: Option<ModelFile>, launcher: &Launcher) -> Result<Live, JobError> {
        let models_engine =
            model.as_ref().and_then(|file| Some(EngineOptions::of_model(&file.model)?.engine));
        let engine = models_engine.filter(|_| self.options.engine == Engine::Auto);
        let options =
            EngineOptions { engine: engine.unwrap_or(self.options.engine), ..self.options.clone() };
        let scored = BenchInstance::read_all(&self.instances, self.reader, &options, launcher)?;
        let options = &scored[0].options;
        let tuning = match self.tuning.as_slice() {
            [] => Vec::new(),
            paths => BenchInstance::read_all(paths, self.reader, options, launcher)?,
        };
        let unit = self
            .requested_unit()
            .or(model.as_ref().map(|file| file.model.unit()))
            .unwrap_or_default();
        let deadline = flag_in_unit("--deadline", self.deadline, unit)?;
        let settings = TrialSettings {
            unit,
            deadline: unit.round(deadline.unwrap_or(defaults::deadline(options.engine, unit))),
            runs: self.runs.unwrap_or(defaults::trials(scored.len())),
            seed: self.seed,
            model,
        };
        Ok(Live::new(scored, tuning, settings))
    }

    fn replay(&self, model: Option<ModelFile>, launcher: &Launcher) -> Result<Replay, JobError> {
        let mut scored = Logs::read(&self.logs, launcher)?;
        let models_engine = (model.as_ref().map(|file| file.model.engine().to_owned()))
            .filter(|engine| scored.iter().any(|run| run.subject.engine() == engine));
        keep_engine(&mut scored, requested_engine(&self.options).or(models_engine).as_deref())?;
        let mut tuning = Logs::read(&self.tuning, launcher)?;
        if !tuning.is_empty() {
            keep_engine(&mut tuning, Some(scored[0].subject.engine()))?;
        }
        let logs = Logs::new(self.of_named_instances(scored, launcher)?, tuning);

        let unit = self.requested_unit().unwrap_or(logs.protocol().unit);
        if let Some(logged) = logs.unit_of_untimed_runs()
            && (self.unit, self.requested_unit()) == (None, Some(Unit::Seconds))
        {
            return Err(BenchError::UntimedLogs(logged).into());
        }
        let reach = logs.reach(unit);
        let deadline = flag_in_unit("--deadline", self.deadline, unit)?;
        let deadline = match deadline.map(|deadline| unit.round(deadline)) {
            Some(deadline) if deadline > reach => {
                Err(BenchError::PastLoggedDeadline { reach, unit })?
            }
            None if reach.is_infinite() => Err(BenchError::NoDeadline(unit))?,
            deadline => deadline.unwrap_or(reach),
        };
        let (runs, seed) = (self.runs.unwrap_or(logs.fewest_runs()), self.seed);
        Ok(Replay { logs, settings: TrialSettings { unit, deadline, runs, seed, model } })
    }

    /// Those of `runs` that are of the instances named, if any are.
    fn of_named_instances(
        &self,
        mut runs: Vec<LoggedRun>,
        launcher: &Launcher,
    ) -> Result<Vec<LoggedRun>, JobError> {
        if self.instances.is_empty() {
            return Ok(runs);
        }
        let named = BenchInstance::fingerprints(&self.instances, self.reader, launcher)?;
        let logged: HashSet<_> = runs.iter().map(|run| run.subject.fingerprint()).collect();
        if let Some((name, _)) =
            named.iter().find(|(_, fingerprint)| !logged.contains(&**fingerprint))
        {
            return Err(BenchError::InstanceNotLogged(name.clone()).into());
        }
        let named: HashSet<_> = named.into_iter().map(|(_, fingerprint)| fingerprint).collect();
        runs.retain(|run| named.contains(run.subject.fingerprint()));
        Ok(runs)
    }

    fn compare(
        &self,
        source: &impl TrialSource,
        mut caveats: Vec<String>,
        launcher: &Launcher,
    ) -> Result<Option<Comparison>, JobError> {
        let plan = ComparisonPlan::new(source, self.grids(source), self.folder.as_deref())?;
        caveats.extend(plan.caveats());
        caveats.iter().for_each(progress::warn);
        plan.run(launcher, caveats)
    }

    fn grids(&self, source: &impl TrialSource) -> Vec<StrategyGrid> {
        let (is_unspecified, instances) = (self.grids.is_empty(), source.instances().len());
        let has_grid = self.grids.iter().any(StrategyGrid::needs_tuning);
        let tunes_scales = self.tunes_scales || (!self.tuning.is_empty() && !has_grid);
        let mut grids = if is_unspecified {
            let &TrialSettings { deadline, unit, .. } = source.settings();
            let scale = defaults::scale(deadline, unit).filter(|_| !tunes_scales);
            StrategyGrid::usual(scale, self.model.is_some())
        } else {
            self.grids.clone()
        };
        if tunes_scales {
            grids = grids.into_iter().map(StrategyGrid::with_tuned_scale).collect();
        }
        if tunes_scales || (is_unspecified && instances >= FEWEST_INSTANCES_TO_TUNE) {
            grids.push(StrategyGrid::optimal_fixed());
        }
        let mut seen = HashSet::new();
        grids.retain(|grid| seen.insert(grid.text().to_owned()));
        grids
    }
}
