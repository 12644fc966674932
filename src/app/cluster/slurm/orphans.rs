//! Arrays whose follower was killed. They run on, so that a lost terminal costs nothing, until a
//! later command takes up the same jobs and cancels them.
//!
//! A follower keeps a locked record of its array beside the tasks' output.

use std::{
    ffi::OsStr,
    fs::{self, File},
    path::{Path, PathBuf},
};

use serde::{Deserialize, Serialize};
use tailcut_predictor::store::{self, Format, StoreError};

use super::array::ArrayId;
use crate::app::{cluster::jobs::Jobs, progress};

const FORMAT: Format = Format { name: "tailcut-array", version: 1 };
const SUFFIX: &str = ".array.json";

/// The record of an array that this process follows. It is removed when this is dropped.
pub(super) struct Followed {
    path: PathBuf,
    _lock: Option<File>,
}

#[derive(Serialize, Deserialize)]
struct Record {
    array: ArrayId,
    /// The result of one of its jobs. Commands with other jobs may share the folder.
    result: Option<String>,
}

impl Followed {
    pub(super) fn new(
        outputs: &Path,
        array: &ArrayId,
        jobs: &impl Jobs,
    ) -> Result<Self, StoreError> {
        let path = outputs.join(format!("{}{SUFFIX}", array.number));
        FORMAT.save(&path, &Record { array: array.clone(), result: result_name(jobs, 0) })?;
        Ok(Self { _lock: store::claim(&path), path })
    }
}

impl Drop for Followed {
    fn drop(&mut self) {
        let _ = fs::remove_file(&self.path);
    }
}

/// Cancels the arrays that work on `jobs`, and that no live process follows.
pub(in crate::app::cluster) fn cancel_orphans(
    jobs: &impl Jobs,
    outputs: &Path,
    should_stop: &dyn Fn() -> bool,
) {
    store::clear_leftovers(outputs);
    let paths = fs::read_dir(outputs).into_iter().flatten().flatten().map(|entry| entry.path());
    for path in paths.filter(|path| path.to_string_lossy().ends_with(SUFFIX)) {
        let Some(_lock) = store::claim(&path) else { continue };
        let Ok(Record { array, result }) = FORMAT.load(&path) else { continue };
        if !(0..jobs.count()).any(|job| result_name(jobs, job) == result) {
            continue;
        }
        let number = array.number;
        match array.cancel_if_queued(should_stop) {
            Ok(was_queued) => {
                if was_queued {
                    progress::note(format_args!(
                        "cancelled Slurm job {number}, which a killed command had left"
                    ));
                }
                let _ = fs::remove_file(path);
            }
            Err(error) => progress::warn(format_args!("Slurm job {number} may still run: {error}")),
        }
    }
}

fn result_name(jobs: &impl Jobs, job: usize) -> Option<String> {
    jobs.result_file(job)?.file_name().and_then(OsStr::to_str).map(str::to_owned)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_record_of_version_1_opens() {
        let text = include_str!("../../../../tests/fixtures/array-v1.json");
        let Record { array, result } = FORMAT.parse(Path::new(SUFFIX), text).unwrap();
        assert_eq!((array.number, result.as_deref()), (17, Some("a-0000.run.json")));
    }
}
