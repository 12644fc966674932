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
    start: Instant,
    seconds: f64,
    threads: NonZeroUsize,
    interrupt: Interrupt,
    line: ProgressBar,
}

impl TimeBudget {
    /// It begins now.
    pub(crate) fn new(time: Duration, threads: NonZeroUsize, interrupt: Interrupt) -> Self {
        Self {
            start: Instant::now(),
            seconds: time.as_secs_f64(),
            threads,
            interrupt,
            line: progress::line(),
        }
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
        share * self.seconds - self.start.elapsed().as_secs_f64()
    }
}

impl Drop for TimeBudget {
    fn drop(&mut self) {
        self.line.finish_and_clear();
    }
}
