//! Finds the rows that sum up the others: `Total`, `Mean`, or a total with no label.

use super::{Note, Row, Sheet, looks_numeric, quoted};

/// Labels that are not the name of an instance or a solver.
const PLAIN_LABELS: &[&str] = &[
    "total",
    "totals",
    "subtotal",
    "average",
    "averages",
    "avg",
    "mean",
    "median",
    "geomean",
    "overall",
    "summary",
    "stdev",
    "stddev",
    "gesamt",
    "summe",
    "mittelwert",
    "moyenne",
    "somme",
    "promedio",
    "totale",
    "totaal",
];
/// Labels that may also be such a name.
const DOUBTFUL_LABELS: &[&str] = &[
    "sum", "min", "minimum", "max", "maximum", "count", "all", "std", "sd", "standard", "var",
    "variance", "best", "worst", "solved", "par2", "par10", "σ", "∑",
];

/// The most rows without a label that are looked for at the end.
const MOST_UNLABELLED: usize = 3;
/// With fewer rows above it, a full row may equal their sum by chance.
const FEWEST_SUMMED: usize = 8;

struct Label {
    column: usize,
    is_plain: bool,
}

/// The positions of the summary rows in order, and notes on them.
pub(super) fn find(sheet: &Sheet) -> (Vec<usize>, Vec<Note>) {
    let (mut data, mut labelled) = (Vec::new(), Vec::new());
    for row in sheet.rows() {
        match label(row) {
            Some(label) => labelled.push((row, label)),
            None => data.push(row),
        }
    }
    let (Some(first), Some(last)) = (data.first().copied(), data.last().copied()) else {
        return Default::default();
    };
    let (mut summaries, mut notes) = (Vec::new(), Vec::new());
    let columns = Column::all(&data);
    let at_edge = |row: Row| !(first.line()..last.line()).contains(&row.line());
    let has_plain = labelled.iter().any(|(row, label)| label.is_plain && at_edge(*row));
    for (row, Label { column, is_plain }) in labelled {
        let holds_names = columns.get(column).is_some_and(|column| column.has_words);
        let is_derived = || has_plain || derives(row, &columns, Column::any_statistic);
        if is_plain || (column == 0 && !holds_names) || (at_edge(row) && is_derived()) {
            summaries.push(row.position());
            let text = format!("passed over the summary row {}", quoted(row.text(column)));
            notes.push(Note { line: row.line(), text });
        }
    }
    for row in unlabelled(&data) {
        summaries.push(row.position());
        let text = "passed over a row that is the sum or the mean of those above it".to_owned();
        notes.push(Note { line: row.line(), text });
    }
    summaries.sort_unstable();
    (summaries, notes)
}

/// A row's first word, if it is a label: `Total`, `Mean time:`, `Sum = 12` or `Grand Total`.
fn label(row: Row) -> Option<Label> {
    let is_text = |cell: &str| !cell.is_empty() && !looks_numeric(cell);
    let (column, cell) = row.cells().enumerate().find(|(_, cell)| is_text(cell))?;
    let mut words = cell.split([' ', ':', '=', '(', '*']).filter(|word| !word.is_empty());
    let first = words.next()?.trim_end_matches('.').to_lowercase();
    // A spreadsheet's subtotals end in the word.
    let ends_plainly = words.next_back().is_some_and(|last| {
        ["total", "average", "mean"].iter().any(|word| last.eq_ignore_ascii_case(word))
    });
    let is_plain = ends_plainly || PLAIN_LABELS.contains(&&*first);
    // `solved` is also what a column of results says of a run.
    let is_doubtful = DOUBTFUL_LABELS.contains(&&*first) && (column == 0 || first != "solved");
    (is_plain || is_doubtful).then_some(Label { column, is_plain })
}

/// The last rows, if each is the sum or the mean of the rows above them all.
fn unlabelled<'a, 'b>(rows: &'b [Row<'a>]) -> &'b [Row<'a>] {
    let mut splits = (1..=MOST_UNLABELLED).rev().filter_map(|count| {
        rows.len().checked_sub(count).filter(|&above| above >= 2).map(|above| rows.split_at(above))
    });
    let found = splits.find(|(above, last)| {
        let columns = Column::all(above);
        let has_gap = |row: Row| {
            // The cell that names or numbers each row is the one that a total leaves empty.
            columns.first().is_some_and(|c| c.filled == above.len()) && row.text(0).is_empty()
        };
        let is_total = |row: Row| {
            let mut numbers = (0..columns.len()).filter(|&c| row.number(c).is_ok());
            above.len() >= FEWEST_SUMMED
                && row.cells().all(|cell| cell.is_empty() || looks_numeric(cell))
                && derives(row, &columns, |column| vec![column.sum])
                && numbers
                    .all(|c| columns[c].sum == 0.0 || columns[c].yields(row, c, &[columns[c].sum]))
        };
        let has_total = last.iter().any(|&row| is_total(row));
        let is_summary = |&row: &Row| {
            (has_total || has_gap(row))
                && derives(row, &columns, |column| vec![column.sum, column.mean()])
        };
        last.iter().all(is_summary)
    });
    found.map_or(&[], |(_, last)| last)
}

/// Whether a cell of the row is one of the statistics of its column.
fn derives(row: Row, columns: &[Column], statistics: fn(&Column) -> Vec<f64>) -> bool {
    let mut columns = columns.iter().zip(0..row.cells().count());
    columns.any(|(column, index)| column.yields(row, index, &statistics(column)))
}

/// What the rows of data hold in one column.
#[derive(Clone, Default)]
struct Column {
    has_words: bool,
    filled: usize,
    numbers: usize,
    sum: f64,
    range: Option<(f64, f64)>,
}

impl Column {
    fn all(rows: &[Row]) -> Vec<Self> {
        let mut columns = Vec::new();
        for row in rows {
            for (index, cell) in row.cells().enumerate() {
                columns.resize(columns.len().max(index + 1), Self::default());
                let column: &mut Self = &mut columns[index];
                column.filled += usize::from(!cell.is_empty());
                column.has_words |=
                    cell.starts_with(|c: char| c.is_alphabetic() || "./".contains(c));
                if let Some(number) =
                    looks_numeric(cell).then(|| row.number_in(cell).ok()).flatten()
                {
                    let (least, most) = column.range.unwrap_or((number, number));
                    column.range = Some((least.min(number), most.max(number)));
                    column.numbers += 1;
                    column.sum += number;
                }
            }
        }
        columns
    }

    fn mean(&self) -> f64 {
        self.sum / self.numbers as f64
    }

    fn any_statistic(&self) -> Vec<f64> {
        self.range.map_or(Vec::new(), |(least, most)| vec![self.sum, self.mean(), least, most])
    }

    /// Whether the row's cell is one of the values, as far as its digits go. In a constant column
    /// or one with a single number other than 0, that proves nothing.
    fn yields(&self, row: Row, index: usize, values: &[f64]) -> bool {
        let (Ok(number), Some((least, most))) = (row.number(index), self.range) else {
            return false;
        };
        let decimals = row.text(index).rsplit_once(['.', ',']).map_or(0, |(_, rest)| rest.len());
        let last_digit = 0.1_f64.powi(decimals.min(30) as i32);
        let tolerance = (0.51 * last_digit).min(0.01 * number.abs()) + 1e-9 * number.abs();
        least < most
            && self.sum != most
            && values.iter().any(|value| (number - value).abs() <= tolerance)
    }
}
