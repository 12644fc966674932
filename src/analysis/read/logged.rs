//! The lengths of logged runs.

use std::collections::BTreeMap;

use tailcut_predictor::{
    LoggedRun, ResultOptions, RunLog,
    results::{LONGEST, Measure, Outcome},
};
use tailcut_strategies::{Trace, Unit};

use super::select::{Selection, choose, select};
use crate::analysis::{
    error::Fault,
    times::{RunTimes, TimedRun},
};

/// A run that was logged twice counts once.
pub(super) fn read(
    log: &RunLog,
    options: &ResultOptions,
    selection: &Selection,
) -> Result<RunTimes, Fault> {
    let for_files = [
        ("--limit", options.limit.is_some()),
        ("--column", options.column.is_some()),
        ("--status-column", options.status_column.is_some()),
        ("--instance-column", options.instance_column.is_some()),
        ("--success", !options.success.is_empty()),
        ("--failure", !options.failure.is_empty()),
        ("--censored", !options.censored.is_empty()),
        ("--decimal", options.decimal_comma.is_some()),
        (
            "a --unit of time other than seconds",
            options.time_unit.is_some_and(|unit| unit.as_secs_f64() != 1.0),
        ),
    ];
    if let Some((flag, _)) = for_files.into_iter().find(|&(_, is_given)| is_given) {
        return Err(Fault::NotForLogs(flag));
    }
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
    let given = options.time_unit.map(|_| Unit::Seconds).or(options.unit);
    let unit = given.unwrap_or(runs[0].protocol.unit);
    if given.is_none() && runs.iter().any(|run| run.protocol.unit != unit) {
        return Err(Fault::MixedUnits);
    }

    let instances = by_name(&runs);
    let measured = |unit| {
        let lengths = instances.iter().map(|(name, runs)| (name.as_str(), lengths(runs, unit)));
        select(&engine, lengths.collect(), Measure::Known(unit), selection)
    };
    let mut times = RunTimes { is_logged: true, ..measured(unit)? };
    let has_ticks = runs.iter().any(|run| run.record.effort.work.ticks > 0);
    if has_ticks && matches!(unit, Unit::Backtracks | Unit::Nodes) {
        times.in_ticks = Some(Box::new(measured(Unit::Ticks)?));
    }
    if unit == Unit::Seconds && runs.iter().any(|run| run.record.effort.seconds.is_none()) {
        times.warnings.push("runs that were not timed are estimated from their ticks".into());
    }
    Ok(times)
}

/// Runs are grouped by fingerprint, since one file may have had several names, and two files one name.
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

fn lengths(runs: &[LoggedRun], unit: Unit) -> Vec<TimedRun> {
    let run = |LoggedRun { record, .. }: &LoggedRun| TimedRun {
        length: record.effort.length(unit).clamp(0.0, LONGEST),
        outcome: match (record.finished, record.failed) {
            (true, _) => Outcome::Solved,
            (_, true) => Outcome::Failed,
            _ => Outcome::TimedOut,
        },
    };
    runs.iter().map(run).collect()
}
