//! Writes the flags with which a user can apply a strategy, as a shell will read them.

use std::path::Path;

use tailcut_strategies::{Strategy, Unit};

use super::logs::engine_flags;
use crate::{Engine, search::options::EngineOptions};

/// The flags with which `solve` does what a trial of `strategy` does.
pub(super) fn solve_flags(
    options: &EngineOptions,
    strategy: &Strategy,
    unit: Unit,
    model: Option<&Path>,
) -> String {
    let forgets = options.engine == Engine::Cdcl && options.runs_are_independent();
    let mut flags = vec![engine_flags(&options.to_string())];
    flags.extend(forgets.then(|| "--on-restart forget".to_owned()));
    flags.push(format!("--strategy {strategy} --unit {unit}"));
    flags.extend(model.map(model_flag));
    flags.join(" ")
}

pub(super) fn model_flag(path: &Path) -> String {
    format!("--model={}", shell_word(&path.to_string_lossy()))
}

/// `text`, quoted if a shell would give any of its characters a meaning. Braces have none without a
/// comma or two dots between them.
pub(super) fn shell_word(text: &str) -> String {
    let is_plain = |character: char| character.is_alphanumeric() || "-_./=".contains(character);
    if !text.is_empty() && text.replace("{seed}", "").chars().all(is_plain) {
        text.to_owned()
    } else {
        format!("'{}'", text.replace('\'', r"'\''"))
    }
}
