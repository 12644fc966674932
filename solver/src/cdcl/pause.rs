//! Lets simplification be written as straight-line code and still pause within a millisecond.
//!
//! A round of simplification is a future that owns the solver. It is polled by hand, with no
//! runtime, and is pending once for every [`QUANTUM`] ticks that it spends. So its caller knows the
//! work done without looking inside, and where it pauses has no bearing on what it does.

use std::{
    future::poll_fn,
    pin::Pin,
    task::{Context, Poll, Waker},
};

use super::state::Core;

pub const QUANTUM: u64 = 1 << 16;

/// A computation that goes on one quantum at a time.
pub struct Pausable<T>(Pin<Box<dyn Future<Output = T> + Send>>);

impl<T> Pausable<T> {
    pub fn new(future: impl Future<Output = T> + Send + 'static) -> Self {
        Self(Box::pin(future))
    }

    /// Spends one more quantum, or less if it comes to its end.
    pub fn resume(&mut self) -> Poll<T> {
        self.0.as_mut().poll(&mut Context::from_waker(Waker::noop()))
    }
}

/// The ticks that the caller of the current round has been told of.
#[derive(Clone, Default)]
pub struct Pacer(u64);

impl Pacer {
    pub fn starting_at(ticks: u64) -> Self {
        Self(ticks)
    }
}

/// The tick count at which a technique must stop.
#[derive(Clone, Copy)]
pub struct Deadline(u64);

impl Core {
    /// Pauses once for each quantum spent since the last call.
    #[inline]
    pub fn pace(&mut self) -> impl Future<Output = ()> {
        poll_fn(|_| {
            if self.ticks < self.pacer.0 + QUANTUM {
                return Poll::Ready(());
            }
            self.pacer.0 += QUANTUM;
            Poll::Pending
        })
    }

    pub fn deadline_in(&self, ticks: u64) -> Deadline {
        Deadline(self.ticks.saturating_add(ticks))
    }

    /// Whether a technique must stop, because its time is up or the formula is refuted.
    pub fn is_past(&self, deadline: Deadline) -> bool {
        self.ticks >= deadline.0 || self.is_refuted()
    }

    /// Pauses if that is due, and says whether a technique may take another step.
    #[inline]
    pub async fn may_go_on(&mut self, deadline: Deadline) -> bool {
        self.pace().await;
        !self.is_past(deadline)
    }
}
