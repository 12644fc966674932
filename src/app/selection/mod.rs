//! Opens a performance table in any of its formats, and explains what the portfolio methods make of it.

mod aslib;
pub(crate) mod comparison;
mod csv;
pub(crate) mod explanation;
pub(crate) mod subject;
mod sunny_cp;
#[cfg(test)]
mod tests;

use std::{
    fmt::Display,
    fs,
    path::{Path, PathBuf},
};

use tailcut_instances::{ReadError, Source};
use tailcut_predictor::{
    portfolio::{Goal, Status, Table, TableBuilder},
    store::StoreError,
    times::delimited::{TableError as LineError, quoted},
};

/// A table, and how it was come by.
#[derive(Debug)]
pub(crate) struct Opened {
    pub table: Table,
    /// What the reader had to assume or to leave out.
    pub warnings: Vec<String>,
    /// Every file that was read, so that none is overwritten.
    pub files: Vec<PathBuf>,
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum OpenError {
    #[error(transparent)]
    Read(#[from] ReadError),
    #[error(transparent)]
    Store(#[from] StoreError),
    #[error("{}: {problem}", path.display())]
    Invalid { path: PathBuf, problem: String },
}

/// Opens a knowledge base, an ASlib scenario, sunny-cp's files or a CSV. For the two that have several files, `path`
/// is their folder or any one of them.
///
/// `cutoff` is the time limit of the runs, for the formats that do not state it.
pub(crate) fn open(path: &Path, cutoff: Option<f64>) -> Result<Opened, OpenError> {
    let mut reading = Reading::default();
    let (table, stated) = if let Some(scenario) = aslib::Scenario::at(path)? {
        (scenario.read(&mut reading)?, true)
    } else if let Some(base) = sunny_cp::Base::at(path)? {
        (base.read(cutoff, &mut reading)?, false)
    } else if path.is_dir() {
        let problem = "this folder holds neither an ASlib scenario (algorithm_runs.arff) nor sunny-cp's files (*.info)";
        return Err(invalid(path, problem));
    } else {
        let text = reading.text(path)?;
        if text.trim_start().starts_with('{') || plain_name(path).ends_with(".json") {
            (Table::parse(path, &text)?, true)
        } else {
            let builder = csv::read(&text, cutoff, &mut reading).map_err(|e| invalid(path, e))?;
            (build(builder, path)?, false)
        }
    };
    if stated && cutoff.is_some_and(|cutoff| cutoff != table.cutoff()) {
        reading.warn(format!(
            "--cutoff is ignored, since the table states its own: {} s",
            table.cutoff()
        ));
    }
    reading.warnings.extend(missing_runs(&table));
    Ok(Opened { table, warnings: reading.warnings, files: reading.files })
}

/// A warning with an example, since the usual cause is a name that is spelled in two ways.
fn missing_runs(table: &Table) -> Option<String> {
    let runs = table
        .rows()
        .iter()
        .flat_map(|row| row.runs.iter().zip(table.solvers()).map(move |run| (row, run)));
    let mut missing = runs.filter(|(_, (run, _))| run.status == Status::Missing);
    let (row, (_, solver)) = missing.next()?;
    let count = 1 + missing.count();
    Some(format!(
        "missing runs count as unsolved: {count}, such as {} on {}",
        quoted(solver),
        quoted(&row.name)
    ))
}

/// Whether `path` is meant for [`open`], rather than a problem or a folder of problems.
pub(crate) fn is_table(path: &Path) -> bool {
    let name = plain_name(path);
    // A Latin square may be a spreadsheet too, but has no column of instances.
    let is_sheet = [".csv", ".tsv", ".txt"].iter().any(|ending| name.ends_with(ending));
    !matches!(aslib::Scenario::at(path), Ok(None))
        || !matches!(sunny_cp::Base::at(path), Ok(None))
        || name.ends_with(".json")
        || is_sheet && Reading::default().text(path).is_ok_and(|text| csv::names_instances(&text))
}

/// What the readers note down on their way.
#[derive(Default)]
struct Reading {
    warnings: Vec<String>,
    files: Vec<PathBuf>,
}

impl Reading {
    fn text(&mut self, path: &Path) -> Result<String, OpenError> {
        self.files.push(path.to_owned());
        Ok(Source::open(path)?.into_text()?)
    }

    fn warn(&mut self, warning: String) {
        self.warnings.push(warning);
    }
}

fn build(builder: TableBuilder, path: &Path) -> Result<Table, OpenError> {
    builder.build().map_err(|error| invalid(path, error))
}

fn invalid(path: &Path, problem: impl Display) -> OpenError {
    OpenError::Invalid { path: path.to_owned(), problem: problem.to_string() }
}

/// The files of the folder `path`, or of the folder that `path` is in, sorted by name.
fn files_around(path: &Path) -> Result<Vec<PathBuf>, OpenError> {
    let parent = path.parent().filter(|parent| !parent.as_os_str().is_empty());
    let folder = if path.is_dir() { path } else { parent.unwrap_or(Path::new(".")) };
    let entries = fs::read_dir(folder).map_err(|error| invalid(folder, error))?;
    let mut files: Vec<_> = entries.flatten().map(|entry| entry.path()).collect();
    files.retain(|file| !plain_name(file).starts_with('.'));
    files.sort();
    Ok(files)
}

/// A file's name in lower case, without the ending that compression adds.
fn plain_name(path: &Path) -> String {
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    let packed = [".gz", ".bz2", ".xz", ".zst"].iter().find_map(|ending| name.strip_suffix(ending));
    packed.unwrap_or(&name).to_owned()
}

/// Whether a cell is one of the usual ways to write that there is no value.
fn is_missing(cell: &str) -> bool {
    ["", "?", "-", "na", "n/a", "#n/a", "nan", "none", "null"]
        .iter()
        .any(|m| cell.eq_ignore_ascii_case(m))
}

/// A number with a decimal point, or NaN for a missing one.
fn number(cell: &str) -> Result<f64, String> {
    let missing = || is_missing(cell).then_some(f64::NAN);
    cell.parse().ok().or_else(missing).ok_or_else(|| {
        let hint = if cell.contains(',') { ": this format needs a decimal point" } else { "" };
        format!("{} is not a number{hint}", quoted(cell))
    })
}

/// Checks a run time or a feature cost.
fn duration(seconds: f64) -> Result<f64, String> {
    if seconds < 0.0 { Err(format!("the time {seconds} is negative")) } else { Ok(seconds) }
}

fn goal(cell: &str) -> Result<Goal, String> {
    match cell.to_lowercase().as_str() {
        "" | "sat" | "satisfy" => Ok(Goal::Satisfy),
        "min" | "minimize" | "minimise" => Ok(Goal::Minimize),
        "max" | "maximize" | "maximise" => Ok(Goal::Maximize),
        _ => Err(format!("the goal {} is none of sat, min and max", quoted(cell))),
    }
}

fn fold(number: f64) -> Result<u32, String> {
    let fold = number as u32;
    if f64::from(fold) == number {
        Ok(fold)
    } else {
        Err(format!("the fold {number} is not a whole number"))
    }
}

fn at_line(line: usize) -> impl Fn(String) -> LineError {
    move |problem| LineError { line, problem }
}
