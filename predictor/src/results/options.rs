//! What the user says of a table, where the table itself leaves a doubt.

use std::time::Duration;

use tailcut_strategies::{Unit, quantity::Length};

/// Settles what a table of results leaves in doubt. Each field is the flag of the same name, and is
/// needed only where an error or a warning asks for it.
///
/// A column is given by its name, or by its number from 1.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct ResultOptions {
    /// The column of costs.
    pub column: Option<String>,
    /// The column that says how each run ended. Other columns of words are then passed over.
    pub status_column: Option<String>,
    /// The column that tells instances apart, or `none` if all runs are of one instance.
    pub instance_column: Option<String>,
    /// All the statuses or exit codes of a solved run.
    pub success: Vec<String>,
    /// Statuses of a run that ended by itself without an answer.
    pub failure: Vec<String>,
    /// Statuses of a run that was stopped.
    pub censored: Vec<String>,
    /// What bare numbers count.
    pub unit: Option<Unit>,
    /// The unit of bare numbers that are times. It goes before `unit`.
    pub time_unit: Option<Duration>,
    /// Whether the comma in `1,234` is the decimal mark.
    pub decimal_comma: Option<bool>,
    /// Runs of this length or more timed out.
    pub limit: Option<Length>,
}

impl ResultOptions {
    pub(super) fn decimal_mark(&self) -> Option<char> {
        self.decimal_comma.map(|is_comma| if is_comma { ',' } else { '.' })
    }
}

/// What a table is read for. That decides which columns it must have, and never how a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    /// One solver's costs in any unit. A bare list will do.
    Restarts,
    /// The seconds of several solvers on named instances.
    Portfolio,
}

impl Purpose {
    /// The flag that gives the limit.
    pub(super) fn limit_flag(self) -> &'static str {
        match self {
            Self::Restarts => "--limit",
            Self::Portfolio => "--cutoff",
        }
    }
}

/// What the user should hear of how a file was read.
#[derive(Default)]
pub(super) struct Remarks {
    pub notes: Vec<String>,
    pub warnings: Vec<String>,
}
