//! What a portfolio tells of its search: on the way, and at the end.

use std::{fmt, io};

use super::{flatzinc::Objective, task::Found};
use crate::Stop;

/// What happens on the way, for whoever watches.
#[derive(Clone, Copy)]
pub(crate) enum News<'a> {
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
        found: &'a Found,
    },
    /// A solver is out for good.
    Retired {
        solver: &'a str,
        reason: &'a str,
    },
    Schedule(&'a str),
    Warning(&'a str),
}

/// Hears the news. An error ends the search.
pub(crate) type Watcher<'a> = dyn FnMut(News) -> io::Result<()> + 'a;

/// How a search ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Verdict {
    /// A solution was found, and any will do.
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

impl fmt::Display for News<'_> {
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
            Self::Retired { solver, reason } => write!(formatter, "{solver} {reason}"),
            Self::Schedule(text) | Self::Warning(text) => formatter.write_str(text),
        }
    }
}

impl Verdict {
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
