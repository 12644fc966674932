//! Delimited tables as people save them: with any common separator, decimal commas,
//! a title above the header, comments and blank rows.
//!
//! A table gives the values of its clean form, or an error that names the line and the ambiguity.

mod layout;
mod number;

use std::ops::Range;

use layout::Layout;
use number::DecimalMark;

/// What is wrong with a table, and where.
#[derive(Debug, thiserror::Error)]
#[error("line {line}: {problem}")]
pub struct TableError {
    /// The line of the file, from 1.
    pub line: usize,
    /// The cause, and how to mend it.
    pub problem: String,
}

/// A table with a header. It keeps its cells in one string, so that a million rows stay small.
#[derive(Debug)]
pub struct Table {
    header: Vec<String>,
    header_line: usize,
    cells: Cells,
    rows: Vec<RowSpan>,
    decimal_mark: DecimalMark,
}

#[derive(Debug, Default)]
struct Cells {
    text: String,
    ends: Vec<usize>,
}

#[derive(Debug)]
struct RowSpan {
    line: usize,
    cells: Range<usize>,
}

/// A row below the header that is not blank.
#[derive(Clone, Copy, Debug)]
pub struct Row<'a> {
    table: &'a Table,
    span: &'a RowSpan,
}

impl Table {
    /// Reads text whose lines end in `\n`, given the names that the caller knows for its columns.
    ///
    /// The header is the leading line that holds most of those names, or else the last line
    /// without a number above the first with one. `None` means that there is no such line.
    pub fn parse(text: &str, known_columns: &[&str]) -> Result<Option<Self>, TableError> {
        let Some(layout) = Layout::detect(text, known_columns) else { return Ok(None) };
        let mut table = Self {
            header: Vec::new(),
            header_line: layout.header_line,
            cells: Cells::default(),
            rows: Vec::new(),
            decimal_mark: DecimalMark::default(),
        };
        layout.for_each_row(text, |line, cells| table.push(line, cells))?;
        table.decimal_mark = DecimalMark::of(table.rows().flat_map(Row::cells));
        Ok(Some(table))
    }

    /// A table of one column without a header, from its cells and their lines.
    pub fn from_list<'a>(cells: impl IntoIterator<Item = (usize, &'a str)>) -> Self {
        let mut table = Self {
            header: vec![String::new()],
            header_line: 1,
            cells: Cells::default(),
            rows: Vec::new(),
            decimal_mark: DecimalMark::default(),
        };
        for (line, cell) in cells {
            table.rows.push(RowSpan { line, cells: table.cells.extend(&[cell]) });
        }
        table.decimal_mark = DecimalMark::of(table.rows().flat_map(Row::cells));
        table
    }

    /// The names of the columns, as they were written.
    pub fn header(&self) -> &[String] {
        &self.header
    }

    /// The column called by the first of `names` that the header has, in any letter case and
    /// with or without a unit in brackets. `names` are in lower case, with `_` between words.
    pub fn column(&self, names: &[&str]) -> Result<Option<usize>, TableError> {
        let header: Vec<_> = self.header.iter().map(|name| layout::plain_name(name)).collect();
        for name in names {
            let mut matches = (0..header.len()).filter(|&column| header[column] == *name);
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

    /// The rows, in the file's order.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = Row<'_>> {
        self.rows.iter().map(|span| Row { table: self, span })
    }

    /// An error at the header.
    pub fn error(&self, problem: impl Into<String>) -> TableError {
        TableError { line: self.header_line, problem: problem.into() }
    }

    fn push(&mut self, line: usize, cells: &[&str]) -> Result<(), TableError> {
        if self.header.is_empty() {
            self.header = cells.iter().map(|&name| name.to_owned()).collect();
        } else if cells.len() > self.header.len() {
            let (found, expected) = (cells.len(), self.header.len());
            let problem = format!(
                "{found} cells under a header of {expected}: \
                 put quotes around a name or a number that holds the separator"
            );
            return Err(TableError { line, problem });
        } else if cells != self.header {
            // Files that were joined end to end repeat their header.
            self.rows.push(RowSpan { line, cells: self.cells.extend(cells) });
        }
        Ok(())
    }
}

impl Cells {
    fn extend(&mut self, cells: &[&str]) -> Range<usize> {
        let first = self.ends.len();
        for cell in cells {
            self.text.push_str(cell);
            self.ends.push(self.text.len());
        }
        first..self.ends.len()
    }

    fn get(&self, index: usize) -> &str {
        let start = index.checked_sub(1).map_or(0, |previous| self.ends[previous]);
        &self.text[start..self.ends[index]]
    }
}

impl<'a> Row<'a> {
    /// The line of the file on which the row starts.
    pub fn line(self) -> usize {
        self.span.line
    }

    /// A cell without its quotes and padding. It is empty past the end of a short row.
    pub fn text(self, column: usize) -> &'a str {
        self.span.cells.clone().nth(column).map_or("", |index| self.table.cells.get(index))
    }

    /// A cell as a finite number.
    pub fn number(self, column: usize) -> Result<f64, TableError> {
        self.number_in(self.text(column))
    }

    /// A part of a cell as a finite number, by the table's decimal mark.
    pub fn number_in(self, text: &str) -> Result<f64, TableError> {
        self.table.decimal_mark.parse(text).map_err(|problem| self.error(problem))
    }

    /// An error at this row.
    pub fn error(self, problem: impl Into<String>) -> TableError {
        TableError { line: self.line(), problem: problem.into() }
    }

    fn cells(self) -> impl Iterator<Item = &'a str> {
        self.span.cells.clone().map(|index| self.table.cells.get(index))
    }
}

/// A cell in backticks for a message, cut short if it is long.
pub fn quoted(cell: &str) -> String {
    const LONGEST: usize = 40;
    let shown: String = cell.chars().take(LONGEST).filter(|c| !c.is_control()).collect();
    format!("`{shown}{}`", if cell.chars().nth(LONGEST).is_some() { "…" } else { "" })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn times(text: &str) -> Result<Vec<(usize, f64)>, TableError> {
        let table = Table::parse(text, &["time", "instance"])?.expect("a header");
        let column = table.column(&["time"])?.unwrap_or(1);
        table.rows().map(|row| Ok((row.line(), row.number(column)?))).collect()
    }

    #[test]
    fn every_separator_gives_the_same_values() {
        for text in [
            "instance,time\na,1.5\nb,20\n",
            "Instance;TIME (s)\na;1,5\nb;20",
            "instance\ttime\t\na\t1,5\t\nb\t20\t\n",
            "instance | time\na | 1.5\nb | 20\n",
            "instance   time\na   1.5\nb   20\n",
            "instance, time\n\"a, b\", \"1,5\"\nb, 20\n",
            "time\n1,5\n20\n",
            "problem;kissat\na;1,5\nb;20\n",
            "# instance,time\na,1.5\nb,20\n",
        ] {
            assert_eq!(times(text).unwrap(), [(2, 1.5), (3, 20.0)], "{text}");
        }
    }

    #[test]
    fn titles_blank_rows_and_repeated_headers_are_skipped_and_lines_still_count() {
        let text = "Run time, March\n\ninstance,time\n\n,\na,1\n# note\n\ninstance,time\n\nb,2\n";
        assert_eq!(times(text).unwrap(), [(6, 1.0), (11, 2.0)]);
        assert_eq!(times("Results;;\nname;a;b\nx;1,5;2\n").unwrap(), [(3, 1.5)]);
    }

    #[test]
    fn a_list_has_no_header() {
        assert!(Table::parse("1\n2\n", &["time"]).unwrap().is_none());
    }

    #[test]
    fn errors_name_their_line() {
        let error = |text| times(text).unwrap_err().to_string();
        assert!(error("instance,time\na,1\nb,1,5\n").starts_with("line 3: 3 cells"));
        assert!(error("instance,time\n\na,soon\n").starts_with("line 3: `soon`"));
        assert!(error("time,Time\n1,2\n").contains("two columns"));
        assert!(error("time,instance\n1,\"a\n2,b\n").starts_with("line 2: a quote"));
    }
}
