//! What is known of a race before it starts.

use serde::{Deserialize, Serialize};
use tailcut_instances::Problem;

use super::Condition;
use crate::{
    Engine,
    search::{config::SearchConfig, instance::Instance},
};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Setting {
    pub main: MainEngine,
    /// Whether other engines run beside it, as under `auto`.
    pub is_mixed: bool,
    /// For an exact cover, these two are its candidates and its lines.
    pub variables: usize,
    pub clauses: usize,
    pub binary_clauses: usize,
    /// The order of a Latin square.
    pub order: Option<usize>,
    /// The engine, if it is one that the time model has seen only beside others.
    #[serde(skip)]
    pub untrained: Option<Engine>,
}

/// The engine that gets most of the time at first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum MainEngine {
    Cdcl,
    Lookahead,
    Walk,
    Latin,
}

impl Setting {
    pub fn new(config: &SearchConfig, instance: &Instance<'_>) -> Self {
        let main = match config.resolved(instance).options.engine {
            Engine::Local if instance.cover().is_some() => MainEngine::Latin,
            Engine::Local | Engine::Weighted => MainEngine::Walk,
            Engine::Lookahead | Engine::Simulation => MainEngine::Lookahead,
            _ => MainEngine::Cdcl,
        };
        let (variables, clauses, binary_clauses) = match instance.problem() {
            Problem::Cnf(cnf) if main != MainEngine::Latin => {
                let binary = cnf.clauses().filter(|clause| clause.len() == 2).count();
                (cnf.variable_count(), cnf.clause_count(), binary)
            }
            _ => instance
                .cover()
                .map_or((0, 0, 0), |cover| (cover.candidate_count(), cover.line_count(), 0)),
        };
        let order = match instance.problem() {
            Problem::Square(square) => Some(square.order()),
            Problem::Cnf(_) => None,
        };
        Self {
            order,
            untrained: Some(config.engine())
                .filter(|&engine| engine == Engine::Weighted || engine.reasoning().is_some()),
            main,
            is_mixed: config.engine() == Engine::Auto,
            variables,
            clauses,
            binary_clauses,
        }
    }

    /// Local search ends only if there is a solution, and its forecast is of that case.
    pub fn condition(&self) -> Option<Condition> {
        matches!(self.main, MainEngine::Walk | MainEngine::Latin).then_some(Condition::Satisfiable)
    }
}
