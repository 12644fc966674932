//! One problem, from its file to its answer. The flags and the file decide which question is asked.

use std::{
    io::{self, Write},
    num::NonZeroUsize,
    path::Path,
    sync::Arc,
    time::Instant,
};

use indicatif::ProgressBar;
use tailcut_instances::{
    Collection, Contents, Lit, Parsed, Problem, ReadError, Reader, Source, Square, Var,
};

use super::{calls, flags::Args, search, solutions};
use crate::{
    Answer, Interrupt, Outcome, Solution, Stats,
    app::{
        commands::{
            Failure,
            answer::{Findings, Status},
            reading::remarks,
        },
        watchdog::Watchdog,
    },
    search::memory,
};

/// How many times its size the text of an answer takes as Python's objects, at most.
const ANSWER_GROWTH: u64 = 16;

pub(in crate::app) struct Job<'a> {
    pub(super) args: Arc<Args>,
    pub(super) watchdog: Watchdog,
    pub(super) threads: Option<NonZeroUsize>,
    pub(super) line: ProgressBar,
    /// Takes each `note: …` and `warning: …`.
    pub(super) remark: &'a dyn Fn(String),
}

/// What a table tells of an answer.
pub(in crate::app) struct Summary {
    pub(super) status: Status,
    pub(super) engine: Option<&'static str>,
    pub(super) note: Option<String>,
    pub(super) square: Option<Square>,
}

pub(in crate::app) enum Answered {
    One(Summary),
    /// Nothing has been written: each puzzle needs a job of its own.
    Collection(Collection),
}

/// A problem that has been read.
pub(super) struct Question {
    pub(super) name: String,
    pub(super) problem: Arc<Problem>,
    pub(super) assumptions: Vec<Lit>,
    pub(super) projection: Option<FileProjection>,
}

/// The variables by which a formula's file tells solutions apart.
pub(super) struct FileProjection {
    pub(super) variables: Vec<Var>,
    /// The first line that names some, and what opens it.
    pub(super) line: u64,
    pub(super) keyword: &'static str,
}

/// Holds an answer, which may list more solutions than there is memory for.
pub(in crate::app) struct BoundedBuffer {
    pub(in crate::app) bytes: Vec<u8>,
    limit: u64,
}

impl<'a> Job<'a> {
    /// Its time begins now.
    pub(in crate::app) fn new(
        args: &Arc<Args>,
        interrupt: Interrupt,
        remark: &'a dyn Fn(String),
    ) -> Self {
        let Args { timeout, memory_limit, threads, .. } = **args;
        let watchdog = Watchdog { start: Instant::now(), timeout, memory_limit, interrupt };
        Self { args: Arc::clone(args), watchdog, threads, line: ProgressBar::hidden(), remark }
    }

    /// Writes the answer to the problem in a file, as text or JSON.
    pub(super) fn answer_file(
        &self,
        path: &Path,
        out: &mut dyn Write,
    ) -> Result<Answered, Failure> {
        let file = path.to_owned();
        self.answer(path, |reader| reader.read_all(Source::open(file)?), out)
    }

    /// The same for what `read` gives.
    pub(in crate::app) fn answer(
        &self,
        name: &Path,
        read: impl FnOnce(Reader) -> Result<Contents, ReadError> + Send + 'static,
        out: &mut dyn Write,
    ) -> Result<Answered, Failure> {
        let plan = search::Plan::new(self)?;
        let reader = self.args.reading.reader().with_calls();
        let summary = match self.watchdog.run(move || read(reader))? {
            Ok(contents) => match contents? {
                Contents::One(parsed) => self.ask(plan, name.display().to_string(), parsed, out),
                Contents::Many(collection) => {
                    collection
                        .notes()
                        .iter()
                        .for_each(|note| (self.remark)(format!("note: {note}")));
                    return Ok(Answered::Collection(collection));
                }
            },
            Err(stop) => {
                let outcome = without_winner(Answer::Unknown(stop), Stats::default());
                self.write(outcome, Findings::default(), out)
            }
        };
        summary.map(Answered::One)
    }

    /// The same for one puzzle of a collection.
    pub(super) fn answer_puzzle(
        &self,
        collection: &Collection,
        index: usize,
        out: &mut dyn Write,
    ) -> Result<Summary, Failure> {
        self.ask(search::Plan::new(self)?, collection.name(index), collection.get(index)?, out)
    }

    fn ask(
        &self,
        plan: search::Plan,
        name: String,
        parsed: Parsed,
        out: &mut dyn Write,
    ) -> Result<Summary, Failure> {
        let args = &*self.args;
        remarks(&parsed).for_each(self.remark);
        let Parsed { problem, projection, calls, counting, .. } = parsed;
        if let Some(line) = counting.weights {
            let place = format!("{name}, line {line}");
            if args.listing.count {
                return Err(format!(
                    "{place}: the file asks for a weighted count, and weights are not used: \
                     give it to a weighted model counter, or remove them to count its solutions"
                )
                .into());
            }
            (self.remark)(format!(
                "note: {place}: weights are not used, and every solution counts alike"
            ));
        }
        let projection = projection.zip(counting.projection);
        let projection = projection.map(|(variables, (line, keyword))| FileProjection {
            variables,
            line,
            keyword,
        });
        let question = Question {
            name,
            problem: Arc::new(problem),
            assumptions: args.assumptions(),
            projection,
        };
        if let Some(calls) = calls.filter(|calls| !calls.is_empty()) {
            return calls::answer_each(self, &question, &calls, out);
        }
        question.check_variables("--assume", question.assumptions.iter().map(|lit| lit.var()))?;
        if args.listing.is_asked() {
            args.reading.sudoku_note(&question.problem).into_iter().for_each(self.remark);
            return solutions::list(self, plan, &question, out);
        }
        let (outcome, findings) = plan.run(self, &question)?;
        self.write(outcome, findings, out)
    }

    pub(super) fn seconds(&self) -> f64 {
        self.watchdog.start.elapsed().as_secs_f64()
    }

    pub(super) fn write(
        &self,
        mut outcome: Outcome,
        findings: Findings,
        out: &mut dyn Write,
    ) -> Result<Summary, Failure> {
        outcome.stats.seconds = self.seconds();
        outcome.warnings.iter().for_each(|warning| (self.remark)(format!("warning: {warning}")));
        self.args.answer.write_outcome(&outcome, &findings, out)?;
        let stop =
            if let Answer::Unknown(stop) = outcome.answer { Some(stop.to_string()) } else { None };
        let engine = outcome.winner.map(|winner| winner.engine);
        let status = Status::of(&outcome.answer);
        let square = match outcome.answer {
            Answer::Satisfiable(Solution::Square(square)) => Some(square),
            _ => None,
        };
        Ok(Summary { status, engine, note: findings.reason.or(stop), square })
    }
}

/// An outcome that no worker of a race has given.
pub(super) fn without_winner(answer: Answer, stats: Stats) -> Outcome {
    Outcome { answer, stats, winner: None, warnings: Vec::new() }
}

impl BoundedBuffer {
    /// The limit that this machine's memory allows.
    pub(in crate::app) fn room() -> u64 {
        memory::available().unwrap_or(u64::MAX) / ANSWER_GROWTH
    }

    pub(in crate::app) fn new(limit: u64) -> Self {
        Self { bytes: Vec::new(), limit }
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

impl Question {
    /// Names the cells that leave a square no completion, if a few do.
    pub(super) fn contradiction(&self) -> Option<String> {
        let Problem::Square(square) = &*self.problem else { return None };
        square.contradiction()
    }

    pub(super) fn check_variables(
        &self,
        what: &str,
        named: impl Iterator<Item = Var>,
    ) -> Result<(), String> {
        let (name, Some(last)) = (&self.name, named.max()) else { return Ok(()) };
        match &*self.problem {
            Problem::Cnf(formula) if last.index() < formula.given_variable_count() => Ok(()),
            Problem::Cnf(formula) => Err(format!(
                "{name}: {what} names variable {}, and the formula has only {}",
                last.lit(true),
                formula.given_variable_count()
            )),
            Problem::Square(_) => {
                Err(format!("{name}: {what} names variables, and a square has none"))
            }
        }
    }
}
