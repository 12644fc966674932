//! Reads run times: the logs of `collect`, or any program's times as a list, a table, or the output
//! of a timing tool.

mod file;
mod logged;
mod select;
#[cfg(test)]
mod tests;

use std::{path::Path, time::Duration};

use tailcut_instances::Source;
use tailcut_predictor::{ResultOptions, RunLog};
use tailcut_strategies::{Unit, quantity::Length};

use super::{
    error::{AnalysisError, Fault},
    times::RunTimes,
};
use select::Selection;

/// What stands before the decimals of a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DecimalMark {
    /// `1,234.5`
    Point,
    /// `1.234,5`
    Comma,
}

/// Reads [`RunTimes`] from the files that `tailcut analyze` takes. Each option is that command's
/// flag of the same name, and is needed only where an error asks for it. [`ResultOptions`] has
/// them all, and converts into a reader.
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
pub struct TimesReader {
    options: ResultOptions,
    selection: Selection,
}

impl From<ResultOptions> for TimesReader {
    fn from(options: ResultOptions) -> Self {
        Self { options, selection: Selection::default() }
    }
}

impl TimesReader {
    /// A reader that goes by what the file says.
    pub fn new() -> Self {
        Self::default()
    }

    /// Keeps only the engine or solver of this name, or the only one whose name holds it.
    pub fn engine(mut self, name: impl Into<String>) -> Self {
        self.selection.engine = Some(name.into());
        self
    }

    /// Keeps only the instance of this name, or the only one whose name holds it.
    pub fn instance(mut self, name: impl Into<String>) -> Self {
        self.selection.instance = Some(name.into());
        self
    }

    /// Takes the lengths from the column of this name, or of this number from 1.
    pub fn column(mut self, name: impl Into<String>) -> Self {
        self.options.column = Some(name.into());
        self
    }

    /// Takes from this column whether each run finished.
    pub fn status_column(mut self, name: impl Into<String>) -> Self {
        self.options.status_column = Some(name.into());
        self
    }

    /// Counts a run as finished only if its status or exit code is one of these.
    pub fn success(mut self, values: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.options.success = values.into_iter().map(Into::into).collect();
        self
    }

    /// Says what a file's bare numbers count, or measures logged runs in another unit than the log's.
    pub fn unit(mut self, unit: Unit) -> Self {
        (self.options.unit, self.options.time_unit) = (Some(unit), None);
        self
    }

    /// Says that a file's bare numbers are times in this unit, such as one millisecond.
    pub fn time_unit(mut self, unit: Duration) -> Self {
        self.options.time_unit = Some(unit);
        self
    }

    /// Settles numbers such as `1,234`, and lines such as `2,5` in a file without a header.
    pub fn decimal_mark(mut self, mark: DecimalMark) -> Self {
        self.options.decimal_comma = Some(mark == DecimalMark::Comma);
        self
    }

    /// Counts runs of this length or more as timed out.
    pub fn limit(mut self, limit: Length) -> Self {
        self.options.limit = Some(limit);
        self
    }

    /// Reads a folder of logs, a file, or standard input if the path is `-`.
    pub fn read(&self, path: impl AsRef<Path>) -> Result<RunTimes, AnalysisError> {
        let path = path.as_ref();
        let (name, times) = if path.is_dir() {
            (
                path.display().to_string(),
                logged::read(&RunLog::at(path), &self.options, &self.selection),
            )
        } else {
            let source = Source::open(path).map_err(Fault::from)?;
            let name = source.name().to_owned();
            (
                name,
                file::read(
                    &source.into_text().map_err(Fault::from)?,
                    &self.options,
                    &self.selection,
                ),
            )
        };
        Ok(times.map_err(|fault| match fault {
            Fault::Log(_) => fault,
            _ => Fault::InFile(name, fault.into()),
        })?)
    }

    /// Reads the contents of a file.
    pub fn parse(&self, text: &str) -> Result<RunTimes, AnalysisError> {
        let text = Source::from_reader("the text", text.as_bytes()).and_then(Source::into_text);
        Ok(file::read(&text.map_err(Fault::from)?, &self.options, &self.selection)?)
    }
}
