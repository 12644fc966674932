//! Makes a performance table of a table of results, with what its other columns say of the instances.

#[cfg(test)]
mod tests;

use tailcut_instances::sheet::{Row, SheetError, looks_numeric, quoted};
use tailcut_predictor::results::{
    Gap, Limit, Outcome, Purpose, Results, ResultsError, Run, is_feature, is_missing,
};
use tailcut_strategies::Unit;

use super::{
    categories::Categories,
    cells::{fold, goal},
    input::Options,
};
use crate::table::{Goal, MAX_CELLS, PerformanceTable, SolverRun, Status, TableBuilder};

pub(super) struct Csv {
    pub builder: TableBuilder,
    pub reading: String,
    /// Whatever was passed over or assumed.
    pub warnings: Vec<String>,
}

/// The columns that describe instances, and the objective value of each run.
struct Columns {
    goal: Option<usize>,
    value: Option<usize>,
    fold: Option<usize>,
    feature_cost: Option<usize>,
    features: Vec<usize>,
}

pub(super) fn read(text: &str, options: &Options) -> Result<Csv, ResultsError> {
    let results = Results::parse(text, &options.for_results(), Purpose::Portfolio)?;
    let Results { sheet, instances, solvers, runs, gaps, .. } = &results;
    if sheet.header().len().saturating_mul(sheet.rows().len()) > MAX_CELLS {
        return Err(sheet.error(format!("the table has more than {MAX_CELLS} cells")).into());
    }
    if let Some(unit) = options.csv.unit.filter(|&unit| unit != Unit::Seconds) {
        return Err(sheet.error(format!("a portfolio needs times, and --unit says {unit}")).into());
    }
    let mut warnings = [&results.notes[..], &results.warnings].concat();
    let columns = Columns::find(&results)?;
    let cutoff = options.cutoff.map_or_else(|| cutoff(&results, &mut warnings), Ok)?;

    let mut builder = PerformanceTable::builder(cutoff);
    solvers.iter().for_each(|solver| builder.declare_solver(solver));
    // Each row once, with its instance.
    let mut rows = Vec::from_iter(runs.iter().map(|run| (run.row, run.instance)));
    rows.extend(gaps.iter().map(|&Gap { row, instance, .. }| (row, instance)));
    rows.sort_unstable();
    rows.dedup();
    let rows = Vec::from_iter(rows.iter().map(|&(row, instance)| (sheet.row(row), instance)));
    for &(row, instance) in &rows {
        columns.describe(&results, row, &instances[instance], &mut builder)?;
    }
    for &column in &columns.features {
        match why_no_feature(&results, &rows, column) {
            Some(fault) => warnings.push(format!(
                "the column {} is not used as a feature: {fault}",
                quoted(&sheet.header()[column].text)
            )),
            None => add_feature(&results, &rows, column, &mut builder, &mut warnings)?,
        }
    }
    for run in runs {
        let measured = columns.solver_run(run, sheet.row(run.row), cutoff)?;
        builder.instance(&instances[run.instance]).run(&solvers[run.solver], measured);
    }
    Ok(Csv { builder, reading: results.reading, warnings })
}

fn cutoff(results: &Results, warnings: &mut Vec<String>) -> Result<f64, SheetError> {
    if let Limit::Varying(one, other) = results.limit {
        let problem =
            format!("the time limit is {one} s and also {other} s: choose one with --cutoff");
        return Err(results.sheet.error(problem));
    }
    Ok(results.limit.value().unwrap_or_else(|| {
        let solved = results.runs.iter().filter(|run| run.outcome == Outcome::Solved);
        let longest = solved.filter_map(|run| run.cost).fold(0.0, f64::max);
        warnings.push(format!(
            "the longest time, {longest} s, is taken for the time limit: set it with --cutoff"
        ));
        longest
    }))
}

impl Columns {
    fn find(results: &Results) -> Result<Self, SheetError> {
        let mut features = results.other_columns.clone();
        let mut take = |names: &[&str]| {
            let column = results.sheet.column(names)?.filter(|column| features.contains(column));
            features.retain(|&other| Some(other) != column);
            Ok::<_, SheetError>(column)
        };
        let (goal, fold) = (take(&["goal"])?, take(&["fold"])?);
        let feature_cost = take(&["feature_cost", "feature_time"])?;
        // In a row for all solvers, a value is of none in particular.
        let has_row_per_run = results.runs.len() + results.gaps.len() == results.sheet.rows().len();
        let value = take(&["value", "objective"])?.filter(|_| has_row_per_run);
        if value.is_some() && goal.is_none() {
            return Err(results
                .sheet
                .error("objective values need a column `goal`, with min or max"));
        }
        Ok(Self { goal, value, fold, feature_cost, features })
    }

    fn describe(
        &self,
        results: &Results,
        row: Row,
        instance: &str,
        builder: &mut TableBuilder,
    ) -> Result<(), SheetError> {
        let mut entry = builder.instance(instance);
        if let Some(goal) = self.goal_of(row)? {
            entry.goal(goal);
        }
        if let Some(column) = filled(row, self.fold) {
            entry.fold(fold(row.number(column)?).map_err(|problem| row.error(problem))?);
        }
        if let Some(column) = filled(row, self.feature_cost) {
            entry.feature_cost(results.seconds(row, column)?);
        }
        Ok(())
    }

    fn solver_run(&self, run: &Run, row: Row, cutoff: f64) -> Result<SolverRun, SheetError> {
        let status = match run.outcome {
            Outcome::Solved => Status::Solved,
            Outcome::TimedOut => Status::Timeout,
            Outcome::Failed | Outcome::Wrong => Status::Failed,
        };
        let has_value =
            self.goal_of(row)?.is_some_and(Goal::optimizes) && run.outcome != Outcome::Wrong;
        let value =
            filled(row, self.value).filter(|_| has_value).map(|c| row.number(c)).transpose()?;
        // The file does not say when the solution was found, so it counts from the end of the run.
        let seconds = run.cost.unwrap_or(cutoff).min(cutoff);
        Ok(SolverRun::new(status, seconds).with_improvements(value.map(|it| (seconds, it).into())))
    }

    fn goal_of(&self, row: Row) -> Result<Option<Goal>, SheetError> {
        let cell = self.goal.map(|column| row.text(column)).filter(|cell| !cell.is_empty());
        cell.map(goal).transpose().map_err(|problem| row.error(problem))
    }
}

fn filled(row: Row, column: Option<usize>) -> Option<usize> {
    column.filter(|&column| !is_missing(row.text(column)))
}

/// Why a column is no feature, if it is none. One that varies between runs would give their results away.
fn why_no_feature(results: &Results, rows: &[(Row, usize)], column: usize) -> Option<SheetError> {
    let may_hold_words = is_feature(&results.sheet.header()[column]);
    let mut seen = vec![None; results.instances.len()];
    let mut rows = rows.iter().filter(|(row, _)| !is_missing(row.text(column)));
    rows.find_map(|&(row, instance)| match row.number(column) {
        Err(error) if !may_hold_words => Some(error),
        number => {
            let value = number.map_err(|_| row.text(column));
            let varies = *seen[instance].get_or_insert(value) != value;
            varies.then(|| row.error("it differs between the runs on one instance"))
        }
    })
}

fn add_feature(
    results: &Results,
    rows: &[(Row, usize)],
    column: usize,
    builder: &mut TableBuilder,
    warnings: &mut Vec<String>,
) -> Result<(), SheetError> {
    let name = &results.sheet.header()[column].text;
    let cells = || rows.iter().map(|(row, _)| row.text(column));
    // One word among numbers is a typing error, not a category.
    let is_categorical = !cells().any(looks_numeric) && !cells().all(is_missing);
    let categories = is_categorical.then(|| Categories::declare(name, cells(), builder, warnings));
    for &(row, instance) in rows {
        let mut entry = builder.instance(&results.instances[instance]);
        match (&categories, row.text(column)) {
            (Some(categories), cell) => categories.set(&mut entry, cell),
            (None, cell) if is_missing(cell) => _ = entry.feature(name, f64::NAN),
            (None, _) => _ = entry.feature(name, row.number(column)?),
        }
    }
    Ok(())
}
