//! One engine under one strategy, as a worker. It is built at its first turn, on its own thread.

use tailcut_solver::cdcl::Cdcl;
use tailcut_strategies::{Driver, Search, Work};

use super::{
    Context, RunObserver, clause_sharing::Sharer, observations::Observations,
    phases::PhaseExchange, role::Role,
};
use crate::{
    Answer, Error, Stats, Winner,
    search::{
        any::{AnyEngine, AnySearch},
        config::SearchConfig,
        instance::View,
        race::{self, Worker},
        schedule::Outlook,
        signals::Signal,
    },
};

/// Where a worker's engine comes from.
pub(super) enum Origin {
    /// The worker builds it.
    Own,
    /// It is one of the forks that share clauses.
    Shared(Sharer),
}

pub(super) struct EngineWorker<'a> {
    context: Context<'a>,
    config: SearchConfig,
    role: Role,
    origin: Origin,
    driver: Option<Driver<AnySearch>>,
    share: f64,
    observations: Observations,
    outlook: Outlook,
    phases: Option<PhaseExchange>,
    observer: Option<&'a dyn RunObserver>,
}

impl<'a> EngineWorker<'a> {
    pub fn new(context: Context<'a>, config: SearchConfig, role: Role, origin: Origin) -> Self {
        Self {
            context,
            config,
            role,
            origin,
            driver: None,
            share: 1.0,
            observations: Observations::default(),
            outlook: Outlook::Unknown,
            phases: None,
            observer: None,
        }
    }

    pub fn observed_by(self, observer: Option<&'a dyn RunObserver>) -> Self {
        Self { observer, ..self }
    }

    pub fn trading(self, phases: Option<PhaseExchange>) -> Self {
        Self { phases, ..self }
    }

    fn prepare(&mut self, ticks: u64) -> Result<Option<Driver<AnySearch>>, Error> {
        let Context { instance, proof, seed, .. } = self.context;
        let Origin::Shared(sharer) = &mut self.origin else {
            return self.config.start(instance, seed).map(Some);
        };
        let view = if proof.is_some() { View::Given } else { self.config.options.view(instance) };
        let options = || self.context.cdcl_options(self.config.cdcl_options());
        let load = || Ok(Cdcl::new(instance.formula(view)?, options()));
        let Some(engine) = sharer.prepare(ticks, load)? else { return Ok(None) };
        self.config
            .drive(instance, AnySearch { engine: AnyEngine::Cdcl(Box::new(engine)), view }, seed)
            .map(Some)
    }
}

impl Worker for EngineWorker<'_> {
    fn advance(&mut self, turn: Work) -> Result<Option<Answer>, Error> {
        if self.driver.is_none() {
            let driver = self.prepare(turn.ticks)?;
            self.driver =
                if self.observer.is_some() { driver.map(Driver::recording) } else { driver };
        }
        let Some(driver) = &mut self.driver else { return Ok(None) };
        let verdict = driver.advance(race::budget_after(driver.search().work(), turn));
        self.context.check_proof()?;
        if let Some(observer) = self.observer {
            observer.observe(self.context.instance, &self.config, driver);
        }
        self.share = self.role.share(driver.search());
        self.outlook = self.observations.outlook(driver.search());
        let Some(verdict) = verdict else {
            self.phases.iter_mut().for_each(|phases| phases.trade(driver.search_mut()));
            return Ok(None);
        };
        if matches!(self.origin, Origin::Own) && !self.context.accepts_unproved(&verdict) {
            self.share = 0.0;
            return Ok(None);
        }
        self.context.check(verdict).map(Some)
    }

    fn share(&self) -> f64 {
        self.share
    }

    fn delay(&self) -> u64 {
        self.role.delay()
    }

    fn outlook(&self) -> Outlook {
        self.outlook
    }

    fn stats(&self) -> Stats {
        let (work, restarts) = match (&self.driver, &self.origin) {
            (Some(driver), _) => {
                (driver.search().work(), driver.restarts() + driver.search().own_restarts())
            }
            (None, Origin::Shared(sharer)) => (sharer.work(), 0),
            (None, Origin::Own) => Default::default(),
        };
        Stats { work, restarts, ..Stats::default() }
    }

    fn signal(&self) -> Option<Signal> {
        self.driver
            .as_ref()
            .filter(|_| self.context.is_first)
            .map(|driver| driver.search().signal())
    }

    fn identity(&self) -> Winner {
        let SearchConfig { options, strategy, .. } = &self.config;
        Winner {
            engine: options.engine.name(),
            strategy: strategy.clone(),
            seed: self.context.seed,
        }
    }
}
