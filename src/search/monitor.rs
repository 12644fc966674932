//! What other threads can see of a race while it runs.

use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::Stats;

#[derive(Debug, Default)]
pub(crate) struct Monitor {
    stats: Mutex<Stats>,
    warnings: Mutex<Vec<String>>,
}

impl Monitor {
    /// The effort of all workers so far.
    pub fn stats(&self) -> Stats {
        *lock(&self.stats)
    }

    /// What has gone wrong without stopping the race.
    pub fn warnings(&self) -> Vec<String> {
        lock(&self.warnings).clone()
    }

    pub fn add(&self, effort: Stats) {
        *lock(&self.stats) += effort;
    }

    pub fn warn(&self, warning: impl ToString) {
        lock(&self.warnings).push(warning.to_string());
    }
}

/// For values that no panic can leave half changed, so that a poisoned lock is still good.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
