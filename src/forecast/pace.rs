//! Converts between the work of a run and time, at the rate that the run has shown.

use tailcut_strategies::{Effort, Unit, Window};

#[derive(Clone, Copy, Debug)]
pub(super) struct Pace {
    seconds_per_unit: f64,
}

impl Pace {
    /// The pace of a run that has taken `effort`, with its time, and has left this trace.
    pub fn of(effort: Effort, run: Window<'_>, unit: Unit) -> Self {
        // Only the later half counts: the first dive costs more for each backtrack than the rest.
        let opening = run.before(effort.length(unit) / 2.0, unit).effort();
        let later = Effort::new(effort.work - opening.work, None);
        let later_share = later.work.ticks as f64 / effort.work.ticks.max(1) as f64;
        let seconds_per_unit = match unit {
            Unit::Seconds => 1.0,
            _ => effort.length(Unit::Seconds) * later_share / later.length(unit).max(1.0),
        };
        Self { seconds_per_unit: seconds_per_unit.max(1e-12) }
    }

    pub fn seconds_for(self, length: f64) -> f64 {
        length * self.seconds_per_unit
    }

    pub fn length_in(self, seconds: f64) -> f64 {
        seconds / self.seconds_per_unit
    }
}

#[cfg(test)]
mod tests {
    use tailcut_strategies::{Trace, Work};

    use super::*;

    #[test]
    fn a_steady_run_keeps_its_pace() {
        let effort = Effort::new(Work { nodes: 0, backtracks: 100, ticks: 5000 }, Some(2.0));
        let pace = Pace::of(effort, Trace::default().whole(), Unit::Backtracks);
        assert_eq!((pace.seconds_for(400.0), pace.length_in(8.0)), (8.0, 400.0));
    }
}
