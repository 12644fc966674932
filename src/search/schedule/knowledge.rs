//! A knowledge base, as far as it is about our own engines.

use std::{path::Path, sync::LazyLock};

use tailcut_portfolio::{
    PerformanceTable,
    internal::{features::PROBING, parse_knowledge_base},
};

use crate::Engine;

/// `scripts/build-schedule` makes this file.
static BUILT_IN: LazyLock<Knowledge> = LazyLock::new(|| {
    let table = parse_knowledge_base(Path::new("built in"), include_str!("knowledge-base.json"));
    Knowledge { table: table.expect("a test reads this file") }
});

/// One of the features that every table of formulas or squares has.
const OUR_FEATURE: &str = "log_variables";

#[derive(Debug)]
pub(crate) struct Knowledge {
    pub(super) table: PerformanceTable,
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum UnfitTable {
    #[error(
        "it has measured no engine of ours, only {0}: name one, such as `local`, in the list of solvers \
         of `portfolio build`, or give the table to `portfolio solve`"
    )]
    NoEngine(String),
    #[error("it lacks the features of formulas and squares, as `portfolio build` measures them")]
    OtherFeatures,
}

impl Knowledge {
    pub(super) fn built_in() -> &'static Self {
        &BUILT_IN
    }

    /// The column of the solver that has the engine's name.
    pub(super) fn column(&self, engine: Engine) -> Option<usize> {
        self.table.solvers().iter().position(|name| name.eq_ignore_ascii_case(engine.name()))
    }
}

impl TryFrom<PerformanceTable> for Knowledge {
    type Error = UnfitTable;

    fn try_from(table: PerformanceTable) -> Result<Self, UnfitTable> {
        // The engines are running by the time that they are scheduled, so they make no probing run.
        let knowledge = Self { table: table.with_features(|name| !name.starts_with(PROBING)) };
        let mut engines = Engine::SCHEDULED.iter().chain(&[Engine::Cdcl]);
        if engines.all(|&engine| knowledge.column(engine).is_none()) {
            return Err(UnfitTable::NoEngine(knowledge.table.solvers().join(", ")));
        }
        let has_features = knowledge.table.features().contains(&OUR_FEATURE);
        if has_features { Ok(knowledge) } else { Err(UnfitTable::OtherFeatures) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_built_in_base_has_measured_every_engine() {
        let knowledge = Knowledge::try_from(Knowledge::built_in().table.clone()).unwrap();
        let mut engines = Engine::SCHEDULED.iter().chain(&[Engine::Cdcl]);
        assert!(engines.all(|&engine| knowledge.column(engine).is_some()));
    }
}
