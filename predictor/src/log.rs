//! Logs of runs: a folder with one file for each run.
//!
//! A file's name follows from what was run, and it is written whole or not at all. So any number
//! of processes can fill one folder without locks, and an interrupted one loses no finished run.

use std::{
    fs, io,
    path::{Path, PathBuf},
};

use serde::{Deserialize, Serialize};
use tailcut_strategies::{RunRecord, Search, Unit, Verdict, record_run, run_seed};

use crate::{
    store::{Format, StoreError, digest},
    subject::Subject,
};

const FORMAT: Format = Format { name: "tailcut-run", version: 2 };
/// Version 2 adds failures, which a reader of version 1 would take for time-outs. All other runs
/// are written as version 1.
const WITHOUT_FAILURES: Format = Format { version: 1, ..FORMAT };
const SUFFIX: &str = ".run.json";

/// How much of an instance's name goes into a file's name, where it serves only to help a reader.
const NAME_LENGTH: usize = 60;

/// How runs are recorded.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Protocol {
    /// What the horizon and the deadline count.
    pub unit: Unit,
    /// The length at which a model will be consulted. The trace goes on past it.
    pub horizon: f64,
    /// The length at which a run is given up.
    pub deadline: f64,
    /// Run `i` has the seed of run `i` of a driver that was given this seed.
    pub seed: u64,
}

impl Protocol {
    /// A protocol with seed 0. Lengths saturate at `u64::MAX`.
    pub fn new(unit: Unit, horizon: f64, deadline: f64) -> Self {
        Self { unit, horizon: unit.round(horizon), deadline: unit.round(deadline), seed: 0 }
    }

    /// The same with another seed.
    #[must_use]
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Records run number `index` of `search`. The verdict is returned too, for the caller to check.
    pub fn record<S: Search>(
        self,
        subject: &Subject,
        search: S,
        index: u64,
    ) -> (LoggedRun, Option<Verdict<S::Solution>>) {
        let (record, verdict) =
            record_run(search, run_seed(self.seed, index), self.unit, self.deadline);
        (LoggedRun::new(subject.clone(), self, index, record), verdict)
    }
}

/// One run, with all that is needed to learn from it or to repeat it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct LoggedRun {
    /// What was run.
    pub subject: Subject,
    /// How it was recorded.
    pub protocol: Protocol,
    /// Its number among the runs of that subject and protocol, from 0.
    pub index: u64,
    /// What happened.
    pub record: RunRecord,
}

impl LoggedRun {
    /// A run that was recorded by other means than [`Protocol::record`].
    pub fn new(subject: Subject, protocol: Protocol, index: u64, record: RunRecord) -> Self {
        Self { subject, protocol, index, record }
    }

    /// Reads one file of a log.
    pub fn load(path: &Path) -> Result<Self, LogError> {
        let run: Self = FORMAT.load(path)?;
        if run.is_consistent() { Ok(run) } else { Err(LogError::Inconsistent(path.to_owned())) }
    }

    /// Its length in the protocol's unit.
    pub fn length(&self) -> f64 {
        self.record.effort.length(self.protocol.unit)
    }

    /// Sorts runs by engine, instance, seed and number. Of a run that was logged more than once,
    /// as under two deadlines, it keeps the record that goes furthest.
    pub fn sort_and_merge(runs: &mut Vec<Self>) {
        let reach =
            |run: &Self| (run.record.finished, run.record.failed, run.record.effort.work.ticks);
        runs.sort_by(|a, b| a.identity().cmp(&b.identity()).then(reach(b).cmp(&reach(a))));
        runs.dedup_by(|a, b| a.identity() == b.identity());
        // A command's probes are known only from its output, so a run that ended before it printed
        // any takes them from another run of its instance.
        let is_same = |a: &Self, b: &Self| {
            a.subject.engine() == b.subject.engine()
                && a.subject.fingerprint() == b.subject.fingerprint()
        };
        for runs in runs.chunk_by_mut(is_same) {
            let Some(probed) = runs.iter().find(|run| run.has_probes()) else { continue };
            let subject = probed.subject.clone();
            runs.iter_mut()
                .filter(|run| !run.has_probes())
                .for_each(|run| run.subject = subject.clone());
        }
    }

    pub(crate) fn identity(&self) -> (&str, &str, u64, u64) {
        (self.subject.engine(), self.subject.fingerprint(), self.protocol.seed, self.index)
    }

    pub(crate) fn has_probes(&self) -> bool {
        !self.subject.series().is_empty()
    }

    pub(crate) fn is_consistent(&self) -> bool {
        let trace = self.record.trace.whole();
        (trace.is_empty() || trace.series().len() == self.subject.series().len())
            && self.protocol.horizon > 0.0
            && self.protocol.deadline > 0.0
            && self.length() >= 0.0
            && !(self.record.finished && self.record.failed)
    }
}

/// A log that could not be read or written.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum LogError {
    /// The folder cannot be made or listed.
    #[error("{}: cannot use it as a folder of logs: {}", .0.display(), .1)]
    Folder(PathBuf, io::Error),
    /// The folder holds no run.
    #[error("{}: it holds no logged run (*{SUFFIX}); `tailcut collect` and `tailcut run --log-dir` write them", .0.display())]
    Empty(PathBuf),
    /// A file cannot be read or written.
    #[error(transparent)]
    File(#[from] StoreError),
    /// The parts of a file contradict each other.
    #[error("{}: it is damaged: its trace or its lengths do not fit its header", .0.display())]
    Inconsistent(PathBuf),
}

/// A folder of logged runs.
#[derive(Clone, Debug)]
pub struct RunLog {
    folder: PathBuf,
}

impl RunLog {
    /// The log in `folder`, which is made if it is missing.
    pub fn create(folder: impl Into<PathBuf>) -> Result<Self, LogError> {
        let log = Self::at(folder);
        fs::create_dir_all(&log.folder).map_err(|error| log.unusable(error))?;
        Ok(log)
    }

    /// The log in `folder`, to be read.
    pub fn at(folder: impl Into<PathBuf>) -> Self {
        Self { folder: folder.into() }
    }

    /// The file that holds or would hold this run. Of the subject, only the instance's name, its
    /// fingerprint and the engine count.
    pub fn path_of(&self, subject: &Subject, protocol: Protocol, index: u64) -> PathBuf {
        let Protocol { unit, horizon, deadline, seed } = protocol;
        let (fingerprint, engine) = (subject.fingerprint(), subject.engine());
        let key =
            digest(format!("{fingerprint} {engine} {unit} {horizon} {deadline} {seed}").as_bytes());
        let name = subject.instance().rsplit(['/', '\\']).next().unwrap_or_default();
        let plain = |letter: char| if letter.is_ascii_alphanumeric() { letter } else { '_' };
        let name: String = name.chars().take(NAME_LENGTH).map(plain).collect();
        self.folder.join(format!("{name}-{key}-{index:04}{SUFFIX}"))
    }

    /// Whether this run has been logged.
    pub fn contains(&self, subject: &Subject, protocol: Protocol, index: u64) -> bool {
        self.path_of(subject, protocol, index).is_file()
    }

    /// Writes a run.
    pub fn add(&self, run: &LoggedRun) -> Result<(), LogError> {
        let format = if run.record.failed { FORMAT } else { WITHOUT_FAILURES };
        Ok(format.save(&self.path_of(&run.subject, run.protocol, run.index), run)?)
    }

    /// The files of its runs, in order of name, for [`LoggedRun::load`]. It is an error if there are none.
    pub fn files(&self) -> Result<Vec<PathBuf>, LogError> {
        let mut files = Vec::new();
        for entry in fs::read_dir(&self.folder).map_err(|error| self.unusable(error))? {
            let entry = entry.map_err(|error| self.unusable(error))?;
            let name = entry.file_name();
            let name = name.to_string_lossy();
            // Copying from macOS leaves a hidden twin of each file.
            if name.ends_with(SUFFIX) && !name.starts_with('.') {
                files.push(entry.path());
            }
        }
        files.sort();
        if files.is_empty() { Err(LogError::Empty(self.folder.clone())) } else { Ok(files) }
    }

    /// One file for each instance, engine and protocol. A folder that cannot be listed gives none.
    #[doc(hidden)]
    pub fn first_file_of_each_batch(&self) -> Vec<PathBuf> {
        let mut files = self.files().unwrap_or_default();
        // The names within a batch differ only in the number after the last hyphen.
        files.dedup_by_key(|file| {
            file.to_string_lossy().rsplit_once('-').map(|(batch, _)| batch.to_owned())
        });
        files
    }

    /// All its runs, in the order of their files.
    pub fn read(&self) -> Result<Vec<LoggedRun>, LogError> {
        self.files()?.iter().map(|path| LoggedRun::load(path)).collect()
    }

    fn unusable(&self, error: io::Error) -> LogError {
        LogError::Folder(self.folder.clone(), error)
    }
}
