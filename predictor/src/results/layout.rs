//! Finds a table's header, and gives each column its role.
//!
//! A long table has a row for each run. A wide one has a row for each instance, and a column or a
//! group of columns for each solver.

use std::collections::HashSet;

use tailcut_instances::sheet::{
    Heading, Sheet, SheetError, Vocabulary, counts_up, looks_numeric, quoted,
};
use tailcut_strategies::quantity;

use super::{
    columns::{Columns, RunColumns},
    groups::{self, Group},
    headings::{self, Column, given_column, heading, is_time, list, names_instances},
    instances::{InstanceColumns, holds_names, splits},
    options::{Purpose, Remarks, ResultOptions},
    run_columns,
    words::{self, Status},
};

/// The text as a table with a header, if it has one.
pub(super) fn named_sheet(
    text: &str,
    options: &ResultOptions,
) -> Result<Option<Sheet>, SheetError> {
    use headings::{INSTANCE, OTHER_TIME, PLAIN_TIME, SOLVED, SOLVER, STATUS};
    let given = [&options.column, &options.status_column, &options.instance_column];
    let given = given.into_iter().flatten().map(|name| heading(name).name);
    let given = Vec::from_iter(given.filter(|name| !name.is_empty() && !looks_numeric(name)));
    let known = [PLAIN_TIME, OTHER_TIME, SOLVED, STATUS, INSTANCE, "name", SOLVER];
    let known = known.iter().flat_map(|names| names.split(' '));
    let names = Vec::from_iter(known.chain(given.iter().map(String::as_str)));
    let vocabulary = Vocabulary { columns: &names, seconds_per: quantity::seconds_per };
    // `1.5,solved` has a known name, but is a run.
    let is_header = |sheet: &Sheet| {
        let is_telling = |h: &Heading| is_time(h) || names_instances(h) || given.contains(&h.name);
        !sheet.header().iter().any(|heading| looks_numeric(&heading.text))
            || sheet.header().iter().any(is_telling)
    };
    Ok(Sheet::parse(text, vocabulary)?.filter(is_header))
}

/// The search for the roles of a sheet's columns.
pub(super) struct Layout<'a> {
    sheet: &'a Sheet,
    options: &'a ResultOptions,
    remarks: &'a mut Remarks,
    /// The columns that have no role yet.
    pub free: Vec<Column>,
    instance: Option<InstanceColumns>,
    columns: Columns,
}

impl<'a> Layout<'a> {
    pub fn new(
        sheet: &'a Sheet,
        options: &'a ResultOptions,
        remarks: &'a mut Remarks,
    ) -> Result<Self, SheetError> {
        let (free, columns) = (Column::all(sheet), Columns::default());
        let mut layout = Self { sheet, options, remarks, free, instance: None, columns };
        layout.set_instance(InstanceColumns::given(sheet, options)?);
        Ok(layout)
    }

    /// The roles by the header of a table with this text.
    pub fn by_names(mut self, text: &str, purpose: Purpose) -> Result<Columns, SheetError> {
        let Self { sheet, options, .. } = self;
        let names = sheet.header().iter().map(|heading| &heading.name);
        if names.take(3).eq(["command", "mean", "stddev"]) && options.column.is_none() {
            return Err(sheet
                .error("hyperfine's CSV holds only means: use --export-json, which has each run"));
        }
        let groups = self.take_groups(text);
        // A flag may choose a column whose name has another role.
        let given =
            options.column.iter().chain(&options.status_column).filter(|_| groups.is_empty());
        let given: Vec<_> =
            given.map(|name| given_column(sheet, name)).collect::<Result<_, _>>()?;
        self.free.retain(|column| given.iter().all(|other| other.index != column.index));
        self.take_named_instance(purpose)?;
        self.take_shared()?;

        let may_be_wide =
            self.columns.solver.is_empty() && given.is_empty() && !self.has_time(purpose);
        if may_be_wide || !groups.is_empty() {
            self.take_row_names(purpose);
        }
        let sets = if !groups.is_empty() || (may_be_wide && self.instance.is_some()) {
            self.take_solvers(groups)?
        } else {
            self.free.extend(given);
            vec![run_columns::take(sheet, &mut self.free, options)?]
        };
        let has_solvers = !self.columns.solver.is_empty() || sets[0].solver.is_some();
        let columns = self.finish(sets);
        match purpose {
            Purpose::Portfolio if columns.instance.columns.is_empty() => {
                Err(sheet.error("no column is called `instance`: name it with --instance-column"))
            }
            Purpose::Portfolio if !has_solvers => Err(sheet.error("no column is called `solver`")),
            _ => Ok(columns),
        }
    }

    /// Looks for the instances among the columns that are left, if they are not yet known.
    pub fn finish(mut self, sets: Vec<RunColumns>) -> Columns {
        let sheet = self.sheet;
        self.free.retain(|column| sheet.rows().any(|row| !row.text(column.index).is_empty()));
        let found = self.instance.is_none().then(|| InstanceColumns::by_content(sheet, &self.free));
        if let Some(found) = found.filter(|found| !found.columns.is_empty()) {
            self.remarks.notes.push(format!(
                "took {} to tell instances apart; if all runs are of one, add --instance-column none",
                list(sheet, found.columns.iter().copied())
            ));
            self.set_instance(Some(found));
        }
        self.pass_over_row_numbers();
        if let Some(expected) =
            self.columns.expected.filter(|_| sets.iter().all(|set| set.statuses.is_empty()))
        {
            self.remarks
                .notes
                .push(format!("passed over {}: no run gives its answer", list(sheet, [expected])));
            self.columns.expected = None;
        }
        let others =
            self.free.iter().filter(|column| !column.is(headings::COMMAND) && !column.is("note"));
        let others = others.map(|column| column.index).collect();
        Columns { instance: self.instance.unwrap_or_default(), sets, others, ..self.columns }
    }

    fn take_groups(&mut self, text: &str) -> Vec<Group> {
        let (sheet, free) = (self.sheet, &mut self.free);
        let groups = groups::of_benchexec(text, sheet, free);
        if groups.is_empty() {
            let is_long = free.iter().any(|column| column.is(headings::SOLVER));
            return if is_long { groups } else { groups::by_shared_name(free) };
        }
        // Before BenchExec's groups stand the task, its property and its expected verdict.
        let is_verdict =
            |c: &mut Column| sheet.rows().any(|r| words::verdict(r.text(c.index)).is_some());
        self.columns.expected = free.extract_if(.., is_verdict).next().map(|column| column.index);
        self.columns.has_verdicts = true;
        let task = InstanceColumns::of(free.iter().map(|column| column.index));
        self.set_instance(Some(task));
        groups
    }

    /// A `benchmark` may be a suite of problems, which a `file` then tells apart.
    fn take_named_instance(&mut self, purpose: Purpose) -> Result<(), SheetError> {
        if self.instance.is_some() {
            return Ok(());
        }
        let first = match self.take(headings::INSTANCE)? {
            None if purpose == Purpose::Portfolio => self.take("name")?,
            found => found,
        };
        let (Some(first), sheet) = (first, self.sheet) else { return Ok(()) };
        let finer = self.free.iter().filter(|column| {
            headings::is_any(&sheet.header()[first], "benchmark problem")
                && names_instances(&column.heading)
                && holds_names(sheet, column.index)
                && splits(sheet, first, column.index)
        });
        let all = InstanceColumns::of([first].into_iter().chain(finer.map(|column| column.index)));
        self.set_instance(Some(all));
        Ok(())
    }

    /// Takes the other columns that hold for all runs of a row.
    fn take_shared(&mut self) -> Result<(), SheetError> {
        let sheet = self.sheet;
        if let Some(solver) = self.take(headings::SOLVER)? {
            let setting = self.take("configuration config")?.filter(|&c| splits(sheet, solver, c));
            self.columns.solver = [solver].into_iter().chain(setting).collect();
        }
        self.columns.seed = self.take("seed random_seed")?;
        self.columns.expected = self.columns.expected.or(self.take(headings::EXPECTED)?);
        if self.columns.expected.is_none() && self.status_is_of_instance() {
            self.columns.expected = self.take("status")?;
        }
        self.columns.goal = self.free.iter().find(|column| column.is("goal")).map(|c| c.index);
        let limits = Vec::from_iter(self.free.extract_if(.., |column| holds_limits(sheet, column)));
        self.columns.limit =
            limits.first().map(|c| c.index).filter(|_| self.options.limit.is_none());
        self.free.retain(|column| !column.is(headings::BOOKKEEPING));
        Ok(())
    }

    /// In SMT-LIB, `status` is the right answer, and a `result` beside it that of the run.
    fn status_is_of_instance(&self) -> bool {
        let index =
            |name| self.free.iter().find(|column| column.is(name)).map(|column| column.index);
        let names = self.instance.as_ref().and_then(|instance| instance.columns.last());
        let (Some(status), Some(result), Some(&names)) =
            (index("status"), index("result answer"), names)
        else {
            return false;
        };
        let read = |column| self.sheet.rows().map(move |row| Status::of_word(row.text(column)));
        let has_answer = |column| read(column).flatten().any(Status::is_answer);
        read(status).all(|it| it.is_some_and(|it| it.is_answer() || it == Status::Unsolved))
            && has_answer(status)
            && has_answer(result)
            && !splits(self.sheet, names, status)
    }

    /// Whether a column is the time of a row's run, and not that of one solver among several.
    fn has_time(&self, purpose: Purpose) -> bool {
        let times = self.free.iter().filter(|column| is_time(&column.heading));
        self.free.iter().any(run_columns::is_called_time)
            || (purpose == Purpose::Restarts && times.count() == 1)
    }

    /// Each row of a wide table is an instance, whatever its names are called, or else by its number.
    fn take_row_names(&mut self, purpose: Purpose) {
        let sheet = self.sheet;
        let names = || self.free.iter().filter(|column| holds_names(sheet, column.index));
        let is_distinct = |column: &&Column| {
            let mut seen = HashSet::new();
            sheet.rows().all(|row| seen.insert(row.text(column.index)))
        };
        let mut numbers =
            self.free.iter().filter(|column| is_index(column) || counts(sheet, column));
        let numbers = numbers.find(is_distinct).filter(|_| purpose == Purpose::Portfolio);
        // A name that recurs may be that of a family, or of an instance with several seeds.
        let found = names().find(is_distinct).or(numbers).or(names().next());
        self.set_instance(found.map(|column| InstanceColumns::of([column.index])));
    }

    /// `--column` may name a column that all groups have, or that of one solver.
    fn take_solvers(&mut self, mut groups: Vec<Group>) -> Result<Vec<RunColumns>, SheetError> {
        let Self { sheet, options, .. } = *self;
        self.pass_over_row_numbers();
        match &options.column {
            Some(name) => groups.retain(|group| Column::given(&group.columns, name).is_some()),
            None => groups.extend(groups::of_one_column(sheet, &mut self.free, self.remarks)),
        }
        let mut names = HashSet::new();
        if let Some(Group { solver, .. }) = groups.iter().find(|group| !names.insert(&group.solver))
        {
            return Err(
                sheet.error(format!("two solvers are called {}: rename one", quoted(solver)))
            );
        } else if groups.is_empty() {
            return Err(run_columns::no_cost_column(sheet, &Column::all(sheet), options));
        }
        let set = |Group { solver, mut columns }| {
            Ok(RunColumns {
                solver: Some(solver),
                ..run_columns::take(sheet, &mut columns, options)?
            })
        };
        groups.into_iter().map(set).collect()
    }

    fn pass_over_row_numbers(&mut self) {
        let sheet = self.sheet;
        let names = self.instance.as_ref().and_then(|instance| instance.columns.first());
        let numbers = self.free.extract_if(.., |column| match names {
            Some(&names) => is_index(column) || (column.index < names && counts(sheet, column)),
            None => counts_rows(sheet, column.index),
        });
        let numbers = Vec::from_iter(numbers.map(|column| column.index));
        if numbers.iter().any(|&column| sheet.rows().any(|row| !row.text(column).is_empty())) {
            self.remarks
                .notes
                .push(format!("passed over the row numbers in {}", list(sheet, numbers)));
        }
    }

    /// Takes the column that has the first of some names.
    fn take(&mut self, names: &str) -> Result<Option<usize>, SheetError> {
        for name in names.split(' ') {
            match &Vec::from_iter(self.free.extract_if(.., |column| column.heading.is(name)))[..] {
                [] => {}
                [only] => return Ok(Some(only.index)),
                _ => {
                    return Err(self
                        .sheet
                        .error(format!("two columns are called `{name}`: rename one")));
                }
            }
        }
        Ok(None)
    }

    /// The first that is found stays.
    fn set_instance(&mut self, found: Option<InstanceColumns>) {
        if let Some(found) = found.filter(|_| self.instance.is_none()) {
            self.free.retain(|column| !found.columns.contains(&column.index));
            self.instance = Some(found);
        }
    }
}

/// A column `timeout` holds either the limit, or whether the run reached it.
fn holds_limits(sheet: &Sheet, column: &Column) -> bool {
    let cells = || sheet.rows().map(|row| row.text(column.index));
    let has_digit = |cell: &str| cell.contains(|c: char| c.is_ascii_digit());
    let is_zero = |cell: &str| cell.parse() == Ok(0.0);
    let is_flag = || {
        cells().any(is_zero)
            || !cells().any(has_digit)
            || (cells().all(|cell| ["1", ""].contains(&cell))
                && (cells().len() <= 2 || cells().any(str::is_empty)))
    };
    column.is("cutoff time_limit") || (column.is("timeout") && !is_flag())
}

/// The index of pandas has gaps once rows have been dropped or sorted, so its name must do.
fn is_index(column: &Column) -> bool {
    let name = &column.heading.name;
    name.is_empty()
        || name.starts_with("unnamed_")
        || name.ends_with("_id")
        || column.is("index idx level_0 id")
}

/// Whether a column counts up from 0 or 1.
fn counts(sheet: &Sheet, column: &Column) -> bool {
    !headings::is_feature(&column.heading)
        && counts_up(sheet.rows().map(|row| row.text(column.index)))
}

/// Whether a column goes up in steps of one, from any start.
pub(super) fn counts_rows(sheet: &Sheet, column: usize) -> bool {
    let mut numbers = sheet.rows().map(|row| row.text(column).parse::<u32>().map(u64::from));
    let Some(Ok(first)) = numbers.next() else { return false };
    numbers.len() >= 2 && numbers.zip(first + 1..).all(|(number, next)| number == Ok(next))
}

/// Short rows stand for empty cells, so a small file can describe a huge table.
pub(super) fn check_size(sheet: &Sheet) -> Result<(), SheetError> {
    const MOST_CELLS: usize = 1 << 28;
    match sheet.header().len().saturating_mul(sheet.rows().len()) {
        ..=MOST_CELLS => Ok(()),
        _ => Err(sheet.error(format!("the table has more than {MOST_CELLS} cells"))),
    }
}
