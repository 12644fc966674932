//! Tells from the header which column holds what.

use std::collections::HashMap;

use tailcut_instances::sheet::{
    Heading, Row, Sheet, SheetError, Vocabulary, counts_up, looks_numeric, quoted,
};
use tailcut_strategies::quantity::seconds_per;

use super::{
    status::{StatusColumn, StatusKind, unsolved_status},
    time::TimeColumn,
};
use crate::{
    read::{
        cells::{at_line, goal, is_missing},
        input::Options,
    },
    table::Goal,
};

const INSTANCE: &[&str] = &["instance", "instance_id", "problem", "benchmark", "file", "name"];
const SOLVER: &[&str] = &["solver", "algorithm"];
/// One of these is the run time, whatever other times there are.
const TIME: &[&str] = &["time", "runtime", "seconds"];
const OTHER_TIME: &[&str] = &["cpu_time", "wall_time", "cpu", "wall", "elapsed", "duration"];
const STATUSES: [(&[&str], StatusKind); 4] = [
    (&["solved", "finished", "success"], StatusKind::Solved),
    (&["status", "runstatus", "result"], StatusKind::Unknown),
    (&["timed_out", "censored"], StatusKind::TimedOut),
    (
        &["exit_code", "exit_status", "exitval", "exit", "return_code", "retcode", "rc"],
        StatusKind::ExitCode,
    ),
];
const LIMIT: &[&str] = &["cutoff", "time_limit", "timeout"];
const VALUE: &[&str] = &["value", "objective"];
const FEATURE_COST: &[&str] = &["feature_cost", "feature_time"];
const REPETITION: &[&str] = &["repetition", "seed", "run"];

/// In a table with a column for each solver, the features have one of these prefixes or names.
const FEATURE_PREFIXES: [&str; 3] = ["feature", "feat_", "f_"];
const SIZES: &[&str] = &[
    "size",
    "variables",
    "vars",
    "n_vars",
    "num_vars",
    "clauses",
    "n_clauses",
    "num_clauses",
    "constraints",
];
/// A column or a "solver" with one of these words sums up the solvers.
const SUMMARIES: &[&str] =
    &["total", "sum", "mean", "average", "avg", "median", "std", "stdev", "vbs", "virtual"];
/// These do only if their cells repeat those of the solvers.
const EXTREMES: &[&str] =
    &["min", "minimum", "max", "maximum", "best", "worst", "fastest", "oracle"];

pub(super) struct Columns {
    pub instance: usize,
    pub layout: Layout,
    goal: Option<usize>,
    pub fold: Option<usize>,
    pub feature_cost: Option<TimeColumn>,
    /// The time limit of each run.
    pub limit: Option<TimeColumn>,
    pub features: Vec<usize>,
}

pub(super) enum Layout {
    RowPerRun {
        solver: usize,
        time: TimeColumn,
        status: Option<StatusColumn>,
        value: Option<usize>,
    },
    /// The name and the column of each solver.
    ColumnPerSolver(Vec<(String, TimeColumn)>),
}

pub(super) fn parse_sheet(text: &str, options: &Options) -> Result<Sheet, SheetError> {
    let given = options.time_column.as_deref().map(|name| Heading::parse(name, seconds_per).name);
    let mut columns = [INSTANCE, SOLVER, TIME, OTHER_TIME, STATUSES[0].0, STATUSES[1].0].concat();
    columns.extend(given.as_deref());
    let problem = "expected a header such as `instance,solver,time`, or `instance` and a column for each solver";
    Sheet::parse(text, Vocabulary { columns: &columns, seconds_per })?
        .ok_or_else(|| at_line(1)(problem.to_owned()))
}

pub(in crate::read) fn names_instances(text: &str) -> bool {
    let sheet = Sheet::parse(text, Vocabulary { columns: INSTANCE, seconds_per });
    // A table with a faulty row is still meant as one, and its reader says what is wrong.
    sheet.map_or(true, |sheet| sheet.is_some_and(|s| !matches!(s.column(INSTANCE), Ok(None))))
}

impl Columns {
    pub fn find(
        sheet: &Sheet,
        options: &Options,
        warnings: &mut Vec<String>,
    ) -> Result<Self, SheetError> {
        let mut free =
            FreeColumns { sheet, columns: (0..sheet.header().len()).collect(), warnings };
        let instance = free.take_instance()?;
        let (solver, goal, fold) =
            (free.take(SOLVER)?, free.take(&["goal"])?, free.take(&["fold"])?);
        let feature_cost =
            free.take(FEATURE_COST)?.map(|column| TimeColumn::new(sheet, column, free.warnings));
        let limit = free.take(LIMIT)?;
        free.take(REPETITION)?;
        free.pass_over("it numbers the rows", |column| is_index(sheet, column, instance));

        // A column `timeout` holds either the limit, or whether the run reached it.
        let is_flag = |&column: &usize| {
            sheet.rows().any(|row| row.text(column) == "0")
                || !sheet.rows().any(|row| row.text(column).contains(|c: char| c.is_ascii_digit()))
        };
        let timed_out =
            limit.filter(is_flag).map(|column| StatusColumn { column, kind: StatusKind::TimedOut });
        let layout = match solver {
            Some(solver) => {
                let time = free.take_time(options.time_column.as_deref())?;
                let (status, value) = (free.take_status(timed_out)?, free.take(VALUE)?);
                if value.is_some() && goal.is_none() {
                    return Err(
                        sheet.error("objective values need a column `goal`, with min or max")
                    );
                }
                free.keep_features_of(instance);
                Layout::RowPerRun { solver, time, status, value }
            }
            None if options.time_column.is_some()
                || sheet.column(&[TIME, OTHER_TIME].concat())?.is_some() =>
            {
                return Err(sheet.error("no column is called `solver`"));
            }
            None => Layout::ColumnPerSolver(free.take_solvers()),
        };
        let unit_of_times = match &layout {
            Layout::RowPerRun { time, .. } => time.unit,
            Layout::ColumnPerSolver(solvers) => solvers.first().map_or(1.0, |(_, time)| time.unit),
        };
        let limit = limit.filter(|_| timed_out.is_none() && options.cutoff.is_none());
        let limit = limit.map(|column| match sheet.header()[column].seconds() {
            Some(unit) => Ok(TimeColumn { column, unit }),
            None if unit_of_times == 1.0 => Ok(TimeColumn { column, unit: 1.0 }),
            None => Err(sheet.error(format!("{} may be in seconds or in the unit of the run times: give the limit with --cutoff", free.name(column)))),
        });
        Ok(Self {
            instance,
            layout,
            goal,
            fold,
            feature_cost,
            limit: limit.transpose()?,
            features: free.columns,
        })
    }

    /// The sheet's rows, without those that sum up the solvers on one instance.
    pub fn rows_of_data<'a>(&self, sheet: &'a Sheet, warnings: &mut Vec<String>) -> Vec<Row<'a>> {
        let Layout::RowPerRun { solver, .. } = self.layout else { return sheet.rows().collect() };
        let (summaries, data): (Vec<_>, _) =
            sheet.rows().partition(|row| is_summary(row.text(solver)));
        if let Some(first) = summaries.first() {
            let (count, name) = (summaries.len(), quoted(first.text(solver)));
            warnings.push(format!(
                "line {}: passed over the summary row {name}, and {} more like it",
                first.line(),
                count - 1
            ));
        }
        data
    }

    /// The goal of a row's instance, if the row states it.
    pub fn goal_of(&self, row: Row) -> Result<Option<Goal>, SheetError> {
        let cell = self.goal.map(|column| row.text(column)).filter(|cell| !cell.is_empty());
        cell.map(goal).transpose().map_err(|problem| row.error(problem))
    }
}

/// The columns that have no role yet. Those left at the end are the features.
struct FreeColumns<'a> {
    sheet: &'a Sheet,
    columns: Vec<usize>,
    warnings: &'a mut Vec<String>,
}

impl FreeColumns<'_> {
    fn take(&mut self, names: &[&str]) -> Result<Option<usize>, SheetError> {
        Ok(self.sheet.column(names)?.map(|column| self.remove(column)))
    }

    fn take_instance(&mut self) -> Result<usize, SheetError> {
        // pandas and R write the names of the rows under an empty heading.
        let holds_names = self.sheet.header().first().is_some_and(is_unnamed)
            && !self.sheet.rows().all(|row| looks_numeric(row.text(0)));
        match self.take(INSTANCE)? {
            Some(column) => Ok(column),
            None if holds_names => Ok(self.remove(0)),
            None => Err(self.sheet.error("no column is called `instance`")),
        }
    }

    fn take_time(&mut self, given: Option<&str>) -> Result<TimeColumn, SheetError> {
        let header = self.sheet.header();
        let those = |test: &dyn Fn(&Heading) -> bool| -> Vec<usize> {
            self.columns.iter().copied().filter(|&column| test(&header[column])).collect()
        };
        // The first test that any column passes decides.
        let tests = match given {
            Some(name) => [
                those(&|heading| heading.text == name),
                those(&|heading| heading.is(&Heading::parse(name, seconds_per).name)),
            ],
            None => [those(&|heading| is_any(heading, TIME)), those(&is_like_a_time)],
        };
        let candidates = tests.into_iter().find(|found| !found.is_empty()).unwrap_or_default();
        let problem = match candidates[..] {
            [column] => return Ok(TimeColumn::new(self.sheet, self.remove(column), self.warnings)),
            [] => format!(
                "no column is called {}: choose among {} with --column",
                quoted(given.unwrap_or("time")),
                self.names(&self.columns)
            ),
            _ => format!(
                "{} may each be the run time: choose with --column",
                self.names(&candidates)
            ),
        };
        Err(self.sheet.error(problem))
    }

    /// The most telling column of outcomes. `timed_out` has been taken already.
    fn take_status(
        &mut self,
        timed_out: Option<StatusColumn>,
    ) -> Result<Option<StatusColumn>, SheetError> {
        let mut found = Vec::new();
        for (names, kind) in STATUSES {
            found.extend(self.take(names)?.map(|column| StatusColumn { column, kind }));
            found.extend(timed_out.filter(|timed_out| timed_out.kind == kind));
        }
        for other in found.iter().skip(1) {
            self.warn(
                other.column,
                &format!("{} tells how the runs ended", self.name(found[0].column)),
            );
        }
        Ok(found.first().copied())
    }

    fn take_solvers(&mut self) -> Vec<(String, TimeColumn)> {
        let (sheet, header) = (self.sheet, self.sheet.header());
        let features: Vec<_> =
            self.columns.extract_if(.., |column| is_feature(&header[*column])).collect();
        let has_role = |heading| {
            is_any(heading, VALUE) || STATUSES.iter().any(|(names, _)| is_any(heading, names))
        };
        self.pass_over("it does not say which solver it is about", |column| {
            has_role(&header[column])
        });
        let others = self.columns.clone();
        self.pass_over("it sums up the solvers", |column| {
            is_summary(&header[column].name)
                || is_any(&header[column], EXTREMES) && repeats(sheet, column, &others)
        });
        self.pass_over("it holds no times", |column| holds_only_words(sheet, column));
        let solvers = std::mem::replace(&mut self.columns, features);
        TimeColumn::of_solvers(sheet, &solvers, self.warnings)
    }

    /// Keeps the columns with one value for each instance. One that varies between runs would give their results away.
    fn keep_features_of(&mut self, instance: usize) {
        for column in std::mem::take(&mut self.columns) {
            let may_hold_words = is_feature(&self.sheet.header()[column]);
            let mut seen = HashMap::new();
            let mut rows = self.sheet.rows().filter(|row| !is_missing(row.text(column)));
            let fault = rows.find_map(|row| match row.number(column) {
                Err(error) if !may_hold_words => Some(error),
                number => {
                    let value = number.map_err(|_| row.text(column));
                    let varies = *seen.entry(row.text(instance)).or_insert(value) != value;
                    varies.then(|| row.error("it differs between the runs on one instance"))
                }
            });
            match fault {
                Some(fault) => self.warnings.push(format!(
                    "the column {} is not used as a feature: {fault}",
                    self.name(column)
                )),
                None => self.columns.push(column),
            }
        }
    }

    fn pass_over(&mut self, reason: &str, test: impl Fn(usize) -> bool) {
        let passed: Vec<_> = self.columns.extract_if(.., |column| test(*column)).collect();
        for column in passed {
            if self.sheet.rows().any(|row| !row.text(column).is_empty()) {
                self.warn(column, reason);
            }
        }
    }

    fn warn(&mut self, column: usize, reason: &str) {
        self.warnings.push(format!("passed over column {}: {reason}", self.name(column)));
    }

    fn remove(&mut self, column: usize) -> usize {
        self.columns.retain(|&other| other != column);
        column
    }

    fn name(&self, column: usize) -> String {
        match &*self.sheet.header()[column].text {
            "" => (column + 1).to_string(),
            text => quoted(text),
        }
    }

    fn names(&self, columns: &[usize]) -> String {
        const MOST_LISTED: usize = 12;
        let names: Vec<_> =
            columns.iter().take(MOST_LISTED).map(|&column| self.name(column)).collect();
        names.join(", ")
    }
}

fn is_any(heading: &Heading, names: &[&str]) -> bool {
    names.iter().any(|name| heading.is(name))
}

fn is_unnamed(heading: &Heading) -> bool {
    heading.name.is_empty() || heading.name.starts_with("unnamed_")
}

/// Whether a column is a row number. That of pandas has gaps once rows have been dropped or sorted.
fn is_index(sheet: &Sheet, column: usize, instance: usize) -> bool {
    let heading = &sheet.header()[column];
    let counts = || counts_up(sheet.rows().map(|row| row.text(column)));
    is_unnamed(heading)
        || is_any(heading, &["index", "idx", "level_0", "id"])
        || column < instance && !is_feature(heading) && counts()
}

fn is_like_a_time(heading: &Heading) -> bool {
    let is_other =
        ["out", "limit", "start", "end", "stamp"].iter().any(|part| heading.name.contains(part));
    let is_timed = heading.seconds().is_some() || heading.name.contains("time");
    is_any(heading, OTHER_TIME) || is_timed && !is_other && !is_feature(heading)
}

fn is_feature(heading: &Heading) -> bool {
    is_any(heading, SIZES)
        || FEATURE_PREFIXES
            .iter()
            .any(|prefix| heading.text.to_lowercase().replace(' ', "_").starts_with(prefix))
}

/// Whether a name is like `Total`, `mean time` or `virtual best`. A solver may be called `cdcl-mean`.
fn is_summary(name: &str) -> bool {
    const FILLERS: &[&str] = &["time", "runtime", "row", "grand", "best", "solver"];
    let is_in =
        |list: &[&str], word: &str| list.iter().any(|known| known.eq_ignore_ascii_case(word));
    let mut words = name.split([' ', '_', '-']).filter(|word| !is_in(FILLERS, word));
    words.next().is_some_and(|word| is_in(SUMMARIES, word)) && words.next().is_none()
}

/// Whether each number in `column` is also in one of the `others` of its row.
fn repeats(sheet: &Sheet, column: usize, others: &[usize]) -> bool {
    sheet.rows().all(|row| {
        let Ok(number) = row.number(column) else { return true };
        others
            .iter()
            .any(|&other| other != column && row.number(other).is_ok_and(|found| found == number))
    })
}

/// Whether a column has cells, and none is a time or a word such as `timeout`.
fn holds_only_words(sheet: &Sheet, column: usize) -> bool {
    let mut cells =
        sheet.rows().map(|row| row.text(column)).filter(|cell| !is_missing(cell)).peekable();
    cells.peek().is_some()
        && cells
            .all(|cell| cell.starts_with(char::is_alphabetic) && unsolved_status(cell).is_none())
}
