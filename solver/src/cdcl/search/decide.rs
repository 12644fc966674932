//! Makes the next decision: an assumption, a random variable, or the first in the order.

use tailcut_instances::{Lit, Var};

use super::{Mode, SearchExit, Searcher};
use crate::{
    below,
    cdcl::{Technique, schedule::log},
};

/// The conflicts between bursts of random decisions, and those that the first burst lasts.
pub const BURST_INTERVAL: u64 = 500;
const BURST_LENGTH: f64 = 10.0;
/// How often a random decision draws for an open variable before it leaves the choice to the order.
const MAX_DRAWS: usize = 64;

impl Searcher {
    /// Decides a literal, or says why the search is over.
    #[inline]
    pub(super) fn decide(&mut self) -> Option<SearchExit> {
        let decision = match self.assumptions.get(self.core.trail.level() as usize) {
            Some(&assumption) if self.core.trail.is_false(assumption) => {
                return Some(self.fail(assumption));
            }
            Some(&assumption) => assumption,
            None => {
                let Some(var) =
                    self.random_variable().or_else(|| self.order.next(&self.core.trail))
                else {
                    return Some(SearchExit::Satisfied);
                };
                self.phases.pick(var, self.order.mode, self.modes.rounds())
            }
        };
        self.decisions += 1;
        self.core.ticks += 2;
        self.core.trail.decide(decision);
        None
    }

    pub fn failed_assumptions(&self) -> &[Lit] {
        if self.core.is_refuted() { &[] } else { &self.failed }
    }

    /// Finds the assumptions that made `assumption` false.
    fn fail(&mut self, assumption: Lit) -> SearchExit {
        let negated = self.analyzer.decisions_behind(&mut self.core, &[assumption]);
        self.failed = negated.iter().map(|&lit| !lit).chain([assumption]).collect();
        self.failed.sort_unstable();
        SearchExit::Refuted
    }

    /// Bursts of random decisions move focused mode away from a part of the formula where it is
    /// stuck.
    #[inline]
    fn random_variable(&mut self) -> Option<Var> {
        if self.order.mode == Mode::Stable || !self.core.uses(Technique::RandomDecisions) {
            return None;
        }
        if self.core.trail.level() == 0 && self.bursts.is_due(self.conflicts) {
            self.bursts.advance(self.conflicts);
            let length =
                BURST_LENGTH * log(self.bursts.count()) / self.core.options.interval_divisor as f64;
            self.burst_end = self.conflicts + length.ceil() as u64;
            self.core.credit(Technique::RandomDecisions);
        }
        if self.conflicts >= self.burst_end {
            return None;
        }
        let draw = |_| Var::from_index(below(self.core.variable_count(), &mut self.random));
        (0..MAX_DRAWS).map(draw).find(|&var| self.core.is_free(var))
    }
}
