//! An engine under a strategy: all that one search needs besides a problem and a seed.

use tailcut_predictor::Model;
use tailcut_solver::cdcl::{Options, Restarts};
use tailcut_strategies::{Driver, Policy, Search, Strategy, Unit};

use crate::{
    Engine, Error, OnRestart,
    engine::EngineOptions,
    error::Fault,
    forecast,
    search::{any::AnySearch, instance::Instance},
};

#[derive(Clone, Debug, Default)]
pub(crate) struct SearchConfig {
    pub options: EngineOptions,
    pub strategy: Strategy,
    /// With none, a learned strategy counts in its model's unit, and any other in backtracks.
    pub unit: Option<Unit>,
    /// With none, a learned strategy uses the engine's built-in model.
    pub model: Option<Model>,
}

impl SearchConfig {
    /// The search, about to begin its first run.
    pub fn start(&self, instance: &Instance<'_>, seed: u64) -> Result<Driver<AnySearch>, Error> {
        let config = self.resolved(instance);
        let search = match config.options.engine {
            Engine::Cdcl => {
                AnySearch::cdcl(instance, config.options.view(instance), config.cdcl_options())?
            }
            _ => AnySearch::new(instance, &config.options)?,
        };
        config.drive(instance, search, seed)
    }

    pub fn drive(
        &self,
        instance: &Instance<'_>,
        search: AnySearch,
        seed: u64,
    ) -> Result<Driver<AnySearch>, Error> {
        let policy = self.policy(instance, &search)?;
        Ok(Driver::new(search, policy, seed))
    }

    pub fn cdcl_options(&self) -> Options {
        let takes_over =
            self.options.on_restart == OnRestart::Keep && self.strategy != Strategy::AUTO;
        self.options.cdcl_options().restarts(if takes_over {
            Restarts::External
        } else {
            Restarts::Own
        })
    }

    /// Why the search may never be able to say that there is no solution, if that is so.
    #[cfg(feature = "cli")]
    pub fn caveat(&self) -> Option<String> {
        let Self { options, strategy, .. } = self;
        let is_usual = strategy.to_string().starts_with("glucose") && !options.restarts_afresh();
        (!strategy.is_complete() && !is_usual && options.engine != Engine::Local).then(|| {
            format!(
                "the runs of `{strategy}` do not grow, so it may never finish a proof of UNSAT; \
                 luby, geometric, adaptive and auto always can"
            )
        })
    }

    /// The same with one engine in place of `auto`: the model's, or the one that suits the problem.
    pub fn resolved(&self, instance: &Instance<'_>) -> Self {
        let options =
            EngineOptions { engine: self.engine(), ..self.options.clone() }.resolved(instance);
        let strategy = if self.strategy == Strategy::AUTO {
            default_strategy(&options, self.model.as_ref())
        } else {
            self.strategy.clone()
        };
        Self { options, strategy, ..self.clone() }
    }

    /// The engine asked for, by name or by giving its model to a learned strategy.
    pub fn engine(&self) -> Engine {
        let model = self.model.as_ref().filter(|_| self.strategy.is_learned());
        match self.options.engine {
            Engine::Auto => model
                .and_then(|model| model.engine().split(':').next()?.parse().ok())
                .unwrap_or(Engine::Auto),
            chosen => chosen,
        }
    }

    /// The given model, or else the engine's own.
    pub fn model(&self, instance: &Instance<'_>) -> Option<Model> {
        let walks = self.options.engine == Engine::Local && instance.cover().is_none();
        let name = if walks { "walk" } else { self.options.engine.name() };
        self.model.clone().or_else(|| Model::built_in(name))
    }

    pub fn policy(&self, instance: &Instance<'_>, search: &AnySearch) -> Result<Policy, Error> {
        if self.strategy == Strategy::AUTO && self.options.engine == Engine::Cdcl {
            return Ok(Policy::never(self.unit.unwrap_or_default()));
        }
        if let Ok(policy) = Policy::new(&self.strategy, self.unit.unwrap_or_default()) {
            return Ok(policy);
        }
        let engine = self.options.to_string();
        let Some(model) = self.model(instance) else {
            return Err(Fault::NoModel { strategy: self.strategy.clone(), engine }.into());
        };
        let subject =
            forecast::subject(instance.name(), instance.problem(), &engine, &search.probes());
        let forecaster = model.forecaster(&subject).map_err(Fault::from)?;
        Ok(Policy::with_forecaster(&self.strategy, self.unit.unwrap_or(model.unit()), forecaster))
    }
}

/// What `--strategy auto` means for an engine, with the user's model if there is one. Under it,
/// clause learning restarts by itself.
pub(crate) fn default_strategy(options: &EngineOptions, model: Option<&Model>) -> Strategy {
    let pays = |model: &Model| model.engine() == options.to_string() && model.advises_restarts();
    match options.engine {
        Engine::Lookahead if model.is_some_and(pays) => Strategy::ADAPTIVE,
        Engine::Local => Strategy::NONE,
        Engine::Cdcl if options.on_restart == OnRestart::Forget => Strategy::NONE,
        _ => Strategy::AUTO,
    }
}
