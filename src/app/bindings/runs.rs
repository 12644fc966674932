//! `analyze` and `train`.

use std::{ffi::OsString, path::PathBuf};

use super::{Failure, Output, parse};
use crate::{
    Interrupt, Stop,
    app::{
        commands::{analyze, train},
        report::{self, analysis::AnalysisReport},
    },
};

/// A table of run times, as a program has it.
#[derive(Clone)]
pub enum GivenTimes {
    /// In a file or a folder.
    File(PathBuf),
    /// As CSV with a header.
    Csv(String),
}

/// `tailcut analyze`.
pub fn analyze(given: GivenTimes, flags: Vec<OsString>) -> Result<Output, Failure> {
    let args: analyze::Args = parse(flags, Some("-"))?;
    let (name, times) = match given {
        GivenTimes::File(path) => (path.display().to_string(), args.reader().read(path)?),
        GivenTimes::Csv(text) => ("the search".to_owned(), args.reader().parse(&text)?),
    };
    let analysis = args.analyzer(&times).analyze(&times)?;
    let report = AnalysisReport::new(&name, &analysis);
    let reading = times.reading().map(|reading| format!("\nnote: {name}: {reading}\n"));
    Ok(Output {
        json: serde_json::to_string(&report)?,
        text: format!("{report}{}", reading.unwrap_or_default()),
        page: Some(report.page().html()),
        remarks: times.warnings().to_vec(),
    })
}

/// `tailcut train`. After an interrupt it writes no model.
pub fn train(flags: Vec<OsString>, interrupt: &Interrupt) -> Result<Output, Failure> {
    let args: train::Args = parse(flags, None)?;
    let training = args.train()?;
    if interrupt.is_raised() {
        return Err(Stop::Interrupted.to_string().into());
    }
    let findings = args.save(&training)?;
    Ok(Output {
        json: findings.json().to_string(),
        text: findings.to_string(),
        page: Some(report::training::page(&findings).html()),
        remarks: Vec::new(),
    })
}
