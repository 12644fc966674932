//! What formulas and models have in common: starting a solver, and reading what it prints.

use std::{io, path::PathBuf, time::Instant};

use tailcut_instances::ReadError;
use tailcut_portfolio::{
    Goal,
    internal::{
        features::Features,
        flatzinc::{Direction, Objective},
    },
};

use crate::{
    Solution, Stop,
    app::{
        portfolio::solvers::SolverConfig,
        process::{Invocation, ResourceLimits},
    },
};

/// An instance that has been read or compiled, so that solvers can be started on it.
pub(in crate::app::portfolio) trait PreparedInstance {
    /// `None` if any solution will do.
    fn direction(&self) -> Option<Direction>;

    fn goal(&self) -> Goal {
        match self.direction() {
            None => Goal::Satisfy,
            Some(Direction::Minimize) => Goal::Minimize,
            Some(Direction::Maximize) => Goal::Maximize,
        }
    }

    /// The features of its structure.
    fn structure_step(&self) -> FeatureStep;

    /// The features of a short run of a solver.
    fn probing_step(&self) -> io::Result<FeatureStep>;

    /// A file with its plain DIMACS or FlatZinc, which lasts as long as it does.
    fn plain_file(&self) -> io::Result<PathBuf>;

    /// The command that runs `solver`, and the parser for its output.
    fn command_for(
        &self,
        solver: &SolverConfig,
        start: RunOptions,
    ) -> io::Result<(Invocation, Box<dyn OutputParser + '_>)>;

    /// Why a solver cannot take part, if it cannot.
    fn cannot_run(&self, _: &SolverConfig) -> Option<&str> {
        None
    }

    /// What the user should know about the instance.
    fn warnings(&self) -> &[String];
}

/// Computes some features by a deadline. It can be sent to another thread.
pub(in crate::app::portfolio) type FeatureStep = Box<dyn FnOnce(Instant) -> Features + Send>;

/// The settings that differ from one run of a solver to the next.
#[derive(Clone, Copy)]
pub(in crate::app::portfolio) struct RunOptions {
    pub(in crate::app::portfolio) seed: u64,
    /// The objective that its solutions must beat.
    pub(in crate::app::portfolio) bound: Option<Objective>,
    pub(in crate::app::portfolio) limits: ResourceLimits,
}

/// Reads the standard output of one run.
pub(in crate::app::portfolio) trait OutputParser {
    fn feed(&mut self, piece: &[u8]) -> Vec<SolverResult>;

    /// The remaining results, once the solver has exited with `code`.
    fn finish(&mut self, code: i32) -> Vec<SolverResult>;
}

/// One result of a run. Each is its last, except a solution with an objective.
pub(in crate::app::portfolio) enum SolverResult {
    Solution(PortfolioSolution),
    /// There is no solution, or none better than the run's bound and its own last one.
    Exhausted,
    Unbounded,
    /// `Exhausted` or `Unbounded`, as a MIP solver says when its relaxation has no finite optimum.
    ExhaustedOrUnbounded,
    OutOfTime,
    /// It stopped without an answer and without an error, or reached its memory limit.
    GaveUp(String),
    Failed(String),
}

/// A solution.
pub(crate) enum PortfolioSolution {
    /// Of a formula or a square, and checked against it.
    Checked(Solution),
    Flat(FlatSolution),
}

/// A solution of a flat model.
pub(crate) struct FlatSolution {
    /// One `name = value;` for each output variable.
    pub(in crate::app::portfolio) assignments: String,
    pub(in crate::app::portfolio) objective: Option<Objective>,
    /// The `.ozn` file, with which MiniZinc prints the model's own output.
    pub(in crate::app::portfolio) output_model: Option<PathBuf>,
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum PrepareError {
    #[error(transparent)]
    Read(#[from] ReadError),
    #[error("{}: {}", .0.display(), .1)]
    Invalid(PathBuf, String),
    #[error("{0}")]
    Stopped(Stop),
    #[error("cannot prepare the instance for the solvers: {0}")]
    Io(#[from] io::Error),
}

impl PortfolioSolution {
    pub(crate) fn objective(&self) -> Option<Objective> {
        match self {
            Self::Checked(_) => None,
            Self::Flat(solution) => solution.objective,
        }
    }
}
