//! When a technique must pause, and when it must stop.
//!
//! A round of simplification is a [coroutine](crate::coroutine) that owns the searcher.

use super::state::Core;
use crate::coroutine::{Meter, catch_up};

/// The tick count at which a technique must stop.
#[derive(Clone, Copy)]
pub struct Deadline(u64);

impl Core {
    /// Yields once for each quantum spent since the last call.
    #[inline]
    pub fn yield_if_due(&mut self) -> impl Future<Output = ()> {
        catch_up(self.ticks, &mut self.reported_ticks)
    }

    /// Counts the work of code that had a meter of its own.
    pub fn absorb(&mut self, meter: Meter) {
        self.ticks += meter.ticks;
        self.reported_ticks += meter.reported;
    }

    pub fn deadline_in(&self, ticks: u64) -> Deadline {
        Deadline(self.ticks.saturating_add(ticks))
    }

    /// Whether a technique must stop, because its time is up or the formula is refuted.
    pub fn is_past(&self, deadline: Deadline) -> bool {
        self.ticks >= deadline.0 || self.is_refuted()
    }

    /// Yields if that is due, and says whether a technique may take another step.
    #[inline]
    pub async fn may_go_on(&mut self, deadline: Deadline) -> bool {
        self.yield_if_due().await;
        !self.is_past(deadline)
    }
}
