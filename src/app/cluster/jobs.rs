//! Work that can be split among threads and machines.

use std::{
    fs::File,
    os::unix::fs::FileExt,
    path::{Path, PathBuf},
};

use crate::Interrupt;

/// Whatever made a job fail.
pub(crate) type JobError = Box<dyn std::error::Error + Send + Sync>;

/// Work that comes in independent pieces, numbered from 0 in an order that every machine agrees on.
pub(crate) trait Jobs: Sync {
    /// What the jobs are called, in the plural.
    const NOUN: &'static str;

    fn count(&self) -> usize;

    /// The file for the job's result, unless that is kept in memory. Its name identifies the job.
    fn result_file(&self, job: usize) -> Option<PathBuf>;

    /// Whether the job's result is stored, by this process or by any other.
    fn is_done(&self, job: usize) -> bool {
        self.result_file(job).is_some_and(|path| is_stored(&path))
    }

    /// Does the job and stores its result, whole or not at all. Once `interrupt` is raised it
    /// should return soon, and store nothing that was cut short.
    fn run(&self, job: usize, interrupt: &Interrupt) -> Result<(), JobError>;
}

/// Whether the file at `path` exists and ends in a line feed. Our own writes are atomic,
/// but a copy from another machine may have been cut short.
pub(crate) fn is_stored(path: &Path) -> bool {
    let last_byte = || {
        let (file, mut byte) = (File::open(path)?, [0]);
        file.read_exact_at(&mut byte, file.metadata()?.len().saturating_sub(1)).map(|()| byte)
    };
    last_byte().is_ok_and(|byte| byte == *b"\n")
}
