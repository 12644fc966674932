//! Reads run times from a plain table: one row a run, or one row an instance with a column for each solver.

use std::collections::HashMap;

use tailcut_predictor::times::delimited::{self, Row, TableError as LineError, quoted};

use super::{
    cells::{at_line, duration, fold, goal, is_missing},
    input::ReadLog,
};
use crate::table::{
    Goal, InstanceEntry, MAX_CELLS, PerformanceTable, SolverRun, Status, TableBuilder,
};

const INSTANCE: &[&str] = &["instance", "instance_id", "problem", "benchmark", "file", "name"];
const SOLVER: &[&str] = &["solver", "algorithm"];
const TIME: &[&str] = &["time", "runtime", "run_time", "seconds", "cpu_time", "wall_time"];
const STATUS: &[&str] = &["solved", "status", "runstatus", "result"];
const GOAL: &[&str] = &["goal"];
const VALUE: &[&str] = &["value", "objective"];
const FOLD: &[&str] = &["fold"];
const FEATURE_COST: &[&str] = &["feature_cost", "feature_time"];
const REPETITION: &[&str] = &["repetition", "seed", "run"];

/// In a table with a column for each solver, these set the features apart.
const FEATURE_PREFIXES: [&str; 3] = ["feature", "feat_", "f_"];

pub(super) fn read(
    text: &str,
    cutoff: Option<f64>,
    log: &mut ReadLog,
) -> Result<TableBuilder, LineError> {
    let known = [INSTANCE, SOLVER, TIME, STATUS].concat();
    let problem = "expected a header such as `instance,solver,time`, or `instance` and a column for each solver";
    let sheet =
        delimited::Table::parse(text, &known)?.ok_or_else(|| at_line(1)(problem.to_owned()))?;
    // Short rows stand for empty cells, so a small file can describe a huge table.
    if sheet.header().len().saturating_mul(sheet.rows().len()) > MAX_CELLS {
        return Err(sheet.error(format!("the table has more than {} cells", MAX_CELLS)));
    }
    let columns = Columns::find(&sheet, log)?;
    let mut records = Vec::new();
    for row in sheet.rows() {
        columns.read_runs(&sheet, row, &mut records)?;
    }
    let cutoff = cutoff.unwrap_or_else(|| guess_cutoff(&mut records, log));
    let mut builder = PerformanceTable::builder(cutoff);
    for row in sheet.rows() {
        columns.describe(&sheet, row, &mut builder.instance(row.text(columns.instance)))?;
    }
    for record in records {
        builder.instance(record.instance).run(record.solver, record.run(cutoff));
    }
    Ok(builder)
}

pub(super) fn names_instances(text: &str) -> bool {
    let sheet = delimited::Table::parse(text, INSTANCE);
    // A table with a faulty row is still meant as one, and its reader says what is wrong.
    sheet.map_or(true, |sheet| sheet.is_some_and(|s| !matches!(s.column(INSTANCE), Ok(None))))
}

struct Columns {
    instance: usize,
    runs: Layout,
    goal: Option<usize>,
    fold: Option<usize>,
    feature_cost: Option<usize>,
    features: Vec<usize>,
}

enum Layout {
    RowPerRun { solver: usize, time: usize, status: Option<usize>, value: Option<usize> },
    ColumnPerSolver(Vec<usize>),
}

/// A run as the file gives it, before the time limit is known.
struct Record<'a> {
    instance: &'a str,
    solver: &'a str,
    seconds: Option<f64>,
    status: Option<Status>,
    value: Option<f64>,
}

impl Columns {
    fn find(sheet: &delimited::Table, log: &mut ReadLog) -> Result<Self, LineError> {
        let mut others: Vec<_> = (0..sheet.header().len()).collect();
        let mut take = |names| {
            let column = sheet.column(names)?;
            others.retain(|&other| Some(other) != column);
            Ok::<_, LineError>(column)
        };
        let instance =
            take(INSTANCE)?.ok_or_else(|| sheet.error("no column is called `instance`"))?;
        let (goal, fold, feature_cost) = (take(GOAL)?, take(FOLD)?, take(FEATURE_COST)?);
        let (solver, time, status, value) =
            (take(SOLVER)?, take(TIME)?, take(STATUS)?, take(VALUE)?);
        take(REPETITION)?;
        // A column without a name is the row number that R and pandas add.
        others.retain(|&column| !sheet.header()[column].is_empty());
        let (runs, features) = match (solver, time) {
            (Some(solver), Some(time)) => {
                others.retain(|&column| describes_instances(sheet, instance, column, log));
                (Layout::RowPerRun { solver, time, status, value }, others)
            }
            (Some(_), None) => return Err(sheet.error("no column is called `time`")),
            (None, Some(_)) => return Err(sheet.error("no column is called `solver`")),
            (None, None) => {
                let (features, solvers) =
                    others.iter().partition(|&&c| has_prefix(&sheet.header()[c]));
                (Layout::ColumnPerSolver(solvers), features)
            }
        };
        if value.is_some() && goal.is_none() {
            return Err(sheet.error("objective values need a column `goal`, with min or max"));
        }
        Ok(Self { instance, runs, goal, fold, feature_cost, features })
    }

    fn read_runs<'a>(
        &self,
        sheet: &'a delimited::Table,
        row: Row<'a>,
        records: &mut Vec<Record<'a>>,
    ) -> Result<(), LineError> {
        let name = |column, what| match row.text(column) {
            "" => Err(row.error(format!("the {what} has no name"))),
            name => Ok(name),
        };
        let instance = name(self.instance, "instance")?;
        match self.runs {
            Layout::ColumnPerSolver(ref solvers) => {
                for &column in solvers {
                    records.push(Record::new(instance, &sheet.header()[column], row, column)?);
                }
            }
            Layout::RowPerRun { solver, time, status, value } => {
                let mut record = Record::new(instance, name(solver, "solver")?, row, time)?;
                let optimizes = self.goal_of(row)?.optimizes();
                if let Some(word) = status.map(|column| row.text(column)).filter(|w| !is_missing(w))
                {
                    let problem = || {
                        format!(
                            "cannot tell whether {} means solved: write ok, timeout or crash",
                            quoted(word)
                        )
                    };
                    record.status =
                        Some(status_of(word, optimizes).ok_or_else(|| row.error(problem()))?);
                }
                record.value = optional(row, value.filter(|_| optimizes))?;
                records.push(record);
            }
        }
        Ok(())
    }

    /// Takes what a row says of its instance.
    fn describe(
        &self,
        sheet: &delimited::Table,
        row: Row,
        entry: &mut InstanceEntry,
    ) -> Result<(), LineError> {
        if self.goal.is_some_and(|column| !row.text(column).is_empty()) {
            entry.goal(self.goal_of(row)?);
        }
        if let Some(number) = optional(row, self.fold)? {
            entry.fold(fold(number).map_err(|problem| row.error(problem))?);
        }
        if let Some(seconds) = optional(row, self.feature_cost)? {
            entry.feature_cost(duration(seconds).map_err(|problem| row.error(problem))?);
        }
        for &column in &self.features {
            entry
                .feature(&sheet.header()[column], optional(row, Some(column))?.unwrap_or(f64::NAN));
        }
        Ok(())
    }

    fn goal_of(&self, row: Row) -> Result<Goal, LineError> {
        goal(self.goal.map_or("", |column| row.text(column))).map_err(|problem| row.error(problem))
    }
}

impl<'a> Record<'a> {
    /// A run from its time's cell, which may instead say why there is none.
    fn new(instance: &'a str, solver: &'a str, row: Row, column: usize) -> Result<Self, LineError> {
        let cell = row.text(column);
        let (seconds, status) = match unsolved_status_of(&cell.to_lowercase()) {
            Some(status) => (None, Some(status)),
            None if is_missing(cell) => (None, None),
            None => {
                let seconds = row.number_in(cell.trim_start_matches('>').trim())?;
                let seconds = duration(seconds).map_err(|problem| row.error(problem))?;
                (Some(seconds), cell.starts_with('>').then_some(Status::Timeout))
            }
        };
        Ok(Self { instance, solver, seconds, status, value: None })
    }

    fn run(&self, cutoff: f64) -> SolverRun {
        let status = match (self.status, self.seconds) {
            (None | Some(Status::Solved), None) => Status::Missing,
            (None, Some(seconds)) if seconds < cutoff => Status::Solved,
            (None, _) => Status::Timeout,
            (Some(Status::Solved), Some(seconds)) if seconds > cutoff => Status::Timeout,
            (Some(status), _) => status,
        };
        // All that is known of a solution is that it was there at the end.
        let seconds = self.seconds.unwrap_or(cutoff).min(cutoff);
        SolverRun::new(status, seconds)
            .with_improvements(self.value.map(|value| (seconds, value).into()))
    }
}

/// The time limit, from the runs that reached it. It says so wherever the file leaves a doubt.
fn guess_cutoff(records: &mut [Record], log: &mut ReadLog) -> f64 {
    let times =
        |status| records.iter().filter(move |r| r.status == status).filter_map(|r| r.seconds);
    let longest = times(None).chain(times(Some(Status::Solved))).fold(0.0, f64::max);
    // A run is killed a little after the limit, so the earliest time-out is the nearest to it.
    let stated = times(Some(Status::Timeout)).filter(|&t| t >= longest).reduce(f64::min);
    let repeated = times(None).filter(|&t| t == longest).count() > 1;
    let cutoff = stated.unwrap_or(longest);
    if stated.is_none() && repeated {
        log.warn(format!(
            "the longest time, {cutoff} s, is taken for the time limit, and runs that long for time-outs: set it with --cutoff"
        ));
        return cutoff;
    } else if stated.is_none() {
        log.warn(format!(
            "the longest time, {cutoff} s, is taken for the time limit: set it with --cutoff"
        ));
    }
    for record in records.iter_mut().filter(|record| record.seconds.is_some()) {
        record.status.get_or_insert(Status::Solved);
    }
    cutoff
}

/// Whether a column holds one number for each instance. One that varies between runs would give their results away.
fn describes_instances(
    sheet: &delimited::Table,
    instance: usize,
    column: usize,
    log: &mut ReadLog,
) -> bool {
    let mut seen = HashMap::new();
    let mut rows = sheet.rows().filter(|row| !is_missing(row.text(column)));
    let fault = rows.find_map(|row| match row.number(column) {
        Err(error) => Some(error),
        Ok(value) => (*seen.entry(row.text(instance)).or_insert(value) != value)
            .then(|| row.error("it differs between the runs on one instance")),
    });
    if let Some(fault) = &fault {
        log.warn(format!(
            "the column {} is not used as a feature: {fault}",
            quoted(&sheet.header()[column])
        ));
    }
    fault.is_none()
}

fn has_prefix(name: &str) -> bool {
    FEATURE_PREFIXES.iter().any(|prefix| name.to_lowercase().starts_with(prefix))
}

fn optional(row: Row, column: Option<usize>) -> Result<Option<f64>, LineError> {
    column
        .filter(|&column| !is_missing(row.text(column)))
        .map(|column| row.number(column))
        .transpose()
}

fn status_of(word: &str, optimizes: bool) -> Option<Status> {
    match word.to_lowercase().as_str() {
        "sat" | "satisfiable" if optimizes => Some(Status::Timeout),
        "1" | "true" | "yes" | "y" | "ok" | "solved" | "success" | "sat" | "satisfiable"
        | "unsat" | "uns" | "unsatisfiable" | "opt" | "optimal" => Some(Status::Solved),
        "0" | "false" | "no" | "n" => Some(Status::Timeout),
        word => unsolved_status_of(word),
    }
}

fn unsolved_status_of(word: &str) -> Option<Status> {
    match word {
        "timeout" | "time-out" | "time out" | "to" | "t" | "t/o" | "inf" | "unsolved"
        | "unknown" | "unk" => Some(Status::Timeout),
        "memout" | "mo" | "crash" | "error" | "failed" | "other" | "not_applicable" => {
            Some(Status::Failed)
        }
        _ => None,
    }
}
