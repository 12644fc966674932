//! Lets an interrupt end a search that is being driven to its deadline.

use tailcut_strategies::{Budget, Observer, Probe, Search, Verdict, Work};

use crate::{Interrupt, experiment::SLICE_TICKS};

/// A search that takes the same course, but ends with [`Ending::Interrupted`] when it is told to.
pub(super) struct Stoppable<'a, S> {
    pub(super) search: S,
    pub(super) interrupt: &'a Interrupt,
}

pub(super) enum Ending<S> {
    Found(S),
    Interrupted,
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
        // The driver takes an early pause in its stride, and calls again.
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
