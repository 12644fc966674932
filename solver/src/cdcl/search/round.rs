//! A round is work at the root level that may take long, and so can be paused: simplifying or
//! rephasing.

use tailcut_instances::{Assignment, Var};

use super::{Mode, Searcher, phases::Rephase, walk::walk};
use crate::cdcl::Technique;

/// The conflicts before the first rephasing.
pub const REPHASE_INTERVAL: u64 = 1000;
/// A walk gets this share of the search ticks since the last one, and at least so many ticks.
const WALK_SHARE: f64 = 0.08;
const MIN_WALK_TICKS: u64 = 1_000_000;

impl Searcher {
    /// Whether the round that precedes all search has run.
    #[inline]
    pub fn is_prepared(&self) -> bool {
        self.simplifier.is_prepared()
    }

    pub async fn run_round(&mut self) {
        let (start, search_ticks) = (self.core.ticks, self.search_ticks());
        self.core.reported_ticks = start;
        self.gauss.iter_mut().for_each(|gauss| gauss.disown_explanations());
        if self.simplifier.is_due(self.conflicts, search_ticks) {
            let tiers = self.usage[Mode::Focused as usize].tiers();
            let solved =
                self.simplifier.run(&mut self.core, tiers, self.conflicts, search_ticks).await;
            self.phases.pin(solved);
            self.order.refresh(&self.core);
            self.phases.grow(self.core.variable_count());
            self.core.ticks += self.core.variable_count() as u64;
        } else {
            self.rephase(search_ticks).await;
        }
        self.round_ticks += self.core.ticks - start;
        self.last_propagations = self.core.propagations;
    }

    #[inline]
    pub(super) fn is_rephasing_due(&self) -> bool {
        self.order.mode == Mode::Stable
            && self.rephasings.is_due(self.conflicts)
            && self.core.uses(Technique::Rephase)
    }

    /// The values of the longest trail without a conflict, extended to every variable.
    pub fn best_phases(&self) -> Assignment {
        let trail = &self.core.trail;
        let is_fixed = |var: Var| !trail.is_open(var) && trail.level_of(var.lit(true)) == 0;
        let value =
            |var| if is_fixed(var) { trail.is_true(var.lit(true)) } else { self.phases.best(var) };
        let mut values = self.core.variables().map(value).collect();
        self.core.extension.extend(&mut values);
        values
    }

    pub fn suggest_phases(&mut self, values: Assignment) {
        self.phases.suggested = Some(values);
    }

    async fn rephase(&mut self, search_ticks: u64) {
        let rephase = Rephase::CYCLE[self.rephasings.count() as usize % Rephase::CYCLE.len()];
        self.rephasings.advance(self.conflicts);
        if rephase == Rephase::Walk && self.core.uses(Technique::Walk) {
            let searched = search_ticks - std::mem::replace(&mut self.walked_at, search_ticks);
            let ticks = ((searched as f64 * WALK_SHARE) as u64)
                .max(MIN_WALK_TICKS / self.core.options.interval_divisor);
            walk(&mut self.core, &mut self.phases.saved, ticks, &mut self.random).await;
        }
        self.phases.reset(rephase);
        self.core.credit(Technique::Rephase);
    }
}
