//! Records a race for the time model to learn from.

use std::{
    num::NonZeroUsize,
    sync::mpsc::{self, RecvTimeoutError},
    thread,
    time::Duration,
};

use serde::{Deserialize, Serialize};

use crate::{
    Answer, Error,
    forecast::{Features, Setting},
    search::{instance::Instance, monitor::Monitor, signals::Snapshot, solve::Solve},
};

const POLL_INTERVAL: Duration = Duration::from_millis(2);
/// Snapshots are taken from this time on, four for each doubling. One of them falls on one second.
const FIRST_SECONDS: f64 = 1.0 / 256.0;
const PER_DOUBLING: f64 = 4.0;

/// One race on one thread. Its times are CPU seconds, which a busy machine hardly changes.
#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct MeasuredRace {
    pub name: String,
    /// The problems of a family are held out together.
    pub family: String,
    pub setting: Setting,
    /// Its time limit.
    pub limit: f64,
    pub seconds: f64,
    pub is_solved: bool,
    pub moments: Vec<Moment>,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Moment {
    pub seconds: f64,
    pub snapshot: Snapshot,
}

impl MeasuredRace {
    pub fn features_at(&self, now: &Moment) -> Features {
        let so_far = self.moments.iter().take_while(|moment| moment.seconds <= now.seconds);
        Features::of(&self.setting, &Vec::from_iter(so_far.map(|moment| moment.snapshot)))
    }
}

/// Solves for at most `limit` seconds. Nothing else may run in this process.
pub(crate) fn measure(
    instance: &Instance<'_>,
    family: String,
    solve: Solve,
    limit: f64,
) -> Result<MeasuredRace, Error> {
    let solve = Solve { threads: Some(NonZeroUsize::MIN), ..solve };
    let (start, monitor, mut moments) = (cpu_seconds(), Monitor::default(), Vec::new());
    let (sender, receiver) = mpsc::channel();
    let outcome = thread::scope(|scope| {
        let (solve, monitor) = (&solve, &monitor);
        scope.spawn(move || drop(sender.send(solve.run(instance, None, monitor, None))));
        let mut due = FIRST_SECONDS;
        loop {
            match receiver.recv_timeout(POLL_INTERVAL) {
                Ok(outcome) => return outcome,
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => {
                    unreachable!("the race catches its workers' panics")
                }
            }
            let seconds = cpu_seconds() - start;
            if seconds >= due {
                moments.push(Moment { seconds, snapshot: monitor.latest() });
                due = (((seconds.log2() * PER_DOUBLING).floor() + 1.0) / PER_DOUBLING).exp2();
            }
            if seconds >= limit {
                solve.interrupt.raise();
            }
        }
    })?;
    Ok(MeasuredRace {
        seconds: cpu_seconds() - start,
        is_solved: !matches!(outcome.answer, Answer::Unknown(_)),
        name: instance.name().to_owned(),
        family,
        limit,
        setting: Setting::new(&solve.config, instance),
        moments,
    })
}

fn cpu_seconds() -> f64 {
    let mut time = libc::timespec { tv_sec: 0, tv_nsec: 0 };
    // SAFETY: the call only writes to `time`.
    unsafe { libc::clock_gettime(libc::CLOCK_PROCESS_CPUTIME_ID, &mut time) };
    time.tv_sec as f64 + 1e-9 * time.tv_nsec as f64
}
