//! Logs runs without restarts, to train on, analyse and replay.

mod stoppable;

use std::{collections::BTreeSet, path::PathBuf};

use serde::Serialize;
use tailcut_instances::Reader;
use tailcut_predictor::{LoggedRun, Protocol, RunLog};
use tailcut_strategies::{Unit, Verdict, quantity::Length};

use super::{
    defaults,
    instance::BenchInstance,
    limits::check_job_count,
    logs::engine_flags,
    stall::{StallWatch, Stalled},
    units::{flag_in_unit, requested_unit, with_unit},
};
use crate::{
    Interrupt,
    app::{
        cluster::{Completion, JobError, Jobs, Launcher, map_in_parallel},
        output, progress,
    },
    search::{any::AnySearch, options::EngineOptions},
};
use stoppable::{Ending, Stoppable};

/// A kind of run that makes up less than this share gives a model little to learn from.
const SCARCE: f64 = 0.05;

/// What to log.
pub(crate) struct Collect {
    pub(crate) instances: Vec<PathBuf>,
    pub(crate) reader: Reader,
    pub(crate) folder: PathBuf,
    pub(crate) options: EngineOptions,
    pub(crate) runs: u64,
    pub(crate) unit: Option<Unit>,
    pub(crate) horizon: Option<Length>,
    pub(crate) deadline: Option<Length>,
    pub(crate) seed: u64,
}

/// How the logged runs ended.
#[derive(Serialize)]
pub(crate) struct CollectSummary {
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
#[error("the horizon ({}) must come before the deadline ({})", with_unit(.0.horizon, .0.unit), with_unit(.0.deadline, .0.unit))]
struct LateHorizon(Protocol);

#[derive(PartialEq)]
enum RunEnd {
    BeforeHorizon,
    AfterHorizon,
    TimedOut,
}

struct RunJobs {
    instances: Vec<BenchInstance>,
    each: usize,
    protocol: Protocol,
    log: RunLog,
}

impl Collect {
    /// Logs the runs that the folder lacks. There is no summary while other shards are missing.
    pub(crate) fn run(&self, launcher: &Launcher) -> Result<Option<CollectSummary>, JobError> {
        let instances =
            BenchInstance::read_all(&self.instances, self.reader, &self.options, launcher)?;
        check_job_count(instances.len(), self.runs)?;
        let protocol = self.protocol(&instances[0].options)?;
        output::check_folder(&self.folder)?;
        let runs = RunJobs {
            instances,
            each: self.runs as usize,
            protocol,
            log: RunLog::at(&self.folder),
        };
        runs.warn_of_other_logs(launcher)?;
        match launcher.run(&runs)? {
            Completion::Whole => runs.summary(launcher).map(Some),
            Completion::AwaitsShards => Ok(None),
        }
    }

    fn protocol(&self, options: &EngineOptions) -> Result<Protocol, JobError> {
        let unit = requested_unit(self.unit, &[self.horizon, self.deadline]).unwrap_or_default();
        let horizon = flag_in_unit("--horizon", self.horizon, unit)?;
        // The default deadline leaves room after a horizon that is given alone.
        let usual = defaults::deadline(options.engine, unit).max(4.0 * horizon.unwrap_or(0.0));
        let deadline = flag_in_unit("--deadline", self.deadline, unit)?.unwrap_or(usual);
        let horizon = horizon.unwrap_or(defaults::horizon(deadline));
        let protocol = Protocol::new(unit, horizon, deadline).with_seed(self.seed);
        if horizon < deadline { Ok(protocol) } else { Err(LateHorizon(protocol).into()) }
    }
}

impl CollectSummary {
    /// What to change, if these runs will not train a model well.
    pub(crate) fn advice(&self) -> Option<&'static str> {
        let is_scarce = |count: usize| (count as f64) < SCARCE * self.runs as f64;
        if is_scarce(self.before_horizon + self.after_horizon) {
            Some("hardly any run finished: raise --deadline, or take easier instances")
        } else if is_scarce(self.after_horizon + self.timed_out) {
            Some("hardly any run reached the horizon: lower --horizon, or take harder instances")
        } else if is_scarce(self.after_horizon) {
            Some("hardly any run finished after the horizon: lower --horizon or raise --deadline")
        } else {
            None
        }
    }
}

impl RunJobs {
    fn locate(&self, job: usize) -> (&BenchInstance, u64) {
        (&self.instances[job / self.each], (job % self.each) as u64)
    }

    fn path_of(&self, job: usize) -> PathBuf {
        let (file, index) = self.locate(job);
        self.log.path_of(&file.subject, self.protocol, index)
    }

    /// Says so if the folder holds runs that `train` cannot use together with these.
    fn warn_of_other_logs(&self, launcher: &Launcher) -> Result<(), JobError> {
        let (engine, Protocol { unit, horizon, .. }) =
            (self.instances[0].subject.engine(), self.protocol);
        let files = self.log.first_file_of_each_batch();
        let warnings = map_in_parallel(&files, launcher.threads(), |file| {
            launcher.check_interrupt()?;
            // A damaged file is run again, or reported by the command that reads it.
            let Ok(LoggedRun { subject, protocol, .. }) = LoggedRun::load(file) else {
                return Ok(None);
            };
            Ok::<_, JobError>(if subject.engine() != engine {
                Some((format!("of `{}`", subject.engine()), engine_flags(engine)))
            } else if protocol.unit != unit {
                Some((format!("in {}", protocol.unit), format!("--unit {unit}")))
            } else {
                let other = format!("with a horizon of {}", with_unit(protocol.horizon, unit));
                let suffix = if unit == Unit::Seconds { "s" } else { "" };
                (protocol.horizon != horizon)
                    .then(|| (other, format!("--horizon {horizon}{suffix}")))
            })
        })?;
        for (others, flags) in BTreeSet::from_iter(warnings.into_iter().flatten()) {
            progress::warn(format_args!(
                "the folder already holds runs {others}, so `train` will need `{flags}` for the new ones"
            ));
        }
        Ok(())
    }

    /// Reads every run back, which also checks its file.
    fn summary(&self, launcher: &Launcher) -> Result<CollectSummary, JobError> {
        let ends = map_in_parallel(&Vec::from_iter(0..self.count()), launcher.threads(), |&job| {
            launcher.check_interrupt()?;
            let run = LoggedRun::load(&self.path_of(job))?;
            Ok::<_, JobError>(match run.record.finished {
                true if run.length() < self.protocol.horizon => RunEnd::BeforeHorizon,
                true => RunEnd::AfterHorizon,
                false => RunEnd::TimedOut,
            })
        })?;
        let count = |end| ends.iter().filter(|&other| *other == end).count();
        Ok(CollectSummary {
            engine: self.instances[0].subject.engine().to_owned(),
            protocol: self.protocol,
            instances: self.instances.len(),
            runs: ends.len(),
            before_horizon: count(RunEnd::BeforeHorizon),
            after_horizon: count(RunEnd::AfterHorizon),
            timed_out: count(RunEnd::TimedOut),
        })
    }
}

impl Jobs for RunJobs {
    const NOUN: &'static str = "runs";

    fn count(&self) -> usize {
        self.instances.len() * self.each
    }

    fn result_file(&self, job: usize) -> Option<PathBuf> {
        Some(self.path_of(job))
    }

    fn run(&self, job: usize, interrupt: &Interrupt) -> Result<(), JobError> {
        let (file, index) = self.locate(job);
        record(file, self.protocol, index, interrupt)?
            .map_or(Ok(()), |run| Ok(self.log.add(&run)?))
    }
}

/// Run number `index` on `file`, with its solution checked. The result is `None` if it was interrupted.
pub(super) fn record(
    file: &BenchInstance,
    protocol: Protocol,
    index: u64,
    interrupt: &Interrupt,
) -> Result<Option<LoggedRun>, JobError> {
    let instance = file.load()?;
    let search = AnySearch::new(&instance, &file.options).map_err(|error| file.with_path(error))?;
    let watch = StallWatch::new(protocol.unit);
    let (run, verdict) =
        protocol.record(&file.subject, Stoppable { search, interrupt, watch }, index);
    match verdict {
        Some(Verdict::Satisfiable(Ending::Interrupted)) => return Ok(None),
        Some(Verdict::Satisfiable(Ending::Stalled)) => {
            return Err(Stalled(file.name()).into());
        }
        Some(Verdict::Satisfiable(Ending::Found(finding))) => {
            instance.check(finding).map_err(|error| file.with_path(error))?;
        }
        Some(Verdict::Unsatisfiable) | None => {}
    }
    Ok(Some(run))
}
