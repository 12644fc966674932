//! Finds the instance files that a list of files and folders stands for.

use std::{
    collections::HashSet,
    fs, io,
    path::{Path, PathBuf},
};

/// The endings of the formulas and squares that tailcut reads.
pub(crate) const PROBLEM_ENDINGS: &[&str] = &[
    "cnf", "dimacs", "pls", "col", "dzn", "txt", "csv", "grid", "sdk", "sdm", "sdx", "ss", "sudoku",
];

const COMPRESSED_ENDINGS: [&str; 6] = ["gz", "bz2", "xz", "lzma", "zst", "zstd"];

/// The names of files that often lie in a benchmark's folder, and are not instances.
const COMPANIONS: [&str; 6] = ["readme", "license", "licence", "copying", "answers", "results"];

#[derive(Debug, thiserror::Error)]
pub(crate) enum FindError {
    #[error("{}: cannot read it: {}", .0.display(), .1)]
    Unreadable(PathBuf, io::Error),
    #[error("{}: it holds no instance{}", .0.display(), .1)]
    Empty(PathBuf, String),
    #[error("{}: each instance is read many times, so it must be a file, not a pipe", .0.display())]
    NoFile(PathBuf),
}

/// Each file of `paths`, and each file anywhere below its folders that has one of `endings`, compressed
/// or not. With no endings, any will do. Hidden files and the likes of `README.txt` are passed over.
///
/// The list is sorted and names no file twice, so it is the same on every machine.
pub(crate) fn find_instances(
    paths: &[PathBuf],
    endings: &[&str],
) -> Result<Vec<PathBuf>, FindError> {
    let mut files = Vec::new();
    for path in paths {
        if path == Path::new("-") {
            return Err(FindError::NoFile(path.clone()));
        }
        let metadata = fs::metadata(path).map_err(unreadable(path))?;
        if metadata.is_file() {
            files.push(path.clone());
        } else if metadata.is_dir() {
            files.extend(instances_below(path, endings)?);
        } else {
            return Err(FindError::NoFile(path.clone()));
        }
    }
    files.sort();
    let mut seen = HashSet::new();
    files.retain(|file| seen.insert(fs::canonicalize(file).unwrap_or_else(|_| file.clone())));
    Ok(files)
}

fn instances_below(root: &Path, endings: &[&str]) -> Result<Vec<PathBuf>, FindError> {
    let (mut files, mut folders, mut visited) = (Vec::new(), vec![root.to_owned()], HashSet::new());
    while let Some(folder) = folders.pop() {
        // A link may lead back to a folder above it.
        if !visited.insert(fs::canonicalize(&folder).map_err(unreadable(&folder))?) {
            continue;
        }
        let entries = fs::read_dir(&folder).and_then(Iterator::collect::<io::Result<Vec<_>>>);
        let mut entries = entries.map_err(unreadable(&folder))?;
        entries.sort_by_key(fs::DirEntry::file_name);
        for entry in entries {
            let (name, path) = (entry.file_name().to_string_lossy().to_lowercase(), entry.path());
            if name.starts_with('.') {
                continue;
            } else if path.is_dir() {
                folders.push(path);
            } else if is_instance(&name, endings) && (path.is_file() || !path.exists()) {
                // A broken link is kept, so that reading it gives an error.
                files.push(path);
            }
        }
    }
    if files.is_empty() {
        let hint = match endings {
            [] => String::new(),
            _ => format!(" (*.{}); name other files one by one", endings.join(", *.")),
        };
        return Err(FindError::Empty(root.to_owned(), hint));
    }
    Ok(files)
}

fn is_instance(name: &str, endings: &[&str]) -> bool {
    let stem = name.split('.').next().unwrap_or_default();
    let ending = name.rsplit('.').find(|ending| !COMPRESSED_ENDINGS.contains(ending));
    !COMPANIONS.contains(&stem)
        && (endings.is_empty() || ending.is_some_and(|ending| endings.contains(&ending)))
}

fn unreadable(path: &Path) -> impl FnOnce(io::Error) -> FindError {
    move |error| FindError::Unreadable(path.to_owned(), error)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_folder_gives_its_instances_once_and_in_order() {
        let folder = tempfile::tempdir().unwrap();
        let at = |name: &str| folder.path().join(name);
        fs::create_dir(at("sub")).unwrap();
        for name in ["b.CNF.xz", "a.pls", "sub/c.txt", "README.txt", "._a.pls", "x.tsv", "odd"] {
            fs::write(at(name), "").unwrap();
        }
        std::os::unix::fs::symlink(folder.path(), at("sub/loop")).unwrap();
        let found = find_instances(&[at("odd"), at(""), at("sub/../a.pls")], PROBLEM_ENDINGS);
        assert_eq!(found.unwrap(), ["a.pls", "b.CNF.xz", "odd", "sub/c.txt"].map(at));
        assert!(matches!(find_instances(&[at("")], &["mzn"]), Err(FindError::Empty(..))));
    }
}
