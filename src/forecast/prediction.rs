//! What a trial run says about the whole run.

use std::time::Duration;

use tailcut_strategies::{Effort, Unit};

use super::{TimeLeft, pace::Pace};
use crate::{Answer, Outcome};

/// The result of [`Solver::predict`](crate::Solver::predict).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Prediction {
    /// How the trial run ended. For an easy problem this holds the answer.
    pub trial: Outcome,
    /// The time that solving needs beyond the trial run's. It is `None` if that found the answer.
    pub time_left: Option<TimeLeft>,
    /// The ways in which the problem is unlike those that the forecast was learned from.
    pub unlike_training: Vec<String>,
    /// The engine that the forecast is for, with its options.
    pub engine: String,
    /// What [`work`](Self::work) counts.
    pub unit: Unit,
    pub(super) pace: Pace,
    /// What reading the problem took, which solving would take again.
    pub(crate) reading_seconds: f64,
}

impl Prediction {
    /// The chance that solving ends within `limit`, counted from its start.
    pub fn chance_within(&self, limit: Duration) -> f64 {
        let left = limit.as_secs_f64() - self.seconds_so_far();
        match &self.time_left {
            _ if left < 0.0 => 0.0,
            Some(time_left) => time_left.chance_within(left),
            None => 1.0,
        }
    }

    /// The seconds, from its start, within which solving ends with this chance. Unlike
    /// [`TimeLeft::quantile`] it always gives a number, which may then be an extrapolation.
    pub fn seconds(&self, chance: f64) -> f64 {
        self.seconds_so_far() + self.seconds_left(chance)
    }

    /// The same quantile as an amount of work, in [`unit`](Self::unit).
    pub fn work(&self, chance: f64) -> f64 {
        let stats = self.trial.stats;
        let done = Effort::new(stats.work, Some(stats.seconds)).length(self.unit);
        match self.trial.answer {
            Answer::Unknown(_) => {
                self.unit.round(done + self.pace.length_in(self.seconds_left(chance)))
            }
            _ => done,
        }
    }

    pub(crate) fn seconds_so_far(&self) -> f64 {
        self.reading_seconds + self.trial.stats.seconds
    }

    fn seconds_left(&self, chance: f64) -> f64 {
        self.time_left.as_ref().map_or(0.0, |time_left| match chance {
            // A lower bound is a promise, so it is never extrapolated.
            ..=0.1 => time_left.extrapolated(chance).min(time_left.reach()),
            _ => time_left.extrapolated(chance),
        })
    }
}
