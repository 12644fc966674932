//! The line that `solve` keeps up to date on a terminal: its effort, and a forecast of the rest.

use std::{
    sync::OnceLock,
    time::{Duration, Instant},
};

use indicatif::{HumanCount, ProgressBar};
use tailcut_strategies::{Driver, Search};

use crate::{
    app::forecast::RunningEstimate,
    forecast,
    search::{
        any::AnySearch,
        config::SearchConfig,
        instance::Instance,
        race::{Scoreboard, lock},
        workers::Spectator,
    },
};

/// A run shorter than this shows no line, and loads no model.
const INTERVAL: Duration = Duration::from_millis(250);

pub(super) struct StatusLine<'a> {
    line: ProgressBar,
    scoreboard: &'a Scoreboard,
    start: Instant,
    shown: std::sync::Mutex<Instant>,
    estimate: OnceLock<Option<RunningEstimate>>,
}

impl<'a> StatusLine<'a> {
    /// `None` if nobody would see it.
    pub fn new(line: ProgressBar, scoreboard: &'a Scoreboard) -> Option<Self> {
        let start = Instant::now();
        (!line.is_hidden()).then(|| Self {
            line,
            scoreboard,
            start,
            shown: start.into(),
            estimate: OnceLock::new(),
        })
    }
}

impl Spectator for StatusLine<'_> {
    fn watch(&self, instance: &Instance<'_>, config: &SearchConfig, driver: &Driver<AnySearch>) {
        let mut shown = lock(&self.shown);
        if shown.elapsed() < INTERVAL {
            return;
        }
        *shown = Instant::now();
        let estimate = self.estimate.get_or_init(|| {
            let (engine, probes) = (config.options.to_string(), driver.search().probes());
            let model = config.model(instance)?;
            RunningEstimate::new(
                &model,
                &forecast::subject(instance.name(), instance.problem(), &engine, &probes),
            )
        });
        let forecast = (estimate.as_ref().zip(driver.trace()))
            .map_or(String::new(), |(estimate, run)| {
                format!("; {}", estimate.describe(driver.effort(), run))
            });
        let seconds = self.start.elapsed().as_secs_f64();
        let backtracks = HumanCount(self.scoreboard.stats().work.backtracks);
        self.line.set_message(format!("{seconds:.1} s, {backtracks} backtracks{forecast}"));
    }
}
