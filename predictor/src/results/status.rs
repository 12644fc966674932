//! Reads the columns of outcomes. Every such column counts.

use std::collections::{BTreeSet, HashMap};

use tailcut_instances::sheet::{Sheet, SheetError, quoted};

use super::{
    columns::{Columns, StatusColumn, StatusKind},
    headings,
    notation::{Meaning, Notation, Span, Value, Values, is_usual_code, whole_number},
    options::{Remarks, ResultOptions},
    run::Entry,
    words::{self, Status},
};

/// A column of outcomes, or those of one name in all sets.
struct Outcomes<'a> {
    sheet: &'a Sheet,
    first: &'a StatusColumn,
    /// The column in each set that has it.
    columns: Vec<Option<usize>>,
    values: Values<'a>,
}

/// Adds to each entry what its row says of it.
pub(super) fn read(
    sheet: &Sheet,
    columns: &Columns,
    entries: &mut [Entry],
    options: &ResultOptions,
    remarks: &mut Remarks,
) -> Result<(), SheetError> {
    let mut all = Outcomes::gather(sheet, columns, entries);
    apply_list(sheet, &mut all, "--success", &options.success, Status::Solved)?;
    apply_list(sheet, &mut all, "--failure", &options.failure, Status::Failed)?;
    apply_list(sheet, &mut all, "--censored", &options.censored, Status::TimedOut)?;
    let is_verdict = |column| sheet.rows().any(|row| words::verdict(row.text(column)).is_some());
    let expects_verdicts = columns.has_verdicts || columns.expected.is_some_and(is_verdict);
    let mut are_successes_known = false;
    for (place, outcomes) in all.iter().enumerate() {
        // Beside another column of outcomes, a `result` may well be an objective value.
        if place > 0 && outcomes.is_foreign() {
            remarks.notes.push(format!("passed over {}: it holds no outcomes", outcomes.title()));
            continue;
        }
        let notation = Notation::of(
            outcomes.first.kind,
            &outcomes.values,
            expects_verdicts,
            !are_successes_known,
        )
        .map_err(|doubt| sheet.error(format!("in {}, {doubt}", outcomes.title())))?;
        let statuses = outcomes.statuses(&notation, place == 0, remarks)?;
        // `ok` or `done` only says that a program ended.
        are_successes_known |= notation.kind == StatusKind::SOLVED
            || statuses.values().any(|&it| it.is_success() && it != Status::Exited);
        for entry in entries.iter_mut() {
            entry
                .statuses
                .extend(outcomes.cell(entry).and_then(|cell| statuses.get(cell)).copied());
        }
    }
    entries.iter_mut().for_each(|entry| judge_answer(sheet, columns, entry));
    Ok(())
}

fn judge_answer(sheet: &Sheet, columns: &Columns, entry: &mut Entry) {
    let Some(answer) = entry.statuses.answer() else { return };
    let cell =
        |column: Option<usize>| column.map_or("", |column| sheet.row(entry.row).text(column));
    let expected =
        Status::of_word(cell(columns.expected)).or(words::verdict(cell(columns.expected)));
    let is_wrong = expected.is_some_and(|expected| expected.is_answer() && expected != answer);
    // A solution without a proof does not finish a run that is to minimize or maximize.
    let is_open = answer == Status::Yes && cell(columns.goal).starts_with(['m', 'M']);
    entry.statuses.extend(is_wrong.then_some(Status::Wrong));
    entry.statuses.extend(is_open.then_some(Status::Killed));
}

/// Gives each listed value its status, in the first column that holds it.
fn apply_list(
    sheet: &Sheet,
    all: &mut [Outcomes],
    flag: &str,
    listed: &[String],
    status: Status,
) -> Result<(), SheetError> {
    let mut is_found = listed.is_empty();
    for wanted in listed.iter().map(|value| value.trim()) {
        let is_wanted = |cell: &str, value: &Value| {
            cell.eq_ignore_ascii_case(wanted)
                || value.number.is_some_and(|n| wanted.parse() == Ok(n))
        };
        let holds = |column: &&mut Outcomes| column.values.iter().any(|(c, v)| is_wanted(c, v));
        let Some(column) = all.iter_mut().find(holds) else { continue };
        for (_, value) in column.values.iter_mut().filter(|(cell, value)| is_wanted(cell, value)) {
            (value.given, is_found) = (Some(status), true);
        }
    }
    match all {
        _ if is_found => Ok(()),
        [] => Err(sheet.error(format!("{flag} needs a column: name it with --status-column"))),
        _ => {
            let held = Vec::from_iter(all.iter().map(Outcomes::listing)).join("; ");
            let wanted = quoted(&listed.join(","));
            Err(sheet.error(format!("no run has the status {wanted} of {flag}: {held}")))
        }
    }
}

impl<'a> Outcomes<'a> {
    /// All that are not empty, the most telling first.
    fn gather(sheet: &'a Sheet, columns: &'a Columns, entries: &[Entry]) -> Vec<Self> {
        let mut all: Vec<Self> = Vec::new();
        for (set, statuses) in columns.sets.iter().map(|set| &set.statuses).enumerate() {
            for status in statuses {
                let name = &status.column.heading.name;
                let is_same = |one: &Self| {
                    one.first.column.heading.name == *name && one.columns[set].is_none()
                };
                let place = all.iter().position(is_same).unwrap_or_else(|| {
                    let columns = vec![None; columns.sets.len()];
                    all.push(Self { sheet, first: status, columns, values: Values::new() });
                    all.len() - 1
                });
                all[place].columns[set] = Some(status.column.index);
            }
        }
        for outcomes in &mut all {
            entries.iter().for_each(|entry| outcomes.add(entry));
        }
        all.retain(|outcomes| outcomes.filled().next().is_some());
        all
    }

    fn add(&mut self, entry: &Entry) {
        let Some(cell) = self.cell(entry) else { return };
        let (first_row, cost) = (self.sheet.row(entry.row), entry.cost.unwrap_or(f64::INFINITY));
        let span = Span { shortest: cost, longest: cost };
        let value = self.values.entry(cell).or_insert_with(|| {
            let number = whole_number(first_row, cell);
            Value { first_row, number, span, solvers: BTreeSet::new(), given: None }
        });
        value.span = value.span.with(span);
        value.solvers.insert(entry.solver);
    }

    /// The status of each value that has one.
    fn statuses(
        &self,
        notation: &Notation,
        is_first: bool,
        remarks: &mut Remarks,
    ) -> Result<HashMap<&'a str, Status>, SheetError> {
        let title = self.title();
        if notation.has_verdicts {
            remarks.notes.push(format!("took true and false in {title} for answers"));
        }
        if self.first.kind == StatusKind::Any
            && ![StatusKind::Any, StatusKind::SOLVED].contains(&notation.kind)
        {
            remarks.notes.push(format!(
                "{title} is read as exit codes, of which 0, 10, 20 and 30 mean solved; --success changes that"
            ));
        }
        let meanings =
            || self.filled().map(|(cell, value)| (cell, value, notation.meaning(cell, value)));
        let unknown = meanings().filter(|&(.., meaning)| meaning == Meaning::Unknown);
        if let Some((cell, value, _)) = unknown.min_by_key(|(_, value, _)| value.first_row.line()) {
            return Err(value.first_row.error(format!(
                "{} does not say how the run ended: list it with --failure or --censored, or all \
                 statuses of a solved run with --success; {}",
                quoted(cell),
                self.listing(),
            )));
        }
        let mut statuses =
            HashMap::from_iter(meanings().filter_map(|(cell, _, meaning)| match meaning {
                Meaning::Is(status) => Some((cell, status)),
                _ => None,
            }));
        // A solver that printed no answer leaves its cell empty, where the others have theirs.
        let is_needed = statuses.values().any(|it| it.is_answer() || (is_first && it.is_success()));
        for (&cell, value) in self.values.iter().filter(|(cell, _)| words::is_missing(cell)) {
            if is_needed && is_first && value.given.is_none() && value.span.shortest.is_finite() {
                let line = value.first_row.line();
                remarks
                    .warnings
                    .push(format!("line {line}: a run with nothing in {title} counts as unsolved"));
            }
            statuses
                .extend(value.given.or(is_needed.then_some(Status::Unsolved)).map(|it| (cell, it)));
        }
        Ok(statuses)
    }

    /// Whether nothing in it says how a run ended.
    fn is_foreign(&self) -> bool {
        let is_code =
            |value: &Value| value.number.is_some_and(|code| code == 1 || is_usual_code(code));
        self.first.kind == StatusKind::Any
            && !self.filled().any(|(cell, value)| value.given.is_some() || words::is_status(cell))
            && !self.filled().all(|(_, value)| is_code(value))
    }

    fn filled(&self) -> impl Iterator<Item = (&'a str, &Value<'a>)> {
        self.values
            .iter()
            .map(|(&cell, value)| (cell, value))
            .filter(|(cell, _)| !words::is_missing(cell))
    }

    fn cell(&self, entry: &Entry) -> Option<&'a str> {
        Some(self.sheet.row(entry.row).text(self.columns[entry.set]?))
    }

    fn title(&self) -> String {
        headings::list(self.sheet, self.columns.iter().flatten().copied())
    }

    fn listing(&self) -> String {
        format!(
            "{} holds {}",
            self.title(),
            headings::join(self.filled().map(|(cell, _)| quoted(cell)))
        )
    }
}
