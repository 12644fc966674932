//! The choice of an engine, and its options.

use std::{fmt, str::FromStr};

use tailcut_instances::Problem;
use tailcut_solver::{
    cdcl::{Options, Technique},
    lookahead::Lookahead,
};

use crate::search::instance::{Instance, View};

/// A kind of search.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Engine {
    /// The mix of the others that suits the problem
    #[default]
    Auto,
    /// Conflict-driven clause learning
    Cdcl,
    /// Backtracking with look-ahead, and no learning
    Lookahead,
    /// Local search, which cannot prove that there is no solution
    Local,
}

/// What a restart by the strategy does to [`Engine::Cdcl`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum OnRestart {
    /// It keeps all that it has learned: the strategy is the solver's own restart policy
    #[default]
    Keep,
    /// It drops its order, phases and learned clauses. Within a run it restarts as it likes
    Forget,
}

/// A text that names no engine.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("there is no engine `{0}`: choose auto, cdcl, lookahead or local")]
pub struct ParseEngineError(String);

/// An engine with its options. It prints as logs and models name it.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct EngineOptions {
    pub engine: Engine,
    pub on_restart: OnRestart,
    /// The share of the best variables among which look-ahead branches at random.
    pub top_share: f64,
    /// The parts of clause learning that are switched off.
    pub without: Vec<Technique>,
}

impl Engine {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Cdcl => "cdcl",
            Self::Lookahead => "lookahead",
            Self::Local => "local",
        }
    }
}

impl fmt::Display for Engine {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.name())
    }
}

impl FromStr for Engine {
    type Err = ParseEngineError;

    fn from_str(text: &str) -> Result<Self, ParseEngineError> {
        [Self::Auto, Self::Cdcl, Self::Lookahead, Self::Local]
            .into_iter()
            .find(|engine| engine.name().eq_ignore_ascii_case(text.trim()))
            .ok_or_else(|| ParseEngineError(text.to_owned()))
    }
}

impl EngineOptions {
    /// The same, with `auto` replaced by the engine that gets most of its time on this problem.
    pub fn resolved(&self, instance: &Instance<'_>) -> Self {
        let engine = match self.engine {
            Engine::Auto if instance.cover().is_some() => Engine::Local,
            Engine::Auto => Engine::Cdcl,
            chosen => chosen,
        };
        Self { engine, ..self.clone() }
    }

    /// Whether a run owes nothing to the runs before it.
    #[cfg(feature = "cli")]
    pub fn restarts_afresh(&self) -> bool {
        matches!(self.engine, Engine::Lookahead | Engine::Local)
            || self.on_restart == OnRestart::Forget
    }

    pub fn cdcl_options(&self) -> Options {
        self.without.iter().copied().fold(Options::default(), Options::without)
    }

    /// Every engine gets a square as filtering leaves it, but only local search a formula's cover.
    pub fn view(&self, instance: &Instance<'_>) -> View {
        match (self.engine, instance.problem()) {
            (Engine::Cdcl | Engine::Lookahead, Problem::Cnf(_)) => View::Given,
            _ => View::Reduced,
        }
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
