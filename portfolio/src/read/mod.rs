//! Reads a performance table in any of its formats.

mod aslib;
mod categories;
mod cells;
mod csv;
mod feature_values;
mod input;
mod sunny_cp;
#[cfg(test)]
mod tests;

use std::path::{Path, PathBuf};

pub use feature_values::FeatureValues;
pub use input::ReadTableError;
use input::{Options, ReadLog, build, invalid, plain_name};
use tailcut_instances::sheet::quoted;
use tailcut_predictor::{
    ResultOptions,
    results::{Outcome, Tally, names_instances},
};

use crate::table::{PerformanceTable, Status};

/// Reads a knowledge base, an ASlib scenario, sunny-cp's files or a CSV.
///
/// ```
/// use tailcut_portfolio::TableReader;
///
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("runs.csv");
/// std::fs::write(&path, "instance,walk,cdcl,f_size\na,1.5,timeout,10\nb,timeout,20,900\n")?;
/// let parsed = TableReader::new().cutoff(60.0).read(&path)?;
/// assert_eq!(parsed.table.solvers(), ["walk", "cdcl"]);
/// assert!(parsed.warnings.is_empty());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct TableReader(Options);

/// A reader with everything that can be said of a CSV.
impl From<ResultOptions> for TableReader {
    fn from(csv: ResultOptions) -> Self {
        Self(Options { cutoff: None, csv })
    }
}

/// A table that has been read.
#[derive(Debug)]
#[non_exhaustive]
pub struct ParsedTable {
    /// The table.
    pub table: PerformanceTable,
    /// How it was read: which columns, how many runs of each outcome, and which limit.
    pub reading: String,
    /// What the reader had to assume or to leave out. Show these to the user.
    pub warnings: Vec<String>,
    /// Every file that was read.
    pub files: Vec<PathBuf>,
}

/// The value of one feature on one instance.
pub struct FeatureCell {
    /// The instance's name.
    pub instance: String,
    /// The feature's name.
    pub feature: String,
    /// It is missing unless it is finite.
    pub value: f64,
}

impl TableReader {
    /// A reader that infers whatever a table does not state.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the time limit of the runs, for a table that does not state it. The command line calls this `--cutoff`.
    #[must_use]
    pub fn cutoff(mut self, seconds: impl Into<Option<f64>>) -> Self {
        self.0.cutoff = seconds.into();
        self
    }

    /// Names the column of run times in a CSV that has several. The command line calls this `--column`.
    #[must_use]
    pub fn time_column(mut self, name: &str) -> Self {
        self.0.csv.column = Some(name.to_owned());
        self
    }

    /// Lists the values that mean solved in a CSV's column of statuses. The command line calls this `--success`.
    #[must_use]
    pub fn success(mut self, values: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.0.csv.success = values.into_iter().map(Into::into).collect();
        self
    }

    /// Reads the table at `path`. For a format with several files, that is their folder or any one of them.
    pub fn read(&self, path: impl AsRef<Path>) -> Result<ParsedTable, ReadTableError> {
        let (path, mut log) = (path.as_ref(), ReadLog::default());
        let mut reading = None;
        let table = if let Some(scenario) = aslib::Scenario::at(path)? {
            scenario.read(self.0.cutoff, &mut log)?
        } else if let Some(base) = sunny_cp::Base::at(path)? {
            base.read(self.0.cutoff, &mut log)?
        } else if path.is_dir() {
            let problem = "this folder holds neither an ASlib scenario (algorithm_runs.arff) nor sunny-cp's files (*.info)";
            return Err(invalid(path, problem));
        } else {
            let text = log.text(path)?;
            if text.trim_start().starts_with('{') || plain_name(path).ends_with(".json") {
                crate::table::parse_knowledge_base(path, &text).map_err(input::Cause::Store)?
            } else {
                let csv = csv::read(&text, &self.0).map_err(|error| invalid(path, error))?;
                log.warn_about(path, csv.warnings);
                reading = Some(csv.reading);
                build(csv.builder, path)?
            }
        };
        if self.0.cutoff.is_some_and(|cutoff| cutoff != table.cutoff()) {
            log.warn(format!(
                "--cutoff is ignored, since the table states its own: {} s",
                table.cutoff()
            ));
        }
        if reading.is_none() && self.0.csv != ResultOptions::default() {
            log.warn(
                "the flags for reading a CSV are ignored, since this table is none".to_owned(),
            );
        }
        log.warnings.extend(missing_runs(&table));
        let reading = reading.unwrap_or_else(|| describe(&table));
        Ok(ParsedTable { table, reading, warnings: log.warnings, files: log.files })
    }

    /// Reads the text of a CSV, and adds `features` to its instances.
    #[doc(hidden)]
    pub fn parse_csv(
        &self,
        text: &str,
        features: &[FeatureCell],
    ) -> Result<ParsedTable, ReadTableError> {
        let name = Path::new("the table");
        let csv::Csv { mut builder, reading, mut warnings } =
            csv::read(text, &self.0).map_err(|error| invalid(name, error))?;
        for FeatureCell { instance, feature, value } in features {
            let unknown =
                || invalid(name, format!("{} has features, but no times", quoted(instance)));
            builder.known_instance(instance).ok_or_else(unknown)?.feature(feature, *value);
        }
        let table = build(builder, name)?;
        warnings.extend(missing_runs(&table));
        Ok(ParsedTable { table, reading, warnings, files: Vec::new() })
    }
}

/// The reading of a format whose columns are fixed. Repeated runs count as one.
fn describe(table: &PerformanceTable) -> String {
    let runs = table.rows().iter().flat_map(|row| &row.runs);
    let tally = Tally::from_iter(runs.filter_map(|run| match run.status {
        Status::Solved => Some(Outcome::Solved),
        Status::Timeout => Some(Outcome::TimedOut),
        Status::Failed => Some(Outcome::Failed),
        Status::Missing => None,
    }));
    let limit = match table.has_times() {
        true => format!("the limit is {} s", table.cutoff()),
        false => "it has no times".to_owned(),
    };
    let (solvers, instances) = (table.solvers().len(), table.rows().len());
    format!("read the runs of {solvers} solvers on {instances} instances: {tally}; {limit}")
}

/// A warning with an example, since the usual cause is a name that is spelled in two ways.
fn missing_runs(table: &PerformanceTable) -> Option<String> {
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

/// Whether `path` is a performance table, rather than a problem or a folder of problems.
pub fn is_table(path: &Path) -> bool {
    let name = plain_name(path);
    // A Latin square may be a spreadsheet too, but has no column of instances.
    let is_sheet = [".csv", ".tsv", ".txt"].iter().any(|ending| name.ends_with(ending));
    !matches!(aslib::Scenario::at(path), Ok(None))
        || !matches!(sunny_cp::Base::at(path), Ok(None))
        || name.ends_with(".json")
        || is_sheet && ReadLog::default().text(path).is_ok_and(|text| names_instances(&text))
}
