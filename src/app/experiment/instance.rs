//! An instance that has been read once, so that a bad one is reported before any run.
//!
//! Only the description is kept. Each run reads the file again, and so memory holds no more
//! problems than there are threads. A collection of puzzles is kept as text, and each is an instance.

use std::{
    borrow::Cow,
    collections::HashMap,
    path::PathBuf,
    sync::{Arc, Once},
};

use tailcut_instances::{Collection, Contents, Parsed, Problem, ReadError, Reader, Source};
use tailcut_predictor::Subject;
use tailcut_strategies::Search;

use super::files::{PROBLEM_ENDINGS, find_instances};
use crate::{
    app::{
        cluster::{JobError, Launcher, map_in_parallel},
        progress,
    },
    search::{any::AnySearch, instance::Instance, options::EngineOptions, subject::subject},
};

pub(super) struct BenchInstance {
    origin: Origin,
    pub(super) subject: Subject,
    /// The engine, with `auto` resolved.
    pub(super) options: EngineOptions,
}

#[derive(Clone)]
enum Origin {
    File(PathBuf, Reader),
    Puzzle(Arc<Collection>, usize),
}

#[derive(Debug, thiserror::Error)]
enum InstanceError {
    #[error("{0}: it has changed since the experiment began")]
    Changed(String),
    #[error("{0}: {1}")]
    Search(String, crate::Error),
    #[error(
        "`auto` means {0} for some of these instances and {1} for others: choose with --engine"
    )]
    MixedEngines(EngineOptions, EngineOptions),
}

impl BenchInstance {
    /// The problems in these files and folders: at least one, all different, and for one engine.
    pub(super) fn read_all(
        paths: &[PathBuf],
        reader: Reader,
        options: &EngineOptions,
        launcher: &Launcher,
    ) -> Result<Vec<Self>, JobError> {
        let describe = |origin, problem| Self::describe(origin, problem, options);
        let instances = without_copies(map_problems(paths, reader, launcher, describe)?);
        let first = &instances[0].options;
        match instances.iter().find(|other| other.options != *first) {
            Some(other) => {
                Err(InstanceError::MixedEngines(first.clone(), other.options.clone()).into())
            }
            None => Ok(instances),
        }
    }

    /// The name and the fingerprint of each problem in these files and folders.
    pub(super) fn fingerprints(
        paths: &[PathBuf],
        reader: Reader,
        launcher: &Launcher,
    ) -> Result<Vec<(String, String)>, JobError> {
        map_problems(paths, reader, launcher, |origin, problem| {
            Ok((origin.name(), fingerprint(&problem)))
        })
    }

    pub(super) fn name(&self) -> String {
        self.origin.name()
    }

    /// Reads the problem again.
    pub(super) fn load(&self) -> Result<Instance<'static>, JobError> {
        let problem = self.origin.read()?.problem;
        if fingerprint(&problem) != self.subject.fingerprint() {
            return Err(InstanceError::Changed(self.name()).into());
        }
        Ok(Instance::new(self.name(), Cow::Owned(problem)))
    }

    /// Adds the instance's name to an engine's error.
    pub(super) fn with_path(&self, error: crate::Error) -> JobError {
        InstanceError::Search(self.name(), error).into()
    }

    fn describe(
        origin: Origin,
        problem: Problem,
        options: &EngineOptions,
    ) -> Result<Self, JobError> {
        let instance = Instance::new(origin.name(), Cow::Owned(problem));
        let options = options.resolved(&instance);
        let search = AnySearch::new(&instance, &options)
            .map_err(|error| InstanceError::Search(origin.name(), error))?;
        let subject =
            subject(instance.name(), instance.problem(), &options.to_string(), &search.probes());
        Ok(Self { origin, subject, options })
    }
}

impl Origin {
    fn name(&self) -> String {
        match self {
            Self::File(path, _) => path.display().to_string(),
            Self::Puzzle(collection, index) => collection.name(*index),
        }
    }

    fn read(&self) -> Result<Parsed, ReadError> {
        match self {
            Self::File(path, reader) => reader.read_path(path),
            Self::Puzzle(collection, index) => collection.get(*index),
        }
    }
}

/// Applies `work` to each problem in these files and folders, and shows the reader's remarks.
fn map_problems<T: Send>(
    paths: &[PathBuf],
    reader: Reader,
    launcher: &Launcher,
    work: impl Fn(Origin, Problem) -> Result<T, JobError> + Sync,
) -> Result<Vec<T>, JobError> {
    let files = find_instances(paths, PROBLEM_ENDINGS)?;
    let (bar, sudoku_note) = (progress::bar(files.len() as u64, "files read"), Once::new());
    let note = |note: &String| bar.suspend(|| progress::note(format_args!("note: {note}")));
    let of_problem = |origin: Origin, Parsed { problem, warnings, notes, .. }| {
        launcher.check_interrupt()?;
        notes.iter().for_each(note);
        warnings.iter().for_each(|warning| bar.suspend(|| progress::warn(warning)));
        if let Some(text) = reader.sudoku_note(&problem) {
            sudoku_note.call_once(|| note(&format!("{}: {text}", origin.name())));
        }
        work(origin, problem)
    };
    let of_file = |path: &PathBuf| match reader.read_all(Source::open(path)?)? {
        Contents::One(parsed) => Ok(vec![of_problem(Origin::File(path.clone(), reader), parsed)?]),
        Contents::Many(collection) => {
            let collection = Arc::new(collection);
            collection.notes().iter().for_each(note);
            let of_puzzle = |index| {
                of_problem(Origin::Puzzle(Arc::clone(&collection), index), collection.get(index)?)
            };
            (0..collection.len()).map(of_puzzle).collect::<Result<_, JobError>>()
        }
    };
    let results =
        map_in_parallel(&files, launcher.threads(), |path| of_file(path).inspect(|_| bar.inc(1)));
    bar.finish_and_clear();
    Ok(results?.into_iter().flatten().collect())
}

fn fingerprint(problem: &Problem) -> String {
    subject("", problem, "", &[]).fingerprint().to_owned()
}

/// A copy would count one problem twice, and could be both tuned on and scored.
fn without_copies(mut instances: Vec<BenchInstance>) -> Vec<BenchInstance> {
    let mut originals = HashMap::new();
    instances.retain(|instance| {
        let (fingerprint, name) = (instance.subject.fingerprint().to_owned(), instance.name());
        let original = originals.entry(fingerprint).or_insert_with(|| name.clone());
        if *original != name {
            progress::warn(format_args!(
                "{name}: left out, since it is the same problem as {original}"
            ));
        }
        *original == name
    });
    instances
}
