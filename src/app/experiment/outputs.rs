//! Checks the files that `train` and `bench` will write, before their long work starts. An existing
//! file is replaced only by one of its own kind.

use std::{
    fs::File,
    io::Read,
    path::{Path, PathBuf, absolute},
};

use crate::app::output::{self, OutputError};

/// The first bytes of a file, which tell its kind.
const HEAD_BYTES: u64 = 512;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Kind {
    Model,
    Page,
    Trials,
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum Refusal {
    #[error(transparent)]
    Unusable(#[from] OutputError),
    #[error("{}: two outputs name the same file", .0.display())]
    NamedTwice(PathBuf),
    #[error("{}: it exists and is not {}, so writing would destroy it; delete it or choose another name", .0.display(), .1.name())]
    OtherKind(PathBuf, Kind),
    #[error("`-` cannot be an output here, since standard output carries the report: name a file")]
    StandardOutput,
}

/// Makes sure that each of `outputs` that is given can be written, and would destroy nothing.
pub(crate) fn check(outputs: &[(Option<&Path>, Kind)], inputs: &[PathBuf]) -> Result<(), Refusal> {
    let mut seen = Vec::new();
    for (path, kind) in outputs.iter().filter_map(|&(path, kind)| Some((path?, kind))) {
        if path == Path::new("-") {
            return Err(Refusal::StandardOutput);
        }
        output::check_file(path, inputs)?;
        let resolved = resolve(path);
        if seen.contains(&resolved) {
            return Err(Refusal::NamedTwice(path.to_owned()));
        }
        seen.push(resolved);
        if path.is_file() && !kind.may_replace(path) {
            return Err(Refusal::OtherKind(path.to_owned(), kind));
        }
    }
    Ok(())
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
            Self::Model => "a model",
            Self::Page => "an HTML page",
            Self::Trials => "a CSV file of trials",
        }
    }

    fn may_replace(self, path: &Path) -> bool {
        let mut head = Vec::new();
        if File::open(path).and_then(|file| file.take(HEAD_BYTES).read_to_end(&mut head)).is_err() {
            return false;
        }
        // Dropping all but letters passes over encodings, quotes and separators.
        head.retain(u8::is_ascii_alphabetic);
        let letters = String::from_utf8_lossy(&head).to_lowercase();
        let is_of_kind = match self {
            Self::Model => letters.starts_with("formattailcutmodel"),
            Self::Page => {
                letters.starts_with("doctypehtml")
                    || path.extension().is_some_and(|ending| ending == "html")
            }
            Self::Trials => letters.starts_with("strategyinstanceseedsolved"),
        };
        is_of_kind || path.metadata().is_ok_and(|file| file.len() == 0)
    }
}
