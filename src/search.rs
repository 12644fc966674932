//! Any of our engines at work on an instance, as one type.

use tailcut_instances::Assignment;
use tailcut_solver::{latin::LocalSearch, lookahead::Lookahead, walk::Walk};
use tailcut_strategies::{Budget, Observer, Probe, Search, Verdict, Work};

use crate::{
    Engine, Error,
    engine::Setup,
    instance::{Finding, Instance, View},
};

pub(crate) struct AnySearch {
    pub core: Core,
    view: View,
}

pub(crate) enum Core {
    Lookahead(Box<Lookahead>),
    Cover(Box<LocalSearch>),
    Walk(Box<Walk>),
}

impl AnySearch {
    /// A search whose runs are independent, ready for a driver to seed it.
    pub fn new(instance: &Instance<'_>, setup: &Setup) -> Result<Self, Error> {
        let setup = setup.resolved(instance);
        let view = setup.view(instance);
        let core = match setup.engine {
            Engine::Auto | Engine::Cdcl | Engine::Lookahead => Core::Lookahead(Box::new(
                Lookahead::new(instance.formula(view)?, setup.top_share, 0),
            )),
            Engine::Local => match instance.layout() {
                Some(layout) => Core::Cover(Box::new(LocalSearch::new(layout, 0))),
                None => Core::Walk(Box::new(Walk::new(instance.formula(view)?, 0))),
            },
        };
        Ok(Self { core, view })
    }

    fn inner(&self) -> &dyn Search<Solution = Assignment> {
        match &self.core {
            Core::Lookahead(search) => search,
            Core::Cover(search) => search,
            Core::Walk(search) => search,
        }
    }

    fn inner_mut(&mut self) -> &mut dyn Search<Solution = Assignment> {
        match &mut self.core {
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
