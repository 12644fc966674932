//! One problem, from its file to its answer. The flags and the file decide which question is asked.

use std::{
    io::Write,
    num::NonZeroUsize,
    path::Path,
    sync::Arc,
    time::{Duration, Instant},
};

use indicatif::ProgressBar;
use tailcut_instances::{Lit, Parsed, Problem, ReadError, Reader, Var};

use super::{calls, flags::Args, search, solutions};
use crate::{
    Answer, Interrupt, Outcome, Stats,
    app::{
        commands::{
            Failure,
            answer::{Findings, Status},
            reading::remarks,
        },
        watchdog::Watchdog,
    },
};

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
}

/// A problem that has been read.
pub(super) struct Question {
    pub(super) name: String,
    pub(super) problem: Arc<Problem>,
    pub(super) assumptions: Vec<Lit>,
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
    pub(super) fn answer_file(&self, path: &Path, out: &mut dyn Write) -> Result<Summary, Failure> {
        let file = path.to_owned();
        self.answer(path, |reader| reader.read_path(file), out)
    }

    /// The same for the problem that `read` gives.
    pub(in crate::app) fn answer(
        &self,
        name: &Path,
        read: impl FnOnce(Reader) -> Result<Parsed, ReadError> + Send + 'static,
        out: &mut dyn Write,
    ) -> Result<Summary, Failure> {
        let (args, name) = (&*self.args, name.display().to_string());
        let plan = search::Plan::new(self)?;
        let reader = args.reading.reader().with_calls();
        let parsed = match self.watchdog.run(move || read(reader))? {
            Ok(parsed) => parsed?,
            Err(stop) => {
                return self.write(
                    without_winner(Answer::Unknown(stop), Stats::default()),
                    Findings::default(),
                    out,
                );
            }
        };
        remarks(&parsed).for_each(self.remark);
        let Parsed { problem, projection, calls, .. } = parsed;
        let question =
            Question { name, problem: Arc::new(problem), assumptions: args.assumptions() };
        if let Some(calls) = calls.filter(|calls| !calls.is_empty()) {
            return calls::answer_each(self, &question, &calls, out);
        }
        question.check_variables("--assume", question.assumptions.iter().map(|lit| lit.var()))?;
        if args.listing.is_asked() {
            let projection = args.listing.projection().or(projection);
            question.check_variables("the projection", projection.iter().flatten().copied())?;
            return solutions::list(self, plan, &question, projection, out);
        }
        let (outcome, findings) = plan.run(self, &question)?;
        self.write(outcome, findings, out)
    }

    pub(super) fn seconds(&self) -> f64 {
        self.watchdog.start.elapsed().as_secs_f64()
    }

    pub(super) fn time_left(&self) -> Option<Duration> {
        Some(self.watchdog.timeout?.saturating_sub(self.watchdog.start.elapsed()))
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
        Ok(Summary { status: Status::of(&outcome.answer), engine, note: findings.reason.or(stop) })
    }
}

/// An outcome that no worker of a race has given.
pub(super) fn without_winner(answer: Answer, stats: Stats) -> Outcome {
    Outcome { answer, stats, winner: None, warnings: Vec::new() }
}

impl Question {
    fn check_variables(&self, what: &str, named: impl Iterator<Item = Var>) -> Result<(), String> {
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
