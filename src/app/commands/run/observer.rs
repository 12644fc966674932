//! What `run` does while the race goes on: it fills the logs, and shows the progress line.

use std::time::Duration;

use indicatif::ProgressBar;
use tailcut_predictor::{LoggedRun, Protocol, RunLog};
use tailcut_strategies::Unit;

use crate::app::{
    experiment::defaults,
    number::{counted, short},
    process::restarts::{
        EndedRun, RaceObserver, RestartError, RestartedCommand, Tally, TimeLog, TracedRun,
    },
    progress,
};

/// The line is first shown after this long, so that a quick command shows none, and redrawn as often.
const REDRAW: Duration = Duration::from_millis(250);

/// The horizon in seconds that a log names if neither the strategy nor a time-out suggests one.
const FALLBACK_HORIZON: f64 = 1.0;

pub(super) struct RunObserver {
    time_log: Option<TimeLog>,
    trace_log: Option<TraceLog>,
    line: ProgressBar,
    drawn: Duration,
}

/// The folder of `--log-dir`.
pub(super) struct TraceLog {
    log: RunLog,
    horizon: f64,
    /// The deadline of a run without a cutoff.
    timeout: f64,
    seed: u64,
}

impl TraceLog {
    pub(super) fn new(log: RunLog, race: &RestartedCommand) -> Self {
        let timeout = race.timeout.map_or(f64::INFINITY, |timeout| timeout.as_secs_f64());
        let first_cutoff = race.strategy.cutoffs(Unit::Seconds).and_then(|mut all| all.next());
        let deadline = first_cutoff.into_iter().chain([timeout]).find(|length| length.is_finite());
        let model = race.watching.as_ref().and_then(|watching| watching.model.as_ref());
        let horizon =
            model.map(|model| model.horizon(Unit::Seconds)).or(deadline.map(defaults::horizon));
        Self { log, horizon: horizon.unwrap_or(FALLBACK_HORIZON), timeout, seed: race.seed }
    }
}

impl RunObserver {
    pub(super) fn new(time_log: Option<TimeLog>, trace_log: Option<TraceLog>) -> Self {
        Self { time_log, trace_log, line: progress::line(), drawn: Duration::ZERO }
    }
}

impl RaceObserver for RunObserver {
    fn run_ended(&mut self, run: EndedRun) -> Result<(), RestartError> {
        if let Some(log) = &mut self.time_log {
            log.add(run.seed, &run.exit, run.has_succeeded)?;
        }
        if let Some((traces, TracedRun { subject, record })) =
            self.trace_log.as_ref().zip(run.traced)
        {
            let deadline = run.cutoff.map_or(traces.timeout, |cutoff| cutoff.as_secs_f64());
            let protocol =
                Protocol::new(Unit::Seconds, traces.horizon, deadline).with_seed(traces.seed);
            traces.log.add(&LoggedRun::new(subject, protocol, run.index, record))?;
        }
        Ok(())
    }

    fn progressed(&mut self, tally: &Tally) {
        if tally.time >= self.drawn + REDRAW {
            self.drawn = tally.time;
            self.line.set_message(progress_line(tally));
        }
    }

    fn warn(&mut self, warning: &str) {
        self.line.suspend(|| progress::warn(warning));
    }
}

impl Drop for RunObserver {
    fn drop(&mut self) {
        self.line.finish_and_clear();
    }
}

fn progress_line(tally: &Tally) -> String {
    let endings =
        [(tally.cut_off, "cut off"), (tally.failed, "failed"), (tally.successes, "succeeded")];
    let endings = endings.iter().filter(|(count, _)| *count > 0);
    let endings: String = endings.map(|(count, how)| format!(", {count} {how}")).collect();
    format!(
        "{:.0} s: {}{endings}; the oldest has lasted {} s",
        tally.time.as_secs_f64(),
        counted(tally.started as usize, "run"),
        short(tally.oldest.as_secs_f64()),
    )
}
