//! One type for a search by any of our engines.

use tailcut_instances::Assignment;
use tailcut_solver::{
    cdcl::{Cdcl, Options},
    latin::LocalSearch,
    lookahead::Lookahead,
    walk::Walk,
    weighted::Weighted,
};
use tailcut_strategies::{Budget, Observer, Probe, Search, Verdict, Work};

use crate::{
    Engine, Error,
    error::Fault,
    search::signals::{LatinSignal, LookaheadSignal, Signal, WalkSignal},
    search::{
        instance::{Instance, RawSolution, View},
        options::EngineOptions,
    },
};

pub(crate) struct AnySearch {
    pub engine: AnyEngine,
    pub view: View,
}

pub(crate) enum AnyEngine {
    Cdcl(Box<Cdcl>),
    Lookahead(Box<Lookahead>),
    Latin(Box<LocalSearch>),
    Walk(Box<Walk>),
    Weighted(Box<Weighted>),
}

impl AnySearch {
    /// A search whose runs are independent, ready for a driver to seed it.
    pub fn new(instance: &Instance<'_>, options: &EngineOptions) -> Result<Self, Error> {
        let options = options.resolved(instance);
        let view = options.view(instance);
        let engine = match options.engine {
            Engine::Auto | Engine::Cdcl => {
                return Self::cdcl(instance, view, options.cdcl_options());
            }
            Engine::Weighted => {
                AnyEngine::Weighted(Box::new(Weighted::new(instance.formula(view)?, 0)))
            }
            Engine::Lookahead => AnyEngine::Lookahead(Box::new(Lookahead::new(
                instance.formula(view)?,
                options.top_share,
                0,
            ))),
            Engine::Local => match instance.layout() {
                Some(layout) => AnyEngine::Latin(Box::new(LocalSearch::new(layout, 0))),
                None => AnyEngine::Walk(Box::new(Walk::new(instance.formula(view)?, 0))),
            },
            other => return Err(Fault::NoRestarts(other).into()),
        };
        Ok(Self { engine, view })
    }

    pub fn cdcl(instance: &Instance<'_>, view: View, options: Options) -> Result<Self, Error> {
        Ok(Self {
            engine: AnyEngine::Cdcl(Box::new(Cdcl::new(instance.formula(view)?, options))),
            view,
        })
    }

    /// The restarts that the engine made without being told to.
    pub fn own_restarts(&self) -> u64 {
        if let AnyEngine::Cdcl(search) = &self.engine { search.statistics().restarts } else { 0 }
    }

    pub fn signal(&self) -> Signal {
        let ticks = self.work().ticks;
        match &self.engine {
            AnyEngine::Cdcl(search) => Signal::of_cdcl(search.work(), search.statistics()),
            AnyEngine::Lookahead(search) => {
                Signal::Lookahead(LookaheadSignal { ticks, progress: search.progress() })
            }
            AnyEngine::Latin(search) => {
                Signal::Latin(LatinSignal { ticks, fewest_open: search.fewest_missing() })
            }
            AnyEngine::Walk(search) => {
                Signal::Walk(WalkSignal { ticks, fewest_false: search.fewest_false() })
            }
            AnyEngine::Weighted(search) => {
                Signal::Walk(WalkSignal { ticks, fewest_false: search.fewest_false() })
            }
        }
    }

    fn inner(&self) -> &dyn Search<Solution = Assignment> {
        match &self.engine {
            AnyEngine::Cdcl(search) => search,
            AnyEngine::Lookahead(search) => search,
            AnyEngine::Latin(search) => search,
            AnyEngine::Walk(search) => search,
            AnyEngine::Weighted(search) => search,
        }
    }

    fn inner_mut(&mut self) -> &mut dyn Search<Solution = Assignment> {
        match &mut self.engine {
            AnyEngine::Cdcl(search) => search,
            AnyEngine::Lookahead(search) => search,
            AnyEngine::Latin(search) => search,
            AnyEngine::Walk(search) => search,
            AnyEngine::Weighted(search) => search,
        }
    }
}

impl Search for AnySearch {
    type Solution = RawSolution;

    fn advance(
        &mut self,
        budget: Budget,
        observer: Option<&mut dyn Observer>,
    ) -> Option<Verdict<RawSolution>> {
        let view = self.view;
        let verdict = self.inner_mut().advance(budget, observer)?;
        Some(verdict.map(|assignment| RawSolution { view, assignment }))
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
