//! `solve` and `predict`.

use std::{
    ffi::OsString,
    path::PathBuf,
    slice,
    sync::{Arc, Mutex},
};

use tailcut_instances::{Cnf, Contents, Parsed, Problem, ReadError, Reader, Source, Var};

use super::{Failure, Output, parse};
use crate::{
    Interrupt,
    app::{
        commands::{
            predict, reading,
            solve::{self, Answered, BoundedBuffer, Job},
        },
        portfolio::Input,
    },
    search::memory,
};

/// What the solver and a list in Python need for each variable, at most.
const BYTES_PER_VARIABLE: u64 = 400;

/// A problem, as a program has it.
#[derive(Clone)]
pub enum GivenProblem {
    /// In a file.
    File(PathBuf),
    /// What a file would hold.
    Text(String),
    /// The cells of a square as CSV, without labels.
    Grid(String),
    /// A formula.
    Clauses(Cnf),
}

/// The largest variable that there is memory for.
pub fn most_variables() -> usize {
    memory::available()
        .map_or(Var::LIMIT, |bytes| Var::LIMIT.min((bytes / BYTES_PER_VARIABLE) as usize))
}

/// `tailcut solve` on one problem, or on a collection.
pub fn solve(
    problem: GivenProblem,
    mut flags: Vec<OsString>,
    interrupt: Interrupt,
) -> Result<Output, Failure> {
    flags.push("--json".into());
    let mut args: solve::Args = parse(flags, Some("-"))?;
    let problem = problem.checked()?;
    let name = problem.name();
    args.files = vec![name.clone()];
    let (args, remarks) = (Arc::new(args), Mutex::new(Vec::new()));
    let remark =
        |remark| remarks.lock().iter_mut().for_each(|all| all.push(String::clone(&remark)));
    let mut json = BoundedBuffer::new(BoundedBuffer::room());
    let job = Job::new(&args, interrupt.clone(), &remark);
    if let Answered::Collection(puzzles) =
        job.answer(&name, |reader| problem.read_all(reader), &mut json)?
    {
        solve::answer_collection(&args, &interrupt, &puzzles, &remark, &mut json)?
            .into_iter()
            .for_each(remark);
    }
    let (json, remarks) =
        (String::from_utf8(json.bytes)?, remarks.into_inner().unwrap_or_default());
    Ok(Output { json, text: String::new(), page: None, remarks })
}

/// `tailcut predict`.
pub fn predict(
    problem: GivenProblem,
    flags: Vec<OsString>,
    interrupt: Interrupt,
) -> Result<Output, Failure> {
    let mut args: predict::Args = parse(flags, Some("-"))?;
    let problem = problem.checked()?;
    args.file = problem.name();
    let mut remarks = Vec::new();
    let read = || {
        let parsed = problem.read(args.reading.reader())?;
        remarks.extend(reading::remarks(&parsed).chain(args.reading.sudoku_note(&parsed.problem)));
        Ok(parsed.problem)
    };
    let prediction = args.predict(read, interrupt)?;
    let report = args.report(&prediction);
    remarks.extend(report.warning());
    Ok(Output {
        json: serde_json::to_string(&report.json())?,
        text: report.to_string(),
        page: None,
        remarks,
    })
}

impl GivenProblem {
    /// A MiniZinc model needs child processes, which only the command can supervise.
    pub(super) fn checked(self) -> Result<Self, Failure> {
        let name = self.name();
        if Input::from_files(slice::from_ref(&name))?.is_model() {
            return Err(format!(
                "{}: for a MiniZinc model, run the `tailcut` command",
                name.display()
            )
            .into());
        }
        Ok(self)
    }

    fn name(&self) -> PathBuf {
        match self {
            Self::File(path) => path.clone(),
            Self::Text(_) => "the text".into(),
            Self::Grid(_) => "the grid".into(),
            Self::Clauses(_) => "the clauses".into(),
        }
    }

    pub(super) fn read(self, reader: Reader) -> Result<Parsed, ReadError> {
        self.read_all(reader)?.into_one()
    }

    fn read_all(self, reader: Reader) -> Result<Contents, ReadError> {
        let name = self.name().display().to_string();
        match self {
            Self::File(path) => reader.read_all(Source::open(path)?),
            Self::Text(text) => reader.read_all(Source::from_reader(name, text.as_bytes())?),
            Self::Grid(text) => {
                reader.labels(false).read_all(Source::from_reader(name, text.as_bytes())?)
            }
            Self::Clauses(formula) => Ok(Contents::One(Parsed::of(Problem::Cnf(formula)))),
        }
    }
}
