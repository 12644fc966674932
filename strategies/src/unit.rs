//! The units in which the length of a run is measured.

use std::{fmt, ops::Sub, str::FromStr};

use serde::{Deserialize, Serialize};

use crate::{SpecError, Work};

/// What cutoffs, horizons and deadlines count.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Unit {
    /// [`Work::backtracks`].
    #[default]
    Backtracks,
    /// [`Work::nodes`].
    Nodes,
    /// [`Work::ticks`].
    Ticks,
    /// Time on the clock. It is the one unit in which a run does not repeat.
    Seconds,
}

impl Unit {
    /// The length nearest to `length` at which a run can be cut: a count is whole, at least 1 and
    /// saturates at `u64::MAX`.
    pub fn round(self, length: f64) -> f64 {
        let length = length.min(u64::MAX as f64);
        if self == Self::Seconds { length } else { length.round().max(1.0) }
    }

    fn name(self) -> &'static str {
        match self {
            Self::Backtracks => "backtracks",
            Self::Nodes => "nodes",
            Self::Ticks => "ticks",
            Self::Seconds => "seconds",
        }
    }
}

impl fmt::Display for Unit {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.name())
    }
}

impl FromStr for Unit {
    type Err = SpecError;

    fn from_str(text: &str) -> Result<Self, SpecError> {
        [Self::Backtracks, Self::Nodes, Self::Ticks, Self::Seconds]
            .into_iter()
            .find(|unit| unit.name().eq_ignore_ascii_case(text.trim()))
            .ok_or_else(|| SpecError::unknown_unit(text))
    }
}

/// Work, and the time that it took if a clock was read.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Effort {
    /// The work.
    #[serde(flatten)]
    pub work: Work,
    /// Left out of whatever must repeat exactly.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub seconds: Option<f64>,
}

impl Effort {
    /// This work, done in this time.
    pub fn new(work: Work, seconds: Option<f64>) -> Self {
        Self { work, seconds }
    }

    /// Its size in `unit`. Seconds that were not measured are estimated from the ticks.
    pub fn length(&self, unit: Unit) -> f64 {
        match unit {
            Unit::Backtracks => self.work.backtracks as f64,
            Unit::Nodes => self.work.nodes as f64,
            Unit::Ticks => self.work.ticks as f64,
            Unit::Seconds => {
                self.seconds.unwrap_or(self.work.ticks as f64 / Work::TICKS_PER_SECOND as f64)
            }
        }
    }
}

impl Sub for Effort {
    type Output = Self;

    fn sub(self, earlier: Self) -> Self {
        let seconds = self.seconds.map(|seconds| seconds - earlier.seconds.unwrap_or(0.0));
        Self { work: self.work - earlier.work, seconds }
    }
}
