//! Lets clause learning and weighted local search give each other their best assignments.
//!
//! Each does so whenever its ticks have doubled. Local search goes on from an assignment that is better
//! than its own, and clause learning is steered only by one that is nearly a solution.

use std::sync::{Arc, Mutex};

use tailcut_instances::Assignment;
use tailcut_strategies::Search;

use crate::search::{
    any::{AnyEngine, AnySearch},
    monitor::lock,
};

const FIRST_TICKS: u64 = 2_000_000;
/// The most false clauses of an assignment that clause learning is given.
const MOST_FALSE: usize = 8;

#[derive(Default)]
struct Offers {
    from_cdcl: Option<Assignment>,
    from_local_search: Option<Assignment>,
}

/// One engine's end of the exchange. Its clone is the other's.
#[derive(Clone)]
pub(super) struct PhaseExchange {
    offers: Arc<Mutex<Offers>>,
    due: u64,
    /// The false clauses of the best assignment that has passed either way.
    fewest_false: usize,
}

impl PhaseExchange {
    pub fn new() -> Self {
        Self { offers: Arc::default(), due: FIRST_TICKS, fewest_false: MOST_FALSE + 1 }
    }

    pub fn trade(&mut self, search: &mut AnySearch) {
        let ticks = search.work().ticks;
        if ticks < self.due {
            return;
        }
        let Offers { from_cdcl, from_local_search } = &mut *lock(&self.offers);
        match &mut search.engine {
            AnyEngine::Cdcl(engine) => {
                let Some(phases) = engine.trade_phases(from_local_search) else { return };
                *from_cdcl = Some(phases);
            }
            AnyEngine::Weighted(engine) => {
                let is_adopted = from_cdcl.take().is_some_and(|phases| engine.offer(&phases));
                if engine.fewest_false() < self.fewest_false {
                    self.fewest_false = engine.fewest_false();
                    *from_local_search = (!is_adopted).then(|| engine.best());
                }
            }
            _ => {}
        }
        self.due = 2 * ticks;
    }
}
