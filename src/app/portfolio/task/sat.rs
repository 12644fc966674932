//! A formula or a Latin square, for our own engines and for any solver that reads DIMACS.
//!
//! Other solvers get a plain copy, as they differ in which flaws and compressions they take. Every
//! solution is checked against the problem as we read it.

use std::{
    env,
    fs::{self, File},
    io::{self, BufWriter, Read, Write},
    path::{Path, PathBuf},
    sync::Arc,
    time::Instant,
};

use tailcut_instances::{
    Assignment, Claim, Cnf, Encoding, Format, Lit, Objection, Parsed, Problem, ReadError, Reader,
    Source, Writer,
};
use tempfile::{NamedTempFile, TempPath};

use super::{Finding, Found, Input, Listener, Start, Task, TaskError};
use crate::{
    Solution,
    app::{
        portfolio::{
            features::{self, Features},
            flatzinc::Direction,
            solvers::{INSTANCE, Kind, RESULT, Solver},
        },
        process::{Launch, Lines, Scratch, restarts::SEED},
        watchdog::Watchdog,
    },
};

/// The exit codes of the SAT Competition.
const UNKNOWN: i32 = 0;
const UNSATISFIABLE: i32 = 20;

const FORMULA: &str = "formula.cnf";

pub(super) struct SatTask {
    problem: Arc<Problem>,
    /// The file as it was given, which our own engines read.
    original: PathBuf,
    scratch: Scratch,
    warnings: Vec<String>,
}

impl SatTask {
    pub(super) fn open(
        input: &Input,
        solvers: &[Solver],
        watchdog: &Watchdog,
    ) -> Result<Self, TaskError> {
        if let Some(data) = input.data.first() {
            let (file, problem) = match input.files().find(|file| !file.exists()) {
                Some(file) => (file, "there is no such file; a path with spaces needs quotes"),
                None => (data, "give one problem at a time; only a `.mzn` model takes data files"),
            };
            return Err(TaskError::Invalid(file.clone(), problem.into()));
        }
        let scratch = Scratch::new()?;
        let (file, folder) = (input.file.clone(), scratch.path().to_owned());
        let needs_formula = solvers.iter().any(|solver| solver.kind != Kind::Engine);
        let prepare = move || {
            let (parsed, original) = read(&file, &folder)?;
            if needs_formula {
                Writer::new(Format::Dimacs)
                    .write(&parsed.problem, BufWriter::new(File::create(folder.join(FORMULA))?))?;
            }
            Ok::<_, TaskError>((parsed, original))
        };
        let (parsed, original) = watchdog.run(prepare)?.map_err(TaskError::Stopped)??;
        let warnings =
            parsed.warnings.iter().map(ToString::to_string).chain(parsed.notes).collect();
        Ok(Self { problem: Arc::new(parsed.problem), original, scratch, warnings })
    }
}

/// The problem, and a path at which it can be read again. What comes down a pipe is copied to `folder`.
fn read(file: &Path, folder: &Path) -> Result<(Parsed, PathBuf), TaskError> {
    let (stream, name): (Box<dyn Read + Send>, _) = match fs::canonicalize(file) {
        _ if file == Path::new("-") => (Box::new(io::stdin()), "standard input".into()),
        Ok(real) if real.is_file() || real.is_dir() => {
            return Ok((Reader::new().read_path(file)?, real));
        }
        _ => {
            let unreadable =
                |error| TaskError::Invalid(file.to_owned(), format!("cannot read it: {error}"));
            (Box::new(File::open(file).map_err(unreadable)?), file.to_string_lossy())
        }
    };
    let copy = folder.join("input");
    let tee = Tee { stream, copy: File::create(&copy)? };
    Ok((Reader::new().read(Source::from_reader(name, tee)?)?, copy))
}

/// Copies a stream as it is read, so that one that is no problem is refused without being stored.
struct Tee {
    stream: Box<dyn Read + Send>,
    copy: File,
}

impl Read for Tee {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.stream.read(buffer)?;
        self.copy.write_all(&buffer[..count]).map(|()| count)
    }
}

impl Task for SatTask {
    fn direction(&self) -> Option<Direction> {
        None
    }

    fn describer(&self) -> Box<dyn FnOnce(Instant) -> Features + Send> {
        let problem = Arc::clone(&self.problem);
        Box::new(move |deadline| features::of_problem(&problem, deadline))
    }

    fn begin(&self, solver: &Solver, start: Start) -> io::Result<(Launch, Box<dyn Listener + '_>)> {
        let formula = self.scratch.path().join(FORMULA);
        let (command, instance) = match &solver.kind {
            Kind::Command { program, .. } => {
                let last: &[&str] = if solver.mentions(INSTANCE) { &[] } else { &[INSTANCE] };
                (solver.command(program, &[], last), &formula)
            }
            _ => {
                let first = ["solve", INSTANCE, "--json", "--threads", "1", "--seed", SEED];
                (solver.command(env::current_exe()?, &first, &[]), &self.original)
            }
        };
        let result = NamedTempFile::new_in(self.scratch.path())?.into_temp_path();
        let seed = start.seed.to_string();
        let values =
            [(INSTANCE, instance.as_os_str()), (RESULT, result.as_os_str()), (SEED, seed.as_ref())];
        let launch =
            command.fill(&values, start.limits).with_variable("TMPDIR", self.scratch.path());
        let is_ours = solver.kind == Kind::Engine;
        let listener = Answer {
            problem: &self.problem,
            is_ours,
            result,
            lines: Lines::default(),
            text: String::new(),
        };
        Ok((launch, Box::new(listener)))
    }

    fn warnings(&self) -> &[String] {
        &self.warnings
    }
}

/// Gathers a solver's answer, and judges it when the solver has exited.
struct Answer<'a> {
    problem: &'a Problem,
    is_ours: bool,
    result: TempPath,
    lines: Lines,
    /// Its output, less the comments.
    text: String,
}

impl Listener for Answer<'_> {
    fn hear(&mut self, piece: &[u8]) -> Vec<Finding> {
        self.lines.feed(piece, |line| {
            if !line.starts_with('c') {
                self.text.extend([line, "\n"]);
            }
        });
        let is_flood = self.text.len() + self.lines.pending() > Source::TEXT_LIMIT;
        is_flood
            .then(|| Finding::Failed("printed more than any answer needs".into()))
            .into_iter()
            .collect()
    }

    fn finish(&mut self, code: i32) -> Vec<Finding> {
        self.hear(b"\n");
        let finding = match self.claim() {
            Ok(Claim::Unsatisfiable) if matches!(code, UNKNOWN | UNSATISFIABLE) => {
                Finding::Exhausted
            }
            Ok(Claim::Unsatisfiable) => {
                Finding::Failed(format!("said UNSAT, but exited with code {code}"))
            }
            Ok(Claim::Unknown) => Finding::GaveUp("gave up".into()),
            Ok(Claim::Satisfiable) => Finding::Failed(format!(
                "said SAT, but gave no model to check, as `v` lines or in {RESULT}"
            )),
            Ok(claim) => match checked(claim, self.problem) {
                Ok(solution) => Finding::Solution(Found::Checked(solution)),
                Err(objection) => Finding::Failed(format!("gave a wrong answer: {objection}")),
            },
            Err(error) => {
                Finding::Failed(format!("exited with code {code} and no answer ({error})"))
            }
        };
        vec![finding]
    }
}

impl Answer<'_> {
    fn claim(&self) -> Result<Claim, ReadError> {
        let source = match File::open(&self.result) {
            Ok(file) if file.metadata().is_ok_and(|file| file.len() > 0) => {
                Source::from_reader("its result", file)?
            }
            _ => Source::from_reader("its output", self.text.as_bytes())?,
        };
        // Other solvers have seen a formula only, so nothing that they print is a square.
        let formula = Problem::Cnf(Cnf::default());
        Claim::read(source, if self.is_ours { self.problem } else { &formula })
    }
}

fn checked(claim: Claim, problem: &Problem) -> Result<Solution, Objection> {
    claim.check(problem)?;
    match (claim, problem) {
        (Claim::Model(literals), Problem::Cnf(cnf)) => {
            Ok(Solution::Model(assignment(&literals, cnf.variable_count())))
        }
        (Claim::Model(literals), Problem::Square(square)) => {
            let encoding = Encoding::new(square);
            Ok(Solution::Square(encoding.decode(&assignment(&literals, encoding.variable_count()))))
        }
        (Claim::Completion(square), _) => Ok(Solution::Square(square)),
        _ => Err(Objection::NoSolution),
    }
}

/// Variables that a checked model leaves out may take any value.
fn assignment(literals: &[Lit], variables: usize) -> Assignment {
    let mut values = vec![false; variables];
    for lit in literals {
        values[lit.var().index()] = lit.is_positive();
    }
    values.into_iter().collect()
}
