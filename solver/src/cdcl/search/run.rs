//! How a run begins: for a new solver, after a cold restart, and in a fork.

use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;

use super::{
    Analyzer, Average, ModeSchedule, Order, Phases, Restarter, Searcher, decide::BURST_INTERVAL,
    diversification::Diversification, reduce, round::REPHASE_INTERVAL,
};
use crate::cdcl::{
    Options, Restarts,
    proof::ProofWriter,
    schedule::{Backoff, Growth, Schedule},
    simplify::Simplifier,
    state::Core,
};

/// The conflicts over which the number of decisions for each conflict is averaged.
const DECISION_WINDOW: f64 = 1e5;

impl Searcher {
    pub fn new(core: Core) -> Self {
        let simplifier = Simplifier::new(&core.options);
        Self::begin_run(core, simplifier, 0, 0)
    }

    /// The restart that a strategy asks for.
    pub fn restart_with(&mut self, seed: u64) {
        if self.core.options.restarts == Restarts::External && self.decisions > 0 {
            self.random = Xoshiro256PlusPlus::seed_from_u64(seed);
            self.backtrack_consistent(0);
        } else if self.decisions > 0 || self.core.trail.level() == 0 {
            // Otherwise the trail is a model that `lucky` found, which must be kept.
            self.core.options.seed = seed;
            self.start_over();
        }
    }

    /// A copy that searches with the settings of worker number `worker`, and counts its work from 0.
    pub fn fork(&mut self, worker: usize, seed: u64) -> Self {
        self.core.prove_again();
        let mut core = self.core.clone();
        core.trail.backtrack(0);
        (core.options.worker, core.options.seed, core.ticks) = (worker, seed, 0);
        Self::begin_run(core, self.simplifier.forked(&self.core.options), 0, 0)
    }

    fn start_over(&mut self) {
        debug_assert!(self.gauss.is_none());
        self.core.trail.backtrack(0);
        reduce::forget(&mut self.core);
        let placeholder = Core::new(0, Options::default(), ProofWriter::default());
        let old = std::mem::replace(self, Self::new(placeholder));
        let search_ticks = old.search_ticks();
        // Freed first, so that a large formula never has two of them.
        drop((old.order, old.phases));
        *self = Self {
            assumptions: old.assumptions,
            decisions: old.decisions,
            last_decisions: old.decisions,
            round_ticks: old.round_ticks,
            ..Self::begin_run(old.core, old.simplifier, old.conflicts, search_ticks)
        };
    }

    fn begin_run(core: Core, simplifier: Simplifier, conflicts: u64, ticks: u64) -> Self {
        let options = &core.options;
        let diversification = Diversification::of_worker(options.worker);
        let mut random = Xoshiro256PlusPlus::seed_from_u64(options.seed);
        let mut restarter = Restarter::new(options);
        restarter.begin_turn(diversification.first_mode);
        Self {
            simplifier,
            analyzer: Analyzer::default(),
            gauss: None,
            assumptions: Vec::new(),
            failed: Vec::new(),
            decisions: 0,
            conflicts,
            round_ticks: 0,
            walked_at: ticks,
            last_decisions: 0,
            last_propagations: core.propagations,
            order: Order::new(
                &core,
                diversification.first_mode,
                diversification.start,
                &mut random,
            ),
            random,
            phases: Phases::new(core.variable_count(), diversification.phase),
            modes: ModeSchedule::new(diversification, conflicts, ticks, options),
            restarter,
            usage: Default::default(),
            decision_rates: [DECISION_WINDOW; 2].map(Average::over),
            reason_bumping: Backoff::default(),
            reductions: Schedule::new(reduce::INTERVAL, Growth::SquareRoot, conflicts, options),
            rephasings: Schedule::new(REPHASE_INTERVAL, Growth::LinearLog(3), conflicts, options),
            bursts: Schedule::new(BURST_INTERVAL, Growth::Logarithmic, conflicts, options),
            burst_end: 0,
            core,
        }
    }
}
