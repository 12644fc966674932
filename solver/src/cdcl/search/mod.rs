//! The search loop: propagate, then learn from a conflict, do what is due, or decide.

mod analyze;
mod decide;
mod diversification;
mod extend;
mod gauss;
mod heap;
mod learn;
mod mode;
mod order;
mod phases;
mod queue;
mod reduce;
mod restart;
mod round;
mod run;
mod shorten;
mod split;
mod steer;
mod walk;

use std::ops::ControlFlow;

use rand_xoshiro::Xoshiro256PlusPlus;
use tailcut_instances::{Cnf, Lit};
use tailcut_strategies::{Budget, Observer, Work};

pub(crate) use self::gauss::Equation;
pub use self::{
    analyze::Analyzer,
    gauss::Gauss,
    heap::Heap,
    learn::{assert_clause, asserting_level},
    queue::Queue,
    reduce::{Tiers, Usage, forget},
    split::{Split, VariableCounts},
};
use self::{
    mode::{Mode, ModeSchedule},
    order::Order,
    phases::Phases,
    restart::{Average, Restarter},
};
use super::{
    Restarts, Statistics, Technique,
    exchange::Exchange,
    schedule::{Backoff, Schedule},
    simplify::Simplifier,
    state::{Conflict, Core},
};

/// Why the search loop returned.
pub enum SearchExit {
    Paused,
    /// It is at the root, and [`Searcher::run_round`] must come next.
    RoundIsDue,
    Satisfied,
    /// There is no model, at least under the assumptions.
    Refuted,
}

/// Who gets copies of learned clauses: other workers, the user, and the choice of a split.
#[derive(Default)]
pub struct Subscribers {
    pub exchange: Option<Exchange>,
    /// Clauses up to this length are copied to `reported`, for the user.
    pub max_reported: usize,
    pub reported: Cnf,
    /// For cube and conquer, which splits on frequent variables.
    pub counts: Option<VariableCounts>,
}

#[derive(Clone)]
pub struct Searcher {
    pub core: Core,
    simplifier: Simplifier,
    analyzer: Analyzer,
    gauss: Option<Box<Gauss>>,
    assumptions: Vec<Lit>,
    failed: Vec<Lit>,
    decisions: u64,
    conflicts: u64,
    /// The ticks spent in rounds rather than in search, in all and as of the last walk.
    round_ticks: u64,
    walked_at: u64,
    /// The decisions and propagations as of the last conflict.
    last_decisions: u64,
    last_propagations: u64,

    // The rest belongs to one run, and a cold restart resets it.
    random: Xoshiro256PlusPlus,
    order: Order,
    phases: Phases,
    modes: ModeSchedule,
    restarter: Restarter,
    usage: [Usage; 2],
    decision_rates: [Average; 2],
    reason_bumping: Backoff,
    reductions: Schedule,
    rephasings: Schedule,
    bursts: Schedule,
    burst_end: u64,
}

impl Searcher {
    pub fn search(
        &mut self,
        budget: Budget,
        observer: &mut Option<&mut dyn Observer>,
        subscribers: &mut Subscribers,
    ) -> SearchExit {
        loop {
            if budget.is_spent_by(self.work()) {
                return SearchExit::Paused;
            } else if self.core.is_refuted() {
                return SearchExit::Refuted;
            } else if !self.is_prepared() {
                return SearchExit::RoundIsDue;
            } else if let Err(conflict) = self.core.propagate() {
                let probes = self.handle(conflict, subscribers);
                if let Some(observer) = observer
                    && observer.observe(self.work(), &probes.map(|value| value as f64))
                        == ControlFlow::Break(())
                {
                    return SearchExit::Paused;
                }
            } else if self.gauss.is_some() && self.propagate_parities(subscribers) {
            } else if let Some(stop) = self.step(subscribers.exchange.as_mut()) {
                return stop;
            }
        }
    }

    #[inline]
    pub fn work(&self) -> Work {
        Work { nodes: self.decisions, backtracks: self.conflicts, ticks: self.core.ticks }
    }

    pub fn statistics(&self) -> Statistics {
        let mut statistics = self.core.statistics;
        statistics.variables = self.core.active_count() as u64;
        statistics.propagations = self.core.propagations;
        statistics.search_ticks = self.search_ticks();
        statistics
    }

    /// Deals with a conflict, and returns the value of each probe.
    fn handle(&mut self, conflict: Conflict, subscribers: &mut Subscribers) -> [u64; 7] {
        self.conflicts += 1;
        let (depth, assigned) = (self.core.trail.level(), self.core.trail.literals().len());
        let decisions =
            self.decisions - std::mem::replace(&mut self.last_decisions, self.decisions);
        self.decision_rates[self.order.mode as usize].add(decisions as f64);
        let open = self.core.trail.fixed() + self.core.active_count() - assigned;
        let glue = self.learn_from(conflict);
        if let Some(glue) = glue {
            let levels = (depth as usize).saturating_sub(self.assumptions.len());
            self.restarter.note_conflict(self.order.mode, glue, levels);
            self.core.statistics.conflicts.add(open, depth, glue, self.analyzer.clause.len());
            if let Some(counts) = &mut subscribers.counts {
                counts.add(&self.analyzer.clause);
            }
            if self.analyzer.clause.len() <= subscribers.max_reported {
                subscribers.reported.add_clause(&self.analyzer.clause);
            }
            if let Some(exchange) = &mut subscribers.exchange {
                exchange.export(&mut self.core, &self.analyzer.clause, glue, self.conflicts);
            }
        }
        let Core { statistics, propagations, trail, .. } = &self.core;
        [
            depth.into(),
            assigned as u64,
            statistics.learned,
            statistics.binary,
            glue.map_or(1, |glue| glue + 1).into(),
            (depth - trail.level()).into(),
            propagations - std::mem::replace(&mut self.last_propagations, *propagations),
        ]
    }

    /// Reduces, switches mode, imports or restarts if one of those is due, and otherwise decides.
    #[inline]
    fn step(&mut self, exchange: Option<&mut Exchange>) -> Option<SearchExit> {
        let is_at_root = self.core.trail.level() == 0;
        let may_restart = self.core.options.restarts == Restarts::Own;
        let wants_restart = may_restart && self.restarter.is_due();
        if self.core.trail.literals().len() == self.core.trail.fixed() + self.core.active_count() {
            return self.decide();
        } else if self.reductions.is_due(self.conflicts) && self.core.uses(Technique::Reduce) {
            self.reductions.advance(self.conflicts);
            let tiers = self.usage[self.order.mode as usize].tiers();
            self.gauss.iter_mut().for_each(|gauss| gauss.disown_explanations());
            reduce::reduce(&mut self.core, tiers, self.reductions.count());
        } else if (is_at_root || may_restart) && self.needs_root() {
            if !is_at_root {
                self.backtrack_consistent(0);
            } else if self.modes.is_over(self.conflicts, self.search_ticks()) {
                self.switch_mode();
            } else {
                return Some(SearchExit::RoundIsDue);
            }
        } else if let Some(exchange) = exchange.filter(|_| is_at_root || wants_restart)
            && exchange.has_incoming()
        {
            self.backtrack_consistent(0);
            exchange.import(&mut self.core);
        } else if wants_restart {
            self.core.statistics.restarts += 1;
            self.restarter.note_restart(self.order.mode, self.core.statistics.restarts);
            self.restart();
        } else {
            return self.decide();
        }
        None
    }

    #[inline]
    fn needs_root(&self) -> bool {
        self.modes.is_over(self.conflicts, self.search_ticks())
            || self.simplifier.is_due(self.conflicts, self.search_ticks())
            || self.is_rephasing_due()
    }

    #[inline]
    fn search_ticks(&self) -> u64 {
        self.core.ticks - self.round_ticks
    }

    fn switch_mode(&mut self) {
        let mode = self.modes.pass(self.conflicts, self.search_ticks());
        self.order.switch_to(mode, &self.core);
        self.restarter.begin_turn(mode);
        self.core.ticks += self.core.variable_count() as u64 / 2;
    }

    /// Backtracks from a trail that has no conflict, and so may become the target phases.
    fn backtrack_consistent(&mut self, level: u32) {
        self.offer_phases(self.core.trail.level() + 1);
        self.backtrack(level);
    }

    /// Offers the trail below `level` as the target of stable mode.
    fn offer_phases(&mut self, level: u32) {
        if self.order.mode == Mode::Stable {
            let settled = self.core.variable_count() - self.core.active_count();
            self.phases.offer(&mut self.core.trail, level, settled);
        }
    }

    fn backtrack(&mut self, level: u32) {
        let (Order { mode, queue, heap }, saved) = (&mut self.order, &mut self.phases.saved);
        match mode {
            Mode::Focused => self.core.trail.backtrack_with(level, |lit| {
                saved[lit.var()] = lit.is_positive();
                queue.release(lit.var());
            }),
            Mode::Stable => self.core.trail.backtrack_with(level, |lit| {
                saved[lit.var()] = lit.is_positive();
                heap.release(lit.var());
            }),
        }
    }
}
