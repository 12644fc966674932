//! An instance file that has been read once, so that a bad one is reported before any run.
//!
//! Only the description is kept. Each run reads the file again, and so memory holds no more
//! problems than there are threads.

use std::{
    borrow::Cow,
    collections::HashMap,
    path::{Path, PathBuf},
};

use tailcut_instances::{Parsed, Problem, Reader};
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
    pub(super) path: PathBuf,
    pub(super) subject: Subject,
    /// The engine, with `auto` resolved.
    pub(super) options: EngineOptions,
}

#[derive(Debug, thiserror::Error)]
enum InstanceError {
    #[error("{}: it has changed since the experiment began", .0.display())]
    Changed(PathBuf),
    #[error("{}: {}", .0.display(), .1)]
    Search(PathBuf, crate::Error),
    #[error(
        "`auto` means {0} for some of these instances and {1} for others: choose with --engine"
    )]
    MixedEngines(EngineOptions, EngineOptions),
}

impl BenchInstance {
    /// The problems in these files and folders: at least one, all different, and for one engine.
    pub(super) fn read_all(
        paths: &[PathBuf],
        options: &EngineOptions,
        launcher: &Launcher,
    ) -> Result<Vec<Self>, JobError> {
        let files = find_instances(paths, PROBLEM_ENDINGS)?;
        let bar = progress::bar(files.len() as u64, "instances read");
        let instances = map_in_parallel(&files, launcher.threads(), |path| {
            launcher.check_interrupt()?;
            let Parsed { problem, warnings, notes, .. } = Reader::new().read_path(path)?;
            notes
                .iter()
                .for_each(|note| bar.suspend(|| progress::note(format_args!("note: {note}"))));
            warnings.iter().for_each(|warning| bar.suspend(|| progress::warn(warning)));
            bar.inc(1);
            Self::describe(
                path,
                &Instance::new(path.display().to_string(), Cow::Owned(problem)),
                options,
            )
        });
        bar.finish_and_clear();
        let instances = without_copies(instances?);
        let first = &instances[0].options;
        match instances.iter().find(|other| other.options != *first) {
            Some(other) => {
                Err(InstanceError::MixedEngines(first.clone(), other.options.clone()).into())
            }
            None => Ok(instances),
        }
    }

    /// The fingerprint of each problem in these files and folders.
    pub(super) fn fingerprints(
        paths: &[PathBuf],
        launcher: &Launcher,
    ) -> Result<Vec<(PathBuf, String)>, JobError> {
        map_in_parallel(&find_instances(paths, PROBLEM_ENDINGS)?, launcher.threads(), |path| {
            launcher.check_interrupt()?;
            Ok((path.clone(), fingerprint(&Reader::new().read_path(path)?.problem)))
        })
    }

    /// Reads the problem again.
    pub(super) fn load(&self) -> Result<Instance<'static>, JobError> {
        let problem = Reader::new().read_path(&self.path)?.problem;
        if fingerprint(&problem) != self.subject.fingerprint() {
            return Err(InstanceError::Changed(self.path.clone()).into());
        }
        Ok(Instance::new(self.subject.instance(), Cow::Owned(problem)))
    }

    /// Adds the file's path to an engine's error.
    pub(super) fn with_path(&self, error: crate::Error) -> JobError {
        InstanceError::Search(self.path.clone(), error).into()
    }

    fn describe(
        path: &Path,
        instance: &Instance<'_>,
        options: &EngineOptions,
    ) -> Result<Self, JobError> {
        let (path, options) = (path.to_owned(), options.resolved(instance));
        let search = AnySearch::new(instance, &options)
            .map_err(|error| InstanceError::Search(path.clone(), error))?;
        let subject =
            subject(instance.name(), instance.problem(), &options.to_string(), &search.probes());
        Ok(Self { path, subject, options })
    }
}

fn fingerprint(problem: &Problem) -> String {
    subject("", problem, "", &[]).fingerprint().to_owned()
}

/// A copy would count one problem twice, and could be both tuned on and scored.
fn without_copies(mut instances: Vec<BenchInstance>) -> Vec<BenchInstance> {
    let mut originals = HashMap::new();
    instances.retain(|BenchInstance { path, subject, .. }| {
        let original =
            originals.entry(subject.fingerprint().to_owned()).or_insert_with(|| path.clone());
        if original != path {
            let (copy, original) = (path.display(), original.display());
            progress::warn(format_args!(
                "{copy}: left out, since it is the same problem as {original}"
            ));
        }
        original == path
    });
    instances
}
