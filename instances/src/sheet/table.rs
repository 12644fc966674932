//! A table with named columns.

use std::{borrow::Cow, ops::Range};

use super::{
    Heading, Note, Separator, SheetError, Vocabulary, counts_up, header::Header, is_comment,
    is_ruled, looks_numeric, number::DecimalMark, plain, quoted, summary,
};

/// So many notes are kept, and the rest counted.
const MOST_NOTES: usize = 8;
/// What a row of units may hold, besides units of time.
const OTHER_UNITS: &[&str] = &[
    "kb", "mb", "gb", "kib", "mib", "gib", "bytes", "count", "#", "%", "unit", "units", "number",
    "int", "integer", "float", "double", "numeric",
];

/// A table without its titles, comments, blank rows, repeated headers and summary rows.
///
/// It keeps its cells in one string, so that a million rows stay small.
#[derive(Debug, Default)]
pub struct Sheet {
    header: Vec<Heading>,
    header_line: usize,
    text: String,
    cell_ends: Vec<usize>,
    rows: Vec<RowSpan>,
    decimal_mark: DecimalMark,
    notes: Vec<Note>,
}

#[derive(Debug)]
struct RowSpan {
    line: usize,
    cells: Range<usize>,
}

/// A row of data.
#[derive(Clone, Copy, Debug)]
pub struct Row<'a> {
    sheet: &'a Sheet,
    span: &'a RowSpan,
}

impl Sheet {
    /// Reads text whose lines end in `\n`.
    ///
    /// The header is the leading line that holds most of the vocabulary's names, or else the line
    /// without a number above the first with one. `None` means that there is no such line.
    pub fn parse(text: &str, vocabulary: Vocabulary) -> Result<Option<Self>, SheetError> {
        let Some(header) = Header::find(text, vocabulary) else { return Ok(None) };
        let mut sheet = Self { header_line: header.line, ..Self::default() };
        for (line, title) in (1..header.line).zip(text.lines()) {
            let title = title.trim_matches(|c: char| c.is_whitespace() || ",;\"".contains(c));
            if !title.is_empty() && !is_comment(title) && !is_ruled(title) {
                let text = format!("passed over the title {}", quoted(title));
                sheet.notes.push(Note { line, text });
            }
        }
        header.separator.for_each_row(&text[header.offset..], header.line, |line, cells| {
            sheet.take(line, cells, vocabulary);
        })?;
        sheet.take_units(vocabulary);
        // R writes no heading over its row names. Among commas, the extra cell may be a decimal.
        let has_row_names = header.separator != Separator::Mark(',')
            && sheet.rows.iter().all(|row| row.cells.len() == sheet.header.len() + 1)
            && counts_up(sheet.rows().map(|row| row.text(0)));
        if has_row_names {
            sheet.header.insert(0, Heading::default());
        }
        sheet.finish();
        if let Some(row) = sheet.rows().find(|row| row.span.cells.len() > sheet.header.len()) {
            return Err(row.error(format!(
                "{} cells under a header of {}: \
                 put quotes around a name or a number that holds the separator",
                row.span.cells.len(),
                sheet.header.len()
            )));
        }
        Ok(Some(sheet))
    }

    /// A sheet whose columns have no names, from its rows and their lines.
    pub fn without_header<'a, R: AsRef<[Cow<'a, str>]>>(
        rows: impl IntoIterator<Item = (usize, R)>,
    ) -> Self {
        let mut sheet = Self::default();
        rows.into_iter().for_each(|(line, cells)| sheet.push(line, cells.as_ref()));
        sheet.header_line = sheet.rows.first().map_or(1, |row| row.line);
        sheet.finish();
        let width = sheet.rows.iter().map(|row| row.cells.len()).max().unwrap_or(1);
        sheet.header = vec![Heading::default(); width];
        sheet
    }

    /// The heading of each column.
    pub fn header(&self) -> &[Heading] {
        &self.header
    }

    /// Names the columns of a sheet that was made without a header.
    pub fn set_header(&mut self, header: Vec<Heading>) {
        self.header = header;
    }

    /// The line of the header, from 1.
    pub fn header_line(&self) -> usize {
        self.header_line
    }

    /// The column called by the first of `names` that the header has. `names` are in lower case.
    pub fn column(&self, names: &[&str]) -> Result<Option<usize>, SheetError> {
        for name in names {
            let mut matches = (0..self.header.len()).filter(|&column| self.header[column].is(name));
            match (matches.next(), matches.next()) {
                (Some(column), None) => return Ok(Some(column)),
                (Some(_), Some(_)) => {
                    return Err(self.error(format!("two columns are called `{name}`: rename one")));
                }
                (None, _) => {}
            }
        }
        Ok(None)
    }

    /// The rows of data, in the file's order.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = Row<'_>> + Clone {
        self.rows.iter().map(|span| Row { sheet: self, span })
    }

    /// The row at this place among the [`rows`](Self::rows).
    pub fn row(&self, place: usize) -> Row<'_> {
        Row { sheet: self, span: &self.rows[place] }
    }

    /// The titles and summary rows that were passed over. The caller shows them to the user.
    pub fn notes(&self) -> &[Note] {
        &self.notes
    }

    /// Passes over the rows that `is_void`, with a note that says `why`.
    pub fn pass_over(&mut self, is_void: impl Fn(Row<'_>) -> bool, why: &str) {
        let mut void = Vec::from_iter(self.rows().map(is_void)).into_iter();
        let mut passed = self.rows.extract_if(.., |_| void.next() == Some(true));
        let Some(RowSpan { line, .. }) = passed.next() else { return };
        let text = match passed.count() {
            0 => format!("passed over {why}"),
            more => format!("passed over {why}, and {more} more"),
        };
        self.notes.push(Note { line, text });
    }

    /// Takes `.` or `,` for the decimal mark of a number such as `1,234`, whatever the others show.
    pub fn set_decimal_mark(&mut self, mark: char) {
        self.decimal_mark = DecimalMark::only(mark);
    }

    /// An error at the header.
    pub fn error(&self, problem: impl Into<String>) -> SheetError {
        SheetError { line: self.header_line, problem: problem.into() }
    }

    /// Takes the header, or a row below it.
    fn take(&mut self, line: usize, cells: &[Cow<str>], vocabulary: Vocabulary) {
        if self.header.is_empty() {
            self.header = cells.iter().map(|c| Heading::parse(c, vocabulary.seconds_per)).collect();
        } else if !cells.iter().eq(self.header.iter().map(|heading| &heading.text)) {
            // Files that were joined end to end repeat their header.
            self.push(line, cells);
        }
    }

    /// Moves a row of units into the headings above it. It has no number, and a unit over
    /// numbers, or only dashes.
    fn take_units(&mut self, vocabulary: Vocabulary) {
        let Some(first) = self.rows().next() else { return };
        let is_figure = |cell: &str| cell.starts_with(|c: char| c.is_ascii_digit() || c == '>');
        let unit = |cell: &str| {
            let name = cell.trim_matches(['(', ')', '[', ']']);
            let is_count = OTHER_UNITS.iter().any(|unit| name.eq_ignore_ascii_case(unit));
            let heading = Heading::parse(&format!("({name})"), vocabulary.seconds_per);
            (is_count || heading.seconds().is_some()).then_some(heading)
        };
        let units = Vec::from_iter(first.cells().enumerate().filter_map(|(column, cell)| {
            Some((
                column,
                unit(cell).filter(|_| self.rows().any(|row| is_figure(row.text(column))))?,
            ))
        }));
        let is_dashed =
            self.header.len() > 1 && first.cells().all(|cell| ["", "-"].contains(&cell));
        if !is_dashed && (units.is_empty() || first.cells().any(is_figure)) {
            return;
        }
        let cells = Vec::from_iter(first.cells().map(str::to_owned));
        self.pass_over(|row| row.cells().eq(&cells), "a row of units");
        for (column, unit) in units.into_iter().filter(|(_, unit)| unit.seconds().is_some()) {
            self.header
                .iter_mut()
                .skip(column)
                .take(1)
                .for_each(|it| it.unit.clone_from(&unit.unit));
        }
    }

    fn push(&mut self, line: usize, cells: &[Cow<str>]) {
        let first = self.cell_ends.len();
        for cell in cells {
            // A name stays as it was written.
            let number = Some(plain(cell)).filter(|plain| plain != cell && looks_numeric(plain));
            self.text.push_str(number.as_ref().unwrap_or(cell));
            self.cell_ends.push(self.text.len());
        }
        self.rows.push(RowSpan { line, cells: first..self.cell_ends.len() });
    }

    /// Settles the decimal mark, and drops the summary rows.
    fn finish(&mut self) {
        // A number may stand between a mark and a unit: `>1,5 s`.
        let is_affix = |c: char| c.is_alphabetic() || c == ' ';
        let cells = self.rows().flat_map(Row::cells);
        let numbers =
            cells.map(|cell| match cell.trim_start_matches('>').trim_end_matches(is_affix) {
                number if number.ends_with(['.', ',']) => cell,
                number => number,
            });
        self.decimal_mark = DecimalMark::of(numbers);
        let (summaries, notes) = summary::find(self);
        self.rows.retain(|row| summaries.binary_search(&row.cells.start).is_err());
        self.notes.extend(notes);
        if self.notes.len() > MOST_NOTES + 1 {
            let rest = self.notes.split_off(MOST_NOTES);
            let text = format!("passed over this and {} more such lines", rest.len() - 1);
            self.notes.push(Note { line: rest[0].line, text });
        }
    }

    fn cell(&self, index: usize) -> &str {
        let start = index.checked_sub(1).map_or(0, |previous| self.cell_ends[previous]);
        &self.text[start..self.cell_ends[index]]
    }
}

impl<'a> Row<'a> {
    /// The line of the file on which the row starts.
    pub fn line(self) -> usize {
        self.span.line
    }

    /// A cell without its quotes and padding. It is empty past the end of a short row.
    pub fn text(self, column: usize) -> &'a str {
        self.span.cells.clone().nth(column).map_or("", |index| self.sheet.cell(index))
    }

    /// A cell as a finite number.
    pub fn number(self, column: usize) -> Result<f64, SheetError> {
        self.number_in(self.text(column))
    }

    /// A part of a cell as a finite number, by the sheet's decimal mark.
    pub fn number_in(self, text: &str) -> Result<f64, SheetError> {
        self.sheet.decimal_mark.parse(text).map_err(|problem| self.error(problem))
    }

    /// Whether nothing tells if the mark in a number is decimal or separates thousands.
    pub fn is_ambiguous(self, text: &str) -> bool {
        looks_numeric(text) && self.sheet.decimal_mark.in_number(text).is_none()
    }

    /// An error at this row.
    pub fn error(self, problem: impl Into<String>) -> SheetError {
        SheetError { line: self.line(), problem: problem.into() }
    }

    /// What tells the row from others, even on one line.
    pub(super) fn position(self) -> usize {
        self.span.cells.start
    }

    pub(super) fn cells(self) -> impl Iterator<Item = &'a str> {
        self.span.cells.clone().map(|index| self.sheet.cell(index))
    }
}
