//! Logs runs without restarts, to train on, analyse and replay.

mod stoppable;

use std::path::PathBuf;

use serde::Serialize;
use tailcut_predictor::{LoggedRun, Protocol, RunLog};
use tailcut_strategies::{Unit, Verdict};

use super::{
    check_job_count, defaults,
    specimen::Specimen,
    stall::{StallWatch, Stalled},
};
use crate::{
    Interrupt,
    app::{
        cluster::{self, Completion, JobError, Jobs, Launcher, map_in_parallel},
        number::short,
        output,
    },
    engine::EngineOptions,
    search::any::AnySearch,
};
use stoppable::{Ending, Stoppable};

/// A class with less than this share of the runs gives a tree little to learn from.
const SCARCE: f64 = 0.05;

/// What to log.
pub(crate) struct Collect {
    pub(crate) instances: Vec<PathBuf>,
    pub(crate) folder: PathBuf,
    pub(crate) options: EngineOptions,
    pub(crate) runs: u64,
    pub(crate) unit: Unit,
    pub(crate) horizon: Option<f64>,
    pub(crate) deadline: Option<f64>,
    pub(crate) seed: u64,
}

/// How the logged runs ended.
#[derive(Serialize)]
pub(crate) struct Tally {
    pub(crate) engine: String,
    #[serde(flatten)]
    pub(crate) protocol: Protocol,
    pub(crate) instances: usize,
    pub(crate) runs: usize,
    pub(crate) before_horizon: usize,
    pub(crate) after_horizon: usize,
    pub(crate) timed_out: usize,
}

#[derive(Debug, thiserror::Error)]
#[error("the horizon ({}) must come before the deadline ({})", short(.0.horizon), short(.0.deadline))]
struct LateHorizon(Protocol);

#[derive(PartialEq)]
enum Fate {
    BeforeHorizon,
    AfterHorizon,
    TimedOut,
}

struct Runs {
    specimens: Vec<Specimen>,
    each: usize,
    protocol: Protocol,
    log: RunLog,
}

impl Collect {
    /// Logs the runs that the folder lacks. There is no tally while other shards are missing.
    pub(crate) fn run(&self, launcher: &Launcher) -> Result<Option<Tally>, JobError> {
        let specimens = Specimen::survey(&self.instances, &self.options, launcher)?;
        check_job_count(specimens.len(), self.runs)?;
        let protocol = self.protocol(&specimens[0].options)?;
        output::check_folder(&self.folder)?;
        let runs =
            Runs { specimens, each: self.runs as usize, protocol, log: RunLog::at(&self.folder) };
        match launcher.run(&runs)? {
            Completion::Whole => runs.tally(launcher).map(Some),
            Completion::AwaitsShards => Ok(None),
        }
    }

    fn protocol(&self, options: &EngineOptions) -> Result<Protocol, LateHorizon> {
        let usual = defaults::deadline(options.engine, self.unit);
        // A horizon that is given alone carries the deadline with it.
        let past_horizon = self.horizon.map_or(0.0, |horizon| 4.0 * horizon);
        let deadline = self.deadline.unwrap_or(usual.max(past_horizon));
        let horizon = self.horizon.unwrap_or(defaults::horizon(deadline));
        let protocol = Protocol::new(self.unit, horizon, deadline).with_seed(self.seed);
        if horizon < deadline { Ok(protocol) } else { Err(LateHorizon(protocol)) }
    }
}

impl Tally {
    /// What to change, if these runs will not train a model well.
    pub(crate) fn advice(&self) -> Option<&'static str> {
        let is_scarce = |count: usize| (count as f64) < SCARCE * self.runs as f64;
        if is_scarce(self.before_horizon + self.after_horizon) {
            Some("hardly a run finished: raise --deadline, or take easier instances")
        } else if is_scarce(self.after_horizon + self.timed_out) {
            Some("hardly a run reached the horizon: lower --horizon, or take harder instances")
        } else if is_scarce(self.after_horizon) {
            Some("hardly a run finished after the horizon: lower --horizon or raise --deadline")
        } else {
            None
        }
    }
}

impl Runs {
    fn locate(&self, job: usize) -> (&Specimen, u64) {
        (&self.specimens[job / self.each], (job % self.each) as u64)
    }

    fn path_of(&self, job: usize) -> PathBuf {
        let (specimen, index) = self.locate(job);
        self.log.path_of(&specimen.subject, self.protocol, index)
    }

    /// Reads every run back, which also shows that each is sound.
    fn tally(&self, launcher: &Launcher) -> Result<Tally, JobError> {
        let fates =
            map_in_parallel(&Vec::from_iter(0..self.count()), launcher.threads(), |&job| {
                launcher.check_interrupt()?;
                let run = LoggedRun::load(&self.path_of(job))?;
                Ok::<_, JobError>(match run.record.finished {
                    true if run.length() < self.protocol.horizon => Fate::BeforeHorizon,
                    true => Fate::AfterHorizon,
                    false => Fate::TimedOut,
                })
            })?;
        let count = |fate| fates.iter().filter(|&other| *other == fate).count();
        Ok(Tally {
            engine: self.specimens[0].subject.engine().to_owned(),
            protocol: self.protocol,
            instances: self.specimens.len(),
            runs: fates.len(),
            before_horizon: count(Fate::BeforeHorizon),
            after_horizon: count(Fate::AfterHorizon),
            timed_out: count(Fate::TimedOut),
        })
    }
}

impl Jobs for Runs {
    const NOUN: &'static str = "runs";

    fn count(&self) -> usize {
        self.specimens.len() * self.each
    }

    fn is_done(&self, job: usize) -> bool {
        cluster::is_stored(&self.path_of(job))
    }

    fn run(&self, job: usize, interrupt: &Interrupt) -> Result<(), JobError> {
        let (specimen, index) = self.locate(job);
        let instance = specimen.instance()?;
        let search =
            AnySearch::new(&instance, &specimen.options).map_err(|error| specimen.blame(error))?;
        let watch = StallWatch::new(self.protocol.unit);
        let (run, verdict) =
            self.protocol.record(&specimen.subject, Stoppable { search, interrupt, watch }, index);
        match verdict {
            Some(Verdict::Satisfiable(Ending::Interrupted)) => return Ok(()),
            Some(Verdict::Satisfiable(Ending::Stalled)) => {
                return Err(Stalled(specimen.path.clone()).into());
            }
            Some(Verdict::Satisfiable(Ending::Found(finding))) => {
                instance.check(finding).map_err(|error| specimen.blame(error))?;
            }
            Some(Verdict::Unsatisfiable) | None => {}
        }
        Ok(self.log.add(&run)?)
    }
}
