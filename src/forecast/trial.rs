//! Makes a short trial run, and forecasts the whole run from it.

use tailcut_predictor::Model;
use tailcut_strategies::{
    Budget, Driver, Policy, Search, Strategy, Unit, Verdict, Work, quantity::Length,
};

use super::{Prediction, from_model::RunForecaster};
use crate::{
    Answer, Error, Outcome, Stats, Stop, Winner,
    error::Fault,
    search::{any::AnySearch, config::SearchConfig, instance::Instance, solve::Solve},
};

/// On a problem much larger than the model's, its horizon may take very long to reach. The default
/// trial run then ends after this many times the horizon's usual ticks, but not before some seconds.
const MOST_HORIZONS: f64 = 10.0;
const LEAST_TICKS: u64 = 2 * Work::TICKS_PER_SECOND;

/// Forecasts one run of one engine, on one thread and without restarts.
pub(crate) fn predict(
    solve: &Solve,
    instance: &Instance<'_>,
    length: Option<Length>,
) -> Result<Prediction, Error> {
    // A learned strategy makes `auto` stand for the engine of the given model.
    let config =
        SearchConfig { strategy: Strategy::ADAPTIVE, ..solve.config.clone() }.resolved(instance);
    let engine = config.options.to_string();
    let no_model = || Fault::NoModel { strategy: config.strategy.clone(), engine: engine.clone() };
    let model = config.model(instance).ok_or_else(no_model)?;
    let search = AnySearch::new(instance, &config.options)?;
    let forecaster = RunForecaster::new(&model, instance, &config.options, &search)?;

    let unit = length.and_then(Length::unit).unwrap_or(model.unit());
    let length = length.map(|length| length.in_unit(unit)).transpose().map_err(Fault::from)?;
    let mut driver = Driver::new(search, Policy::never(unit), solve.seed).recording();
    let answer = match run(&mut driver, &model, length) {
        Some(Verdict::Satisfiable(finding)) => Answer::Satisfiable(instance.check(finding)?),
        Some(Verdict::Unsatisfiable) => Answer::Unsatisfiable,
        None => Answer::Unknown(Stop::WorkLimit),
    };
    let is_open = matches!(answer, Answer::Unknown(_));
    let (effort, restarts) = (driver.effort(), driver.search().own_restarts());
    let stats = Stats { seconds: effort.length(Unit::Seconds), restarts, work: effort.work };
    let winner =
        Winner { engine: config.options.engine.name(), strategy: Strategy::NONE, seed: solve.seed };
    Ok(Prediction {
        trial: Outcome {
            answer,
            stats,
            winner: (!is_open).then_some(winner),
            warnings: Vec::new(),
        },
        time_left: is_open.then(|| forecaster.time_left(&driver)),
        engine,
        unit: model.unit(),
        pace: forecaster.pace(&driver),
        unlike_training: forecaster.unlike_training,
    })
}

fn run<S: Search>(
    driver: &mut Driver<S>,
    model: &Model,
    length: Option<f64>,
) -> Option<Verdict<S::Solution>> {
    let horizon = model.horizon(model.unit());
    let most_ticks = ((MOST_HORIZONS * model.horizon(Unit::Ticks)) as u64).max(LEAST_TICKS);
    let budget = Budget::UNLIMITED.until_ticks(most_ticks);
    match (length, model.unit()) {
        (Some(length), _) => driver.solve_within(length),
        (None, Unit::Backtracks) => driver.advance(budget.until_backtracks(horizon as u64)),
        (None, Unit::Nodes) => driver.advance(budget.until_nodes(horizon as u64)),
        (None, _) => driver.solve_within(horizon),
    }
}
