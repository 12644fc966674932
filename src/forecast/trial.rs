//! Makes a short trial run, and forecasts the whole run from it.

use std::time::Duration;

use tailcut_strategies::{Effort, Trace, Unit, quantity::Length};

use super::{Prediction, Setting, from_model, from_race, pace::Pace};
use crate::{
    Answer, Error, Stop,
    error::Fault,
    search::{instance::Instance, monitor::Monitor, solve::Solve},
};

const DEFAULT_TRIAL: Duration = Duration::from_secs(1);

/// A `length` without a unit counts backtracks, or the unit of the model if one is given.
pub(crate) fn predict(
    solve: &Solve,
    instance: &Instance<'_>,
    length: Option<Length>,
) -> Result<Prediction, Error> {
    if let Some(model) = &solve.config.model {
        return from_model::predict(solve, model, instance, length);
    }
    let length = length.unwrap_or(DEFAULT_TRIAL.into());
    let unit = length.unit().unwrap_or(Unit::Backtracks);
    let amount = length.in_unit(unit).map_err(Fault::from)?;
    let mut trial =
        Solve { timeout: None, config: solve.config.clone().for_forecast(), ..solve.clone() };
    match unit {
        Unit::Seconds => trial.timeout = Duration::try_from_secs_f64(amount).ok(),
        _ => trial.budget = Some(from_model::until_backtracks(unit.round(amount) as u64)),
    }
    let monitor = Monitor::default();
    let outcome = trial.run(instance, None, &monitor, None)?;
    if outcome.answer == Answer::Unknown(Stop::GaveUp) {
        return Err(Fault::NothingToForecast(
            outcome.warnings.into_iter().next().unwrap_or_default(),
        )
        .into());
    }
    let seconds = outcome.stats.seconds;
    let forecast = matches!(outcome.answer, Answer::Unknown(_))
        .then(|| from_race::forecast(&Setting::new(&trial.config, instance), &monitor, seconds));
    let (time_left, unlike_training) =
        forecast.map(|forecast| (forecast.time_left, forecast.unlike_training)).unzip();
    let effort = Effort::new(outcome.stats.work, Some(seconds));
    Ok(Prediction {
        trial: outcome,
        time_left,
        unlike_training: unlike_training.unwrap_or_default(),
        engine: trial.config.options.to_string(),
        unit: Unit::Backtracks,
        reading_seconds: 0.0,
        pace: Pace::of(effort, Trace::default().whole(), Unit::Backtracks),
    })
}
