//! A formula or a Latin square, for our own engines and for any solver that reads DIMACS.
//!
//! Other solvers get a plain copy, as they differ in which format errors and compressions they
//! accept. Every solution is checked against the problem as we read it.

use std::{
    fs::{self, File},
    io::{self, BufWriter, Read, Write},
    os::unix::fs::symlink,
    path::{Path, PathBuf},
    sync::Arc,
};

use tailcut_instances::{
    Assignment, Claim, Cnf, Encoding, Format, Lit, Objection, Parsed, Problem, ReadError, Reader,
    Source, Writer,
};
use tailcut_portfolio::internal::{features, flatzinc::Direction};
use tempfile::{NamedTempFile, TempPath};

use super::{
    input::Input,
    prepared::{
        FeatureStep, OutputParser, PortfolioSolution, PrepareError, PreparedInstance, RunOptions,
        SolverResult,
    },
    probing,
};
use crate::{
    Solution,
    app::{
        invocation,
        portfolio::solvers::{RESULT, SolverConfig, SolverKind},
        process::{INSTANCE, Invocation, LineBuffer, SEED, ScratchFolder},
        watchdog::Watchdog,
    },
};

/// The exit codes of the SAT Competition.
const UNKNOWN: i32 = 0;
const UNSATISFIABLE: i32 = 20;

const FORMULA: &str = "formula.cnf";

pub(super) struct PreparedFormula {
    problem: Arc<Problem>,
    /// The file as it was given, which our own engines read.
    original: PathBuf,
    reading_flags: Vec<String>,
    scratch: ScratchFolder,
    warnings: Vec<String>,
}

impl PreparedFormula {
    pub(super) fn open(
        input: &Input,
        solvers: &[SolverConfig],
        watchdog: &Watchdog,
    ) -> Result<Self, PrepareError> {
        if let Some(data) = input.data.first() {
            let (file, problem) = match input.files().find(|file| !file.exists()) {
                Some(file) => (file, "there is no such file; a path with spaces needs quotes"),
                None => (data, "give one problem at a time; only a `.mzn` model takes data files"),
            };
            return Err(PrepareError::Invalid(file.clone(), problem.into()));
        }
        let scratch = ScratchFolder::new()?;
        let (file, folder) = (input.file.clone(), scratch.path().to_owned());
        let reader = input.reading.reader;
        let needs_formula = solvers.iter().any(|solver| solver.kind != SolverKind::Engine);
        let prepare = move || {
            let (parsed, original) = read(&file, reader, &folder)?;
            if needs_formula {
                write_dimacs(&parsed.problem, &folder.join(FORMULA))?;
            }
            Ok::<_, PrepareError>((parsed, original))
        };
        let (parsed, original) = watchdog.run(prepare)?.map_err(PrepareError::Stopped)??;
        let notes = parsed.notes.into_iter().chain(reader.sudoku_note(&parsed.problem));
        let warnings = parsed.warnings.iter().map(ToString::to_string).chain(notes).collect();
        let (problem, reading_flags) = (Arc::new(parsed.problem), input.reading.flags.clone());
        Ok(Self { problem, original, reading_flags, scratch, warnings })
    }
}

fn write_dimacs(problem: &Problem, path: &Path) -> io::Result<()> {
    Writer::new(Format::Dimacs).write(problem, BufWriter::new(File::create(path)?))
}

/// The problem, and a link to it in `folder`, or a copy if it comes from a pipe. That has the name
/// that the user gave, since a name can make a grid a Sudoku.
fn read(file: &Path, reader: Reader, folder: &Path) -> Result<(Parsed, PathBuf), PrepareError> {
    let folder = folder.join("given");
    fs::create_dir(&folder)?;
    let copy = folder.join(file.file_name().unwrap_or("input".as_ref()));
    let (stream, name): (Box<dyn Read + Send>, _) = match fs::canonicalize(file) {
        _ if file == Path::new("-") => (Box::new(io::stdin()), "standard input".into()),
        Ok(real) if real.is_file() || real.is_dir() => {
            let parsed = reader.read_path(file)?;
            symlink(real, &copy)?;
            return Ok((parsed, copy));
        }
        _ => {
            let unreadable =
                |error| PrepareError::Invalid(file.to_owned(), format!("cannot read it: {error}"));
            (Box::new(File::open(file).map_err(unreadable)?), file.to_string_lossy())
        }
    };
    let tee = Tee { stream, copy: File::create(&copy)? };
    Ok((reader.read(Source::from_reader(name, tee)?)?, copy))
}

/// Copies a stream as it is read, so that invalid input is refused before all of it is stored.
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

impl PreparedInstance for PreparedFormula {
    fn direction(&self) -> Option<Direction> {
        None
    }

    fn structure_step(&self) -> FeatureStep {
        let problem = Arc::clone(&self.problem);
        Box::new(move |deadline| features::of_problem(&problem, deadline))
    }

    fn probing_step(&self) -> io::Result<FeatureStep> {
        let problem = Arc::clone(&self.problem);
        Ok(Box::new(move |deadline| probing::of_formula(&problem, deadline)))
    }

    fn plain_file(&self) -> io::Result<PathBuf> {
        let path = self.scratch.path().join(FORMULA);
        if !path.exists() {
            write_dimacs(&self.problem, &path)?;
        }
        Ok(path)
    }

    fn command_for(
        &self,
        solver: &SolverConfig,
        start: RunOptions,
    ) -> io::Result<(Invocation, Box<dyn OutputParser + '_>)> {
        let formula = self.scratch.path().join(FORMULA);
        let (command, instance) = match &solver.kind {
            SolverKind::Command { program, .. } => {
                let last: &[&str] = if solver.mentions(INSTANCE) { &[] } else { &[INSTANCE] };
                (solver.command(program, &[], last), &formula)
            }
            _ => {
                let first = ["solve", INSTANCE, "--json", "--threads", "1", "--seed", SEED];
                let flags = Vec::from_iter(self.reading_flags.iter().map(String::as_str));
                (solver.command(invocation::program()?, &first, &flags), &self.original)
            }
        };
        let result = NamedTempFile::new_in(self.scratch.path())?.into_temp_path();
        let seed = start.seed.to_string();
        let values =
            [(INSTANCE, instance.as_os_str()), (RESULT, result.as_os_str()), (SEED, seed.as_ref())];
        let invocation =
            command.fill(&values, start.limits).with_variable("TMPDIR", self.scratch.path());
        let is_ours = solver.kind == SolverKind::Engine;
        let parser = AnswerParser {
            problem: &self.problem,
            is_ours,
            result,
            lines: LineBuffer::default(),
            text: String::new(),
        };
        Ok((invocation, Box::new(parser)))
    }

    fn warnings(&self) -> &[String] {
        &self.warnings
    }
}

/// Collects a solver's answer, and checks it when the solver has exited.
struct AnswerParser<'a> {
    problem: &'a Problem,
    is_ours: bool,
    result: TempPath,
    lines: LineBuffer,
    /// Its output, without the comments.
    text: String,
}

impl OutputParser for AnswerParser<'_> {
    fn feed(&mut self, piece: &[u8]) -> Vec<SolverResult> {
        self.lines.feed(piece, |line| {
            if !line.starts_with('c') {
                self.text.extend([line, "\n"]);
            }
        });
        let is_flood = self.text.len() + self.lines.pending() > Source::TEXT_LIMIT;
        is_flood
            .then(|| SolverResult::Failed("printed too much for an answer".into()))
            .into_iter()
            .collect()
    }

    fn finish(&mut self, code: i32) -> Vec<SolverResult> {
        self.feed(b"\n");
        let result = match self.claim() {
            Ok(Claim::Unsatisfiable) if matches!(code, UNKNOWN | UNSATISFIABLE) => {
                SolverResult::Exhausted
            }
            Ok(Claim::Unsatisfiable) => {
                SolverResult::Failed(format!("said UNSAT, but exited with code {code}"))
            }
            Ok(Claim::Unknown) => SolverResult::GaveUp("gave up".into()),
            Ok(Claim::Satisfiable) => SolverResult::Failed(format!(
                "said SAT, but gave no model to check, as `v` lines or in {RESULT}"
            )),
            Ok(claim) => match checked(claim, self.problem) {
                Ok(solution) => SolverResult::Solution(PortfolioSolution::Checked(solution)),
                Err(objection) => SolverResult::Failed(format!("gave a wrong answer: {objection}")),
            },
            Err(error) => {
                SolverResult::Failed(format!("exited with code {code} and no answer ({error})"))
            }
        };
        vec![result]
    }
}

impl AnswerParser<'_> {
    fn claim(&self) -> Result<Claim, ReadError> {
        let source = match File::open(&self.result) {
            Ok(file) if file.metadata().is_ok_and(|file| file.len() > 0) => {
                Source::from_reader("its result", file)?
            }
            _ => Source::from_reader("its output", self.text.as_bytes())?,
        };
        // Other solvers were given the encoding of a square, so their answer is read as a model.
        let formula = Problem::Cnf(Cnf::default());
        Claim::read(source, if self.is_ours { self.problem } else { &formula })
    }
}

fn checked(claim: Claim, problem: &Problem) -> Result<Solution, Objection> {
    claim.check(problem)?;
    match (claim, problem) {
        (Claim::Model(literals), Problem::Cnf(cnf)) => {
            let model = assignment(&literals, cnf.variable_count());
            Ok(Solution::Model(cnf.xor_lines().map(|xors| xors.as_given(&model)).unwrap_or(model)))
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
