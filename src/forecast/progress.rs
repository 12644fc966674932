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

use tailcut_solver::cdcl::Proof;
use tailcut_strategies::Driver;

use super::{Setting, TimeLeft, from_model::RunForecaster, from_race};
use crate::{
    Error, Outcome, Stats,
    error::Fault,
    search::{
        any::AnySearch,
        config::SearchConfig,
        instance::Instance,
        monitor::{Monitor, lock},
        solve::Solve,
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
    /// The share of the work that is done, from 0 to 1. Only cube and conquer can measure it.
    pub done: Option<f64>,
    /// The time that it still needs, given the time that it has taken.
    pub time_left: Option<TimeLeft>,
}

/// Solves, and calls `report` about twice a second meanwhile, on another thread.
pub(crate) fn follow(
    solve: &Solve,
    instance: &Instance<'_>,
    proof: Option<Proof>,
    monitor: &Monitor,
    mut report: impl FnMut(&Progress) + Send,
) -> Result<Outcome, Error> {
    let (start, first_run, setting) = (Instant::now(), FirstRun::default(), OnceLock::new());
    let has_model = solve.config.model.is_some() && solve.config.model_mismatch().is_none();
    let progress = || {
        let stats = Stats { seconds: start.elapsed().as_secs_f64(), ..monitor.stats() };
        if let Some(time_left) = first_run.time_left() {
            return Progress { stats, done: None, time_left: Some(time_left) };
        }
        let setting = setting.get_or_init(|| Setting::new(&solve.config, instance));
        let forecast = from_race::forecast(setting, monitor, stats.seconds);
        Progress { stats, done: forecast.done, time_left: Some(forecast.time_left) }
    };
    thread::scope(|scope| {
        let (_while_solving, solving) = mpsc::channel::<()>();
        let reporter = move || {
            while solving.recv_timeout(INTERVAL) == Err(RecvTimeoutError::Timeout) {
                report(&progress());
            }
        };
        thread::Builder::new().spawn_scoped(scope, reporter).map_err(Fault::Thread)?;
        solve.run(instance, proof, monitor, has_model.then_some(&first_run))
    })
}

/// The latest forecast of the first worker's run, by the user's model.
#[derive(Default)]
struct FirstRun {
    is_wanted: AtomicBool,
    forecaster: OnceLock<Option<RunForecaster>>,
    latest: Mutex<Option<TimeLeft>>,
}

impl FirstRun {
    /// The forecast that the last call asked for. The worker makes it, since only it can see its trace.
    fn time_left(&self) -> Option<TimeLeft> {
        self.is_wanted.store(true, Ordering::Relaxed);
        lock(&self.latest).clone()
    }
}

impl RunObserver for FirstRun {
    fn observe(&self, instance: &Instance<'_>, config: &SearchConfig, driver: &Driver<AnySearch>) {
        if self.is_wanted.swap(false, Ordering::Relaxed) {
            let forecaster = self.forecaster.get_or_init(|| {
                RunForecaster::new(
                    config.model.as_ref()?,
                    instance,
                    &config.options,
                    driver.search(),
                )
                .ok()
            });
            *lock(&self.latest) =
                forecaster.as_ref().map(|forecaster| forecaster.time_left(driver));
        }
    }
}
