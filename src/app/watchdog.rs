//! Ends a command on time, whatever its work is doing.
//!
//! Reading a pipe, parsing and loading cannot all be asked to stop. So the work runs on a thread of
//! its own, which is not waited for when the process exits.

use std::{
    fs, io,
    ops::ControlFlow,
    panic,
    sync::mpsc::{self, RecvTimeoutError, SyncSender},
    thread,
    time::{Duration, Instant},
};

use crate::{Interrupt, Stop, search::memory};

const POLL_INTERVAL: Duration = Duration::from_millis(10);
/// The work waits while this much of its news is unheard, so a slow reader cannot fill the memory.
const MOST_UNHEARD: usize = 16;

pub(crate) struct Watchdog {
    pub start: Instant,
    pub timeout: Option<Duration>,
    pub memory_limit: Option<u64>,
    pub interrupt: Interrupt,
}

/// How work tells of what it has achieved, so that a limit loses none of it.
pub(crate) struct Reporter<News> {
    sender: SyncSender<News>,
    /// Raised once nobody waits for the work. It should then end, since the process may go on.
    pub abandoned: Interrupt,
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
        self.follow(|_| work(), |()| Ok(()))
    }

    /// The same for work that reports as it goes. `hear` takes its news, on this thread.
    pub fn follow<News: Send + 'static, T: Send + 'static>(
        &self,
        work: impl FnOnce(&Reporter<News>) -> T + Send + 'static,
        mut hear: impl FnMut(News) -> io::Result<()>,
    ) -> io::Result<Result<T, Stop>> {
        let ((sender, inbox), abandoned) = (mpsc::sync_channel(MOST_UNHEARD), Interrupt::new());
        let reporter = Reporter { sender, abandoned: abandoned.clone() };
        let worker = thread::Builder::new().spawn(move || work(&reporter))?;
        let mut listen = || loop {
            let poll = Instant::now() + POLL_INTERVAL;
            while let Some(wait) = poll.checked_duration_since(Instant::now()) {
                match inbox.recv_timeout(wait) {
                    Ok(news) => hear(news)?,
                    Err(RecvTimeoutError::Timeout) => {}
                    Err(RecvTimeoutError::Disconnected) => return io::Result::Ok(None),
                }
            }
            if let Some(stop) = self.reached_limit() {
                inbox.try_iter().take(MOST_UNHEARD).try_for_each(&mut hear)?;
                return Ok(Some(stop));
            }
        };
        let stop = listen();
        abandoned.raise();
        Ok(match stop? {
            Some(stop) => Err(stop),
            None => Ok(worker.join().unwrap_or_else(|payload| panic::resume_unwind(payload))),
        })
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

impl<News> Reporter<News> {
    /// Breaks if nobody listens any longer.
    pub fn report(&self, news: News) -> ControlFlow<()> {
        self.sender.send(news).map_or(ControlFlow::Break(()), ControlFlow::Continue)
    }
}

/// The bytes that this process holds in RAM, if the system tells.
fn resident_bytes() -> Option<u64> {
    memory::kilobyte_field(&fs::read_to_string("/proc/self/status").ok()?, "VmRSS:")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_limit_keeps_the_news_and_does_not_wait_for_work_that_cannot_stop() {
        let watchdog = Watchdog::without_limits(Interrupt::new());
        let (interrupt, mut heard) = (watchdog.interrupt.clone(), Vec::new());
        let ((release, is_released), (tell, is_told)) = (mpsc::channel(), mpsc::channel());
        let work = move |reporter: &Reporter<u32>| {
            assert!((0..40).try_for_each(|news| reporter.report(news)).is_continue());
            interrupt.raise();
            is_released.recv().unwrap();
            tell.send((reporter.abandoned.is_raised(), reporter.report(40))).unwrap();
        };
        let ending = watchdog.follow(work, |news| {
            heard.push(news);
            Ok(())
        });
        assert_eq!((ending.unwrap(), heard), (Err(Stop::Interrupted), Vec::from_iter(0..40)));
        release.send(()).unwrap();
        assert_eq!(is_told.recv().unwrap(), (true, ControlFlow::Break(())));
    }
}
