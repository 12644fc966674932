//! Restarts a [`SteppedSearch`] under a strategy, and logs its runs.

use std::{ffi::OsString, path::PathBuf, time::Duration};

use tailcut_predictor::{LogError, LoggedRun, Model, Protocol, RunLog, Subject};
use tailcut_strategies::{
    Budget, Cutoffs, Driver, Policy, RunRecord, Search, Strategy, Unit, Verdict, Work,
    quantity::Length, run_seed,
};

use super::{
    Failure, parse,
    stepped::{Stepped, SteppedSearch},
};
use crate::{
    Stats,
    app::{
        experiment::{
            defaults,
            units::{flag_in_unit, requested_unit},
        },
        process::amount,
    },
};

/// What logs and models call such a search.
const ENGINE: &str = "python";

/// The work between two writes to the log: a tenth of a second.
const SLICE_TICKS: u64 = Work::TICKS_PER_SECOND / 10;

/// The horizon that a log names if nothing suggests one. `train` can choose another.
const FALLBACK_HORIZON: f64 = 100.0;

#[derive(clap::Args)]
struct Args {
    #[arg(long)]
    strategy: Option<Strategy>,
    #[arg(long)]
    model: Option<PathBuf>,
    #[arg(long)]
    unit: Option<Unit>,
    #[arg(long, default_value_t = 0)]
    seed: u64,
    #[arg(long)]
    deadline: Option<Length>,
    #[arg(long, value_parser = amount::time)]
    timeout: Option<Duration>,
    #[arg(long, requires = "instance")]
    log: Option<PathBuf>,
    #[arg(long)]
    instance: Option<String>,
    #[arg(long)]
    horizon: Option<Length>,
    #[arg(long, default_value_t = 1)]
    runs: u64,
}

/// How the runs of [`restart`] ended.
pub struct Restarted<Value> {
    /// What the last returned, unless a limit came first.
    pub value: Option<Value>,
    /// Its seed.
    pub seed: u32,
    /// The effort of all.
    pub stats: Stats,
    /// What may have spoiled the strategy's decisions.
    pub warnings: Vec<String>,
}

/// Adds the runs of [`restart`] to a log, each with its cutoff as its deadline.
struct RunLogger {
    log: RunLog,
    subject: Subject,
    unit: Unit,
    horizon: f64,
    deadline: f64,
    seed: u64,
    cutoffs: Option<Cutoffs>,
    logged: u64,
}

/// Runs `search` again and again, until a run returns or a limit is reached.
pub fn restart<S: SteppedSearch>(
    search: &mut S,
    flags: Vec<OsString>,
) -> Result<Restarted<S::Value>, Failure> {
    let args: Args = parse(flags, None)?;
    let model = args.model.as_ref().map(Model::load).transpose()?;
    let strategy = args.strategy(model.as_ref())?;
    let unit = args.unit(&strategy, model.as_ref())?;
    let deadline = flag_in_unit("--deadline", args.deadline, unit)?.unwrap_or(f64::INFINITY);
    let first_cutoff = strategy.cutoffs(unit).and_then(|mut cutoffs| cutoffs.next());
    let of_model = model.as_ref().map(|model| model.horizon(unit));
    let horizon = args.horizon(unit, of_model, first_cutoff.unwrap_or(deadline).min(deadline))?;
    let log = args.log.as_ref().map(RunLog::create).transpose()?;

    let search = Stepped::new(search, run_seed(args.seed, 0), log.is_some())?;
    let (subject, mut warnings) = (args.subject(&search), Vec::new());
    let policy = match &model {
        _ if search.has_returned_at_once() => Policy::never(unit),
        Some(model) => {
            let novelties = model.novelties(&subject).into_iter();
            warnings.extend(
                novelties.map(|how| format!("the model may not suit this instance: {how}")),
            );
            Policy::with_forecaster(&strategy, unit, model.forecaster(&subject)?)
        }
        None if strategy.reads_glue() && search.probes().is_empty() => {
            return Err(
                format!("`{strategy}` follows a probe such as `glue`, and there is none").into()
            );
        }
        None => Policy::new(&strategy, unit)?,
    };
    let (seed, cutoffs) = (args.seed, strategy.cutoffs(unit));
    let mut logger = log.map(|log| RunLogger {
        log,
        subject,
        unit,
        horizon,
        deadline,
        seed,
        cutoffs,
        logged: 0,
    });

    let mut driver = Driver::new(search, policy, seed);
    let value = drive(&mut driver, args.budget(unit, deadline), logger.as_mut())?;
    warnings.extend(driver.search().warning());
    let (effort, restarts) = (driver.effort(), driver.restarts());
    let stats = Stats { seconds: effort.length(Unit::Seconds), restarts, work: effort.work };
    Ok(Restarted { value, seed: driver.search().seed(), stats, warnings })
}

/// Searches in slices, so that runs are logged soon after they end.
fn drive<S: SteppedSearch>(
    driver: &mut Driver<Stepped<'_, S>>,
    budget: Budget,
    mut logger: Option<&mut RunLogger>,
) -> Result<Option<S::Value>, Failure> {
    loop {
        let verdict =
            driver.advance(budget.until_ticks(driver.search().work().ticks + SLICE_TICKS));
        let is_over = verdict.is_some() || budget.is_spent_by(driver.search().work());
        if is_over {
            driver.search_mut().end_run(false);
        }
        if let Some(logger) = &mut logger {
            driver.search_mut().take_records().into_iter().try_for_each(|run| logger.add(run))?;
        }
        if is_over {
            return returned(verdict);
        }
    }
}

/// Logs independent runs, and returns any warning.
pub fn collect<S: SteppedSearch>(
    search: &mut S,
    flags: Vec<OsString>,
) -> Result<Option<String>, Failure> {
    let args: Args = parse(flags, None)?;
    let unit = args.unit(&Strategy::NONE, None)?;
    let deadline = flag_in_unit("--deadline", args.deadline, unit)?.ok_or("give a deadline")?;
    let protocol =
        Protocol::new(unit, args.horizon(unit, None, deadline)?, deadline).with_seed(args.seed);
    let (log, mut warning) =
        (RunLog::create(args.log.as_ref().ok_or("give a folder to log to")?)?, None);
    for index in 0..args.runs {
        let mut run = Stepped::new(search, run_seed(args.seed, index), false)?;
        let (logged, verdict) = protocol.record(&args.subject(&run), &mut run, index);
        returned(verdict)?;
        log.add(&logged)?;
        warning = warning.or(run.warning());
    }
    Ok(warning)
}

fn returned<Value>(
    verdict: Option<Verdict<Result<Value, Failure>>>,
) -> Result<Option<Value>, Failure> {
    match verdict {
        Some(Verdict::Satisfiable(ending)) => ending.map(Some),
        _ => Ok(None),
    }
}

impl RunLogger {
    fn add(&mut self, record: RunRecord) -> Result<(), LogError> {
        let cutoff = self.cutoffs.as_mut().and_then(Iterator::next).unwrap_or(self.deadline);
        let protocol =
            Protocol::new(self.unit, self.horizon, cutoff.min(self.deadline)).with_seed(self.seed);
        self.log.add(&LoggedRun::new(self.subject.clone(), protocol, self.logged, record))?;
        self.logged += 1;
        Ok(())
    }
}

impl Args {
    fn strategy(&self, model: Option<&Model>) -> Result<Strategy, Failure> {
        if let Some(other) = model.map(Model::engine).filter(|&engine| engine != ENGINE) {
            return Err(format!(
                "the model was trained on `{other}`, and not on a search in Python"
            )
            .into());
        }
        let default = if model.is_some() { Strategy::ADAPTIVE } else { Strategy::AUTO };
        let strategy = self.strategy.clone().unwrap_or(default);
        if model.is_some() && !strategy.is_learned() {
            return Err(format!("`{strategy}` uses no model; `adaptive` does").into());
        }
        Ok(strategy)
    }

    fn unit(&self, strategy: &Strategy, model: Option<&Model>) -> Result<Unit, Failure> {
        let of_model = model.map(Model::unit);
        // A deadline in seconds must not turn a strategy's bare numbers into seconds.
        let of_lengths = requested_unit(None, &[self.deadline, self.horizon])
            .filter(|_| *strategy == Strategy::NONE);
        let unit =
            self.unit.or(strategy.unit()).or(of_model).or(of_lengths).unwrap_or(Unit::Backtracks);
        strategy.in_unit(unit)?;
        Ok(unit)
    }

    fn horizon(&self, unit: Unit, suggested: Option<f64>, cutoff: f64) -> Result<f64, String> {
        let of_cutoff = cutoff.is_finite().then(|| defaults::horizon(cutoff));
        let given = flag_in_unit("--horizon", self.horizon, unit)?;
        Ok(given.or(suggested).or(of_cutoff).unwrap_or(FALLBACK_HORIZON))
    }

    /// Ticks follow the clock here, so they also count seconds.
    fn budget(&self, unit: Unit, deadline: f64) -> Budget {
        let ticks = |seconds: f64| (seconds * Work::TICKS_PER_SECOND as f64) as u64;
        let timeout = self.timeout.map_or(u64::MAX, |timeout| ticks(timeout.as_secs_f64()));
        let budget = Budget::UNLIMITED.until_ticks(timeout);
        match unit {
            Unit::Backtracks => budget.until_backtracks(deadline as u64),
            Unit::Nodes => budget.until_nodes(deadline as u64),
            Unit::Seconds => budget.until_ticks(ticks(deadline)),
            _ => budget.until_ticks(deadline as u64),
        }
    }

    fn subject(&self, search: &impl Search) -> Subject {
        Subject::new(self.instance.as_deref().unwrap_or_default(), ENGINE, &search.probes())
    }
}
