//! Goes from a folder of instances to a recommended strategy, within a time budget.
//!
//! Half of the instances are for training. A pilot finds out how long their runs are. Runs of that
//! length are logged, and the logs give a model, the best static strategies and a deadline. The
//! finalists then meet in live trials on the other half, which had no part in any of that.

mod budget;
mod command;
mod engine;
mod recommendation;
mod statics;
mod target;

use std::{
    path::{Path, PathBuf},
    time::{Duration, Instant},
};

use tailcut_predictor::{LoggedRun, Protocol, RunLog, Trainer};
use tailcut_strategies::{Strategy, Unit};

use self::statics::LoggedLengths;
pub(crate) use self::{
    budget::TimeBudget, command::CommandTarget, engine::EngineTarget,
    recommendation::Recommendation, target::Target,
};
use super::{
    bench::{Comparison, ModelFile, StrategyResult, TrialSettings, Trials},
    defaults,
};
use crate::app::{
    cluster::JobError,
    number::{short, significant},
    output::{self, Kind},
};

/// The shares of the budget by which the pilot and the logging must be over.
const PILOT_ENDS: f64 = 0.2;
const LOGGING_ENDS: f64 = 0.45;

/// The runs in one round of the pilot, and the shortest cutoff that it tries.
const PILOT_RUNS: usize = 16;
const SHORTEST_CUTOFF: f64 = 0.005;

/// Logged runs need be no longer than it takes for this share of them to finish.
const MOST_FINISH: f64 = 0.8;
/// They are kept short enough for this many to fit the budget, unless then too few would finish.
const WANTED_RUNS: f64 = 800.0;
const ENOUGH_FINISH: f64 = 0.15;

/// Training takes up to about a millisecond for each run, so this many runs for each second of the
/// budget keep it to a small part. The other limits end the work early where runs are very short.
const RUNS_PER_SECOND: f64 = 100.0;
const MOST_RUNS: usize = 10_000;
const MOST_RUNS_EACH: usize = 100;
const MOST_TRIALS_EACH: usize = 30;

/// The deadline of a trial is at most this many times that of a logged run, and leaves room for at
/// least this many trials of each strategy.
const LONGEST_DEADLINE: f64 = 10.0;
const FEWEST_TRIALS: f64 = 12.0;

/// No restarts, a fixed cutoff, growing cutoffs, and `adaptive`.
const FINALISTS: f64 = 4.0;

/// What to tune, and with what.
pub(crate) struct Tune<'a> {
    pub(crate) target: &'a dyn Target,
    pub(crate) budget: TimeBudget,
    /// The user's own time limit for an instance.
    pub(crate) deadline: Option<Duration>,
    pub(crate) seed: u64,
    /// Where the logs and the model go.
    pub(crate) folder: &'a Path,
}

struct Logs {
    runs: Vec<LoggedRun>,
    /// The mean seconds that a run took beside its logged length, as for reading the instance.
    start_up: f64,
}

#[derive(Debug, thiserror::Error)]
enum TuneError {
    #[error(
        "tuning needs at least two instances, so that it can score on others than it learns from; \
         for one, log its run times and use `tailcut analyze`"
    )]
    OneInstance,
    #[error("no run finished within {} s: give a larger --budget, or easier instances of the same kind", short(*.0))]
    NothingFinishes(f64),
    #[error(
        "the budget ran out before the strategies could be compared: give a larger --budget, or a shorter --deadline"
    )]
    NoTrials,
}

impl Tune<'_> {
    pub(crate) fn run(&self) -> Result<Recommendation, JobError> {
        let (training, held_out) = self.split()?;
        output::check_folder(self.folder)?;
        output::check_files(&[(Some(&self.model_path()), Kind::Model)], &[])?;

        let cutoff = self.pilot(&training)?;
        let Logs { runs, start_up } = self.log_runs(&training, cutoff)?;
        if !runs.iter().any(|run| run.record.finished) {
            return Err(TuneError::NothingFinishes(cutoff).into());
        }
        let (logged_runs, lengths) = (runs.len(), LoggedLengths::new(&runs, cutoff));
        let deadline = self.trial_deadline(&lengths, cutoff, start_up);
        let tuned = lengths.best_strategies(deadline);
        let mut caveats = Vec::new();
        let model = self.train(runs, &mut caveats)?;

        let mut finalists = vec![(Strategy::NONE, None)];
        finalists.extend(tuned.into_iter().map(|(strategy, tuning)| (strategy, Some(tuning))));
        finalists.extend(model.is_some().then_some((Strategy::ADAPTIVE, None)));
        let strategies = Vec::from_iter(finalists.iter().map(|(strategy, _)| strategy.clone()));
        let settings =
            TrialSettings { unit: Unit::Seconds, deadline, runs: 0, seed: self.seed, model };
        let trials = self.compare(&strategies, &held_out, &settings)?;

        let (scored, seeds) = trials[0].shape();
        let result = |((strategy, tuning), trials): ((Strategy, _), Trials)| StrategyResult {
            spec: strategy.to_string(),
            solve_flags: None,
            strategy,
            tuning,
            trials,
        };
        let name = |&instance: &usize| self.target.subjects()[instance].instance().to_owned();
        let comparison = Comparison {
            engine: self.target.subjects()[0].engine().to_owned(),
            unit: Unit::Seconds,
            deadline,
            seeds: (0..seeds as u64).map(|run| settings.seed_of(run)).collect(),
            is_replay: false,
            instances: held_out[..scored].iter().map(name).collect(),
            tuning_instances: training.iter().take(logged_runs).map(name).collect(),
            results: finalists.into_iter().zip(trials).map(result).collect(),
            hindsight: None,
            caveats,
        };
        let model = settings.model.map(|file| file.path);
        Ok(Recommendation::new(comparison, self.target, model, logged_runs, cutoff))
    }

    fn model_path(&self) -> PathBuf {
        self.folder.join("model.json")
    }

    /// The instances to learn from and those to score on. They are drawn by a hash of their content,
    /// so that names and their order do not matter.
    fn split(&self) -> Result<(Vec<usize>, Vec<usize>), TuneError> {
        let subjects = self.target.subjects();
        let mut training = Vec::from_iter(0..subjects.len());
        training.sort_by_key(|&instance| subjects[instance].fingerprint());
        let held_out = training.split_off(subjects.len().div_ceil(2));
        if held_out.is_empty() { Err(TuneError::OneInstance) } else { Ok((training, held_out)) }
    }

    /// The length at which logged runs are given up. It doubles from round to round.
    fn pilot(&self, training: &[usize]) -> Result<f64, JobError> {
        let longest = self.deadline.map_or(f64::INFINITY, |deadline| deadline.as_secs_f64());
        let affordable = (self.budget.core_seconds_until(LOGGING_ENDS) / WANTED_RUNS).min(longest);
        let halvings = (affordable / SHORTEST_CUTOFF).log2().floor().max(0.0);
        let mut cutoff = (affordable / halvings.exp2()).max(SHORTEST_CUTOFF).min(longest);
        for round in 0.. {
            // Each round has other instances, and other seeds than the logs.
            let protocol =
                self.protocol(cutoff).with_seed(self.seed.wrapping_add(1 + round as u64));
            let runs =
                self.budget.fill("trying cutoffs", PILOT_ENDS, PILOT_RUNS, cutoff, |job| {
                    let instance = training[(round * PILOT_RUNS + job) % training.len()];
                    self.target.log_run(instance, protocol, job as u64, self.budget.interrupt())
                })?;
            let finished = runs.iter().filter(|run| run.record.finished).count() as f64;
            let wanted = if cutoff < affordable { MOST_FINISH } else { ENOUGH_FINISH };
            if finished >= wanted * runs.len() as f64 || cutoff >= longest {
                break;
            }
            cutoff = (2.0 * cutoff).min(longest);
        }
        Ok(significant(cutoff, 2).min(longest))
    }

    fn protocol(&self, cutoff: f64) -> Protocol {
        Protocol::new(Unit::Seconds, defaults::horizon(cutoff), cutoff).with_seed(self.seed)
    }

    fn log_runs(&self, training: &[usize], cutoff: f64) -> Result<Logs, JobError> {
        let log = RunLog::create(self.folder.join("logs"))?;
        let trainable = (RUNS_PER_SECOND * self.budget.seconds()) as usize;
        let count = (MOST_RUNS_EACH * training.len()).min(MOST_RUNS).min(trainable);
        let timed = self.budget.fill("logging runs", LOGGING_ENDS, count, cutoff, |job| {
            let start = Instant::now();
            let (instance, index) = (training[job % training.len()], job / training.len());
            let run = self.target.log_run(
                instance,
                self.protocol(cutoff),
                index as u64,
                self.budget.interrupt(),
            )?;
            log.add(&run)?;
            Ok((start.elapsed().as_secs_f64() - run.length(), run))
        })?;
        let (beside, runs): (Vec<f64>, _) = timed.into_iter().unzip();
        Ok(Logs { start_up: beside.iter().sum::<f64>() / beside.len().max(1) as f64, runs })
    }

    /// The user's, or else the time in which the best static strategy solves nine trials in ten.
    fn trial_deadline(&self, lengths: &LoggedLengths, cutoff: f64, start_up: f64) -> f64 {
        let affordable = self.budget.core_seconds_until(1.0) / (FINALISTS * FEWEST_TRIALS);
        let longest = (LONGEST_DEADLINE * cutoff).min(affordable).max(cutoff);
        let usual = || significant(start_up + lengths.time_to_solve_most(longest).max(cutoff), 2);
        self.deadline.map_or_else(usual, |deadline| deadline.as_secs_f64())
    }

    /// The model, if it would ever restart. If not, `caveats` says why.
    fn train(
        &self,
        runs: Vec<LoggedRun>,
        caveats: &mut Vec<String>,
    ) -> Result<Option<ModelFile>, JobError> {
        self.budget.show("training");
        let why_not = match Trainer::default().train_without_scores(runs) {
            Ok(model) if model.advises_restarts() => {
                model.save(self.model_path())?;
                return ModelFile::load(&self.model_path()).map(Some);
            }
            Ok(_) => "no cutoff clearly helped the logged runs".to_owned(),
            Err(error) => error.to_string(),
        };
        caveats.push(format!("`adaptive` was not tried: {why_not}."));
        Ok(None)
    }

    /// The trials of each strategy. All strategies take their turn on an instance and seed before
    /// the next begins, so that a change in the machine's load affects all alike.
    fn compare(
        &self,
        strategies: &[Strategy],
        held_out: &[usize],
        settings: &TrialSettings,
    ) -> Result<Vec<Trials>, JobError> {
        let longest = settings.deadline * strategies.len() as f64;
        let count = MOST_TRIALS_EACH * held_out.len();
        let blocks = self.budget.fill("comparing strategies", 1.0, count, longest, |job| {
            let (instance, run) = (held_out[job % held_out.len()], (job / held_out.len()) as u64);
            let trial = |strategy| {
                self.target.trial(instance, strategy, run, settings, self.budget.interrupt())
            };
            strategies.iter().map(trial).collect::<Result<Vec<_>, _>>()
        })?;
        if blocks.is_empty() {
            return Err(TuneError::NoTrials.into());
        }
        let of_strategy =
            |place: usize| Trials::dealt(blocks.iter().map(|block| block[place]), held_out.len());
        Ok((0..strategies.len()).map(of_strategy).collect())
    }
}
