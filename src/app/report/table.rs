//! A table that shows on a page and in a terminal alike.

use std::fmt::{self, Display};

use super::page::escape;

/// A cell with more characters may break after punctuation or inside a word, as a path must.
const LONG_CELL: usize = 24;

/// Rows of text under a header. Columns of numbers align to the right. `Display` gives plain text.
pub(crate) struct Table {
    header: Vec<String>,
    rows: Vec<Row>,
}

struct Row {
    cells: Vec<String>,
    marked: bool,
}

impl Table {
    pub(crate) fn new(header: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { header: header.into_iter().map(Into::into).collect(), rows: Vec::new() }
    }

    pub(crate) fn row(&mut self, cells: impl IntoIterator<Item = impl Into<String>>) -> &mut Self {
        let mut cells: Vec<String> = cells.into_iter().map(Into::into).collect();
        debug_assert!(cells.len() <= self.header.len());
        cells.resize(self.header.len(), String::new());
        self.rows.push(Row { cells, marked: false });
        self
    }

    /// Makes the last row stand out on a page, if `marked`.
    pub(crate) fn mark(&mut self, marked: bool) {
        if let Some(row) = self.rows.last_mut() {
            row.marked = marked;
        }
    }

    pub(super) fn html(&self) -> String {
        let numeric = self.numeric_columns();
        let cells = |tag: &str, cells: &[String]| -> String {
            let cell = |(cell, &numeric): (&String, &bool)| cell_html(tag, cell, numeric);
            cells.iter().zip(&numeric).map(cell).collect()
        };
        let mut html = format!("<table>\n<tr>{}</tr>\n", cells("th", &self.header));
        for row in &self.rows {
            let class = if row.marked { " class=\"marked\"" } else { "" };
            html += &format!("<tr{class}>{}</tr>\n", cells("td", &row.cells));
        }
        html + "</table>"
    }

    /// The first column names its row. Another is numeric if most of its cells start as numbers do.
    fn numeric_columns(&self) -> Vec<bool> {
        let is_numeric = |column: usize| {
            let starts = self.rows.iter().filter_map(|row| row.cells[column].chars().next());
            let (numbers, words): (Vec<char>, _) =
                starts.partition(|&c| c.is_ascii_digit() || "+-–±<>≤≥∞".contains(c));
            column > 0 && numbers.len() >= words.len()
        };
        (0..self.header.len()).map(is_numeric).collect()
    }
}

fn cell_html(tag: &str, cell: &str, numeric: bool) -> String {
    let (class, html) = match cell.split_once(" (") {
        // On a narrow screen an interval goes below its figure.
        Some((figure, rest)) if numeric && tag == "td" => {
            let (figure, rest) = (escape(figure), escape(rest));
            ("number", format!("{figure} <span class=\"interval\">({rest}</span>"))
        }
        _ if numeric => ("number", escape(cell)),
        _ if cell.chars().count() > LONG_CELL => {
            let parts: Vec<_> = cell.split_inclusive(['/', ':', ',', '_']).map(escape).collect();
            ("long", parts.join("<wbr>"))
        }
        _ => ("text", escape(cell)),
    };
    format!("<{tag} class=\"{class}\">{html}</{tag}>")
}

impl Display for Table {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let lines = || std::iter::once(&self.header).chain(self.rows.iter().map(|row| &row.cells));
        let width = |column: usize| lines().map(|cells| cells[column].chars().count()).max();
        let widths: Vec<_> = (0..self.header.len()).filter_map(width).collect();
        let numeric = self.numeric_columns();
        for cells in lines() {
            let mut line = String::new();
            for ((cell, &width), &numeric) in cells.iter().zip(&widths).zip(&numeric) {
                let padding = " ".repeat(width - cell.chars().count());
                // A name must not move the terminal's cursor.
                let cell = cell.replace(char::is_control, " ");
                line += &if numeric { padding + &cell } else { cell + &padding };
                line += "  ";
            }
            writeln!(out, "{}", line.trim_end())?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_align_right_and_words_left() {
        let mut table = Table::new(["name", "mean", "advice"]);
        table.row(["é", "1.5", "none"]).row(["b\x1b", "120", "restart"]);
        assert_eq!(
            table.to_string(),
            "name  mean  advice\né      1.5  none\nb      120  restart\n"
        );
    }
}
