//! A schedule as the time slices that each core has still to serve.

use std::collections::VecDeque;

use super::SolverCopy;
use crate::schedule::{Schedule, Slot};

/// Solvers that share a core each get one slice a round. A round is short enough to act as if they
/// ran at once, and long enough that refilling the caches takes a small part of a slice. It lasts
/// this many seconds at first, and later [`ROUND_GROWTH`] of the time so far.
const FIRST_ROUND: f64 = 0.5;
const ROUND_GROWTH: f64 = 0.02;

/// Time slices that must all be over before the next stage begins.
pub struct ScheduleStage {
    /// One for each core, or a single one that all cores draw from.
    queues: Vec<Queue>,
    is_common: bool,
    /// The solvers that it names or has fallen back on.
    tried: Vec<usize>,
    /// The seconds for each solver that it falls back on, if it does.
    fallback: Option<f64>,
}

#[derive(Clone, Copy)]
pub(super) struct Slice {
    pub(super) copy: SolverCopy,
    pub(super) seconds: f64,
    /// Whether it is a turn of a fixed share, which is neither lengthened nor inherited.
    pub(super) is_share: bool,
}

#[derive(Default)]
struct Queue {
    slices: VecDeque<Slice>,
    /// On a shared core, the whole slots. Their turns refill `slices` round by round.
    shares: Vec<Slice>,
    /// The seconds of the rounds so far, and of those to come.
    dealt: f64,
    left: f64,
}

impl ScheduleStage {
    /// Each slot goes to the first core that is free.
    pub fn first_come_first_served(slots: Vec<Slot>) -> Self {
        let slice = |slot: &Slot| Slice {
            copy: SolverCopy { solver: slot.solver, index: 0 },
            seconds: slot.seconds,
            is_share: false,
        };
        let queue = Queue { slices: slots.iter().map(slice).collect(), ..Queue::default() };
        Self { queues: vec![queue], is_common: true, tried: Vec::new(), fallback: None }
    }

    /// `number` gives each solver of the schedule its index in the scheduler.
    pub fn of(schedule: &Schedule, number: impl Fn(usize) -> usize) -> Self {
        let per_core = schedule.per_core();
        let queue = |core: usize| {
            let is_share = per_core[core].is_shared();
            let slices = per_core[core].slots().iter().map(|&Slot { solver, seconds }| {
                let index = per_core[..core]
                    .iter()
                    .filter(|earlier| earlier.given_to(solver) > 0.0)
                    .count();
                Slice { copy: SolverCopy { solver: number(solver), index }, seconds, is_share }
            });
            if is_share {
                Queue {
                    shares: slices.collect(),
                    left: per_core[core].seconds(),
                    ..Queue::default()
                }
            } else {
                Queue { slices: slices.collect(), ..Queue::default() }
            }
        };
        let tried = per_core.iter().flat_map(|core| core.slots()).map(|slot| number(slot.solver));
        let queues = (0..per_core.len()).map(queue).collect();
        Self { queues, is_common: false, tried: tried.collect(), fallback: None }
    }

    /// As in SUNNY, a core whose slices are used up then goes to the best solver that is not yet
    /// tried. Each gets `seconds`, so that the next has its turn if there is no time limit.
    #[must_use]
    pub fn then_untried(self, seconds: f64) -> Self {
        Self { fallback: Some(seconds), ..self }
    }

    /// Whether every scheduled slice has been handed out.
    pub(super) fn is_over(&self) -> bool {
        self.queues.iter().all(|queue| queue.slices.is_empty() && queue.left <= 0.0)
    }

    /// The next slice of a core. The time of a solver that is `dropped` goes to the next one.
    pub(super) fn next_slice(
        &mut self,
        core: usize,
        dropped: &[bool],
        ranking: &[usize],
    ) -> Option<Slice> {
        let queue = self.queues.get_mut(if self.is_common { 0 } else { core });
        queue.and_then(|queue| queue.next_slice(dropped)).or_else(|| {
            let seconds = self.fallback?;
            let is_untried = |solver: &usize| !dropped[*solver] && !self.tried.contains(solver);
            let solver = ranking.iter().copied().find(is_untried)?;
            self.tried.push(solver);
            Some(Slice { copy: SolverCopy { solver, index: 0 }, seconds, is_share: false })
        })
    }
}

impl Queue {
    fn next_slice(&mut self, dropped: &[bool]) -> Option<Slice> {
        let mut inherited = 0.0;
        loop {
            if self.slices.is_empty() {
                self.deal_round(dropped);
            }
            let slice = self.slices.pop_front()?;
            if !dropped[slice.copy.solver] {
                return Some(Slice { seconds: slice.seconds + inherited, ..slice });
            } else if !slice.is_share {
                inherited += slice.seconds;
            }
        }
    }

    /// The solvers that are left divide a round by their shares.
    fn deal_round(&mut self, dropped: &[bool]) {
        self.shares.retain(|share| !dropped[share.copy.solver]);
        let round = FIRST_ROUND.max(ROUND_GROWTH * self.dealt).min(self.left);
        let total: f64 = self.shares.iter().map(|share| share.seconds).sum();
        let turns = self
            .shares
            .iter()
            .map(|&share| Slice { seconds: round * share.seconds / total, ..share });
        self.slices.extend(turns.filter(|_| round > 0.0));
        self.dealt += round;
        self.left = if self.shares.is_empty() { 0.0 } else { self.left - round };
    }
}
