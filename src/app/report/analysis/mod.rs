//! What `analyze` tells: one list of sections, shown as text or as a page, and the same as JSON.

mod command;
mod conclusion;
mod plots;
mod sections;

use std::fmt::{self, Display};

use serde::{Serialize, Serializer};

use super::{Page, Plot, Table};
use crate::analysis::{Analysis, Details};

/// Text is wrapped at this many characters.
const LINE_WIDTH: usize = 100;

/// An analysis as the user sees it. `Display` gives it as text, and `Serialize` as JSON.
pub(crate) struct AnalysisReport<'a> {
    source: &'a str,
    analysis: &'a Analysis,
    details: &'a Details,
}

struct Section {
    heading: String,
    prose: Vec<String>,
    /// For the page only, with its caption.
    plot: Option<(Plot, &'static str)>,
    table: Option<Table>,
}

#[derive(Clone, Copy, PartialEq)]
enum Medium {
    Terminal,
    Page,
}

impl<'a> AnalysisReport<'a> {
    /// `source` names the file or folder of the runs.
    pub(crate) fn new(source: &'a str, analysis: &'a Analysis) -> Self {
        Self { source, analysis, details: analysis.details() }
    }

    pub(crate) fn page(&self) -> Page {
        let mut page = Page::new(&format!("Run times of {}", self.source), &self.conclusion());
        page.figures(&self.figures());
        for paragraph in self.advice() {
            page.paragraph(&paragraph);
        }
        for caveat in self.caveats() {
            page.note(&caveat);
        }
        for Section { heading, prose, plot, table } in self.sections(Medium::Page) {
            page.heading(&heading);
            page.paragraph(&prose.join(" "));
            if let Some((plot, caption)) = plot {
                page.plot(&plot, caption);
            }
            if let Some(table) = table {
                page.table(&table);
            }
        }
        page
    }
}

impl Display for AnalysisReport<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_wrapped(out, &self.conclusion())?;
        for paragraph in self.advice().iter().chain(&self.caveats()) {
            writeln!(out)?;
            write_wrapped(out, paragraph)?;
        }
        for Section { heading, prose, table, .. } in self.sections(Medium::Terminal) {
            writeln!(out, "\n{heading}\n{}", "-".repeat(heading.chars().count()))?;
            write_wrapped(out, &prose.join(" "))?;
            if let Some(table) = table {
                write!(out, "\n{table}")?;
            }
        }
        Ok(())
    }
}

/// Breaks lines between words, but not inside `code`, which is there to be copied.
fn write_wrapped(out: &mut fmt::Formatter<'_>, paragraph: &str) -> fmt::Result {
    let (mut width, mut in_code) = (0, false);
    let is_break = |character: char| {
        in_code ^= character == '`';
        character.is_control() || (character == ' ' && !in_code)
    };
    for word in paragraph.split(is_break) {
        let length = word.chars().count();
        let gap = match width {
            0 => "",
            _ if width + 1 + length > LINE_WIDTH => "\n",
            _ => " ",
        };
        width = if gap == " " { width + 1 + length } else { length };
        write!(out, "{gap}{word}")?;
    }
    writeln!(out)
}

impl Serialize for AnalysisReport<'_> {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct Object<'a> {
            conclusion: String,
            command: Option<String>,
            #[serde(flatten)]
            analysis: &'a Analysis,
        }

        let (conclusion, command) = (self.conclusion(), self.command());
        Object { conclusion, command, analysis: self.analysis }.serialize(out)
    }
}
