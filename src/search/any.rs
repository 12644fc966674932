//! Any of our engines at work on an instance, as one type.

use tailcut_instances::Assignment;
use tailcut_solver::{
    cdcl::{Cdcl, Options},
    latin::LocalSearch,
    lookahead::Lookahead,
    walk::Walk,
};
use tailcut_strategies::{Budget, Observer, Probe, Search, Verdict, Work};

use crate::{
    Engine, Error,
    engine::EngineOptions,
    search::instance::{Finding, Instance, View},
};

pub(crate) struct AnySearch {
    pub core: Core,
    pub view: View,
}

pub(crate) enum Core {
    Cdcl(Box<Cdcl>),
    Lookahead(Box<Lookahead>),
    Cover(Box<LocalSearch>),
    Walk(Box<Walk>),
}

impl AnySearch {
    /// A search whose runs are independent, ready for a driver to seed it.
    pub fn new(instance: &Instance<'_>, options: &EngineOptions) -> Result<Self, Error> {
        let options = options.resolved(instance);
        let view = options.view(instance);
        let core = match options.engine {
            Engine::Auto | Engine::Cdcl => {
                return Self::cdcl(instance, view, options.cdcl_options());
            }
            Engine::Lookahead => Core::Lookahead(Box::new(Lookahead::new(
                instance.formula(view)?,
                options.top_share,
                0,
            ))),
            Engine::Local => match instance.layout() {
                Some(layout) => Core::Cover(Box::new(LocalSearch::new(layout, 0))),
                None => Core::Walk(Box::new(Walk::new(instance.formula(view)?, 0))),
            },
        };
        Ok(Self { core, view })
    }

    pub fn cdcl(instance: &Instance<'_>, view: View, options: Options) -> Result<Self, Error> {
        Ok(Self { core: Core::Cdcl(Box::new(Cdcl::new(instance.formula(view)?, options))), view })
    }

    /// The restarts that the engine made without being told to.
    pub fn own_restarts(&self) -> u64 {
        if let Core::Cdcl(search) = &self.core { search.statistics().restarts } else { 0 }
    }

    fn inner(&self) -> &dyn Search<Solution = Assignment> {
        match &self.core {
            Core::Cdcl(search) => search,
            Core::Lookahead(search) => search,
            Core::Cover(search) => search,
            Core::Walk(search) => search,
        }
    }

    fn inner_mut(&mut self) -> &mut dyn Search<Solution = Assignment> {
        match &mut self.core {
            Core::Cdcl(search) => search,
            Core::Lookahead(search) => search,
            Core::Cover(search) => search,
            Core::Walk(search) => search,
        }
    }
}

impl Search for AnySearch {
    type Solution = Finding;

    fn advance(
        &mut self,
        budget: Budget,
        observer: Option<&mut dyn Observer>,
    ) -> Option<Verdict<Finding>> {
        let view = self.view;
        let verdict = self.inner_mut().advance(budget, observer)?;
        Some(verdict.map(|assignment| Finding { view, assignment }))
    }

    fn restart(&mut self, seed: u64) {
        self.inner_mut().restart(seed);
    }

    fn work(&self) -> Work {
        self.inner().work()
    }

    fn probes(&self) -> Vec<Probe> {
        self.inner().probes()
    }
}
