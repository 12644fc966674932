//! Reads tables of results: a row for each run, a column for each solver, a bare list, or the output
//! of a timing tool. Every command that takes such a table reads it here.
//!
//! Where two readings are plausible, it stops and names the flag that settles it. What it passes
//! over, it notes, and [`Results::reading`] says how it read the rest.

mod columns;
mod commas;
mod costs;
mod error;
mod forms;
mod groups;
mod headings;
mod headless;
mod instances;
mod layout;
mod limit;
mod measure;
mod notation;
mod options;
mod reading;
mod run;
mod run_columns;
mod status;
#[cfg(test)]
mod tests;
mod timers;
mod units;
mod words;

use std::collections::HashMap;

use tailcut_instances::sheet::{Note, Row, Sheet, SheetError, without_colours};

use columns::Columns;
use costs::CostColumn;
pub use error::{LONGEST, ResultsError};
pub use headings::is_feature;
use layout::Layout;
pub use limit::Limit;
pub use measure::{Measure, is_length};
use options::Remarks;
pub use options::{Purpose, ResultOptions};
pub use reading::Tally;
use run::Entry;
pub use run::{Gap, Outcome, Run};
pub use words::is_missing;

/// A table that has been read.
#[derive(Debug)]
pub struct Results {
    /// The names of the instances, in the order of their first mention. If the table names none,
    /// there is one, whose name is empty.
    pub instances: Vec<String>,
    /// The same for solvers.
    pub solvers: Vec<String>,
    /// The runs, in the table's order.
    pub runs: Vec<Run>,
    /// The places where a run is missing.
    pub gaps: Vec<Gap>,
    /// What the costs count.
    pub measure: Measure,
    /// The limit of the runs.
    pub limit: Limit,
    /// Whether a column or the limit tells which runs timed out.
    pub marks_outcomes: bool,
    /// Which columns were read, how many runs had each outcome, and the limit.
    pub reading: String,
    /// What was passed over, and how it read what was not spelled out.
    pub notes: Vec<String>,
    /// What may make a result wrong.
    pub warnings: Vec<String>,
    /// The cells.
    pub sheet: Sheet,
    /// The columns that say nothing of the runs, and may describe the instances.
    pub other_columns: Vec<usize>,
}

impl Results {
    /// Reads text whose lines end in `\n`.
    pub fn parse(
        text: &str,
        options: &ResultOptions,
        purpose: Purpose,
    ) -> Result<Self, ResultsError> {
        let (text, mut remarks) = (&*without_colours(text), Remarks::default());
        let (sheet, columns) = find_table(text, options, purpose, &mut remarks)?;
        // The lines above BenchExec's header are no titles: they name its tools.
        let is_news = |note: &&Note| !columns.has_verdicts || note.line > sheet.header_line();
        remarks.notes.splice(..0, sheet.notes().iter().filter(is_news).map(Note::to_string));
        let (costs, mut measure) =
            CostColumn::all(text, &sheet, &columns, options, purpose, &mut remarks)?;

        let (mut instances, mut solvers) = (Names::default(), Names::default());
        let mut entries = Vec::new();
        for (place, row) in sheet.rows().enumerate() {
            let instance = instances.index(columns.instance.name_in(row)?);
            for (set, (cells, cost)) in columns.sets.iter().zip(&costs).enumerate() {
                let solver = solvers.index(columns.solver_in(row, cells)?);
                let (cost, statuses) = cost.read(row)?;
                entries.push(Entry { row: place, set, instance, solver, cost, statuses });
            }
        }
        if entries.is_empty() {
            return Err(ResultsError::Empty);
        }
        let (instances, solvers) = (instances.all, solvers.all);
        status::read(&sheet, &columns, &mut entries, options, &mut remarks)?;
        let context = limit::Context { sheet: &sheet, columns: &columns, costs: &costs, purpose };
        let judged = limit::judge(&context, &entries, &mut measure, options, &mut remarks)?;
        let limit::Judged { runs, gaps, limit } = judged;

        let names = reading::Names { instances: &instances, solvers: &solvers };
        remarks.warnings.extend(reading::wrong_answers(&sheet, &runs, names));
        remarks.warnings.extend(reading::disagreements(&entries, &columns, names));
        let reading = reading::describe(&sheet, &columns, &runs, names, limit, &measure, purpose);
        let marks_outcomes = limit != Limit::Unknown || columns.has_statuses();
        let (Remarks { notes, warnings }, other_columns) = (remarks, columns.others);
        Ok(Self {
            instances,
            solvers,
            runs,
            gaps,
            measure,
            limit,
            marks_outcomes,
            reading,
            notes,
            warnings,
            sheet,
            other_columns,
        })
    }

    /// A note that the other columns were passed over, if there are any but labels of the runs.
    pub fn unused_columns(&self) -> Option<String> {
        let mut unused = self.other_columns.clone();
        unused.retain(|&column| !self.sheet.header()[column].is("label"));
        (!unused.is_empty()).then(|| format!("passed over {}", headings::list(&self.sheet, unused)))
    }

    /// A cell of one of the other columns as a time in seconds.
    pub fn seconds(&self, row: Row, column: usize) -> Result<f64, SheetError> {
        let unit = self.sheet.header()[column].seconds().unwrap_or(1.0);
        CostColumn::of_times(column, unit).amount(row, row.text(column))
    }
}

/// Whether a table has a column of instances by name. A grid of symbols has none.
pub fn names_instances(text: &str) -> bool {
    let has_instances = |sheet: Sheet| sheet.header().iter().any(headings::names_instances);
    // A table with a faulty row is still meant as one, and its reader says what is wrong.
    layout::named_sheet(text, &ResultOptions::default())
        .map_or(true, |sheet| sheet.is_some_and(has_instances))
}

fn find_table(
    text: &str,
    options: &ResultOptions,
    purpose: Purpose,
    remarks: &mut Remarks,
) -> Result<(Sheet, Columns), ResultsError> {
    if purpose == Purpose::Restarts
        && let Some(found) = timers::read(text, options, remarks)?
    {
        return Ok(found);
    }
    let Some(mut sheet) = layout::named_sheet(text, options)? else {
        return match purpose {
            Purpose::Restarts => headless::read(text, options, remarks),
            Purpose::Portfolio => Err(ResultsError::NoHeader),
        };
    };
    layout::check_size(&sheet)?;
    match options.decimal_mark() {
        Some(mark) => sheet.set_decimal_mark(mark),
        None => commas::refuse_unnamed_index(&sheet)?,
    }
    if let Some(solver) = sheet.column(&Vec::from_iter(headings::SOLVER.split(' ')))? {
        let is_summary = |row: Row| headings::is_summary(row.text(solver));
        sheet.pass_over(is_summary, "a row that sums up the solvers");
    }
    let columns = Layout::new(&sheet, options, remarks)?.by_names(text, purpose)?;
    Ok((sheet, columns))
}

/// Numbers names in the order of their first mention.
#[derive(Default)]
struct Names {
    all: Vec<String>,
    places: HashMap<String, usize>,
}

impl Names {
    fn index(&mut self, name: impl AsRef<str>) -> usize {
        let name = name.as_ref();
        self.places.get(name).copied().unwrap_or_else(|| {
            self.places.insert(name.to_owned(), self.all.len());
            self.all.push(name.to_owned());
            self.all.len() - 1
        })
    }
}
