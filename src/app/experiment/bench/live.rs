//! Tries strategies on an engine, just as `solve` runs it on one thread.

use tailcut_strategies::{Budget, Driver, Search, Strategy, Unit, Verdict, Work};

use super::{
    grid::ScaleGrid,
    source::{Trial, TrialInstance, TrialSettings, TrialSource},
};
use crate::{
    Interrupt,
    app::{
        cluster::JobError,
        experiment::{
            instance::BenchInstance,
            limits::SLICE_TICKS,
            stall::{StallWatch, Stalled},
        },
    },
    search::{any::AnySearch, config::SearchConfig},
};

pub(super) struct Live {
    files: Vec<BenchInstance>,
    instances: Vec<TrialInstance>,
    settings: TrialSettings,
}

impl Live {
    pub(super) fn new(
        mut files: Vec<BenchInstance>,
        tuning: Vec<BenchInstance>,
        settings: TrialSettings,
    ) -> Self {
        let scored = files.len();
        files.extend(tuning);
        let instance =
            |(index, BenchInstance { subject, options, .. }): (usize, &BenchInstance)| {
                TrialInstance {
                    subject: subject.clone(),
                    origin: if options.runs_are_independent() { "live" } else { "live, keeping" }
                        .to_owned(),
                    is_for_tuning: index >= scored,
                }
            };
        Self { instances: files.iter().enumerate().map(instance).collect(), files, settings }
    }
}

impl TrialSource for Live {
    const IS_REPLAY: bool = false;
    const SCALES: ScaleGrid = ScaleGrid { ratio: 4.0, count: 6 };

    fn keeps_clauses(&self) -> bool {
        !self.files[0].options.runs_are_independent()
    }

    fn settings(&self) -> &TrialSettings {
        &self.settings
    }

    fn instances(&self) -> &[TrialInstance] {
        &self.instances
    }

    fn run_trial(
        &self,
        instance: usize,
        strategy: &Strategy,
        run: u64,
        interrupt: &Interrupt,
    ) -> Result<Option<Trial>, JobError> {
        live_trial(&self.files[instance], strategy, run, &self.settings, interrupt)
    }
}

/// Trial number `run` of `strategy` on `file`. The result is `None` if it was interrupted.
pub(in crate::app::experiment) fn live_trial(
    file: &BenchInstance,
    strategy: &Strategy,
    run: u64,
    settings: &TrialSettings,
    interrupt: &Interrupt,
) -> Result<Option<Trial>, JobError> {
    let TrialSettings { unit, deadline, .. } = settings;
    let config = SearchConfig {
        options: file.options.clone(),
        strategy: strategy.clone(),
        unit: Some(*unit),
        model: settings.model.as_ref().map(|file| file.model.clone()),
    };
    let instance = file.load()?;
    let mut driver =
        config.start(&instance, settings.seed_of(run)).map_err(|error| file.with_path(error))?;
    let (mut verdict, mut watch) = (None, StallWatch::new(*unit));
    while verdict.is_none() && driver.effort().length(*unit) < *deadline {
        if interrupt.is_raised() {
            return Ok(None);
        }
        if watch.has_stalled(driver.search().work()) {
            return Err(Stalled(file.name()).into());
        }
        verdict = driver.advance(slice(&driver, settings));
    }
    let effort = driver.effort();
    let trial = settings.trial(verdict.is_some().then(|| effort.length(*unit)), driver.restarts());
    if let Some(Verdict::Satisfiable(finding)) = verdict {
        instance.check(finding).map_err(|error| file.with_path(error))?;
    }
    Ok(Some(Trial { seconds: effort.seconds, ..trial }))
}

/// The budget up to the deadline or the next check for an interrupt. A budget cannot hold seconds.
fn slice(driver: &Driver<AnySearch>, settings: &TrialSettings) -> Budget {
    let now = driver.search().work();
    let left = (settings.deadline - driver.effort().length(settings.unit)).ceil() as u64;
    let end = now + Work { nodes: left, backtracks: left, ticks: left };
    let slice = Budget::UNLIMITED.until_ticks(now.ticks.saturating_add(SLICE_TICKS));
    match settings.unit {
        Unit::Backtracks => slice.until_backtracks(end.backtracks),
        Unit::Nodes => slice.until_nodes(end.nodes),
        Unit::Ticks => slice.until_ticks(end.ticks),
        _ => slice,
    }
}
