//! What `analyze` tells: one list of sections, shown as text or as a page, and the same as JSON.

mod conclusion;
mod plots;
mod sections;

use std::fmt::{self, Display};

use serde::{Serialize, Serializer};
use tailcut_predictor::times::RunTimes;
use tailcut_strategies::{
    Strategy, Unit,
    analysis::{
        Compared, DeadlinePlans, FamilyAnalysis, Finding, Fit, InstanceAnalysis, Race, Summary,
        Survival, Terms,
    },
};

use super::{Page, Plot, Table};

/// Text is wrapped at this many characters.
const LINE_WIDTH: usize = 100;

/// The analysis of some run times. `Display` gives it as text, and `Serialize` as JSON.
pub(crate) struct Analysis {
    source: String,
    engine: Option<String>,
    unit: Option<Unit>,
    names: Vec<String>,
    terms: Terms,
    scope: Scope,
    /// A second opinion on a gain in backtracks or nodes.
    in_ticks: Option<Box<Self>>,
}

#[derive(Serialize)]
#[serde(untagged)]
enum Scope {
    Instance(Box<InstanceAnalysis>),
    Family(Box<FamilyAnalysis>),
}

/// What the analyses of an instance and of a family have in common.
struct Common<'a> {
    finding: Finding,
    strategy: &'a Strategy,
    summary: &'a Summary,
    strategies: &'a [Compared],
    racing: &'a [Race],
    deadline: Option<&'a DeadlinePlans>,
    cutoff_curve: &'a [(f64, f64)],
    /// Of all the runs together.
    survival: &'a Survival,
    fits: &'a [Fit],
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

impl Analysis {
    pub(crate) fn new(source: String, times: RunTimes, terms: Terms, also: &[Strategy]) -> Self {
        let scope = match &times.samples()[..] {
            [sample] => Scope::Instance(InstanceAnalysis::new(sample, terms, also).into()),
            samples => Scope::Family(FamilyAnalysis::new(samples, terms, also).into()),
        };
        let names = times.instances.into_iter().map(|(name, _)| name).collect();
        let RunTimes { engine, unit, in_ticks, .. } = times;
        let mut analysis = Self { source, engine, unit, names, terms, scope, in_ticks: None };
        if analysis.common().finding == Finding::RestartsHelp {
            let analyze =
                |times: Box<_>| Self::new(String::new(), *times, Terms::default(), &[]).into();
            analysis.in_ticks = in_ticks.map(analyze);
        }
        analysis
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

    fn common(&self) -> Common<'_> {
        match &self.scope {
            Scope::Instance(one) => Common {
                finding: one.finding,
                strategy: &one.strategy,
                summary: &one.summary,
                strategies: &one.strategies,
                racing: &one.racing,
                deadline: one.deadline.as_ref(),
                cutoff_curve: &one.cutoff_curve,
                survival: &one.survival,
                fits: &one.fits,
            },
            Scope::Family(all) => Common {
                finding: all.finding,
                strategy: &all.strategy,
                summary: &all.summary,
                strategies: &all.strategies,
                racing: &all.racing,
                deadline: all.deadline.as_ref(),
                cutoff_curve: &all.cutoff_curve,
                survival: &all.pooled_survival,
                fits: &all.pooled_fits,
            },
        }
    }

    fn is_family(&self) -> bool {
        matches!(self.scope, Scope::Family(_))
    }

    /// Each instance's name and figures.
    fn instances(&self) -> impl Iterator<Item = (&str, &Summary)> {
        let summaries = match &self.scope {
            Scope::Instance(one) => std::slice::from_ref(&one.summary),
            Scope::Family(all) => &all.instances,
        };
        self.names.iter().map(String::as_str).zip(summaries)
    }
}

impl Display for Analysis {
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

impl Serialize for Analysis {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct Named<'a> {
            name: &'a str,
            #[serde(flatten)]
            summary: &'a Summary,
        }

        #[derive(Serialize)]
        struct Object<'a> {
            conclusion: String,
            unit: Option<Unit>,
            engine: Option<&'a str>,
            overhead: f64,
            #[serde(flatten)]
            scope: &'a Scope,
            instances: Vec<Named<'a>>,
        }

        let object = Object {
            conclusion: self.conclusion(),
            unit: self.unit,
            engine: self.engine.as_deref(),
            overhead: self.terms.overhead,
            scope: &self.scope,
            instances: self.instances().map(|(name, summary)| Named { name, summary }).collect(),
        };
        object.serialize(out)
    }
}
