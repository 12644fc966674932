//! Ends a search that is being driven to its deadline, on an interrupt or a stall.

use tailcut_strategies::{Budget, Observer, Probe, Search, Verdict, Work};

use crate::{
    Interrupt,
    app::experiment::{limits::SLICE_TICKS, stall::StallWatch},
};

/// Wraps a search without changing its course. A driver stops only for a verdict, so an interrupt
/// or a stall is passed to it as a kind of solution.
pub(super) struct Stoppable<'a, S> {
    pub(super) search: S,
    pub(super) interrupt: &'a Interrupt,
    pub(super) watch: StallWatch,
}

pub(super) enum Ending<S> {
    Found(S),
    Interrupted,
    Stalled,
}

impl<S: Search> Search for Stoppable<'_, S> {
    type Solution = Ending<S::Solution>;

    fn advance(
        &mut self,
        budget: Budget,
        observer: Option<&mut dyn Observer>,
    ) -> Option<Verdict<Self::Solution>> {
        if self.interrupt.is_raised() {
            return Some(Verdict::Satisfiable(Ending::Interrupted));
        }
        if self.watch.has_stalled(self.search.work()) {
            return Some(Verdict::Satisfiable(Ending::Stalled));
        }
        // After an early pause the driver simply calls again.
        let slice = budget.until_ticks(self.search.work().ticks.saturating_add(SLICE_TICKS));
        self.search.advance(slice, observer).map(|verdict| verdict.map(Ending::Found))
    }

    fn restart(&mut self, seed: u64) {
        self.search.restart(seed);
    }

    fn work(&self) -> Work {
        self.search.work()
    }

    fn probes(&self) -> Vec<Probe> {
        self.search.probes()
    }
}
