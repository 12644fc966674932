//! Forecasts one run of one engine from its trace, with a [`Model`] that `train` has made.

use std::sync::Arc;

use tailcut_predictor::{Model, Predictor};
use tailcut_strategies::{Driver, Effort, Search, Trace, Unit};

use super::{Condition, TimeLeft, pace::Pace};
use crate::{
    Engine, Error,
    error::Fault,
    search::{any::AnySearch, instance::Instance, options::EngineOptions, subject::subject},
};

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
        let condition = (options.engine == Engine::Local).then_some(Condition::Satisfiable);
        Ok(Self { predictor, condition, unlike_training })
    }

    /// The time left of the driver's current run, which it must be recording.
    pub fn time_left(&self, driver: &Driver<AnySearch>) -> TimeLeft {
        let (unit, empty) = (self.predictor.model().unit(), Trace::default());
        let run = driver.trace().unwrap_or(empty.whole());
        let (forecast, pace) = (self.predictor.forecast(run), self.pace(driver));
        let done = Self::run_effort(driver).length(unit);
        TimeLeft::new(|chance| pace.seconds_for(forecast.quantile(chance) - done))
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
