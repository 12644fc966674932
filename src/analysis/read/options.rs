//! What the user says of a file of times, where the file itself leaves a doubt.

use tailcut_strategies::{Unit, quantity::Length};

/// What stands before the decimals of a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DecimalMark {
    /// `1,234.5`
    Point,
    /// `1.234,5`
    Comma,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Options {
    pub engine: Option<String>,
    pub instance: Option<String>,
    pub column: Option<String>,
    pub status_column: Option<String>,
    pub success: Vec<String>,
    pub unit: Option<Unit>,
    /// The seconds in the unit of bare numbers. With it, `unit` is seconds.
    pub seconds_per: Option<f64>,
    pub decimal_mark: Option<DecimalMark>,
    pub limit: Option<Length>,
}

/// What the user should hear of how a file was read.
#[derive(Default)]
pub(super) struct Remarks {
    pub notes: Vec<String>,
    pub warnings: Vec<String>,
}
