//! `solve` and `predict`.

use std::{
    cell::RefCell,
    ffi::OsString,
    io::{self, Write},
    path::PathBuf,
    slice,
    sync::Arc,
};

use tailcut_instances::{Cnf, Parsed, Problem, ReadError, Reader, Source, Var};

use super::{Failure, Output, parse};
use crate::{
    Interrupt,
    app::{
        commands::{
            predict, reading,
            solve::{self, Job},
        },
        portfolio::Input,
    },
    search::memory,
};

/// What the solver and a list in Python need for each variable, at most.
const BYTES_PER_VARIABLE: u64 = 400;

/// How many times its size a JSON text takes as Python's objects, at most.
const JSON_GROWTH: u64 = 16;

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

/// The JSON of an answer, which may list more solutions than there is memory for.
struct BoundedBuffer {
    bytes: Vec<u8>,
    limit: u64,
}

/// The largest variable that there is memory for.
pub fn most_variables() -> usize {
    memory::available()
        .map_or(Var::LIMIT, |bytes| Var::LIMIT.min((bytes / BYTES_PER_VARIABLE) as usize))
}

/// `tailcut solve` on one problem.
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
    let remarks = RefCell::new(Vec::new());
    let limit = memory::available().unwrap_or(u64::MAX) / JSON_GROWTH;
    let mut json = BoundedBuffer { bytes: Vec::new(), limit };
    Job::new(&Arc::new(args), interrupt, &|remark| remarks.borrow_mut().push(remark)).answer(
        &name,
        |reader| problem.read(reader),
        &mut json,
    )?;
    let json = String::from_utf8(json.bytes)?;
    Ok(Output { json, text: String::new(), page: None, remarks: remarks.into_inner() })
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
        remarks.extend(reading::remarks(&parsed));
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
        let name = self.name().display().to_string();
        match self {
            Self::File(path) => reader.read_path(path),
            Self::Text(text) => reader.read(Source::from_reader(name, text.as_bytes())?),
            Self::Grid(text) => {
                reader.labels(false).read(Source::from_reader(name, text.as_bytes())?)
            }
            Self::Clauses(formula) => Ok(Parsed::of(Problem::Cnf(formula))),
        }
    }
}

impl Write for BoundedBuffer {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.bytes.len() as u64 > self.limit {
            let problem = "the answer does not fit in memory; give --max-solutions or --count";
            return Err(io::Error::new(io::ErrorKind::OutOfMemory, problem));
        }
        self.bytes.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
