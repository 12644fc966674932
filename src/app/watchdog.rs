//! Ends a command on time, whatever its work is doing.
//!
//! Reading a pipe, parsing and loading cannot all be asked to stop. So the work runs on a thread of
//! its own, which is not waited for when the process exits.

use std::{
    fs, io, panic,
    sync::mpsc::{self, RecvTimeoutError},
    thread,
    time::{Duration, Instant},
};

use crate::{Interrupt, Stop, search::memory};

const POLL_INTERVAL: Duration = Duration::from_millis(10);

pub(crate) struct Watchdog {
    pub start: Instant,
    pub timeout: Option<Duration>,
    pub memory_limit: Option<u64>,
    pub interrupt: Interrupt,
}

impl Watchdog {
    /// One that stops the work only at an interrupt.
    pub fn without_limits(interrupt: Interrupt) -> Self {
        Self { start: Instant::now(), timeout: None, memory_limit: None, interrupt }
    }

    /// The result of `work`, or the limit that was reached first.
    pub fn run<T: Send + 'static>(
        &self,
        work: impl FnOnce() -> T + Send + 'static,
    ) -> io::Result<Result<T, Stop>> {
        let (sender, receiver) = mpsc::channel();
        let worker = thread::Builder::new().spawn(move || drop(sender.send(work())))?;
        loop {
            match receiver.recv_timeout(POLL_INTERVAL) {
                Ok(result) => return Ok(Ok(result)),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => panic::resume_unwind(
                    worker.join().expect_err("only a panic ends it without a result"),
                ),
            }
            if let Some(stop) = self.reached_limit() {
                return Ok(Err(stop));
            }
        }
    }

    pub fn reached_limit(&self) -> Option<Stop> {
        if self.interrupt.is_raised() {
            Some(Stop::Interrupted)
        } else if self.timeout.is_some_and(|timeout| self.start.elapsed() >= timeout) {
            Some(Stop::Timeout)
        } else if self.memory_limit.is_some_and(|limit| resident_bytes() > Some(limit)) {
            Some(Stop::MemoryLimit)
        } else {
            None
        }
    }
}

/// The bytes that this process holds in RAM, if the system tells.
fn resident_bytes() -> Option<u64> {
    memory::kilobyte_field(&fs::read_to_string("/proc/self/status").ok()?, "VmRSS:")
}
