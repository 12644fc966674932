//! What the columns of a table hold. `layout` finds that out.

use std::borrow::Cow;

use tailcut_instances::sheet::{Row, SheetError};

use super::{
    headings::Column,
    instances::{InstanceColumns, joined},
    words::Status,
};

#[derive(Default)]
pub(super) struct Columns {
    pub instance: InstanceColumns,
    /// The cells that make up a solver's name, in a table with a row for each run.
    pub solver: Vec<usize>,
    pub seed: Option<usize>,
    pub goal: Option<usize>,
    /// The right answer of each instance.
    pub expected: Option<usize>,
    /// The limit of each run.
    pub limit: Option<usize>,
    /// One set for each run in a row.
    pub sets: Vec<RunColumns>,
    /// Whether the table is BenchExec's, in which `false` is an answer.
    pub has_verdicts: bool,
    pub others: Vec<usize>,
}

/// The columns that describe one run.
pub(super) struct RunColumns {
    /// The solver, if the header names it.
    pub solver: Option<String>,
    pub cost: Column,
    /// The unit of each row's time.
    pub unit: Option<usize>,
    /// The most telling first.
    pub statuses: Vec<StatusColumn>,
}

pub(super) struct StatusColumn {
    pub column: Column,
    pub kind: StatusKind,
}

/// What the name of a column of outcomes says about its cells.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum StatusKind {
    /// Words, truth values or exit codes.
    Any,
    ExitCode,
    /// 0, or the signal that ended the run.
    Signal,
    /// The `ending` in the log of `run`, whose column `solved` says which exits were successes.
    Ending,
    Flag {
        if_true: Status,
        if_false: Option<Status>,
    },
}

impl StatusKind {
    pub const SOLVED: Self = Self::flag(Status::Solved, Some(Status::Unfinished));

    pub const fn flag(if_true: Status, if_false: Option<Status>) -> Self {
        Self::Flag { if_true, if_false }
    }
}

impl Columns {
    pub fn solver_in<'a>(
        &self,
        row: Row<'a>,
        set: &'a RunColumns,
    ) -> Result<Cow<'a, str>, SheetError> {
        let name = set.solver.as_deref().map_or_else(|| joined(row, &self.solver), Cow::from);
        if name.is_empty() && !self.solver.is_empty() {
            return Err(row.error("the solver's name is missing"));
        }
        Ok(name)
    }

    pub fn has_statuses(&self) -> bool {
        self.sets.iter().any(|set| !set.statuses.is_empty())
    }
}

impl RunColumns {
    pub fn of(cost: Column) -> Self {
        Self { solver: None, cost, unit: None, statuses: Vec::new() }
    }
}
