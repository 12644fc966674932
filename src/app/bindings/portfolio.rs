//! `portfolio schedule` and `portfolio evaluate`, on a table that is read and fitted once.

use std::{
    ffi::OsString,
    path::{Path, PathBuf},
    time::Instant,
};

use tailcut_instances::Reader;
use tailcut_portfolio::{
    ParsedTable, PerformanceTable, Selector,
    internal::{Explanation, FeatureCell, Query},
};

use super::{Failure, GivenProblem, GivenTimes, Output, parse};
use crate::Interrupt;
use crate::app::{
    commands::portfolio::{evaluate, schedule},
    output::{self, Kind},
    portfolio::{lacking_features, own_features},
    report::{self, portfolio::explanation},
};

self_cell::self_cell!(
    struct Fitted {
        owner: PerformanceTable,
        #[covariant]
        dependent: Selector,
    }
);

/// A method that is fitted to a table.
pub struct Portfolio {
    args: schedule::Args,
    fitted: Fitted,
    fitting_seconds: f64,
    reading: String,
    warnings: Vec<String>,
}

impl Portfolio {
    /// `features` are added to those in a CSV.
    pub fn fit(
        times: GivenTimes,
        features: &[FeatureCell],
        mut flags: Vec<OsString>,
    ) -> Result<Self, Failure> {
        // This stands for the features that come with each query.
        flags.push("--features=-".into());
        let args: schedule::Args = parse(flags, Some("-"))?;
        let reader = args.source.reader();
        let ParsedTable { table, reading, warnings, .. } = match times {
            GivenTimes::File(path) if features.is_empty() => reader.read(path)?,
            GivenTimes::File(_) => return Err("a table in a file holds its own features".into()),
            GivenTimes::Csv(text) => reader.parse_csv(&text, features)?,
        };
        let start = Instant::now();
        let fitted = Fitted::try_new(table, |table| args.fit(table))?;
        Ok(Self { args, fitted, fitting_seconds: start.elapsed().as_secs_f64(), reading, warnings })
    }

    /// How the table was read.
    pub fn reading(&self) -> &str {
        &self.reading
    }

    /// What was assumed or left out in reading the table.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The table.
    pub fn table(&self) -> &PerformanceTable {
        self.fitted.borrow_owner()
    }

    /// The schedule for an instance with these features.
    pub fn schedule(&self, features: Vec<(String, f64)>) -> Result<Output, Failure> {
        if features.is_empty()
            && self.args.method.uses_features()
            && !self.table().features().is_empty()
        {
            return Err(format!("`{}` needs the instance's features", self.args.method).into());
        }
        let lacking =
            lacking_features(&features, self.table()).filter(|_| self.args.method.uses_features());
        let query = Query::New { goal: self.args.goal(self.table())?, features };
        let resources = self.args.resources(self.table());
        let mut explained = Explanation::by(self.fitted.borrow_dependent(), query, resources)?;
        explained.fitting_seconds = self.fitting_seconds;
        let json = explanation::json(&explained).to_string();
        Ok(Output {
            json,
            text: explanation::text(&explained),
            page: None,
            remarks: Vec::from_iter(lacking),
        })
    }

    /// The schedule for the problem in a file, by our own features.
    pub fn schedule_file(&self, path: PathBuf) -> Result<Output, Failure> {
        let parsed = GivenProblem::File(path).checked()?.read(Reader::new())?;
        self.schedule(own_features(&parsed.problem, self.table()))
    }

    /// Cross-validates the methods that `flags` name.
    pub fn evaluate(&self, flags: Vec<OsString>, interrupt: &Interrupt) -> Result<Output, Failure> {
        let args: evaluate::Args = parse(flags, Some("-"))?;
        let table = args.chosen_rows(self.table().clone())?;
        let comparison = args.compare(&table, interrupt)?;
        Ok(Output {
            json: comparison.json().to_string(),
            text: comparison.text(),
            page: Some(report::portfolio::page("the table", &comparison)),
            remarks: Vec::new(),
        })
    }

    /// Writes the table as a knowledge base.
    pub fn save(&self, path: &Path) -> Result<(), Failure> {
        output::check_files(&[(Some(path), Kind::KnowledgeBase)], &[])?;
        Ok(self.table().save(path)?)
    }
}
