//! Checks on a path that a command will write, made before its long work starts.

use std::{
    fs::{self, File, Metadata, OpenOptions},
    io::{self, Read},
    os::{fd::AsFd, unix::fs::MetadataExt},
    path::{Path, PathBuf, absolute},
};

use tailcut_predictor::store;

/// The first bytes of a file, which tell its kind.
const HEAD_BYTES: u64 = 512;

/// What a command writes.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Kind {
    Answers,
    KnowledgeBase,
    Model,
    Page,
    Plot,
    Progress,
    Trials,
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum OutputError {
    #[error("{}: this is also an input, which writing would destroy; choose another name", .0.display())]
    IsInput(PathBuf),
    #[error("{}: this is a folder, and a file is needed", .0.display())]
    IsFolder(PathBuf),
    #[error("{}: cannot write there: {}", .0.display(), .1)]
    Unwritable(PathBuf, io::Error),
    #[error("{}: two outputs name the same file", .0.display())]
    NamedTwice(PathBuf),
    #[error("{}: it exists and is not {}, so writing would destroy it; delete it or choose another name", .0.display(), .1.name())]
    OtherKind(PathBuf, Kind),
    #[error("`-` cannot be an output here, since standard output carries the report: name a file")]
    StandardOutput,
}

/// Makes sure that each of `outputs` that is given can be written, and would replace only a file
/// of its own kind. It clears what a killed command has left half written beside them.
pub(crate) fn check_files(
    outputs: &[(Option<&Path>, Kind)],
    inputs: &[PathBuf],
) -> Result<(), OutputError> {
    check_distinct(outputs.iter().filter_map(|&(path, _)| path), inputs)?;
    let mut given = outputs.iter().filter_map(|&(path, kind)| Some((path?, kind)));
    given.clone().for_each(|(path, _)| store::clear_leftovers(folder_of(path)));
    let occupied = given.find(|&(path, kind)| path.is_file() && !kind.may_replace(path));
    occupied.map_or(Ok(()), |(path, kind)| Err(OutputError::OtherKind(path.to_owned(), kind)))
}

/// Makes sure that each of `outputs` can be written, and is no input and no other output.
pub(crate) fn check_distinct<'a, P: AsRef<Path>>(
    outputs: impl IntoIterator<Item = &'a Path>,
    inputs: impl IntoIterator<Item = P> + Clone,
) -> Result<(), OutputError> {
    let mut seen = Vec::new();
    for path in outputs {
        if path == Path::new("-") {
            return Err(OutputError::StandardOutput);
        }
        check_file(path, inputs.clone())?;
        let resolved = resolve(path);
        if seen.contains(&resolved) {
            return Err(OutputError::NamedTwice(path.to_owned()));
        }
        seen.push(resolved);
    }
    Ok(())
}

/// Makes sure that a file can be written at `path`, and that it is none of `inputs` under any name.
/// It leaves an existing file as it is.
pub(crate) fn check_file<P: AsRef<Path>>(
    path: &Path,
    inputs: impl IntoIterator<Item = P>,
) -> Result<(), OutputError> {
    let unwritable = |error| OutputError::Unwritable(path.to_owned(), error);
    if let Ok(existing) = fs::metadata(path) {
        if existing.is_dir() {
            return Err(OutputError::IsFolder(path.to_owned()));
        }
        if !existing.is_file() {
            // Opening a pipe just to try it would end its reader.
            return Ok(());
        }
        if inputs.into_iter().any(|input| is_same_file(input.as_ref(), &existing)) {
            return Err(OutputError::IsInput(path.to_owned()));
        }
        OpenOptions::new().write(true).open(path).map_err(unwritable)?;
    }
    tempfile::tempfile_in(folder_of(path)).map(drop).map_err(unwritable)
}

/// Makes the folder if it is missing, clears what a killed command has left half written in it, and
/// makes sure that files can be written there.
pub(crate) fn check_folder(path: &Path) -> Result<(), OutputError> {
    store::clear_leftovers(path);
    fs::create_dir_all(path)
        .and_then(|()| tempfile::tempfile_in(path).map(drop))
        .map_err(|error| OutputError::Unwritable(path.to_owned(), error))
}

/// The same path, or text that opens with one, written so that a spreadsheet cannot take it for a formula.
pub(crate) fn spreadsheet_safe(path: &str) -> String {
    let is_formula =
        path.starts_with(['=', '+', '-', '@']) || path.starts_with(char::is_whitespace);
    format!("{}{path}", if is_formula { "./" } else { "" })
}

/// Whether `path` is where this standard stream goes. Opened again, its file would have two offsets,
/// and one writer would overwrite the other.
pub(crate) fn is_stream(path: &Path, stream: impl AsFd) -> bool {
    let file = stream.as_fd().try_clone_to_owned().and_then(|copy| File::from(copy).metadata());
    file.is_ok_and(|file| is_same_file(path, &file))
}

fn folder_of(file: &Path) -> &Path {
    file.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

fn is_same_file(input: &Path, output: &Metadata) -> bool {
    let input = if input == Path::new("-") { Path::new("/dev/stdin") } else { input };
    fs::metadata(input)
        .is_ok_and(|input| (input.dev(), input.ino()) == (output.dev(), output.ino()))
}

/// The path without links or `..`, whether or not its file exists yet.
fn resolve(path: &Path) -> Option<PathBuf> {
    let path = absolute(path).ok()?;
    let in_folder = || Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?));
    path.canonicalize().ok().or_else(in_folder)
}

impl Kind {
    fn name(self) -> &'static str {
        match self {
            Self::Answers => "a CSV file of answers",
            Self::KnowledgeBase => "a knowledge base",
            Self::Model => "a model",
            Self::Page => "an HTML page",
            Self::Plot => "an SVG image",
            Self::Progress => "a file of progress lines",
            Self::Trials => "a CSV file of trials",
        }
    }

    pub(crate) fn may_replace(self, path: &Path) -> bool {
        let mut head = Vec::new();
        if File::open(path).and_then(|file| file.take(HEAD_BYTES).read_to_end(&mut head)).is_err() {
            return false;
        }
        // Comparing only letters ignores the encoding, quotes and separators.
        head.retain(u8::is_ascii_alphabetic);
        let letters = String::from_utf8_lossy(&head).to_lowercase();
        let is_of_kind = match self {
            Self::Answers => letters.starts_with("filestatusseconds"),
            Self::KnowledgeBase => letters.starts_with("formattailcutknowledgebase"),
            Self::Model => letters.starts_with("formattailcutmodel"),
            Self::Page => {
                letters.starts_with("doctypehtml")
                    || path.extension().is_some_and(|ending| ending == "html")
            }
            Self::Plot => {
                letters.contains("svg") || path.extension().is_some_and(|ending| ending == "svg")
            }
            Self::Progress => letters.starts_with("seconds") && letters.contains("remaining"),
            Self::Trials => letters.starts_with("strategyinstanceseedsolved"),
        };
        is_of_kind || path.metadata().is_ok_and(|file| file.len() == 0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_input_is_recognised_under_another_name() {
        let folder = tempfile::tempdir().unwrap();
        let [input, link, other] = ["in", "link", "other"].map(|name| folder.path().join(name));
        fs::write(&input, "data").unwrap();
        fs::hard_link(&input, &link).unwrap();
        assert!(matches!(check_file(&link, [&input]), Err(OutputError::IsInput(_))));
        assert!(matches!(check_file(folder.path(), [&input]), Err(OutputError::IsFolder(_))));
        assert!(matches!(check_file(&other.join("x"), [&input]), Err(OutputError::Unwritable(..))));
        check_file(&other, [&input]).unwrap();
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 2);
    }
}
