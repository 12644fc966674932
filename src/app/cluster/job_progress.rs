//! Shows how many jobs are done: as a bar on a terminal, and as an occasional line in a log file.

use std::{
    sync::{Mutex, PoisonError},
    time::{Duration, Instant},
};

use indicatif::ProgressBar;

use crate::app::progress;

const LINE_INTERVAL: Duration = Duration::from_secs(30);

pub(super) struct JobProgress {
    bar: ProgressBar,
    count: usize,
    noun: &'static str,
    last_line: Mutex<Instant>,
}

impl JobProgress {
    pub(super) fn new(count: usize, pending: usize, noun: &'static str) -> Self {
        let done = count - pending;
        if done > 0 && pending > 0 {
            progress::note(format_args!("going on from {done} of {count} {noun}"));
        }
        let bar = progress::bar(count as u64, noun).with_position(done as u64);
        bar.reset_eta();
        Self { bar, count, noun, last_line: Mutex::new(Instant::now()) }
    }

    pub(super) fn advance(&self, jobs: usize) {
        self.bar.inc(jobs as u64);
        let mut last_line = self.last_line.lock().unwrap_or_else(PoisonError::into_inner);
        if self.bar.is_hidden() && last_line.elapsed() >= LINE_INTERVAL {
            *last_line = Instant::now();
            self.note(format_args!("{} of {} {}", self.bar.position(), self.count, self.noun));
        }
    }

    /// Sets the words after the bar.
    pub(super) fn describe(&self, state: String) {
        self.bar.set_message(state);
    }

    /// Writes a line above the bar.
    pub(super) fn note(&self, message: impl std::fmt::Display) {
        self.bar.suspend(|| progress::note(message));
    }
}

impl Drop for JobProgress {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}
