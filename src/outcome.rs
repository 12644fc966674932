//! What solving gives.

use std::{fmt, ops::AddAssign};

use tailcut_instances::{Assignment, Square};
use tailcut_strategies::{Strategy, Work};

/// The answer to a problem, and how it was reached.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// The answer.
    pub answer: Answer,
    /// The effort of all workers together.
    pub stats: Stats,
    /// The worker that gave the answer.
    pub winner: Option<Winner>,
    /// What went wrong without stopping the search, such as a worker that failed.
    pub warnings: Vec<String>,
}

/// Whether a problem has a solution.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Answer {
    /// It has this one, which was checked against the problem as given.
    Satisfiable(Solution),
    /// It has none.
    Unsatisfiable,
    /// The search was stopped before it could tell.
    Unknown(Stop),
}

/// A solution of either kind of problem.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Solution {
    /// An assignment that satisfies a formula.
    Model(Assignment),
    /// A completed Latin square.
    Square(Square),
}

/// Why a search was stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stop {
    /// Its time was up.
    Timeout,
    /// It was interrupted.
    Interrupted,
    /// It had done all the work that it was allowed.
    WorkLimit,
    /// It took more memory than it was allowed.
    MemoryLimit,
    /// The chosen engine does not suit the problem. A warning says why.
    GaveUp,
}

/// What a search has cost.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Stats {
    /// Time on the clock.
    pub seconds: f64,
    /// Runs that were abandoned, by the strategy or by the engine itself.
    pub restarts: u64,
    /// Nodes, backtracks and ticks.
    pub work: Work,
}

/// The worker that gave an answer. A worker is one engine with one seed.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Winner {
    /// The name of an [`Engine`](crate::Engine), such as `cdcl`.
    pub engine: &'static str,
    /// The strategy that it ran under.
    pub strategy: Strategy,
    /// Its seed.
    pub seed: u64,
}

impl AddAssign for Stats {
    fn add_assign(&mut self, other: Self) {
        self.restarts += other.restarts;
        self.work += other.work;
    }
}

impl fmt::Display for Stop {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::Timeout => "the time limit was reached",
            Self::Interrupted => "the search was interrupted",
            Self::WorkLimit => "the work limit was reached",
            Self::MemoryLimit => "the memory limit was reached",
            Self::GaveUp => "the engine does not suit the problem",
        })
    }
}
