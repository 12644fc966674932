//! Tells the user how a table was read, and which of its answers are in doubt.

use std::{collections::HashMap, fmt};

use tailcut_instances::sheet::{Sheet, quoted};

use super::{
    columns::Columns,
    headings::{join, name},
    limit::Limit,
    measure::Measure,
    options::Purpose,
    run::{Entry, Outcome, Run},
    words::Status,
};

#[derive(Clone, Copy)]
pub(super) struct Names<'a> {
    pub instances: &'a [String],
    pub solvers: &'a [String],
}

/// The number of runs of each outcome. It reads as `9 solved, 2 timed out, 0 failed, 0 wrong`.
#[derive(Default)]
pub struct Tally([usize; 4]);

impl FromIterator<Outcome> for Tally {
    fn from_iter<I: IntoIterator<Item = Outcome>>(outcomes: I) -> Self {
        let mut tally = Self::default();
        outcomes.into_iter().for_each(|outcome| tally.0[outcome as usize] += 1);
        tally
    }
}

impl fmt::Display for Tally {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [solved, timed_out, failed, wrong] = self.0;
        write!(out, "{solved} solved, {timed_out} timed out, {failed} failed, {wrong} wrong")
    }
}

pub(super) fn describe(
    sheet: &Sheet,
    columns: &Columns,
    runs: &[Run],
    names: Names,
    limit: Limit,
    measure: &Measure,
    purpose: Purpose,
) -> String {
    let set = &columns.sets[0];
    let is_wide = columns.sets.len() > 1;
    let statuses = Vec::from_iter(set.statuses.iter().map(|status| status.column.index));
    let costs = Vec::from_iter(columns.sets.iter().map(|set| set.cost.index));
    let roles = [
        ("instances", &columns.instance.columns[..]),
        ("solvers", &columns.solver),
        ("seeds", columns.seed.as_slice()),
        (if measure.is_time() { "times" } else { "costs" }, &costs),
        (if is_wide { "outcomes such as those" } else { "outcomes" }, &statuses),
        ("right answers", columns.expected.as_slice()),
    ];
    let roles =
        roles.into_iter().filter(|(_, columns)| !columns.is_empty()).map(|(role, columns)| {
            let is_numbered = sheet.header()[columns[0]].text.is_empty();
            let columns = join(columns.iter().map(|&column| name(sheet, column)));
            format!("{role} in {}{columns}", if is_numbered { "column " } else { "" })
        });
    let unit = if measure.is_time() { "s".to_owned() } else { measure.name() };
    let limit = match limit {
        Limit::Unknown => "no limit is known".to_owned(),
        Limit::Given(it) => format!("the limit is {it} {unit}, by {}", purpose.limit_flag()),
        Limit::Stated(it) => format!("the limit is {it} {unit}, as the table states"),
        Limit::Varying(..) => "each row states its limit".to_owned(),
        Limit::Observed(it) => format!("the limit is {it} {unit}, by the unsolved runs"),
        Limit::Guessed(it) => format!("the limit is {it} {unit}, by a guess"),
    };
    let several = |count: usize, word: &str, noun: &str| match count {
        1 => String::new(),
        _ => format!(" {word} {count} {noun}"),
    };
    format!(
        "read {} run{}{}{}: {}; {}; {limit}",
        runs.len(),
        if runs.len() == 1 { "" } else { "s" },
        several(names.solvers.len(), "of", "solvers"),
        several(names.instances.len(), "on", "instances"),
        Tally::from_iter(runs.iter().map(|run| run.outcome)),
        Vec::from_iter(roles).join("; "),
    )
}

pub(super) fn wrong_answers(sheet: &Sheet, runs: &[Run], names: Names) -> Option<String> {
    let place = |run: &Run| {
        let parts = [("", &names.solvers[run.solver]), ("on ", &names.instances[run.instance])];
        let parts = parts.iter().filter(|(_, name)| !name.is_empty());
        let parts = String::from_iter(parts.map(|(word, name)| format!("{word}{} ", quoted(name))));
        format!("{parts}in line {}", sheet.row(run.row).line())
    };
    let wrong = join(runs.iter().filter(|run| run.outcome == Outcome::Wrong).map(place));
    (!wrong.is_empty()).then(|| format!("wrong answers count as unsolved: {wrong}"))
}

/// A warning if two runs that both count as solved gave opposite answers on one instance.
pub(super) fn disagreements(entries: &[Entry], columns: &Columns, names: Names) -> Option<String> {
    let solved = entries.iter().filter(|entry| entry.statuses.combined() == Some(Status::Solved));
    let mut answers = HashMap::new();
    let mut disputed = solved.filter_map(|entry| {
        let answer = entry.statuses.answer()?;
        (*answers.entry(entry.instance).or_insert(answer) != answer).then_some(entry.instance)
    });
    let instance = disputed.next()?;
    Some(match columns.instance.columns.is_empty() {
        true => "some runs answer sat and others unsat, so they are not all of one problem, \
                 or some are wrong"
            .to_owned(),
        false => format!(
            "runs on {} give opposite answers, and both count as solved: \
             a column `expected` would tell which is wrong",
            quoted(&names.instances[instance])
        ),
    })
}
