//! Fills a part of a time budget with jobs.

use std::{
    num::NonZeroUsize,
    sync::{Mutex, PoisonError},
    time::{Duration, Instant},
};

use indicatif::ProgressBar;

use crate::{
    Interrupt,
    app::{
        cluster::{JobError, map_in_parallel},
        progress,
    },
};

/// Time on the clock, for some threads. Its progress line shows until it is dropped.
pub(crate) struct TimeBudget {
    /// The seconds since it began.
    clock: Box<dyn Fn() -> f64 + Sync>,
    /// The seconds that an earlier command spent on the same work.
    spent_earlier: f64,
    seconds: f64,
    threads: NonZeroUsize,
    interrupt: Interrupt,
    line: ProgressBar,
}

impl TimeBudget {
    /// It begins now.
    pub(crate) fn new(time: Duration, threads: NonZeroUsize, interrupt: Interrupt) -> Self {
        let start = Instant::now();
        Self {
            clock: Box::new(move || start.elapsed().as_secs_f64()),
            spent_earlier: 0.0,
            seconds: time.as_secs_f64(),
            threads,
            interrupt,
            line: progress::line(),
        }
    }

    #[cfg(test)]
    pub(super) fn with_clock(mut self, clock: impl Fn() -> f64 + Sync + 'static) -> Self {
        self.clock = Box::new(clock);
        self
    }

    pub(super) fn spent(&self) -> f64 {
        self.spent_earlier + (self.clock)()
    }

    /// The time of all threads so far.
    pub(super) fn core_seconds_spent(&self) -> f64 {
        self.spent() * self.threads.get() as f64
    }

    /// Counts the time of an earlier command's jobs as spent, up to `share` of the budget.
    pub(super) fn charge(&mut self, core_seconds: f64, share: f64) {
        self.spent_earlier +=
            core_seconds.min(self.core_seconds_until(share)) / self.threads.get() as f64;
    }

    pub(super) fn seconds(&self) -> f64 {
        self.seconds
    }

    pub(super) fn interrupt(&self) -> &Interrupt {
        &self.interrupt
    }

    /// The time of all threads from now until `share` of the budget is spent.
    pub(super) fn core_seconds_until(&self, share: f64) -> f64 {
        self.seconds_until(share).max(0.0) * self.threads.get() as f64
    }

    /// The results of the first jobs of `count`. A job is begun only if it ends within `share` of the
    /// budget even when it takes the `longest` time. To cut jobs short would leave out the slow ones.
    pub(super) fn fill<T: Send>(
        &self,
        activity: &str,
        share: f64,
        count: usize,
        longest: f64,
        job: impl Fn(usize) -> Result<T, JobError> + Sync,
    ) -> Result<Vec<T>, JobError> {
        let numbers = Mutex::new(0..count);
        let next = || {
            let mut numbers = numbers.lock().unwrap_or_else(PoisonError::into_inner);
            if self.seconds_until(share) >= longest { numbers.next() } else { None }
        };
        let work = |(): &()| {
            self.show(activity);
            next().map(|number| Ok::<_, JobError>((number, job(number)?))).transpose()
        };
        let done = map_in_parallel(&vec![(); count], self.threads, work);
        if self.interrupt.is_raised() {
            return Err("interrupted".into());
        }
        let mut done = Vec::from_iter(done?.into_iter().flatten());
        done.sort_by_key(|&(number, _)| number);
        Ok(done.into_iter().map(|(_, result)| result).collect())
    }

    pub(super) fn show(&self, activity: &str) {
        let left = self.seconds_until(1.0).max(0.0);
        self.line.set_message(format!("{activity}; at most {left:.0} s left"));
    }

    fn seconds_until(&self, share: f64) -> f64 {
        share * self.seconds - self.spent()
    }
}

impl Drop for TimeBudget {
    fn drop(&mut self) {
        self.line.finish_and_clear();
    }
}
