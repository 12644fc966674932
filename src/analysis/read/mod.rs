//! Reads run times: the logs of `collect`, or any program's times as a list, a table, or the output
//! of a timing tool.
//!
//! Where two readings are plausible, it stops and names both. What it passes over, it notes.

mod columns;
mod commas;
mod file;
mod forms;
mod headless;
mod lengths;
mod logged;
mod options;
mod select;
mod status;
#[cfg(test)]
mod tests;
mod timers;
mod units;
mod words;

use std::{path::Path, time::Duration};

use tailcut_instances::Source;
use tailcut_predictor::RunLog;
use tailcut_strategies::{Unit, quantity::Length};

pub use options::DecimalMark;

use super::{
    error::{AnalysisError, Fault},
    times::RunTimes,
};
use options::Options;

/// Reads [`RunTimes`] from the files that `tailcut analyze` takes. Each option is that command's
/// flag of the same name, and is needed only where an error asks for it.
///
/// ```
/// use tailcut::{Unit, analysis::TimesReader};
///
/// let text = "seed;Time (ms);exit code\n1;12,5;10\n2;60000;124\nTotal;60012,5\n";
/// let times = TimesReader::new().parse(text)?;
/// assert_eq!(times.unit(), Some(Unit::Seconds));
/// assert_eq!(times.notes(), ["line 4: passed over the summary row `Total`"]);
/// # Ok::<(), tailcut::analysis::AnalysisError>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct TimesReader(Options);

impl TimesReader {
    /// A reader that goes by what the file says.
    pub fn new() -> Self {
        Self::default()
    }

    /// Keeps only the engine or solver of this name, or the only one whose name holds it.
    pub fn engine(self, name: impl Into<String>) -> Self {
        Self(Options { engine: Some(name.into()), ..self.0 })
    }

    /// Keeps only the instance of this name, or the only one whose name holds it.
    pub fn instance(self, name: impl Into<String>) -> Self {
        Self(Options { instance: Some(name.into()), ..self.0 })
    }

    /// Takes the lengths from the column of this name, or of this number from 1.
    pub fn column(self, name: impl Into<String>) -> Self {
        Self(Options { column: Some(name.into()), ..self.0 })
    }

    /// Takes from this column whether each run finished.
    pub fn status_column(self, name: impl Into<String>) -> Self {
        Self(Options { status_column: Some(name.into()), ..self.0 })
    }

    /// Counts a run as finished only if its status or exit code is one of these.
    pub fn success(self, values: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self(Options { success: values.into_iter().map(Into::into).collect(), ..self.0 })
    }

    /// Says what a file's bare numbers count, or measures logged runs in another unit than the log's.
    pub fn unit(self, unit: Unit) -> Self {
        Self(Options { unit: Some(unit), seconds_per: None, ..self.0 })
    }

    /// Says that a file's bare numbers are times in this unit, such as one millisecond.
    pub fn time_unit(self, unit: Duration) -> Self {
        Self(Options { unit: Some(Unit::Seconds), seconds_per: Some(unit.as_secs_f64()), ..self.0 })
    }

    /// Settles numbers such as `1,234`, and lines such as `2,5` in a file without a header.
    pub fn decimal_mark(self, mark: DecimalMark) -> Self {
        Self(Options { decimal_mark: Some(mark), ..self.0 })
    }

    /// Counts runs of this length or more as timed out.
    pub fn limit(self, limit: Length) -> Self {
        Self(Options { limit: Some(limit), ..self.0 })
    }

    /// Reads a folder of logs, a file, or standard input if the path is `-`.
    pub fn read(&self, path: impl AsRef<Path>) -> Result<RunTimes, AnalysisError> {
        let path = path.as_ref();
        let (name, times) = if path.is_dir() {
            (path.display().to_string(), logged::read(&RunLog::at(path), &self.0))
        } else {
            let source = Source::open(path).map_err(Fault::from)?;
            let name = source.name().to_owned();
            (name, file::read(&source.into_text().map_err(Fault::from)?, &self.0))
        };
        Ok(times.map_err(|fault| match fault {
            Fault::Log(_) => fault,
            _ => Fault::InFile(name, fault.into()),
        })?)
    }

    /// Reads the contents of a file.
    pub fn parse(&self, text: &str) -> Result<RunTimes, AnalysisError> {
        let text = Source::from_reader("the text", text.as_bytes()).and_then(Source::into_text);
        Ok(file::read(&text.map_err(Fault::from)?, &self.0)?)
    }
}
