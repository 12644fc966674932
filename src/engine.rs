//! The choice of an engine.

use std::{fmt, str::FromStr};

use tailcut_solver::specialist::Reasoning;

/// A kind of search.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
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
    /// Cube and conquer, which measures its own progress
    Cubes,
    /// Local search with clause weights
    Weighted,
    /// Adds up cardinality constraints to show that there is no solution, or gives up
    Counting,
    /// Clause learning with the symmetries broken. It gives up if there are few
    Symmetry,
    /// Clause learning with Gaussian elimination. It gives up without parity constraints
    Parity,
    /// Tries every input of a circuit. It gives up if those are too many
    Simulation,
}

/// What a restart by the strategy does to [`Engine::Cdcl`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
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
#[error(
    "there is no engine `{0}`: choose auto, cdcl, lookahead, local, cubes, weighted, counting, symmetry, parity or simulation"
)]
pub struct ParseEngineError(String);

impl Engine {
    pub(crate) const ALL: &[Self] = &[
        Self::Auto,
        Self::Cdcl,
        Self::Lookahead,
        Self::Local,
        Self::Cubes,
        Self::Weighted,
        Self::Counting,
        Self::Symmetry,
        Self::Parity,
        Self::Simulation,
    ];
    /// Those that `auto` runs beside clause learning.
    pub(crate) const SCHEDULED: &[Self] = &[
        Self::Counting,
        Self::Parity,
        Self::Simulation,
        Self::Symmetry,
        Self::Weighted,
        Self::Local,
        Self::Lookahead,
    ];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Cdcl => "cdcl",
            Self::Lookahead => "lookahead",
            Self::Local => "local",
            Self::Cubes => "cubes",
            Self::Weighted => "weighted",
            Self::Counting => "counting",
            Self::Symmetry => "symmetry",
            Self::Parity => "parity",
            Self::Simulation => "simulation",
        }
    }

    /// Its kind, if it is a specialist.
    pub(crate) fn reasoning(self) -> Option<Reasoning> {
        match self {
            Self::Counting => Some(Reasoning::Counting),
            Self::Symmetry => Some(Reasoning::Symmetry),
            Self::Parity => Some(Reasoning::Parity),
            Self::Simulation => Some(Reasoning::Simulation),
            _ => None,
        }
    }

    pub(crate) fn is_local_search(self) -> bool {
        matches!(self, Self::Local | Self::Weighted)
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
        Self::ALL
            .iter()
            .copied()
            .find(|engine| engine.name().eq_ignore_ascii_case(text.trim()))
            .ok_or_else(|| ParseEngineError(text.to_owned()))
    }
}
