//! What the costs of runs count.

use std::fmt::Display;

use tailcut_strategies::{Unit, quantity::Length};

use super::error::{LONGEST, ResultsError, SHORTEST};

/// What the lengths of some runs count.
#[derive(Clone, Debug, PartialEq)]
pub enum Measure {
    /// One of our units.
    Known(Unit),
    /// Time, in a unit that is not stated and is taken for seconds.
    AssumedSeconds,
    /// Bare numbers, which are shown as seconds.
    Unlabelled,
    /// Something that no strategy of ours counts, such as conflicts.
    Other(String),
}

impl Measure {
    /// The unit, if it is one of ours.
    pub fn unit(&self) -> Option<Unit> {
        match *self {
            Self::Known(unit) => Some(unit),
            Self::AssumedSeconds => Some(Unit::Seconds),
            Self::Unlabelled | Self::Other(_) => None,
        }
    }

    /// Whether the lengths are seconds, or may be.
    pub fn is_time(&self) -> bool {
        matches!(self, Self::Known(Unit::Seconds) | Self::AssumedSeconds | Self::Unlabelled)
    }

    /// The unit's name, in the plural.
    pub fn name(&self) -> String {
        match self {
            Self::Other(name) => name.clone(),
            _ => self.unit().unwrap_or(Unit::Seconds).to_string(),
        }
    }

    /// The size of a length in this measure. `name` says in an error what the length is for.
    pub fn amount(&mut self, name: &'static str, length: Length) -> Result<f64, ResultsError> {
        if length.unit().is_some() {
            self.expect_time(name, length)?;
        }
        let amount = length.in_unit(Unit::Seconds).ok().filter(|&amount| is_length(amount));
        amount.ok_or_else(|| ResultsError::OutOfRange(format!("{name} `{length}`")))
    }

    /// Refuses a time beside a count. Beside bare numbers, it shows that they are times too.
    pub fn expect_time(
        &mut self,
        name: &'static str,
        given: impl Display,
    ) -> Result<(), ResultsError> {
        if !self.is_time() {
            return Err(ResultsError::NotATime {
                name,
                given: given.to_string(),
                counted: self.name(),
            });
        }
        if *self == Self::Unlabelled {
            *self = Self::AssumedSeconds;
        }
        Ok(())
    }
}

/// Whether a run can be this long.
pub fn is_length(length: f64) -> bool {
    length == 0.0 || (SHORTEST..=LONGEST).contains(&length)
}
