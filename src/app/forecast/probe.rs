//! Watches the beginning of one run, and forecasts the rest.

use std::{fmt, time::Duration};

use serde::Serialize;
use tailcut_predictor::{Forecast, Model};
use tailcut_strategies::{Budget, Driver, Policy, Search, Strategy, Trace, Unit, Verdict, Work};

use super::pace::{Pace, duration};
use crate::{
    Error,
    app::number::{percent, short},
    engine::EngineOptions,
    error::Fault,
    forecast::subject,
    search::{any::AnySearch, config::SearchConfig, instance::Instance},
};

/// On a problem much larger than the model's, the horizon may be far away. The default probe then
/// ends after this many times its usual ticks, but not before some seconds.
const PATIENCE: f64 = 10.0;
const LEAST_PATIENCE_TICKS: u64 = 2 * Work::TICKS_PER_SECOND;

/// How a problem is probed.
pub(crate) struct Probing {
    pub options: EngineOptions,
    /// With none, the engine's built-in model.
    pub model: Option<Model>,
    pub seed: u64,
    /// In the model's unit. With none, the probe goes to the model's horizon.
    pub length: Option<f64>,
    /// The time for which the chance of finishing is wanted.
    pub timeout: Option<Duration>,
}

/// What is expected of the run that `solve --strategy none` makes with the same engine and seed.
#[derive(Debug, Serialize)]
pub(crate) struct Prediction {
    engine: String,
    solved_while_probing: bool,
    status: &'static str,
    unit: Unit,
    probed: f64,
    total: Quantiles,
    seconds: Quantiles,
    #[serde(skip_serializing_if = "Option::is_none")]
    timeout: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    chance_within_timeout: Option<f64>,
    /// The ways in which the problem or the engine is unlike the model's.
    unlike_training: Vec<String>,
}

#[derive(Clone, Copy, Debug, Serialize)]
struct Quantiles {
    p10: f64,
    p50: f64,
    p90: f64,
}

impl Probing {
    pub fn predict(&self, instance: &Instance<'_>) -> Result<Prediction, Error> {
        let config = self.config(instance);
        let engine = config.options.to_string();
        let model = config.model(instance).ok_or_else(|| Fault::NoModel {
            strategy: config.strategy.clone(),
            engine: engine.clone(),
        })?;
        let search = AnySearch::new(instance, &config.options)?;
        let subject = subject(instance.name(), instance.problem(), &engine, &search.probes());
        let predictor = model.forecaster(&subject).map_err(Fault::from)?;

        let unit = model.unit();
        let mut driver = Driver::new(search, Policy::never(unit), self.seed).recording();
        let status = match self.watch(&mut driver, &model) {
            Some(Verdict::Satisfiable(finding)) => instance.check(finding).map(|_| Some("SAT"))?,
            Some(Verdict::Unsatisfiable) => Some("UNSAT"),
            None => None,
        };
        let unseen = Trace::default();
        let run = driver.trace().unwrap_or(unseen.whole());
        let (probed, pace) = (driver.effort().length(unit), Pace::of(driver.effort(), run, unit));
        let forecast = status.is_none().then(|| predictor.forecast(run));
        let total = |chance| match &forecast {
            Some(forecast) => unit.round(forecast.quantile(chance)).max(probed),
            None => probed,
        };
        let timeout = self.timeout.map(|timeout| timeout.as_secs_f64());
        let mut unlike_training: Vec<String> =
            model.novelties(&subject).iter().map(ToString::to_string).collect();
        if model.engine() != engine {
            unlike_training.push(format!("the engine is `{engine}`, not `{}`", model.engine()));
        }
        Ok(Prediction {
            engine,
            solved_while_probing: status.is_some(),
            status: status.unwrap_or("UNKNOWN"),
            unit,
            probed,
            total: Quantiles::of(total),
            seconds: Quantiles::of(|chance| pace.seconds_at(total(chance))),
            timeout,
            chance_within_timeout: timeout
                .map(|seconds| chance_within(forecast.as_ref(), pace.length_at(seconds), probed)),
            unlike_training,
        })
    }

    /// The engine and the model that a learned strategy would use.
    fn config(&self, instance: &Instance<'_>) -> SearchConfig {
        let strategy = Strategy::ADAPTIVE;
        SearchConfig {
            options: self.options.clone(),
            strategy,
            unit: None,
            model: self.model.clone(),
        }
        .resolved(instance)
    }

    fn watch<S: Search>(
        &self,
        driver: &mut Driver<S>,
        model: &Model,
    ) -> Option<Verdict<S::Solution>> {
        let horizon = model.horizon(model.unit());
        let patience = ((PATIENCE * model.horizon(Unit::Ticks)) as u64).max(LEAST_PATIENCE_TICKS);
        let budget = Budget::UNLIMITED.until_ticks(patience);
        match (self.length, model.unit()) {
            (None, Unit::Backtracks) => driver.advance(budget.until_backtracks(horizon as u64)),
            (None, Unit::Nodes) => driver.advance(budget.until_nodes(horizon as u64)),
            (length, _) => driver.solve_within(length.unwrap_or(horizon)),
        }
    }
}

fn chance_within(forecast: Option<&Forecast>, length: f64, probed: f64) -> f64 {
    if length < probed {
        0.0
    } else {
        forecast.map_or(1.0, |forecast| forecast.chance_within(length))
    }
}

impl Quantiles {
    fn of(quantile: impl Fn(f64) -> f64) -> Self {
        Self { p10: quantile(0.1), p50: quantile(0.5), p90: quantile(0.9) }
    }
}

impl Prediction {
    /// Why the forecast should not be trusted, if it should not.
    pub fn caveat(&self) -> Option<String> {
        const SHOWN: usize = 3;
        let reasons = &self.unlike_training;
        (!self.solved_while_probing && !reasons.is_empty()).then(|| {
            format!(
                "this problem is unlike the model's training data, so the forecast is a guess: {}{}. \
                 `tailcut collect` and `tailcut train` make a model from problems like it",
                reasons[..reasons.len().min(SHOWN)].join("; "),
                if reasons.len() > SHOWN { "; and more" } else { "" },
            )
        })
    }
}

impl fmt::Display for Prediction {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { engine, status, unit, total, seconds, .. } = self;
        let (probed, time) = (short(self.probed), duration(seconds.p50));
        if self.solved_while_probing {
            return writeln!(
                out,
                "Solved while probing: {status}, after {probed} {unit} and {time} of {engine}."
            );
        }
        writeln!(
            out,
            "After {probed} {unit} of {engine}, the whole run without restarts is forecast to need"
        )?;
        if *unit != Unit::Seconds {
            let [low, median, high] = [total.p10, total.p50, total.p90].map(short);
            writeln!(out, "  work  {median} {unit} (80% interval: {low} to {high})")?;
        }
        writeln!(
            out,
            "  time  {time} (80% interval: {} to {})",
            duration(seconds.p10),
            duration(seconds.p90)
        )?;
        if let Some((timeout, chance)) = self.timeout.zip(self.chance_within_timeout) {
            writeln!(
                out,
                "The chance that it finishes within {} is {}.",
                duration(timeout),
                percent(chance)
            )?;
        }
        Ok(())
    }
}
