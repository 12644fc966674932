//! Forecasts a race from what its engines have shown: by sampling under cube and conquer, and
//! otherwise with the built-in time model.

use tailcut_solver::cubes::TicksLeft;

use super::{Condition, Features, Setting, TimeLeft, TimeModel};
use crate::search::monitor::Monitor;

pub(super) struct RaceForecast {
    pub time_left: TimeLeft,
    /// The share of the work that is done, where that can be measured.
    pub done: Option<f64>,
    pub unlike_training: Vec<String>,
}

/// The forecast for a race that has gone on for `seconds`.
pub(super) fn forecast(setting: &Setting, monitor: &Monitor, seconds: f64) -> RaceForecast {
    if let Some(ticks) = monitor.cubes.get().and_then(|cubes| cubes.ticks_left()) {
        let time_left = sampled(ticks, seconds);
        return RaceForecast { time_left, done: Some(ticks.done), unlike_training: Vec::new() };
    }
    let (model, features) = (TimeModel::built_in(), Features::of(setting, &monitor.history()));
    RaceForecast {
        time_left: model.time_left(setting, &features, seconds),
        done: None,
        unlike_training: model.novelty(setting).into_iter().collect(),
    }
}

fn sampled(ticks: TicksLeft, seconds: f64) -> TimeLeft {
    let [p10, p50, p90] =
        [ticks.p10, ticks.p50, ticks.p90].map(|left| left * seconds / ticks.spent);
    TimeLeft::through(p10, p50, p90).assuming(Some(Condition::Unsatisfiable))
}
