//! What other threads can see of a race while it runs.

use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};

use tailcut_solver::cubes::Cubes;

use super::signals::{Signal, Snapshot};
use crate::Stats;

/// A snapshot is kept each time that the ticks have grown by this factor.
const SNAPSHOT_GROWTH: f64 = 1.19;

#[derive(Default)]
pub(crate) struct Monitor {
    effort: Mutex<Effort>,
    warnings: Mutex<Vec<String>>,
    /// The cubes, if the race is one of cube and conquer.
    pub cubes: OnceLock<Cubes>,
}

#[derive(Default)]
struct Effort {
    stats: Stats,
    latest: Snapshot,
    earlier: Vec<Snapshot>,
}

impl Monitor {
    /// The effort of all workers so far.
    pub fn stats(&self) -> Stats {
        lock(&self.effort).stats
    }

    pub fn latest(&self) -> Snapshot {
        lock(&self.effort).latest
    }

    /// Snapshots from the start until now, at ever longer intervals. There is at least one.
    pub fn history(&self) -> Vec<Snapshot> {
        let effort = lock(&self.effort);
        effort.earlier.iter().copied().chain([effort.latest]).collect()
    }

    /// What has gone wrong without stopping the race.
    pub fn warnings(&self) -> Vec<String> {
        lock(&self.warnings).clone()
    }

    /// Notes what a worker's turn has cost, and has shown.
    pub fn note_turn(&self, cost: Stats, signal: Option<Signal>) {
        let Effort { stats, latest, earlier } = &mut *lock(&self.effort);
        *stats += cost;
        latest.ticks = stats.work.ticks;
        signal.into_iter().for_each(|signal| latest.note(signal));
        let last_kept = earlier.last().map_or(0, |snapshot| snapshot.ticks);
        if latest.ticks as f64 > SNAPSHOT_GROWTH * last_kept as f64 {
            earlier.push(*latest);
        }
    }

    pub fn warn(&self, warning: impl ToString) {
        let (mut warnings, warning) = (lock(&self.warnings), warning.to_string());
        // The workers of several threads may meet the same trouble.
        if !warnings.contains(&warning) {
            warnings.push(warning);
        }
    }
}

/// For values that no panic can leave half changed, so that a poisoned lock is still good.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
