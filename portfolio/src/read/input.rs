//! What all readers share: their options, their files, and their warnings and errors.

use std::{
    fmt::Display,
    fs,
    path::{Path, PathBuf},
    time::Duration,
};

use tailcut_instances::{ReadError, Source, sheet::without_colours};
use tailcut_predictor::{ResultOptions, StoreError};

use crate::table::{PerformanceTable, TableBuilder};

/// What the user has said about a table.
#[derive(Clone, Debug, Default)]
pub(super) struct Options {
    pub cutoff: Option<f64>,
    pub csv: ResultOptions,
}

impl Options {
    pub fn for_results(&self) -> ResultOptions {
        let mut options = self.csv.clone();
        let cutoff = self.cutoff.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
        options.limit = cutoff.map(Into::into).or(options.limit);
        options
    }
}

/// Why a table cannot be read. The message names the file and, where there is one, the line.
#[derive(Debug, thiserror::Error)]
#[error(transparent)]
pub struct ReadTableError(#[from] Cause);

#[derive(Debug, thiserror::Error)]
pub(super) enum Cause {
    #[error(transparent)]
    Read(ReadError),
    #[error(transparent)]
    Store(StoreError),
    #[error("{}: {problem}", path.display())]
    Invalid { path: PathBuf, problem: String },
}

/// The warnings so far, and the files that have been read.
#[derive(Default)]
pub(super) struct ReadLog {
    pub warnings: Vec<String>,
    pub files: Vec<PathBuf>,
}

impl ReadLog {
    pub fn text(&mut self, path: &Path) -> Result<String, ReadTableError> {
        self.files.push(path.to_owned());
        let text = Source::open(path).and_then(Source::into_text).map_err(Cause::Read)?;
        Ok(if text.contains('\x1b') { without_colours(&text).into_owned() } else { text })
    }

    pub fn warn(&mut self, warning: String) {
        self.warnings.push(warning);
    }

    pub fn warn_about(&mut self, path: &Path, warnings: impl IntoIterator<Item = impl Display>) {
        self.warnings
            .extend(warnings.into_iter().map(|warning| format!("{}: {warning}", path.display())));
    }
}

pub(super) fn build(
    builder: TableBuilder,
    path: &Path,
) -> Result<PerformanceTable, ReadTableError> {
    builder.build().map_err(|error| invalid(path, error))
}

pub(super) fn invalid(path: &Path, problem: impl Display) -> ReadTableError {
    Cause::Invalid { path: path.to_owned(), problem: problem.to_string() }.into()
}

/// The files of the folder `path`, or of the folder that `path` is in, sorted by name.
pub(super) fn files_around(path: &Path) -> Result<Vec<PathBuf>, ReadTableError> {
    let parent = path.parent().filter(|parent| !parent.as_os_str().is_empty());
    let folder = if path.is_dir() { path } else { parent.unwrap_or(Path::new(".")) };
    let entries = fs::read_dir(folder).map_err(|error| invalid(folder, error))?;
    let mut files: Vec<_> = entries.flatten().map(|entry| entry.path()).collect();
    files.retain(|file| !plain_name(file).starts_with('.'));
    files.sort();
    Ok(files)
}

/// A file's name in lower case, without the ending that compression adds.
pub(super) fn plain_name(path: &Path) -> String {
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    let packed = [".gz", ".bz2", ".xz", ".zst"].iter().find_map(|ending| name.strip_suffix(ending));
    packed.unwrap_or(&name).to_owned()
}
