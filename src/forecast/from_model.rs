//! Forecasts one run of one engine from its trace, with a [`Model`] that `train` has made.

use std::sync::Arc;

use tailcut_predictor::{Model, Predictor};
use tailcut_strategies::{
    Budget, Driver, Effort, Policy, Search, Strategy, Trace, Unit, Verdict, Work, quantity::Length,
};

use super::{Condition, Prediction, TimeLeft, pace::Pace};
use crate::{
    Answer, Error, Outcome, Stats, Stop, Winner,
    error::Fault,
    search::{
        any::AnySearch, config::SearchConfig, instance::Instance, options::EngineOptions,
        solve::Solve, subject::subject,
    },
};

/// On a problem much larger than the model's, its horizon may take very long to reach. The default
/// trial run then ends after this many times the horizon's usual ticks, but not before some seconds.
const MOST_HORIZONS: f64 = 10.0;
const LEAST_TICKS: u64 = 2 * Work::TICKS_PER_SECOND;
/// Local search can wander on a plateau for ever without a backtrack, so ticks are limited too.
const MOST_TICKS_PER_BACKTRACK: u64 = 500_000;

/// The budget of a trial run of so many backtracks.
pub(super) fn until_backtracks(backtracks: u64) -> Budget {
    let ticks = backtracks.saturating_mul(MOST_TICKS_PER_BACKTRACK).max(Work::TICKS_PER_SECOND);
    Budget::UNLIMITED.until_backtracks(backtracks).until_ticks(ticks)
}

/// Forecasts one run of one engine, on one thread and without restarts.
pub(super) fn predict(
    solve: &Solve,
    model: &Model,
    instance: &Instance<'_>,
    length: Option<Length>,
) -> Result<Prediction, Error> {
    // A learned strategy makes `auto` stand for the engine of the given model.
    let config =
        SearchConfig { strategy: Strategy::ADAPTIVE, ..solve.config.clone() }.resolved(instance);
    let engine = config.options.to_string();
    let search = AnySearch::new(instance, &config.options)?;
    let forecaster = RunForecaster::new(model, instance, &config.options, &search)?;

    let unit = length.and_then(Length::unit).unwrap_or(model.unit());
    let length = length.map(|length| length.in_unit(unit)).transpose().map_err(Fault::from)?;
    let mut driver = Driver::new(search, Policy::never(unit), solve.seed).recording();
    let answer = match run(&mut driver, model, length, unit) {
        Some(Verdict::Satisfiable(raw)) => Answer::Satisfiable(instance.check(raw)?),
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
        reading_seconds: 0.0,
        pace: forecaster.pace(&driver),
        unlike_training: forecaster.unlike_training,
    })
}

fn run<S: Search>(
    driver: &mut Driver<S>,
    model: &Model,
    length: Option<f64>,
    unit: Unit,
) -> Option<Verdict<S::Solution>> {
    let horizon = model.horizon(model.unit());
    let most_ticks = ((MOST_HORIZONS * model.horizon(Unit::Ticks)) as u64).max(LEAST_TICKS);
    let budget = Budget::UNLIMITED.until_ticks(most_ticks);
    match (length, unit) {
        (Some(length), Unit::Backtracks) => {
            driver.advance(until_backtracks(unit.round(length) as u64))
        }
        (Some(length), _) => driver.solve_within(length),
        (None, Unit::Backtracks) => driver.advance(budget.until_backtracks(horizon as u64)),
        (None, Unit::Nodes) => driver.advance(budget.until_nodes(horizon as u64)),
        (None, _) => driver.solve_within(horizon),
    }
}

/// A model at work on one problem and engine.
pub(super) struct RunForecaster {
    predictor: Arc<Predictor>,
    condition: Option<Condition>,
    pub unlike_training: Vec<String>,
}

impl RunForecaster {
    /// It is an error if the model is for other probes than those of `search`.
    pub fn new(
        model: &Model,
        instance: &Instance<'_>,
        options: &EngineOptions,
        search: &AnySearch,
    ) -> Result<Self, Error> {
        let engine = options.to_string();
        let subject = subject(instance.name(), instance.problem(), &engine, &search.probes());
        let predictor = model.forecaster(&subject).map_err(Fault::from)?;
        let mut unlike_training: Vec<String> =
            model.novelties(&subject).iter().map(ToString::to_string).collect();
        if model.engine() != engine {
            unlike_training.push(format!("the engine is `{engine}`, not `{}`", model.engine()));
        }
        let condition = options.engine.is_local_search().then_some(Condition::Satisfiable);
        Ok(Self { predictor, condition, unlike_training })
    }

    /// The time left of the driver's current run, which it must be recording.
    pub fn time_left(&self, driver: &Driver<AnySearch>) -> TimeLeft {
        let (unit, empty) = (self.predictor.model().unit(), Trace::default());
        let run = driver.trace().unwrap_or(empty.whole());
        let (forecast, pace) = (self.predictor.forecast(run), self.pace(driver));
        let done = Self::run_effort(driver).length(unit);
        TimeLeft::new(|chance| pace.seconds_for(forecast.quantile(chance) - done))
            .reaching(pace.seconds_for((forecast.reach() - done).max(done)))
            .assuming(self.condition)
    }

    pub fn pace(&self, driver: &Driver<AnySearch>) -> Pace {
        let empty = Trace::default();
        let run = driver.trace().unwrap_or(empty.whole());
        Pace::of(Self::run_effort(driver), run, self.predictor.model().unit())
    }

    /// The effort since the last restart. Its time is its share, by ticks, of the driver's.
    fn run_effort(driver: &Driver<AnySearch>) -> Effort {
        let total = driver.effort();
        let Some(run) = driver.trace().filter(|_| driver.restarts() > 0) else { return total };
        let work = run.effort().work;
        let share = work.ticks as f64 / total.work.ticks.max(1) as f64;
        Effort::new(work, Some(share * total.length(Unit::Seconds)))
    }
}
