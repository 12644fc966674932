//! The lengths of logged runs.

use std::collections::BTreeMap;

use tailcut_strategies::{Trace, Unit, analysis::Run};

use super::{RunTimes, Selection, TimesError, cells, choose};
use crate::{LoggedRun, RunLog};

impl RunTimes {
    /// Reads the lengths of logged runs. A run that was logged twice counts once.
    pub fn from_log(log: &RunLog, selection: &Selection) -> Result<Self, TimesError> {
        let mut runs = Vec::new();
        for path in log.files()? {
            let mut run = LoggedRun::load(&path)?;
            run.record.trace = Trace::default();
            runs.push(run);
        }
        LoggedRun::sort_and_merge(&mut runs);
        let engines = runs.iter().map(|run| run.subject.engine());
        let engine = choose("engine", engines, selection.engine.as_deref())?.to_owned();
        runs.retain(|run| run.subject.engine() == engine);
        let unit = selection.unit.unwrap_or(runs[0].protocol.unit);
        if selection.unit.is_none() && runs.iter().any(|run| run.protocol.unit != unit) {
            return Err(TimesError::MixedUnits);
        }

        let instances = by_name(&runs);
        let measured = |unit| {
            let lengths = instances.iter().map(|(name, runs)| (name.as_str(), lengths(runs, unit)));
            Self::select([(&*engine, lengths.collect())].into(), Some(unit), selection)
        };
        let mut times = measured(unit)?;
        let has_ticks = runs.iter().any(|run| run.record.effort.work.ticks > 0);
        if has_ticks && matches!(unit, Unit::Backtracks | Unit::Nodes) {
            times.in_ticks = Some(Box::new(measured(Unit::Ticks)?));
        }
        if unit == Unit::Seconds && runs.iter().any(|run| run.record.effort.seconds.is_none()) {
            times.warnings.push("runs that were not timed are estimated from their ticks".into());
        }
        Ok(times)
    }
}

/// An instance is known by its contents, which may have had several names, or shared one.
fn by_name(sorted: &[LoggedRun]) -> BTreeMap<String, &[LoggedRun]> {
    let mut instances = BTreeMap::new();
    for runs in sorted.chunk_by(|a, b| a.subject.fingerprint() == b.subject.fingerprint()) {
        let mut name = runs[0].subject.instance().to_owned();
        if instances.contains_key(&name) {
            name = format!("{name} ({})", runs[0].subject.fingerprint());
        }
        instances.insert(name, runs);
    }
    instances
}

fn lengths(runs: &[LoggedRun], unit: Unit) -> Vec<Run> {
    let run = |LoggedRun { record, .. }: &LoggedRun| Run {
        length: record.effort.length(unit).clamp(0.0, cells::LONGEST),
        finished: record.finished,
    };
    runs.iter().map(run).collect()
}
