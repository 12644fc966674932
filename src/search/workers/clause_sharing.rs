//! Clause-learning workers that start from one simplified formula, and share what they learn.

use tailcut_solver::cdcl::Cdcl;
use tailcut_strategies::{Budget, Search, Work};

use super::forks::{self, Followers, Fork};
use crate::Error;

/// A worker's part in preparing the engines.
pub(super) struct Sharer {
    fork: Fork<Cdcl>,
    /// The leader's engine, while it simplifies.
    engine: Option<Box<Cdcl>>,
}

pub(super) fn sharers(count: usize) -> Vec<Sharer> {
    forks::group(count).into_iter().map(|fork| Sharer { fork, engine: None }).collect()
}

impl Sharer {
    pub fn alone() -> Self {
        Self { fork: Fork::Leader(Followers::none()), engine: None }
    }

    /// Works for about `ticks` towards its engine. `load` makes one from the formula.
    pub fn prepare(
        &mut self,
        ticks: u64,
        load: impl FnOnce() -> Result<Cdcl, Error>,
    ) -> Result<Option<Cdcl>, Error> {
        let followers = match &self.fork {
            Fork::Leader(followers) if followers.is_empty() => return load().map(Some),
            Fork::Leader(followers) => followers,
            Fork::Follower(inbox) => return inbox.receive(),
        };
        let mut engine = self.engine.take().map_or_else(|| load().map(Box::new), Ok)?;
        if engine.simplify(Budget::UNLIMITED.until_ticks(engine.work().ticks + ticks)) {
            return Ok(followers.hand_out(|count| engine.fork(count)));
        }
        self.engine = Some(engine);
        Ok(None)
    }

    /// The work of preparing, so far.
    pub fn work(&self) -> Work {
        self.engine.as_ref().map(|engine| engine.work()).unwrap_or_default()
    }
}
