//! One solver's run on one instance.

use serde::{Deserialize, Serialize};

/// What an instance asks for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Goal {
    /// Any solution.
    #[default]
    Satisfy,
    /// The solution of least value.
    Minimize,
    /// The solution of greatest value.
    Maximize,
}

impl Goal {
    /// Whether solutions have values to compare.
    pub fn optimizes(self) -> bool {
        self != Self::Satisfy
    }

    /// Turns an objective value into a cost, which is minimized. It is its own inverse.
    pub(crate) fn as_cost(self, value: f64) -> f64 {
        if self == Self::Maximize { -value } else { value }
    }
}

/// How a run ended.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Status {
    /// With a final answer: a solution to a satisfaction problem, a proven optimum, or a proof that there is none.
    Solved,
    /// At the time limit.
    Timeout,
    /// Early and without an answer: a crash, the memory limit, or a wrong answer.
    Failed,
    /// It was never measured, and counts as unsolved.
    #[default]
    Missing,
}

/// A better solution, found during an optimization run. Make one from `(seconds, value)`.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(from = "(f64, f64)", into = "(f64, f64)")]
#[non_exhaustive]
pub struct Improvement {
    /// When it was found.
    pub seconds: f64,
    /// Its objective value.
    pub value: f64,
}

impl From<(f64, f64)> for Improvement {
    fn from((seconds, value): (f64, f64)) -> Self {
        Self { seconds, value }
    }
}

impl From<Improvement> for (f64, f64) {
    fn from(improvement: Improvement) -> Self {
        (improvement.seconds, improvement.value)
    }
}

/// One solver's run on one instance.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SolverRun {
    /// How it ended.
    pub status: Status,
    /// When it ended.
    pub seconds: f64,
    /// The better solutions that it found, earliest first. Empty for a satisfaction problem.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub improvements: Vec<Improvement>,
}

impl SolverRun {
    /// A run that ended after `seconds`, without any objective value.
    pub fn new(status: Status, seconds: f64) -> Self {
        Self { status, seconds, improvements: Vec::new() }
    }

    /// The same run with the solutions that it found, in any order.
    #[must_use]
    pub fn with_improvements(mut self, found: impl IntoIterator<Item = Improvement>) -> Self {
        self.improvements = found.into_iter().collect();
        self.improvements.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
        self
    }

    /// The seconds to the final answer, which are infinite unless it came within `limit`.
    pub(crate) fn solving_time(&self, limit: f64) -> f64 {
        let solved = self.status == Status::Solved && self.seconds <= limit;
        if solved { self.seconds } else { f64::INFINITY }
    }

    /// The run that stands for several repetitions: the median by solving time, and then by value.
    pub(super) fn median(mut runs: Vec<Self>, goal: Goal) -> Self {
        let rank = |run: &Self| {
            let value = run.improvements.last().map(|last| goal.as_cost(last.value));
            [run.solving_time(f64::INFINITY), value.unwrap_or(f64::INFINITY)]
        };
        runs.sort_by(|a, b| {
            let ([a_time, a_value], [b_time, b_value]) = (rank(a), rank(b));
            a_time.total_cmp(&b_time).then(a_value.total_cmp(&b_value))
        });
        let even = runs.len().is_multiple_of(2);
        runs.truncate(runs.len() / 2 + 1);
        let mut median = runs.pop().unwrap_or_default();
        if let Some(lower) = runs.last().filter(|_| even)
            && median.status == Status::Solved
            && median.improvements.is_empty()
        {
            median.seconds = median.seconds.midpoint(lower.seconds);
        }
        median
    }
}
