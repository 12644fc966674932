//! An engine under a strategy: all that one search needs besides a problem and a seed.

use tailcut_predictor::Model;
use tailcut_solver::cdcl::{Options, Restarts};
use tailcut_strategies::{Driver, Policy, Search, Strategy, Unit};

use crate::{
    Engine, Error, OnRestart,
    error::Fault,
    search::{any::AnySearch, instance::Instance, options::EngineOptions, subject::subject},
};

#[derive(Clone, Debug, Default)]
pub(crate) struct SearchConfig {
    pub options: EngineOptions,
    pub strategy: Strategy,
    /// With none, a strategy in seconds counts those, a learned one counts in its model's unit, and
    /// any other counts backtracks.
    pub unit: Option<Unit>,
    /// With none, a learned strategy uses the engine's built-in model.
    pub model: Option<Model>,
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum ModelMismatch {
    #[error(
        "the model was trained on the probes of `{trained}`, and `{running}` cannot use it: \
         choose the engine `{trained}`, or leave the model out"
    )]
    OtherEngine { trained: Engine, running: Engine },
    #[error("the model was trained on the probes of `{0}`, which is no engine of tailcut")]
    OtherSolver(String),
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
        let strategy_restarts =
            !self.options.runs_are_independent() && self.strategy != Strategy::AUTO;
        self.options.cdcl_options().restarts(if strategy_restarts {
            Restarts::External
        } else {
            Restarts::Own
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

    /// The same without restarts for look-ahead, which can only tell how much of its tree is left if it
    /// stays in one tree.
    pub fn for_forecast(mut self) -> Self {
        if self.engine() == Engine::Lookahead && self.strategy == Strategy::AUTO {
            self.strategy = Strategy::NONE;
        }
        self
    }

    /// The engine asked for, by name or by giving its model to a learned strategy.
    pub fn engine(&self) -> Engine {
        let model = self.model.as_ref().filter(|_| self.strategy.is_learned());
        match self.options.engine {
            Engine::Auto => model
                .and_then(EngineOptions::of_model)
                .map_or(Engine::Auto, |options| options.engine),
            chosen => chosen,
        }
    }

    /// The unit that was asked for, by name or by a time in the strategy. The two must agree.
    pub fn given_unit(&self) -> Result<Option<Unit>, Error> {
        if let Some(unit) = self.unit {
            self.strategy.in_unit(unit).map_err(Fault::from)?;
        }
        Ok(self.unit.or(self.strategy.unit()))
    }

    /// Why the given model cannot be used, if it is not for the engine that would run.
    pub fn model_mismatch(&self) -> Option<ModelMismatch> {
        let model = self.model.as_ref()?;
        let trained = EngineOptions::of_model(model).map(|options| options.engine);
        let (name, running) = (model.engine().to_owned(), self.engine());
        match trained {
            Some(trained) if trained == running => None,
            Some(trained) => Some(ModelMismatch::OtherEngine { trained, running }),
            // The policy checks its probes, and refuses it if they are not the engine's.
            None if self.strategy.is_learned() => None,
            None => Some(ModelMismatch::OtherSolver(name)),
        }
    }

    pub fn policy(&self, instance: &Instance<'_>, search: &AnySearch) -> Result<Policy, Error> {
        let unit = self.given_unit()?;
        if self.strategy == Strategy::AUTO && self.options.engine == Engine::Cdcl {
            return Ok(Policy::never(unit.unwrap_or_default()));
        }
        if let Ok(policy) = Policy::new(&self.strategy, unit.unwrap_or_default()) {
            return Ok(policy);
        }
        let engine = self.options.to_string();
        let Some(model) = self.model.clone().or_else(|| self.options.built_in_model(instance))
        else {
            return Err(Fault::NoModel { strategy: self.strategy.clone(), engine }.into());
        };
        let subject = subject(instance.name(), instance.problem(), &engine, &search.probes());
        let forecaster = model.forecaster(&subject).map_err(Fault::from)?;
        Ok(Policy::with_forecaster(&self.strategy, unit.unwrap_or(model.unit()), forecaster))
    }
}

/// What `--strategy auto` means for an engine, with the user's model if there is one. Under it,
/// clause learning restarts by itself.
pub(crate) fn default_strategy(options: &EngineOptions, model: Option<&Model>) -> Strategy {
    let pays = |model: &Model| {
        EngineOptions::of_model(model).is_some_and(|trained| trained.is_like(options))
            && model.advises_restarts()
    };
    match options.engine {
        Engine::Lookahead if model.is_some_and(pays) => Strategy::ADAPTIVE,
        Engine::Local | Engine::Weighted => Strategy::NONE,
        Engine::Cdcl if options.on_restart == OnRestart::Forget => Strategy::NONE,
        _ => Strategy::AUTO,
    }
}
