//! When a recurring task is next due, counted in conflicts.

use super::Options;

/// How the intervals of a task grow with the number `n` of times that it has run.
#[derive(Clone, Copy)]
pub enum Growth {
    SquareRoot,
    /// `log n`.
    Logarithmic,
    /// `n logᵏ n`.
    LinearLog(i32),
}

#[derive(Clone)]
pub struct Schedule {
    interval: f64,
    growth: Growth,
    count: u64,
    due: u64,
}

impl Schedule {
    /// A task that is first due `interval` conflicts after `now`.
    pub fn new(interval: u64, growth: Growth, now: u64, options: &Options) -> Self {
        let interval = (interval as f64 / options.interval_divisor as f64).max(1.0);
        Self { interval, growth, count: 0, due: now + interval as u64 }
    }

    #[inline]
    pub fn is_due(&self, now: u64) -> bool {
        now >= self.due
    }

    /// How often the task has run.
    pub fn count(&self) -> u64 {
        self.count
    }

    /// Notes that the task has run, and sets its next time.
    pub fn advance(&mut self, now: u64) {
        self.count += 1;
        let factor = match self.growth {
            Growth::SquareRoot => (self.count as f64).sqrt(),
            Growth::Logarithmic => log(self.count),
            Growth::LinearLog(power) => self.count as f64 * log(self.count).powi(power),
        };
        self.due = now + (self.interval * factor) as u64;
    }
}

/// A decimal logarithm that is 1 at 1.
pub fn log(count: u64) -> f64 {
    (count as f64 + 9.0).log10()
}

/// Skips more and more chances to run a task while it fails, and fewer again when it pays.
#[derive(Clone, Default)]
pub struct Backoff {
    delay: u32,
    left: u32,
}

impl Backoff {
    /// Takes one chance, and says whether to use it.
    pub fn is_ready(&mut self) -> bool {
        let is_ready = self.left == 0;
        self.left = self.left.saturating_sub(1);
        is_ready
    }

    pub fn note(&mut self, has_paid: bool) {
        self.delay = if has_paid { self.delay / 2 } else { self.delay.saturating_add(1) };
        self.left = self.delay;
    }
}
