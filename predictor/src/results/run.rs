//! One run in a table.

use super::words::Statuses;

/// How a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// With a final answer.
    Solved,
    /// It was stopped, and might have finished later.
    TimedOut,
    /// It ended by itself without an answer: it crashed, ran out of memory or gave up.
    Failed,
    /// With an answer that the table shows to be wrong.
    Wrong,
}

/// A run of one solver on one instance.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Run {
    /// Its place among the table's instances.
    pub instance: usize,
    /// Its place among the table's solvers.
    pub solver: usize,
    /// Its seed, if the table gives one as a whole number.
    pub seed: Option<i64>,
    /// Its time in seconds, or what else the table counts. Only an unsolved run may lack it.
    pub cost: Option<f64>,
    /// How it ended.
    pub outcome: Outcome,
    /// Its place among the rows of the sheet.
    pub row: usize,
}

/// A cell that gives neither a cost nor a reason for having none.
#[derive(Clone, Copy, Debug)]
pub struct Gap {
    /// Its place among the table's instances.
    pub instance: usize,
    /// Its place among the table's solvers.
    pub solver: usize,
    /// Its place among the rows of the sheet.
    pub row: usize,
}

/// What the cells say of a run, before the limit is known.
pub(super) struct Entry {
    pub row: usize,
    /// Which of the row's sets of columns it is in.
    pub set: usize,
    pub instance: usize,
    pub solver: usize,
    pub cost: Option<f64>,
    pub statuses: Statuses,
}
