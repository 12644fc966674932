//! From a forecast of work to one of time, at the pace that the run has shown.

use std::sync::Arc;

use tailcut_predictor::{Model, Predictor, Subject};
use tailcut_strategies::{Effort, Unit, Window};

use crate::app::number::{short, significant};

/// How a run's length turns into time.
#[derive(Clone, Copy, Debug)]
pub(super) struct Pace {
    length: f64,
    seconds: f64,
    seconds_per_unit: f64,
}

impl Pace {
    /// The pace of a run that has taken `effort`, with its time, and has left this trace.
    pub fn of(effort: Effort, run: Window<'_>, unit: Unit) -> Self {
        let (length, seconds) = (effort.length(unit), effort.length(Unit::Seconds));
        // The opening of a run, with its first dive, costs more for each backtrack than the rest.
        let opening = run.before(length / 2.0, unit).effort();
        let later = Effort::new(effort.work - opening.work, None);
        let later_share = later.work.ticks as f64 / effort.work.ticks.max(1) as f64;
        let seconds_per_unit = match unit {
            Unit::Seconds => 1.0,
            _ => seconds * later_share / later.length(unit).max(1.0),
        };
        Self { length, seconds, seconds_per_unit: seconds_per_unit.max(f64::MIN_POSITIVE) }
    }

    /// When the run will be `length` long, from its start.
    pub fn seconds_at(self, length: f64) -> f64 {
        self.seconds + (length - self.length).max(0.0) * self.seconds_per_unit
    }

    /// How long the run will be after `seconds` from its start.
    pub fn length_at(self, seconds: f64) -> f64 {
        self.length + (seconds - self.seconds) / self.seconds_per_unit
    }
}

/// The forecast in the progress line of `solve`.
pub(crate) struct RunningEstimate {
    predictor: Arc<Predictor>,
    is_familiar: bool,
}

impl RunningEstimate {
    /// `None` if the model is for other probes.
    pub fn new(model: &Model, subject: &Subject) -> Option<Self> {
        let is_familiar = model.novelties(subject).is_empty();
        Some(Self { predictor: model.forecaster(subject).ok()?, is_familiar })
    }

    /// Such as `about 12 s left (3 s to 2 min)`, for the current `run` of a search that has taken
    /// `total` in all. It costs some 50 µs.
    pub fn describe(&self, total: Effort, run: Window<'_>) -> String {
        let work = run.effort().work;
        let seconds =
            total.length(Unit::Seconds) * work.ticks as f64 / total.work.ticks.max(1) as f64;
        let pace = Pace::of(Effort::new(work, Some(seconds)), run, self.predictor.model().unit());
        let forecast = self.predictor.forecast(run);
        let [low, median, high] = [0.1, 0.5, 0.9]
            .map(|chance| duration(pace.seconds_at(forecast.quantile(chance)) - seconds));
        let word = if self.is_familiar { "about" } else { "a wild guess:" };
        format!("{word} {median} left ({low} to {high})")
    }
}

/// A time with two digits, in the unit that suits it.
pub(super) fn duration(seconds: f64) -> String {
    const UNITS: [(f64, &str); 4] =
        [(31_557_600.0, "years"), (86_400.0, "days"), (3600.0, "h"), (60.0, "min")];
    let small = if seconds < 1.0 { (1e-3, "ms") } else { (1.0, "s") };
    let (size, name) = UNITS.into_iter().find(|(size, _)| seconds >= 2.0 * size).unwrap_or(small);
    format!("{} {name}", short(significant(seconds / size, 2)))
}

#[cfg(test)]
mod tests {
    use tailcut_strategies::{Trace, Work};

    use super::*;

    #[test]
    fn a_steady_run_keeps_its_pace() {
        let effort = Effort::new(Work { nodes: 0, backtracks: 100, ticks: 5000 }, Some(2.0));
        let pace = Pace::of(effort, Trace::default().whole(), Unit::Backtracks);
        assert_eq!((pace.seconds_at(400.0), pace.length_at(8.0)), (8.0, 400.0));
    }

    #[test]
    fn times_read_as_people_say_them() {
        assert_eq!(
            [0.0123, 75.0, 600.0, 1e6].map(duration),
            ["12 ms", "75 s", "10 min", "12 days"]
        );
    }
}
