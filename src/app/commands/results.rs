//! What the commands that read a table of results share: the flags that settle doubts, and the note.

use std::{path::Path, time::Duration};

use clap::builder::{PossibleValuesParser, TypedValueParser};
use tailcut_portfolio::ParsedTable;
use tailcut_predictor::ResultOptions;
use tailcut_strategies::{Unit, quantity};

use crate::app::progress;

#[derive(clap::Args)]
pub(super) struct ResultFlags {
    /// The column of run times, by its name or its number from 1
    #[arg(long, value_name = "NAME")]
    column: Option<String>,
    /// The column that says how each run ended
    #[arg(long, value_name = "NAME")]
    status_column: Option<String>,
    /// The column that tells instances apart, or `none` if all runs are of one
    #[arg(long, value_name = "NAME")]
    instance_column: Option<String>,
    /// All statuses or exit codes of a solved run, such as 10,20
    #[arg(long, value_name = "VALUES", value_delimiter = ',', allow_hyphen_values = true)]
    success: Vec<String>,
    /// Statuses of a run that ended by itself without an answer
    #[arg(long, value_name = "VALUES", value_delimiter = ',', allow_hyphen_values = true)]
    failure: Vec<String>,
    /// Statuses of a run that was stopped, as at a time limit
    #[arg(long, value_name = "VALUES", value_delimiter = ',', allow_hyphen_values = true)]
    censored: Vec<String>,
    /// The unit of bare numbers, such as ms. `analyze` also takes backtracks, nodes and ticks, and
    /// measures logged runs in them [default: what the file or the log says]
    #[arg(long, value_parser = unit)]
    unit: Option<GivenUnit>,
    /// The decimal mark, where numbers such as 1,234 leave it open
    #[arg(long = "decimal", value_name = "MARK", value_parser = is_comma())]
    decimal_comma: Option<bool>,
}

#[derive(Clone, Copy)]
enum GivenUnit {
    Count(Unit),
    Time(Duration),
}

impl ResultFlags {
    pub(super) fn options(&self) -> ResultOptions {
        let mut options = ResultOptions::default();
        options.column.clone_from(&self.column);
        options.status_column.clone_from(&self.status_column);
        options.instance_column.clone_from(&self.instance_column);
        options.success.clone_from(&self.success);
        options.failure.clone_from(&self.failure);
        options.censored.clone_from(&self.censored);
        options.decimal_comma = self.decimal_comma;
        match self.unit {
            Some(GivenUnit::Count(unit)) => options.unit = Some(unit),
            Some(GivenUnit::Time(unit)) => options.time_unit = Some(unit),
            None => {}
        }
        options
    }
}

/// Says how a table was read, with the reader's warnings.
pub(super) fn tell_reading(path: &Path, parsed: &ParsedTable) {
    progress::note(format_args!("note: {}: {}", path.display(), parsed.reading));
    parsed.warnings.iter().for_each(progress::warn);
}

fn unit(text: &str) -> Result<GivenUnit, String> {
    match quantity::seconds_per(text.trim()) {
        Some(seconds) => Ok(GivenUnit::Time(Duration::from_secs_f64(seconds))),
        None => (text.parse().map(GivenUnit::Count)).map_err(|_| {
            "choose backtracks, nodes, ticks, or a unit of time such as s or ms".into()
        }),
    }
}

fn is_comma() -> impl TypedValueParser<Value = bool> {
    PossibleValuesParser::new(["point", "comma"]).map(|mark| mark == "comma")
}
