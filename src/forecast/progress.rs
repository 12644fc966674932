//! Reports on a solve while it goes on.

use std::{
    sync::{
        Mutex, OnceLock,
        atomic::{AtomicBool, Ordering},
        mpsc::{self, RecvTimeoutError},
    },
    thread,
    time::{Duration, Instant},
};

use tailcut_strategies::Driver;

use super::{TimeLeft, from_model::RunForecaster};
use crate::{
    Error, Outcome, Stats,
    error::Fault,
    search::{
        any::AnySearch,
        config::SearchConfig,
        instance::Instance,
        monitor::{Monitor, lock},
        workers::RunObserver,
    },
};

const INTERVAL: Duration = Duration::from_millis(500);

/// How far a solve has come.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Progress {
    /// The time and work so far.
    pub stats: Stats,
    /// The time that it still needs, given the time that it has taken.
    pub time_left: Option<TimeLeft>,
}

/// Runs `solve`, and calls `report` about twice a second meanwhile, on another thread.
pub(crate) fn follow(
    monitor: &Monitor,
    mut report: impl FnMut(&Progress) + Send,
    solve: impl FnOnce(Option<&dyn RunObserver>) -> Result<Outcome, Error>,
) -> Result<Outcome, Error> {
    let (start, first_run) = (Instant::now(), &FirstRun::default());
    thread::scope(|scope| {
        let (_while_solving, solving) = mpsc::channel::<()>();
        let reporter = move || {
            while solving.recv_timeout(INTERVAL) == Err(RecvTimeoutError::Timeout) {
                let stats = Stats { seconds: start.elapsed().as_secs_f64(), ..monitor.stats() };
                report(&Progress { stats, time_left: first_run.time_left() });
            }
        };
        thread::Builder::new().spawn_scoped(scope, reporter).map_err(Fault::Thread)?;
        solve(Some(first_run))
    })
}

/// The latest forecast of the first worker's run.
#[derive(Default)]
struct FirstRun {
    is_wanted: AtomicBool,
    forecaster: OnceLock<Option<RunForecaster>>,
    latest: Mutex<Option<TimeLeft>>,
}

impl FirstRun {
    /// The forecast that the last call asked for. So a short solve never loads a model.
    fn time_left(&self) -> Option<TimeLeft> {
        self.is_wanted.store(true, Ordering::Relaxed);
        lock(&self.latest).clone()
    }
}

impl RunObserver for FirstRun {
    fn observe(&self, instance: &Instance<'_>, config: &SearchConfig, driver: &Driver<AnySearch>) {
        if self.is_wanted.swap(false, Ordering::Relaxed) {
            let forecaster = self.forecaster.get_or_init(|| {
                let model = config.model(instance)?;
                RunForecaster::new(&model, instance, &config.options, driver.search()).ok()
            });
            *lock(&self.latest) =
                forecaster.as_ref().map(|forecaster| forecaster.time_left(driver));
        }
    }
}
