//! What a portfolio reports: events during the search, and its result.

use std::{fmt, io};

use tailcut_portfolio::internal::flatzinc::Objective;

use super::instance::PortfolioSolution;
use crate::Stop;

/// Something that happens during the search.
#[derive(Clone, Copy)]
pub(crate) enum Event<'a> {
    Started {
        solver: &'a str,
        bound: Option<Objective>,
    },
    Suspended {
        solver: &'a str,
    },
    Resumed {
        solver: &'a str,
    },
    /// A solution that is better than all before it.
    Solution {
        solver: &'a str,
        found: &'a PortfolioSolution,
    },
    /// A solver will not run again.
    Dropped {
        solver: &'a str,
        reason: &'a str,
    },
    Schedule(&'a str),
    Warning(&'a str),
}

/// Is called with each event. An error ends the search.
pub(crate) type Observer<'a> = dyn FnMut(Event) -> io::Result<()> + 'a;

/// The result of a search.
pub(crate) struct RunResult {
    pub(crate) status: SearchStatus,
    pub(crate) best: Option<PortfolioSolution>,
    /// The solver that ended the search, or else the one that found the best solution.
    pub(crate) winner: Option<String>,
    /// The seconds that each solver ran.
    pub(crate) times: Vec<(String, f64)>,
}

/// How a search ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SearchStatus {
    /// A solution was found, and there is no objective.
    Satisfied,
    Optimal,
    Unsatisfiable,
    Unbounded,
    UnsatisfiableOrUnbounded,
    Stopped(Stop),
    /// No solver is left, and some gave up or ran out of memory.
    GaveUp,
    /// Every solver failed.
    Failed,
}

impl fmt::Display for Event<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Started { solver, bound: None } => write!(formatter, "{solver} starts"),
            Self::Started { solver, bound: Some(bound) } => {
                write!(formatter, "{solver} starts, to beat {bound}")
            }
            Self::Suspended { solver } => write!(formatter, "{solver} is suspended"),
            Self::Resumed { solver } => write!(formatter, "{solver} resumes"),
            Self::Solution { solver, found } => match found.objective() {
                Some(objective) => write!(formatter, "{solver} finds {objective}"),
                None => write!(formatter, "{solver} finds a solution"),
            },
            Self::Dropped { solver, reason } => write!(formatter, "{solver} {reason}"),
            Self::Schedule(text) | Self::Warning(text) => formatter.write_str(text),
        }
    }
}

impl SearchStatus {
    /// Why the search ended without a final answer, if it did.
    pub(crate) fn reason(self) -> Option<String> {
        match self {
            Self::Stopped(stop) => Some(stop.to_string()),
            Self::GaveUp | Self::Failed => {
                Some("every solver has given up, failed or passed its memory limit".into())
            }
            _ => None,
        }
    }
}
