//! Chooses among logged runs, since one folder may hold those of several engines and units.

use std::{collections::BTreeSet, path::PathBuf};

use tailcut_predictor::{LogError, LoggedRun, RunLog};
use tailcut_strategies::Unit;

use crate::{Engine, search::options::EngineOptions};

#[derive(Debug, thiserror::Error)]
pub(crate) enum ChoiceError {
    #[error("the logs are of several engines: choose with {0}")]
    MixedEngines(String),
    #[error("the logs hold no run of `{wanted}`, only those of {logged}")]
    EngineNotLogged { wanted: String, logged: String },
    #[error("the logs count several units: choose with {0}")]
    MixedUnits(String),
    #[error(
        "the logs count {logged}, not {wanted}: give lengths in {logged}, or collect with --unit {wanted}"
    )]
    UnitNotLogged { wanted: Unit, logged: String },
}

/// The files of the runs in `folders`.
pub(crate) fn files(folders: &[PathBuf]) -> Result<Vec<PathBuf>, LogError> {
    let files = folders.iter().map(|folder| RunLog::at(folder).files());
    Ok(files.collect::<Result<Vec<_>, _>>()?.concat())
}

/// The name under which the engine of these flags is logged, unless the flags choose none.
pub(crate) fn requested_engine(options: &EngineOptions) -> Option<String> {
    let engine = match options.engine {
        Engine::Auto if !options.without.is_empty() => Engine::Cdcl,
        Engine::Auto if options.top_share != EngineOptions::default().top_share => {
            Engine::Lookahead
        }
        Engine::Auto => return None,
        chosen => chosen,
    };
    Some(EngineOptions { engine, ..options.clone() }.to_string())
}

/// Keeps the runs of the `wanted` engine. If none is named, all must be of one.
pub(crate) fn keep_engine(
    runs: &mut Vec<LoggedRun>,
    wanted: Option<&str>,
) -> Result<(), ChoiceError> {
    let logged = BTreeSet::from_iter(runs.iter().map(|run| run.subject.engine()));
    let choices = alternatives(logged.iter().map(|engine| format!("`{}`", engine_flags(engine))));
    match wanted {
        None if logged.len() > 1 => return Err(ChoiceError::MixedEngines(choices)),
        None => {}
        Some(wanted) if logged.contains(wanted) => {
            runs.retain(|run| run.subject.engine() == wanted)
        }
        Some(wanted) => {
            return Err(ChoiceError::EngineNotLogged {
                wanted: wanted.to_owned(),
                logged: choices,
            });
        }
    }
    Ok(())
}

/// Keeps the runs that count the `wanted` unit, and returns it. If none is named, all must count one.
pub(crate) fn keep_unit(
    runs: &mut Vec<LoggedRun>,
    wanted: Option<Unit>,
) -> Result<Unit, ChoiceError> {
    let logged = BTreeSet::from_iter(runs.iter().map(|run| run.protocol.unit.to_string()));
    if wanted.is_none() && logged.len() > 1 {
        let choices = alternatives(logged.iter().map(|unit| format!("`--unit {unit}`")));
        return Err(ChoiceError::MixedUnits(choices));
    }
    let wanted = wanted.or(runs.first().map(|run| run.protocol.unit)).unwrap_or_default();
    runs.retain(|run| run.protocol.unit == wanted);
    if runs.is_empty() {
        return Err(ChoiceError::UnitNotLogged {
            wanted,
            logged: alternatives(logged.into_iter()),
        });
    }
    Ok(wanted)
}

/// The flags that choose the engine of a logged name: `--engine lookahead --top 0.5`.
pub(super) fn engine_flags(name: &str) -> String {
    format!("--engine {}", name.replace(':', " --").replace('=', " "))
}

fn alternatives(items: impl Iterator<Item = String>) -> String {
    Vec::from_iter(items).join(" or ")
}
