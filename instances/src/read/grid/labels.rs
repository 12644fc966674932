//! Takes off the header row and the index column that pandas, R and spreadsheets add.
//!
//! The first row and column of a Latin square may count up just as labels do. So the grid is read
//! both ways, and it is an error if both readings make sense.

use std::collections::HashSet;

use super::{
    cells,
    row::{self, Row, Rule, Stroke},
    titles::{StatedOrder, is_word},
};
use crate::{
    ReadError, Square,
    error::{Diagnostics, quote},
    read::symbols::Entry,
    sheet::counts_up,
};

/// How many rows and columns are labels.
#[derive(Clone, Copy, PartialEq)]
struct Edges {
    rows: usize,
    columns: usize,
}

const BOTH: Edges = Edges { rows: 1, columns: 1 };

/// A table that pandas has saved, loaded and saved again has two indexes.
const EDGES: [Edges; 4] = [
    BOTH,
    Edges { rows: 1, columns: 0 },
    Edges { rows: 0, columns: 1 },
    Edges { rows: 1, columns: 2 },
];

pub(super) fn remove(
    rows: &mut Vec<Row>,
    rules: &[Rule],
    stated: Option<StatedOrder>,
    has_labels: Option<bool>,
    diagnostics: &mut Diagnostics,
) -> Result<(), ReadError> {
    if has_labels != Some(false)
        && let Some(table) = without_padding(rows, rules)
    {
        diagnostics.note(None, "passed over empty rows or columns that have no label");
        *rows = table;
    }
    let edges = match has_labels {
        Some(false) => None,
        Some(true) => EDGES.into_iter().find(|edges| edges.leave_square(rows)),
        None => infer(rows, rules, stated, diagnostics)?,
    };
    let Some(edges) = edges else { return Ok(()) };
    if edges.rows > 0 {
        diagnostics
            .note(rows[0].line, format!("passed over the header {}", quote(rows[0].text.trim())));
    }
    if edges.columns > 0 {
        let columns = if edges.columns == 1 { "column" } else { "two columns" };
        diagnostics.note(None, format!("passed over the first {columns}, an index of the rows"));
    }
    edges.cut(rows);
    Ok(())
}

/// A table with both kinds of label, if it is a square only without its unlabelled blank rows and
/// last columns.
fn without_padding<'a>(rows: &[Row<'a>], rules: &[Rule]) -> Option<Vec<Row<'a>>> {
    let mut table: Vec<_> = rows.iter().filter(|row| !row.is_blank()).cloned().collect();
    let size = table.len();
    let is_padding = table.iter().all(|row| row.fields().skip(size).all(str::is_empty));
    table.iter_mut().for_each(|row| row.fields.truncate(size));
    let is_table = is_padding && BOTH.leave_square(&table) && BOTH.look_like_labels(&table, rules);
    (is_table && !BOTH.leave_square(rows)).then_some(table)
}

fn infer(
    rows: &[Row],
    rules: &[Rule],
    stated: Option<StatedOrder>,
    diagnostics: &Diagnostics,
) -> Result<Option<Edges>, ReadError> {
    let likely: Vec<_> =
        EDGES.into_iter().filter(|edges| edges.look_like_labels(rows, rules)).collect();
    if likely.is_empty() {
        return Ok(None);
    }
    let read = |edges: Edges| {
        let mut rows = rows.to_vec();
        edges.cut(&mut rows);
        cells::read(rows, stated, &mut Diagnostics::new("", false)).ok().map(|grid| grid.square)
    };
    let exact = likely.iter().copied().find(|edges| edges.leave_square(rows));
    let Some(plain) = read(Edges { rows: 0, columns: 0 }) else {
        let fits = |&edges: &Edges| {
            (edges.columns > 0 || rows.len() > row::width(rows)) && read(edges).is_some()
        };
        return Ok(exact.or_else(|| likely.into_iter().find(fits)));
    };
    let Some((edges, labelled)) = exact.and_then(|edges| Some((edges, read(edges)?))) else {
        return Ok(None);
    };
    match edges.are_labels(rows, &plain, &labelled) {
        Some(are_labels) => Ok(are_labels.then_some(edges)),
        None => {
            let what = match edges {
                Edges { rows: 0, .. } => "column",
                Edges { columns: 0, .. } => "row",
                _ => "row and column",
            };
            let cause = format!(
                "the first {what} may be labels or margins beside a square of order {}, or cells of a square of order {}: \
                 give --labels or --no-labels",
                labelled.order(),
                plain.order()
            );
            Err(diagnostics.error(rows[0].line, cause))
        }
    }
}

impl Edges {
    fn leave_square(self, rows: &[Row]) -> bool {
        rows.len() > self.rows && rows.len() - self.rows + self.columns == row::width(rows)
    }

    fn cut(self, rows: &mut Vec<Row>) {
        rows.drain(..self.rows);
        rows.iter_mut().for_each(|row| row.drop_left(self.columns));
    }

    fn body<'a>(self, rows: &'a [Row]) -> impl Iterator<Item = &'a str> + Clone {
        rows.iter().skip(self.rows).flat_map(move |row| row.fields().skip(self.columns))
    }

    fn look_like_labels(self, rows: &[Row], rules: &[Rule]) -> bool {
        let [top, second, ..] = rows else { return false };
        let used: HashSet<_> =
            self.body(rows).filter(|field| Entry::parse(field) != Some(Entry::Hole)).collect();
        let is_letter = |field: &str| matches!(Entry::parse(field), Some(Entry::Letter(_)));
        let has_letters = used.iter().any(|field| is_letter(field));
        let are_labels = |labels: Vec<&str>| {
            let is_name = |label: &&str| {
                (is_word(label) || (is_letter(label) && !has_letters)) && !used.contains(label)
            };
            // A program may write its labels as it writes its cells: `1.0` or `1e+00`.
            let plain = |label: &&str| match Entry::parse(label) {
                Some(Entry::Number(number)) => number.to_string(),
                _ => (*label).to_owned(),
            };
            counts_up(Vec::from_iter(labels.iter().map(plain)).iter().map(String::as_str))
                || (labels.len() > 1 && !used.is_empty() && labels.iter().all(is_name))
        };
        let column = |index: usize| -> Vec<_> {
            let filled = rows[self.rows..].iter().filter(|row| !row.is_blank());
            filled.filter_map(|row| row.fields().nth(index)).collect()
        };
        let has_index = (0..self.columns).all(|index| are_labels(column(index)));
        if self.rows == 0 || !top.fields().skip(1).all(str::is_empty) {
            let is_header = self.rows == 0 || are_labels(top.fields().skip(self.columns).collect());
            // A symbol in the corner makes the first row and column those of a reduced square.
            let is_reduced = self == BOTH
                && top
                    .fields()
                    .next()
                    .is_some_and(|corner| matches!(Entry::parse(corner), Some(Entry::Number(_))));
            return is_header && has_index && !is_reduced;
        }
        // The first row may be a margin, a title in the corner, or Markdown's empty header.
        let is_underlined = rules
            .iter()
            .any(|rule| rule.stroke > Stroke::Gap && (top.line..second.line).contains(&rule.line));
        match top.is_blank() {
            true if self == BOTH => {
                !used.is_empty() && column(0).iter().all(|field| field.is_empty())
            }
            true => self.columns == 0 && is_underlined,
            false => self == BOTH && has_index && top.fields().next().is_some_and(is_word),
        }
    }

    /// Decides between two readings that both give a square, if anything does.
    fn are_labels(self, rows: &[Row], plain: &Square, labelled: &Square) -> Option<bool> {
        let corner = rows[0].fields().next().unwrap_or_default();
        let (plain_clashes, labelled_clashes) =
            (plain.clash().is_some(), labelled.clash().is_some());
        if self == BOTH && !corner.is_empty() && !is_word(corner) {
            // The corner is marked as a cell, but an operation table has `*` there.
            return (!plain_clashes || labelled_clashes).then_some(false);
        }
        // A program writes all its cells alike, and its labels otherwise.
        let body = self.body(rows);
        let is_hole = |field: &str| Entry::parse(field) == Some(Entry::Hole);
        let marks_holes =
            corner.is_empty() && body.clone().any(is_hole) && !body.clone().any(str::is_empty);
        let label =
            if self.rows == 1 { rows[0].fields().last().unwrap_or_default() } else { corner };
        let has_decimals = !label.is_empty() && !is_decimal(label) && body.clone().any(is_decimal);
        let is_blank_header = self.columns == 0 && rows[0].is_blank();
        let has_names =
            self.rows == 1 && rows[0].fields().any(is_word) && !body.clone().any(is_word);
        // An empty corner and both edges from 0 are exactly what pandas writes.
        let is_from_pandas = self == BOTH
            && rows[1].fields().next().and_then(Entry::parse) == Some(Entry::Number(0));
        match (plain_clashes, labelled_clashes) {
            _ if marks_holes || has_decimals || is_blank_header || has_names || is_from_pandas => {
                Some(true)
            }
            (true, _) => Some(true),
            (false, true) => Some(false),
            (false, false) => None,
        }
    }
}

fn is_decimal(field: &str) -> bool {
    field.contains(['.', ',']) && matches!(Entry::parse(field), Some(Entry::Number(_)))
}
