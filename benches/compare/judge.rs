//! What a finished run answered, and whether its model or its proof confirms it.

use std::{
    fs::{self, File},
    io::{BufRead, BufReader},
    path::Path,
    process::{Command, ExitStatus},
};

use tailcut_instances::Objection;

use crate::{Fallible, TAILCUT, solver::Files, suite::Entry};

#[derive(Clone, Copy, PartialEq)]
pub enum Status {
    Satisfiable,
    Unsatisfiable,
}

#[derive(Clone)]
pub enum Outcome {
    Solved {
        status: Status,
        /// Whether a model or a proof was checked.
        is_checked: bool,
    },
    Timeout,
    /// It ended early, and with no answer.
    Failed(String),
    Wrong(String),
}

impl Status {
    pub fn of_word(word: &str) -> Option<Self> {
        match word.to_ascii_uppercase().as_str() {
            "SAT" | "SATISFIABLE" => Some(Self::Satisfiable),
            "UNSAT" | "UNSATISFIABLE" => Some(Self::Unsatisfiable),
            _ => None,
        }
    }

    pub fn word(self) -> &'static str {
        match self {
            Self::Satisfiable => "SAT",
            Self::Unsatisfiable => "UNSAT",
        }
    }
}

impl Outcome {
    pub fn word(&self) -> &'static str {
        match self {
            Self::Solved { status, .. } => status.word(),
            Self::Timeout => "timeout",
            Self::Failed(_) => "failed",
            Self::Wrong(_) => "WRONG",
        }
    }

    pub fn status(&self) -> Option<Status> {
        match *self {
            Self::Solved { status, .. } => Some(status),
            _ => None,
        }
    }

    pub fn is_checked(&self) -> bool {
        matches!(self, Self::Solved { is_checked: true, .. })
    }
}

pub fn judge(entry: &Entry, files: &Files, exit: ExitStatus) -> Fallible<Outcome> {
    let status = match exit.code() {
        Some(10) => Some(Status::Satisfiable),
        Some(20) => Some(Status::Unsatisfiable),
        Some(0) => printed_status(&files.stdout)?,
        _ => None,
    };
    let Some(status) = status else {
        return Ok(Outcome::Failed(format!("{exit} {}", complaint(&fs::read(&files.stderr)?))));
    };
    if let Some(expected) = entry.expected.filter(|&expected| expected != status) {
        return Ok(Outcome::Wrong(format!(
            "{}, but answers.tsv has {}",
            status.word(),
            expected.word()
        )));
    }
    match (status, &files.proof) {
        (Status::Satisfiable, _) => check_model(entry, &files.answer),
        (Status::Unsatisfiable, Some(proof)) => check_proof(&files.problem, proof),
        (Status::Unsatisfiable, None) => Ok(Outcome::Solved { status, is_checked: false }),
    }
}

fn check_model(entry: &Entry, answer: &Path) -> Fallible<Outcome> {
    let problem = if entry.is_square { &entry.original } else { &entry.formula };
    let check = Command::new(TAILCUT).arg("check").args([problem, answer]).output()?;
    let (is_checked, message) = (check.status.success(), complaint(&check.stderr));
    let shows_no_model = message.contains(&Objection::NoSolution.to_string());
    Ok(if is_checked || shows_no_model {
        Outcome::Solved { status: Status::Satisfiable, is_checked }
    } else {
        Outcome::Wrong(message)
    })
}

fn check_proof(formula: &Path, proof: &Path) -> Fallible<Outcome> {
    let rate = (Command::new("rate").args([formula, proof]).output())
        .map_err(|error| format!("rate: {error}; `cargo install rate` installs it"))?;
    Ok(if rate.status.success() {
        Outcome::Solved { status: Status::Unsatisfiable, is_checked: true }
    } else {
        Outcome::Wrong(format!(
            "rate rejects the proof: {}",
            complaint(&[rate.stdout, rate.stderr].concat())
        ))
    })
}

fn printed_status(output: &Path) -> Fallible<Option<Status>> {
    let mut lines = BufReader::new(File::open(output)?).split(b'\n').map_while(Result::ok);
    Ok(lines.find_map(|line| {
        let word = line.strip_prefix(b"s ").unwrap_or(&line).trim_ascii();
        Status::of_word(str::from_utf8(word).ok()?)
    }))
}

/// The line that reports an error, or else the last.
fn complaint(output: &[u8]) -> String {
    let text = String::from_utf8_lossy(output);
    let error = text.lines().find_map(|line| line.strip_prefix("error: "));
    error.or(text.lines().last()).unwrap_or_default().to_owned()
}
