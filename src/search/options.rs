//! An engine with its options, and the name by which logs and models know the two.

use std::fmt;

use tailcut_instances::Problem;
use tailcut_predictor::Model;
use tailcut_solver::{
    cdcl::{Options, Technique},
    lookahead::Lookahead,
};

use super::instance::{Instance, View};
use crate::{Engine, OnRestart};

/// It prints as logs and models name it: `lookahead:top=0.1`, `cdcl:without=vivify`.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct EngineOptions {
    pub engine: Engine,
    pub on_restart: OnRestart,
    /// The share of the best variables among which look-ahead branches at random.
    pub top_share: f64,
    /// The parts of clause learning that are switched off.
    pub without: Vec<Technique>,
}

impl EngineOptions {
    /// The options that a model was trained with, unless it is of another solver.
    pub fn of_model(model: &Model) -> Option<Self> {
        Self::parse(model.engine())
    }

    /// The same, with `auto` replaced by the engine that gets most of its time on this problem.
    pub fn resolved(&self, instance: &Instance<'_>) -> Self {
        let engine = match self.engine {
            Engine::Auto if instance.cover().is_some() => Engine::Local,
            Engine::Auto => Engine::Cdcl,
            chosen => chosen,
        };
        Self { engine, ..self.clone() }
    }

    /// Whether a restart by the strategy forgets all that earlier runs found.
    pub fn runs_are_independent(&self) -> bool {
        matches!(self.engine, Engine::Lookahead | Engine::Local | Engine::Weighted)
            || self.on_restart == OnRestart::Forget
    }

    /// Whether the two search alike within a run.
    pub fn is_like(&self, other: &Self) -> bool {
        self.engine == other.engine
            && match self.engine {
                Engine::Lookahead => self.top_share == other.top_share,
                Engine::Cdcl => self.without == other.without,
                _ => true,
            }
    }

    /// The restart model that ships for this engine. Local search is another algorithm on an exact
    /// cover than on any other formula, and has a model for each.
    pub fn built_in_model(&self, instance: &Instance<'_>) -> Option<Model> {
        let is_walk = self.engine == Engine::Local && instance.cover().is_none();
        Model::built_in(if is_walk { "walk" } else { self.engine.name() })
    }

    pub fn cdcl_options(&self) -> Options {
        self.without.iter().copied().fold(Options::default(), Options::without)
    }

    /// Every engine searches a square as filtering leaves it. A formula that encodes an exact cover
    /// is reduced to that cover for local search only.
    pub fn view(&self, instance: &Instance<'_>) -> View {
        match (self.engine, instance.problem()) {
            (Engine::Auto | Engine::Local | Engine::Cubes, _) | (_, Problem::Square(_)) => {
                View::Reduced
            }
            _ => View::Given,
        }
    }

    /// The options of a name as logs hold it, unless it is of another solver.
    pub fn parse(name: &str) -> Option<Self> {
        let mut parts = name.split(':');
        let mut options = Self { engine: parts.next()?.parse().ok()?, ..Self::default() };
        for part in parts {
            match part.split_once('=')? {
                ("top", share) => options.top_share = share.parse().ok()?,
                ("without", technique) => options.without.push(technique.parse().ok()?),
                _ => return None,
            }
        }
        Some(options)
    }
}

impl Default for EngineOptions {
    fn default() -> Self {
        Self {
            engine: Engine::Auto,
            on_restart: OnRestart::Keep,
            top_share: Lookahead::THESIS_TOP_SHARE,
            without: Vec::new(),
        }
    }
}

impl fmt::Display for EngineOptions {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.engine.fmt(formatter)?;
        if self.engine == Engine::Lookahead && self.top_share != Lookahead::THESIS_TOP_SHARE {
            write!(formatter, ":top={}", self.top_share)?;
        }
        if self.engine == Engine::Cdcl {
            self.without
                .iter()
                .try_for_each(|technique| write!(formatter, ":without={technique}"))?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_reads_back() {
        for name in ["local", "lookahead:top=0.1", "cdcl:without=vivify:without=sweep"] {
            assert_eq!(EngineOptions::parse(name).unwrap().to_string(), name);
        }
        assert_eq!(EngineOptions::parse("my-solver"), None);
    }
}
