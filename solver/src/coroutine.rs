//! Lets a long computation be written as straight-line code and still pause within a millisecond.
//!
//! The computation is a future. It is polled by hand, with no runtime, and yields once for every
//! [`QUANTUM`] ticks that it spends. So its caller can count its work by counting the yields. Where
//! it is paused does not change what it does.

use std::{
    future::poll_fn,
    pin::Pin,
    task::{Context, Poll, Waker},
};

pub(crate) const QUANTUM: u64 = 1 << 16;

/// A computation that is resumed for one quantum of ticks at a time.
pub(crate) struct Coroutine<'a, T>(Pin<Box<dyn Future<Output = T> + Send + 'a>>);

impl<'a, T> Coroutine<'a, T> {
    pub fn new(future: impl Future<Output = T> + Send + 'a) -> Self {
        Self(Box::pin(future))
    }

    /// Spends one more quantum, or less if it comes to its end.
    pub fn resume(&mut self) -> Poll<T> {
        self.0.as_mut().poll(&mut Context::from_waker(Waker::noop()))
    }
}

/// Yields until the `reported` ticks are within a quantum of those `spent`.
#[inline]
pub(crate) fn catch_up(spent: u64, reported: &mut u64) -> impl Future<Output = ()> {
    poll_fn(move |_| {
        if spent < *reported + QUANTUM {
            return Poll::Ready(());
        }
        *reported += QUANTUM;
        Poll::Pending
    })
}

/// Counts the ticks of a coroutine.
#[derive(Default)]
pub(crate) struct Meter {
    pub ticks: u64,
    /// The ticks that its yields have stood for.
    pub reported: u64,
}

impl Meter {
    /// Counts `ticks`, and yields if that is due.
    #[inline]
    pub fn spend(&mut self, ticks: usize) -> impl Future<Output = ()> {
        self.ticks += ticks as u64;
        catch_up(self.ticks, &mut self.reported)
    }
}
