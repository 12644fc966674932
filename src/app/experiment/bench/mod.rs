//! Compares restart strategies on the same instances and seeds, live or by replay.
//!
//! An [arena](arena::Arena) plays single trials, a [ledger](ledger::Ledger) keeps them, and a
//! [tournament](tournament::Tournament) decides which are needed and turns them into a
//! [`Comparison`]. No score comes from an instance that a parameter was tuned on.

mod arena;
mod comparison;
mod grid;
mod ledger;
mod live;
mod replay;
mod scores;
mod tournament;

use std::{
    collections::HashSet,
    fs,
    path::{PathBuf, absolute},
    slice,
};

pub(crate) use comparison::{Comparison, Standing, Tuning};
pub(crate) use grid::Contender;
pub(crate) use scores::{Measure, Resampled};
use tailcut_predictor::{LoggedRun, Model, RunLog, store::digest};
use tailcut_strategies::{Strategy, Unit};

use super::{
    defaults,
    files::{PROBLEM_ENDINGS, find_instances},
    specimen::Specimen,
};
use crate::{
    Engine,
    app::{
        cluster::{JobError, Launcher},
        number::{counted, short},
        output, progress,
    },
    engine::EngineOptions,
};
use arena::{Arena, KnownModel, Terms};
use live::Live;
use replay::{Logs, Replay};
use tournament::Tournament;

/// With fewer instances, setting a third aside unasked would leave too few for an interval.
const INSTANCES_TO_TUNE_UNASKED: usize = 8;

/// What to compare.
pub(crate) struct Bench {
    pub(crate) instances: Vec<PathBuf>,
    /// Folders of logs. With none, the trials are live.
    pub(crate) logs: Vec<PathBuf>,
    pub(crate) options: EngineOptions,
    pub(crate) contenders: Vec<Contender>,
    pub(crate) tunes_scales: bool,
    /// Instances, or in a replay logs, to tune on in place of a third of the others.
    pub(crate) tuning: Vec<PathBuf>,
    pub(crate) model: Option<PathBuf>,
    pub(crate) runs: Option<u64>,
    pub(crate) unit: Option<Unit>,
    pub(crate) deadline: Option<f64>,
    pub(crate) seed: u64,
    /// Where finished trials are kept.
    pub(crate) folder: Option<PathBuf>,
}

#[derive(Debug, thiserror::Error)]
enum BenchError {
    #[error("{}: it is named for two outputs", .0.display())]
    OutputTwice(PathBuf),
    #[error("tuning and scoring need an instance each: give more, or others with --tune-on")]
    NothingToScore,
    #[error("{0}: it is both tuned on and scored; give --tune-on other instances")]
    TunedAndScored(String),
    #[error("`{0}` reads every conflict, which logs do not keep: compare it live")]
    NotReplayable(Strategy),
    #[error("the logs are of several engines, `{0}`: choose one with --engine")]
    MixedEngines(String),
    #[error("the logs hold no run of `{0}`")]
    EngineNotLogged(EngineOptions),
    #[error("{}: the logs hold no run of it; `tailcut collect` adds them", .0.display())]
    InstanceNotLogged(PathBuf),
    #[error(
        "the logs tell nothing past a deadline of {reach} {unit}: lower --deadline, \
         collect with a longer one, or compare live"
    )]
    PastLoggedDeadline { reach: f64, unit: Unit },
    #[error("the logs have no deadline in {0}: give one with --deadline")]
    NoDeadline(Unit),
    #[error("{0}: a logged run of it ends before the deadline without a verdict; collect it again")]
    BeyondLog(String),
}

impl Bench {
    /// Plays the trials that are missing. There is no result while other shards are missing.
    pub(crate) fn run(&self, launcher: &Launcher) -> Result<Option<Comparison>, JobError> {
        let model = self.model.as_ref().map(|path| -> Result<_, JobError> {
            Ok(KnownModel { model: Model::load(path)?, digest: digest(&fs::read(path)?) })
        });
        let model = model.transpose()?;
        if self.logs.is_empty() {
            self.compare(&self.live(model, launcher)?, Vec::new(), launcher)
        } else {
            let replay = self.replay(model, launcher)?;
            self.compare(&replay, replay.caveats(), launcher)
        }
    }

    /// Makes sure that its folder and these files can be written, and that none is an input.
    pub(crate) fn check_outputs(&self, files: &[&PathBuf]) -> Result<(), JobError> {
        self.folder.as_deref().map(output::check_folder).transpose()?;
        let listed =
            |path| find_instances(slice::from_ref(path), PROBLEM_ENDINGS).unwrap_or_default();
        let logged = |path| RunLog::at(path).files().unwrap_or_default();
        for (index, &file) in files.iter().enumerate() {
            if files[..index].iter().any(|other| absolute(other).ok() == absolute(file).ok()) {
                return Err(BenchError::OutputTwice(file.clone()).into());
            }
            // What cannot be listed now fails with a better message when it is read.
            let inputs = (self.instances.iter().chain(&self.tuning).flat_map(listed))
                .chain(self.logs.iter().chain(&self.tuning).flat_map(logged))
                .chain(self.model.clone());
            output::check_file(file, inputs)?;
        }
        Ok(())
    }

    fn live(&self, model: Option<KnownModel>, launcher: &Launcher) -> Result<Live, JobError> {
        let models_engine = model.as_ref().and_then(|known| engine_of(known.model.engine()));
        let engine = models_engine.filter(|_| self.options.engine == Engine::Auto);
        let options =
            EngineOptions { engine: engine.unwrap_or(self.options.engine), ..self.options.clone() };
        let scored = Specimen::survey(&self.instances, &options, launcher)?;
        let options = &scored[0].options;
        let tuning = match self.tuning.as_slice() {
            [] => Vec::new(),
            paths => Specimen::survey(paths, options, launcher)?,
        };
        let unit = self.unit.or(model.as_ref().map(|known| known.model.unit())).unwrap_or_default();
        let terms = Terms {
            unit,
            deadline: unit.round(self.deadline.unwrap_or(defaults::deadline(options.engine, unit))),
            runs: self.runs.unwrap_or(defaults::trials(scored.len())),
            seed: self.seed,
            model,
        };
        Ok(Live::new(scored, tuning, terms))
    }

    fn replay(&self, model: Option<KnownModel>, launcher: &Launcher) -> Result<Replay, JobError> {
        let engine = (self.options.engine != Engine::Auto).then(|| self.options.to_string());
        let read = |folders: &[PathBuf]| -> Result<_, JobError> {
            let is_wanted = |run: &LoggedRun| {
                engine.as_ref().is_none_or(|engine| engine == run.subject.engine())
            };
            let runs = Logs::read(folders, is_wanted, launcher)?;
            if runs.is_empty() && !folders.is_empty() {
                return Err(BenchError::EngineNotLogged(self.options.clone()).into());
            }
            Ok(runs)
        };
        let logs =
            Logs::new(self.of_named_instances(read(&self.logs)?, launcher)?, read(&self.tuning)?)?;

        let unit = self.unit.unwrap_or(logs.protocol().unit);
        let reach = logs.reach(unit);
        let deadline = match self.deadline.map(|deadline| unit.round(deadline)) {
            Some(deadline) if deadline > reach => {
                Err(BenchError::PastLoggedDeadline { reach, unit })?
            }
            None if reach.is_infinite() => Err(BenchError::NoDeadline(unit))?,
            deadline => deadline.unwrap_or(reach),
        };
        let (runs, seed) = (self.runs.unwrap_or(logs.fewest_runs()), self.seed);
        Ok(Replay { logs, terms: Terms { unit, deadline, runs, seed, model } })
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
        let named = Specimen::fingerprints(&self.instances, launcher)?;
        let logged: HashSet<_> = runs.iter().map(|run| run.subject.fingerprint()).collect();
        if let Some((path, _)) =
            named.iter().find(|(_, fingerprint)| !logged.contains(&**fingerprint))
        {
            return Err(BenchError::InstanceNotLogged(path.clone()).into());
        }
        let named: HashSet<_> = named.into_iter().map(|(_, fingerprint)| fingerprint).collect();
        runs.retain(|run| named.contains(run.subject.fingerprint()));
        Ok(runs)
    }

    fn compare(
        &self,
        arena: &impl Arena,
        mut caveats: Vec<String>,
        launcher: &Launcher,
    ) -> Result<Option<Comparison>, JobError> {
        let contenders = self.contenders(arena.entrants().len());
        let consults_model = contenders.iter().any(Contender::is_learned);
        let tournament = Tournament::new(arena, contenders, self.folder.as_deref())?;
        if consults_model {
            caveats.extend(model_caveats(arena, tournament.scored()));
        }
        caveats.iter().for_each(progress::warn);
        tournament.play(launcher, caveats)
    }

    fn contenders(&self, instances: usize) -> Vec<Contender> {
        let is_unspecified = self.contenders.is_empty();
        let mut contenders = if is_unspecified {
            Contender::usual(self.model.is_some())
        } else {
            self.contenders.clone()
        };
        let has_grid = contenders.iter().any(Contender::needs_tuning);
        let tunes_scales = self.tunes_scales || (!self.tuning.is_empty() && !has_grid);
        if tunes_scales {
            contenders = contenders.into_iter().map(Contender::with_open_scale).collect();
        }
        if tunes_scales || (is_unspecified && instances >= INSTANCES_TO_TUNE_UNASKED) {
            contenders.push(Contender::optimal_fixed());
        }
        let mut seen = HashSet::new();
        contenders.retain(|contender| seen.insert(contender.text().to_owned()));
        contenders
    }
}

/// The engine of a name such as `lookahead:top=0.5`, if it is one of ours.
fn engine_of(name: &str) -> Option<Engine> {
    name.split(':').next()?.parse().ok()
}

fn model_caveats(arena: &impl Arena, scored: &[usize]) -> Vec<String> {
    let (terms, subject) = (arena.terms(), |&entrant: &usize| &arena.entrants()[entrant].subject);
    let Some(model) = terms.model_for(subject(&0)) else { return Vec::new() };
    let familiar =
        scored.iter().map(subject).filter(|subject| model.was_trained_on(subject)).count();
    let horizon = model.horizon(terms.unit);
    let trained = (familiar > 0).then(|| {
        format!(
            "The model was trained on {} scored here, so its scores are too good.",
            counted(familiar, "instance")
        )
    });
    let late = (horizon >= terms.deadline).then(|| {
        format!(
            "The model's horizon, {} {}, is not reached before the deadline.",
            short(horizon),
            terms.unit
        )
    });
    trained.into_iter().chain(late).collect()
}
