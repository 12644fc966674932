//! Picks the engine and the instance that the user asks for.

use std::collections::{BTreeMap, BTreeSet};

use tailcut_predictor::results::{Measure, ResultsError};

use crate::analysis::{
    error::Fault,
    times::{RunTimes, TimedRun},
};

/// A name, or a part of one, for each thing that a file may hold several of.
#[derive(Clone, Debug, Default)]
pub(super) struct Selection {
    pub engine: Option<String>,
    pub instance: Option<String>,
}

pub(super) fn select(
    engine: &str,
    mut instances: BTreeMap<&str, Vec<TimedRun>>,
    measure: Measure,
    selection: &Selection,
) -> Result<RunTimes, Fault> {
    if let Some(wanted) = selection.instance.as_deref() {
        let chosen = choose("instance", instances.keys().copied(), Some(wanted))?;
        instances.retain(|&name, _| name == chosen);
    }
    let instances = instances.into_iter().map(|(name, runs)| (name.to_owned(), runs)).collect();
    Ok(RunTimes::of(measure, (!engine.is_empty()).then(|| engine.to_owned()), instances))
}

/// The name that is `wanted`, or else the only one that holds it.
pub(super) fn choose<'a>(
    kind: &'static str,
    names: impl Iterator<Item = &'a str>,
    wanted: Option<&str>,
) -> Result<&'a str, Fault> {
    const MOST_LISTED: usize = 8;
    let names: BTreeSet<&str> = names.collect();
    if let Some(name) = wanted.and_then(|wanted| names.get(wanted)) {
        return Ok(name);
    }
    let holding = names.iter().filter(|name| name.contains(wanted.unwrap_or_default()));
    match holding.take(2).collect::<Vec<_>>()[..] {
        [only] => Ok(only),
        _ if names.is_empty() => Err(ResultsError::Empty.into()),
        _ => {
            let mut listed: Vec<_> =
                names.iter().take(MOST_LISTED).map(|n| format!("{n:?}")).collect();
            listed.extend((names.len() > MOST_LISTED).then(|| "…".to_owned()));
            Err(Fault::Choice { kind, names: listed.join(", ") })
        }
    }
}
