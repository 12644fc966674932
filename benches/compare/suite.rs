//! The problems of a comparison, unpacked before any timing so that all solvers read the same file.

use std::{
    fs,
    path::{Path, PathBuf},
    process::Command,
};

use tailcut_instances::{Format, Source};

use crate::{Fallible, TAILCUT, judge::Status};

pub struct Entry {
    pub name: String,
    pub original: PathBuf,
    /// Plain DIMACS: the formula itself, or the extended encoding of a square.
    pub formula: PathBuf,
    pub is_square: bool,
    pub expected: Option<Status>,
}

pub fn prepare(roots: &[PathBuf], scratch: &Path, encodes_squares: bool) -> Fallible<Vec<Entry>> {
    let mut suite = Vec::new();
    for root in roots {
        let mut paths = Vec::new();
        find(root, &mut paths).map_err(|error| format!("{}: {error}", root.display()))?;
        if paths.is_empty() {
            return Err(format!("{}: there is no formula or square here", root.display()).into());
        }
        eprintln!("preparing {} ({} in all)", root.display(), suite.len() + paths.len());
        for original in paths {
            let base = if root.is_dir() { root } else { root.parent().unwrap_or(root) };
            let name = original.strip_prefix(base)?.display().to_string();
            let formula = scratch.join(format!("{}.cnf", suite.len()));
            let is_square = Format::of_path(&original) != Some(Format::Dimacs);
            if encodes_squares || !is_square {
                let mut convert = Command::new(TAILCUT);
                if !convert.arg("convert").args([&original, &formula]).status()?.success() {
                    return Err(format!("{name} could not be unpacked").into());
                }
            }
            let expected = expected_status(&original)?;
            suite.push(Entry { name, original, formula, is_square, expected });
        }
    }
    Ok(suite)
}

fn find(path: &Path, found: &mut Vec<PathBuf>) -> Fallible<()> {
    if !fs::metadata(path)?.is_dir() {
        found.extend(Format::of_path(path).map(|_| path.to_owned()));
        return Ok(());
    }
    let mut children =
        fs::read_dir(path)?.map(|child| Ok(child?.path())).collect::<Fallible<Vec<_>>>()?;
    children.sort();
    children.iter().try_for_each(|child| find(child, found))
}

/// What the nearest `answers.tsv` says: its lines are a path from its folder, a tab, and the answer.
fn expected_status(problem: &Path) -> Fallible<Option<Status>> {
    let problem = problem.canonicalize()?;
    let mut folders = problem.ancestors().skip(1);
    let Some(folder) = folders.find(|folder| folder.join("answers.tsv").is_file()) else {
        return Ok(None);
    };
    let answers = Source::open(folder.join("answers.tsv"))?.into_text()?;
    Ok(answers.lines().find_map(|line| {
        let mut fields = line.split('\t').map(str::trim);
        fields.next().filter(|name| folder.join(name) == problem)?;
        Status::of_word(fields.next()?)
    }))
}
