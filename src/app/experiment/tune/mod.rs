//! Goes from a folder of instances to a recommended strategy, within a time budget.
//!
//! Half of the instances are for training. A pilot finds out how long their runs are. Runs of that
//! length are logged, and the logs give a model, the best static strategies and a deadline. The
//! finalists then meet in live trials on the other half, which had no part in any of that.
//!
//! A run that failed is over: it costs its time, and the next one follows under every strategy. A run
//! that was given up might have gone on for any time.

mod budget;
mod command;
mod engine;
mod folder;
mod recommendation;
mod statics;
mod target;
#[cfg(test)]
mod tests;

use std::{path::Path, time::Duration};

use tailcut_predictor::{LoggedRun, Protocol, RunLog, Trainer};
use tailcut_strategies::{Strategy, Unit};

pub(crate) use self::{
    budget::TimeBudget, command::CommandTarget, engine::EngineTarget,
    recommendation::Recommendation, target::Target,
};
use self::{
    folder::{Folder, Pilot},
    recommendation::LogSummary,
    statics::LoggedLengths,
};
use super::{
    bench::{Comparison, ModelFile, StrategyResult, TrialSettings, Trials},
    defaults,
};
use crate::app::{
    cluster::JobError,
    digest::Digest,
    number::{counted, short, significant},
    output::{self, Kind},
    progress,
};

/// The shares of the budget by which the pilot and the logging must be over.
const PILOT_ENDS: f64 = 0.2;
const LOGGING_ENDS: f64 = 0.45;

/// The runs in one round of the pilot, and the shortest cutoff that it tries. A cutoff gets more
/// rounds until half as many runs have not failed.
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
    /// Where the logs and the model go, if the user has chosen.
    pub(crate) folder: Option<&'a Path>,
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
        "no run succeeded within {} s, and {failed} failed: try the command with `tailcut run`, or give a larger --budget",
        short(*cutoff)
    )]
    NothingSucceeds { cutoff: f64, failed: usize },
    #[error("interrupted; the same command goes on from the runs that it has logged")]
    Interrupted,
    #[error(
        "the budget ran out before the strategies could be compared: give a larger --budget, or a shorter --deadline"
    )]
    NoTrials,
}

impl Tune<'_> {
    pub(crate) fn run(mut self) -> Result<Recommendation, JobError> {
        let (training, held_out) = self.split()?;
        let folder = Folder::open(self.folder, self.job())?;
        let result = self.recommend(&training, &held_out, &folder);
        if result.is_err() && self.budget.interrupt().is_raised() {
            return Err(TuneError::Interrupted.into());
        }
        folder.finish();
        result
    }

    fn recommend(
        &mut self,
        training: &[usize],
        held_out: &[usize],
        folder: &Folder,
    ) -> Result<Recommendation, JobError> {
        output::check_files(&[(Some(&folder.model()), Kind::Model)], &[])?;
        let (Pilot { cutoff, start_up, .. }, runs) = self.log_runs(training, folder)?;
        let failed = runs.iter().filter(|run| run.record.failed).count();
        let timed_out = runs.iter().filter(|run| run.record.timed_out()).count();
        let logs = LogSummary { runs: runs.len(), failed, timed_out, deadline: cutoff };
        if failed + timed_out == logs.runs {
            return Err(match failed {
                0 => TuneError::NothingFinishes(cutoff).into(),
                _ => TuneError::NothingSucceeds { cutoff, failed }.into(),
            });
        }
        let lengths = LoggedLengths::new(&runs, cutoff);
        let deadline = self.trial_deadline(&lengths, cutoff, start_up);
        let tuned = lengths.best_strategies(deadline);
        let mut caveats = Vec::from_iter((failed > 0).then(|| {
            format!("{failed} of the {} logged runs failed. Every strategy, `none` too, starts again after a failure.", logs.runs)
        }));
        let model = self.train(runs, &folder.model(), &mut caveats)?;

        let mut finalists = vec![(Strategy::NONE, None)];
        finalists.extend(tuned.into_iter().map(|(strategy, tuning)| (strategy, Some(tuning))));
        finalists.extend(model.is_some().then_some((Strategy::ADAPTIVE, None)));
        let strategies = Vec::from_iter(finalists.iter().map(|(strategy, _)| strategy.clone()));
        let settings =
            TrialSettings { unit: Unit::Seconds, deadline, runs: 0, seed: self.seed, model };
        let trials = self.compare(&strategies, held_out, &settings)?;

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
            tuning_instances: training.iter().take(logs.runs).map(name).collect(),
            results: finalists.into_iter().zip(trials).map(result).collect(),
            hindsight: None,
            caveats,
        };
        let model = settings.model.map(|file| file.path);
        Ok(Recommendation::new(comparison, self.target, model, logs))
    }

    /// All that decides which runs are logged, and how they go.
    fn job(&self) -> Digest {
        let Self { target, budget, deadline, seed, .. } = self;
        let settings =
            format!("{} {} {deadline:?} {seed}", env!("CARGO_PKG_VERSION"), budget.seconds());
        let subjects = target.subjects().iter();
        let words = subjects.flat_map(|subject| [subject.engine(), subject.fingerprint()]);
        words.chain([&*settings]).fold(target.digest(), |digest, word| digest.and(word.as_bytes()))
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

    /// Doubles the cutoff until enough runs finish within it. Runs that fail tell nothing about that.
    fn pilot(&self, training: &[usize]) -> Result<Pilot, JobError> {
        let longest = self.deadline.map_or(f64::INFINITY, |deadline| deadline.as_secs_f64());
        let affordable = (self.budget.core_seconds_until(LOGGING_ENDS) / WANTED_RUNS).min(longest);
        let halvings = (affordable / SHORTEST_CUTOFF).log2().floor().max(0.0);
        let mut cutoff = (affordable / halvings.exp2()).max(SHORTEST_CUTOFF).min(longest);
        let (mut start_ups, mut finished, mut timed_out) = (Vec::new(), 0, 0);
        for round in 0.. {
            // Each round has other instances, and other seeds than the logs.
            let protocol =
                self.protocol(cutoff).with_seed(self.seed.wrapping_add(1 + round as u64));
            let runs =
                self.budget.fill("trying cutoffs", PILOT_ENDS, PILOT_RUNS, cutoff, |job| {
                    let instance = training[(round * PILOT_RUNS + job) % training.len()];
                    let (start, interrupt) = (self.budget.spent(), self.budget.interrupt());
                    let run = self.target.log_run(instance, protocol, job as u64, interrupt)?;
                    Ok((self.budget.spent() - start - run.length(), run.record))
                })?;
            for (start_up, record) in &runs {
                start_ups.push(*start_up);
                finished += usize::from(record.finished);
                timed_out += usize::from(record.timed_out());
            }
            if runs.len() == PILOT_RUNS && finished + timed_out < PILOT_RUNS / 2 {
                continue;
            }
            let wanted = if cutoff < affordable { MOST_FINISH } else { ENOUGH_FINISH };
            if finished as f64 >= wanted * (finished + timed_out) as f64 || cutoff >= longest {
                break;
            }
            (cutoff, finished, timed_out) = ((2.0 * cutoff).min(longest), 0, 0);
        }
        Ok(Pilot {
            cutoff: significant(cutoff, 2).min(longest),
            start_up: start_ups.iter().sum::<f64>() / start_ups.len().max(1) as f64,
            core_seconds: self.budget.core_seconds_spent(),
        })
    }

    fn protocol(&self, cutoff: f64) -> Protocol {
        Protocol::new(Unit::Seconds, defaults::horizon(cutoff), cutoff).with_seed(self.seed)
    }

    /// Runs the pilot and logs runs, or goes on from those of a command that was stopped.
    fn log_runs(
        &mut self,
        training: &[usize],
        folder: &Folder,
    ) -> Result<(Pilot, Vec<LoggedRun>), JobError> {
        let earlier = folder.pilot();
        let pilot = earlier.map_or_else(|| self.pilot(training), Ok)?;
        let (log, protocol) = (RunLog::at(folder.logs()), self.protocol(pilot.cutoff));
        output::check_folder(&folder.logs())?;
        let trainable = (RUNS_PER_SECOND * self.budget.seconds()) as usize;
        let count = (MOST_RUNS_EACH * training.len()).min(MOST_RUNS).min(trainable);
        let (mut runs, mut missing) = (Vec::new(), Vec::new());
        for job in 0..count {
            let (instance, index) = (training[job % training.len()], (job / training.len()) as u64);
            let path = log.path_of(&self.target.subjects()[instance], protocol, index);
            match earlier.and_then(|_| LoggedRun::load(&path).ok()) {
                Some(run) => runs.push(run),
                None => missing.push((instance, index)),
            }
        }
        if earlier.is_some() {
            let (logged, place) = (counted(runs.len(), "logged run"), folder.logs());
            progress::note(format_args!("going on from {logged} in {}", place.display()));
            let logging: f64 = runs.iter().map(|run| pilot.start_up + run.length()).sum();
            self.budget.charge(pilot.core_seconds + logging, LOGGING_ENDS);
        } else {
            folder.keep(pilot)?;
        }
        let log_run = |job: usize| {
            let (instance, index) = missing[job];
            let run = self.target.log_run(instance, protocol, index, self.budget.interrupt())?;
            log.add(&run)?;
            Ok(run)
        };
        let count = missing.len();
        runs.extend(self.budget.fill(
            "logging runs",
            LOGGING_ENDS,
            count,
            pilot.cutoff,
            log_run,
        )?);
        Ok((pilot, runs))
    }

    /// The user's, or else the time that the best static strategies need to show their worth.
    fn trial_deadline(&self, lengths: &LoggedLengths, cutoff: f64, start_up: f64) -> f64 {
        let affordable = self.budget.core_seconds_until(1.0) / (FINALISTS * FEWEST_TRIALS);
        let longest = (LONGEST_DEADLINE * cutoff).min(affordable).max(cutoff);
        let usual = || significant(start_up + lengths.time_for_a_trial(longest).max(cutoff), 2);
        self.deadline.map_or_else(usual, |deadline| deadline.as_secs_f64())
    }

    /// The model, if it would ever restart. If not, `caveats` says why.
    fn train(
        &self,
        runs: Vec<LoggedRun>,
        path: &Path,
        caveats: &mut Vec<String>,
    ) -> Result<Option<ModelFile>, JobError> {
        self.budget.show("training");
        let why_not = match Trainer::default().train_without_scores(runs) {
            Ok(model) if model.advises_restarts() => {
                model.save(path)?;
                return ModelFile::load(path).map(Some);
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
