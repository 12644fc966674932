//! The folder of a tuning, from which the same command goes on after a kill.
//!
//! From the end of the pilot to the end of the tuning, it holds the pilot's result and a digest of
//! what is being tuned. Logged runs are taken up again only under that digest.

use std::{
    fs::{self, File},
    path::{Path, PathBuf},
};

use serde::{Deserialize, Serialize};
use tailcut_predictor::store::{self, Format, StoreError};

use crate::app::{cluster::JobError, digest::Digest, output};

const FORMAT: Format = Format { name: "tailcut-tuning", version: 1 };
const UNFINISHED: &str = "unfinished.json";
const LOGS: &str = "logs";

pub(super) struct Folder {
    path: PathBuf,
    job: String,
    /// Keeps another tuning from choosing this folder.
    _lock: Option<File>,
}

/// What the pilot found, in seconds.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(super) struct Pilot {
    /// The length at which logged runs are given up.
    pub(super) cutoff: f64,
    /// The mean time that a run takes beside its length, as for reading the instance.
    pub(super) start_up: f64,
    /// What the pilot itself took, on all threads together.
    pub(super) core_seconds: f64,
}

#[derive(Serialize, Deserialize)]
struct Unfinished {
    job: String,
    pilot: Pilot,
}

impl Folder {
    /// The `chosen` folder, or else the first of `tuned`, `tuned-2`, … that is new, empty or left
    /// unfinished by this `job`. A model in any other may be in use, so it is never replaced unasked.
    pub(super) fn open(chosen: Option<&Path>, job: Digest) -> Result<Self, JobError> {
        let at = |path: PathBuf| Self { path, job: job.to_string(), _lock: None };
        if let Some(path) = chosen {
            output::check_folder(path)?;
            return Ok(Self { _lock: store::claim(path), ..at(path.to_owned()) });
        }
        let numbered = (2..u32::MAX).map(|number| format!("tuned-{number}"));
        for folder in ["tuned".to_owned()].into_iter().chain(numbered).map(|name| at(name.into())) {
            [&folder.path, &folder.logs()]
                .into_iter()
                .for_each(|path| store::clear_leftovers(path));
            let is_empty = fs::read_dir(&folder.path).is_ok_and(|mut files| files.next().is_none());
            if !folder.path.exists() || is_empty || folder.pilot().is_some() {
                output::check_folder(&folder.path)?;
                if let Some(lock) = store::claim(&folder.path) {
                    return Ok(Self { _lock: Some(lock), ..folder });
                }
            }
        }
        Err("no folder is free: name one with --out".into())
    }

    pub(super) fn logs(&self) -> PathBuf {
        self.path.join(LOGS)
    }

    pub(super) fn model(&self) -> PathBuf {
        self.path.join("model.json")
    }

    /// The pilot of this same job, if that was stopped before its end.
    pub(super) fn pilot(&self) -> Option<Pilot> {
        let Unfinished { job, pilot } = FORMAT.load(&self.path.join(UNFINISHED)).ok()?;
        (job == self.job && pilot.cutoff > 0.0).then_some(pilot)
    }

    pub(super) fn keep(&self, pilot: Pilot) -> Result<(), StoreError> {
        FORMAT.save(&self.path.join(UNFINISHED), &Unfinished { job: self.job.clone(), pilot })
    }

    /// From now on the same command starts afresh.
    pub(super) fn finish(self) {
        let _ = fs::remove_file(self.path.join(UNFINISHED));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_pilot_of_version_1_opens() {
        let text = include_str!("../../../../tests/fixtures/tuning-v1.json");
        let Unfinished { pilot, .. } = FORMAT.parse(Path::new(UNFINISHED), text).unwrap();
        assert_eq!((pilot.cutoff, pilot.core_seconds), (0.25, 3.5));
    }
}
