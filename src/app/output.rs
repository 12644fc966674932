//! Checks on a path that a command will write, made before its long work starts.

use std::{
    fs::{self, Metadata, OpenOptions},
    io,
    os::unix::fs::MetadataExt,
    path::{Path, PathBuf},
};

#[derive(Debug, thiserror::Error)]
pub(crate) enum OutputError {
    #[error("{}: this is also an input, which writing would destroy; choose another name", .0.display())]
    IsInput(PathBuf),
    #[error("{}: this is a folder, and a file is needed", .0.display())]
    IsFolder(PathBuf),
    #[error("{}: cannot write there: {}", .0.display(), .1)]
    Unwritable(PathBuf, io::Error),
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
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
    tempfile::tempfile_in(folder.unwrap_or(Path::new("."))).map(drop).map_err(unwritable)
}

/// Makes the folder if it is missing, and makes sure that files can be written in it.
pub(crate) fn check_folder(path: &Path) -> Result<(), OutputError> {
    fs::create_dir_all(path)
        .and_then(|()| tempfile::tempfile_in(path).map(drop))
        .map_err(|error| OutputError::Unwritable(path.to_owned(), error))
}

fn is_same_file(input: &Path, output: &Metadata) -> bool {
    let input = if input == Path::new("-") { Path::new("/dev/stdin") } else { input };
    fs::metadata(input)
        .is_ok_and(|input| (input.dev(), input.ino()) == (output.dev(), output.ino()))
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
