//! Lets simplification be written as straight-line code and still pause within a millisecond.
//!
//! A round of simplification is a future that owns the searcher. It is polled by hand, with no
//! runtime, and yields once for every [`QUANTUM`] ticks that it spends. So its caller can count its
//! work by counting the yields. Where it is paused does not change what it does.

use std::{
    future::poll_fn,
    pin::Pin,
    task::{Context, Poll, Waker},
};

use super::state::Core;

pub const QUANTUM: u64 = 1 << 16;

/// A computation that is resumed for one quantum of ticks at a time.
pub struct Coroutine<T>(Pin<Box<dyn Future<Output = T> + Send>>);

impl<T> Coroutine<T> {
    pub fn new(future: impl Future<Output = T> + Send + 'static) -> Self {
        Self(Box::pin(future))
    }

    /// Spends one more quantum, or less if it comes to its end.
    pub fn resume(&mut self) -> Poll<T> {
        self.0.as_mut().poll(&mut Context::from_waker(Waker::noop()))
    }
}

/// The tick count at which a technique must stop.
#[derive(Clone, Copy)]
pub struct Deadline(u64);

impl Core {
    /// Yields once for each quantum spent since the last call.
    #[inline]
    pub fn yield_if_due(&mut self) -> impl Future<Output = ()> {
        poll_fn(|_| {
            if self.ticks < self.reported_ticks + QUANTUM {
                return Poll::Ready(());
            }
            self.reported_ticks += QUANTUM;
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

    /// Yields if that is due, and says whether a technique may take another step.
    #[inline]
    pub async fn may_go_on(&mut self, deadline: Deadline) -> bool {
        self.yield_if_due().await;
        !self.is_past(deadline)
    }
}
