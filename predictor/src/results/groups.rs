//! Tables with a column for each solver, or a group of columns: `kissat_time` and `kissat_status`,
//! or those under one tool's name in BenchExec's tables.

use tailcut_instances::sheet::{Heading, Separator, Sheet, quoted};
use tailcut_strategies::quantity;

use super::{
    forms::unmarked,
    headings::{self, Column, EXIT_CODE, SOLVED, STATUS, TIMED_OUT, heading, is_summary, is_time},
    options::Remarks,
    units::COUNTS,
    words,
};

/// These columns sum up the solvers only if their cells repeat those of the solvers.
const EXTREMES: &str = "min minimum max maximum best worst fastest oracle";

/// The columns of one solver, with its name taken out of their headings.
pub(super) struct Group {
    pub solver: String,
    pub columns: Vec<Column>,
}

/// BenchExec starts each group with `status`, and names its tool and run set in lines above.
/// The columns before the first group stay in `free`.
pub(super) fn of_benchexec(text: &str, sheet: &Sheet, free: &mut Vec<Column>) -> Vec<Group> {
    let above = Vec::from_iter(text.lines().take(sheet.header_line() - 1));
    let title = |label: &str| {
        let rows = above.iter().flat_map(|line| Separator::ALL.map(|mark| mark.split(line)));
        rows.into_iter().find(|row| row.len() > 1 && row[0].eq_ignore_ascii_case(label))
    };
    let first = free.iter().position(|column| column.is("status"));
    let (Some(tools), Some(first)) = (title("tool"), first) else { return Vec::new() };
    let titles = [tools, title("run set").unwrap_or_default()];
    let name = |column: usize, lines: usize| {
        let cells = titles[..lines].iter().filter_map(|row| row.get(column).map(|cell| &**cell));
        Vec::from_iter(cells).join(" ")
    };
    let columns = free.split_off(first);
    let groups = Vec::from_iter(columns.chunk_by(|_, next| !next.is("status")));
    let group = |columns: &&[Column]| {
        let at = columns[0].index;
        let namesakes = groups.iter().filter(|other| name(other[0].index, 1) == name(at, 1));
        Group { solver: name(at, namesakes.count().min(2)), columns: columns.to_vec() }
    };
    groups.iter().map(group).collect()
}

/// Takes the groups of columns that share a solver's name with a column of statuses.
pub(super) fn by_shared_name(free: &mut Vec<Column>) -> Vec<Group> {
    let roles = [SOLVED, STATUS, EXIT_CODE, TIMED_OUT].join(" ");
    let stem =
        |column: &Column| roles.split(' ').find_map(|role| without(&column.heading.name, role));
    let mut stems = Vec::from_iter(free.iter().filter_map(stem));
    // The columns of `kissat_mab` are not those of `kissat`.
    stems.sort_by(|a, b| b.len().cmp(&a.len()).then(a.cmp(b)));
    stems.dedup();
    let (mut groups, mut rest) = (Vec::new(), free.clone());
    for stem in stems {
        let member = |column: &Column| {
            let Heading { name, .. } = &column.heading;
            let name = if *name == stem { "time".to_owned() } else { without(name, &stem)? };
            Some(Column { heading: Heading { name, ..column.heading.clone() }, ..*column })
        };
        let columns = Vec::from_iter(rest.iter().filter_map(member));
        if let Some(time) = columns.iter().find(|column| is_time(&column.heading)) {
            rest.retain(|column| member(column).is_none());
            groups.push(Group { solver: as_written(&stem, &time.heading.text), columns });
        }
    }
    if groups.len() < 2 {
        return Vec::new();
    }
    *free = rest;
    groups.sort_by_key(|group| group.columns[0].index);
    groups
}

/// Takes each column of costs as a solver's.
pub(super) fn of_one_column(
    sheet: &Sheet,
    free: &mut Vec<Column>,
    remarks: &mut Remarks,
) -> Vec<Group> {
    let is_description =
        |column: &Column| headings::is_feature(&column.heading) || column.is(headings::DESCRIPTION);
    let mut solvers = Vec::from_iter(free.extract_if(.., |column| !is_description(column)));
    let mut pass_over = |solvers: &mut Vec<Column>, why: &str, test: &dyn Fn(&Column) -> bool| {
        let passed = solvers.extract_if(.., |column| test(column)).map(|column| column.index);
        let passed =
            Vec::from_iter(passed.filter(|&c| sheet.rows().any(|r| !r.text(c).is_empty())));
        if !passed.is_empty() {
            remarks.notes.push(format!("passed over {}: {why}", headings::list(sheet, passed)));
        }
    };
    pass_over(&mut solvers, "it does not say which solver it is about", &|column| {
        [SOLVED, STATUS, EXIT_CODE, TIMED_OUT].iter().any(|names| column.is(names))
    });
    pass_over(&mut solvers, "it holds no times", &|column| {
        let is_count = COUNTS.iter().any(|count| column.is(count));
        is_count || column.is(headings::MEASUREMENT) || !holds_costs(sheet, column)
    });
    let others = solvers.clone();
    pass_over(&mut solvers, "it sums up the solvers", &|column| {
        is_summary(&column.heading.name) || (column.is(EXTREMES) && repeats(sheet, column, &others))
    });

    // A name may look as if it ended in a unit, as `minisat-ms` and `clasp (h)` do. Such an ending
    // counts only if every solver has one.
    let all_have_units = solvers.iter().all(|column| column.heading.seconds().is_some());
    let group = |Column { index, heading: own }: Column| {
        let seconds = own.seconds();
        let (solver, has_unit) = match bracketed_unit(&own.text) {
            Some((name, unit)) if all_have_units || unit.len() > 1 || seconds == Some(1.0) => {
                (name, true)
            }
            _ => (&*own.text, all_have_units),
        };
        if !has_unit && seconds.is_some_and(|seconds| seconds != 1.0) {
            remarks.warnings.push(format!(
                "{} is read as a solver's name, with times in seconds; \
                 if it states a unit, give every solver one",
                quoted(&own.text)
            ));
        }
        let heading = Heading { unit: own.unit.clone().filter(|_| has_unit), ..heading("time") };
        Group { solver: solver.to_owned(), columns: vec![Column { index, heading }] }
    };
    solvers.into_iter().map(group).collect()
}

/// Whether most of a column's cells are costs, or say why there is none. The others are then errors.
fn holds_costs(sheet: &Sheet, column: &Column) -> bool {
    let cells = || sheet.rows().map(|row| row.text(column.index)).filter(|c| !words::is_missing(c));
    let costs = cells().filter(|cell| unmarked(cell).is_cost()).count();
    // A column of answers may be mostly `unknown`, but has no figure.
    let has_figure = cells().any(|cell| cell.contains(|c: char| c.is_ascii_digit()));
    let needed = if has_figure { cells().count().div_ceil(2) } else { cells().count() };
    costs >= needed
}

/// Whether each number in `column` is also in one of the `others` of its row.
fn repeats(sheet: &Sheet, column: &Column, others: &[Column]) -> bool {
    sheet.rows().all(|row| {
        let Ok(number) = row.number(column.index) else { return true };
        let mut others = others.iter().filter(|other| other.index != column.index);
        others.any(|other| row.number(other.index).is_ok_and(|found| found == number))
    })
}

/// A heading's name without some words at its start or its end.
fn without(name: &str, words: &str) -> Option<String> {
    let after = || name.strip_prefix(words)?.strip_prefix('_');
    after().or_else(|| name.strip_suffix(words)?.strip_suffix('_')).map(str::to_owned)
}

/// The part of a heading from which a stem was made.
fn as_written(stem: &str, text: &str) -> String {
    let mut parts = (0..text.len()).filter_map(|start| text.get(start..start + stem.len()));
    parts.find(|part| heading(part).name == stem).unwrap_or(stem).to_owned()
}

/// The `kissat` and the `ms` of `kissat (ms)`.
fn bracketed_unit(text: &str) -> Option<(&str, &str)> {
    let (name, unit) = text.strip_suffix([')', ']'])?.rsplit_once(['(', '['])?;
    quantity::seconds_per(unit.trim()).map(|_| (name.trim_end(), unit.trim()))
}
