//! Writes an outcome: in the lines of the SAT Competition, or as JSON.

use std::{
    io::{self, BufWriter, Write},
    process::ExitCode,
};

use serde::{Serialize, Serializer};
use serde_json::Value;
use tailcut_instances::{Assignment, Lit, Square};
use tailcut_strategies::Work;

use crate::{Answer, Outcome, Solution, Stats, Winner};

const LITERALS_PER_LINE: usize = 12;

/// How an answer is given.
#[derive(Clone, Copy, Debug, clap::Args)]
pub(crate) struct AnswerFlags {
    /// Print one JSON object
    #[arg(long)]
    pub json: bool,
    /// Exit with 0 rather than 10 or 20, which launchers take for failure
    #[arg(long)]
    pub exit_zero: bool,
    /// Print no `c` lines
    #[arg(long, short)]
    pub quiet: bool,
    /// Print the status without the solution
    #[arg(long, short)]
    pub no_model: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Status {
    Satisfiable,
    Unsatisfiable,
    Unknown,
}

/// What is known beside the answer.
#[derive(Default, Serialize)]
pub(crate) struct Findings {
    #[serde(skip)]
    pub reason: Option<String>,
    /// The assumptions that cannot all hold, in DIMACS.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub failed: Option<Vec<i32>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub core: Option<CoreReport>,
}

#[derive(Serialize)]
pub(crate) struct CoreReport {
    pub size: usize,
    pub minimal: bool,
    /// Their numbers in the file, from 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub clauses: Option<Vec<usize>>,
    /// The assumptions that it needs, in DIMACS.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub assumptions: Vec<i32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub square: Option<Square>,
    #[serde(skip)]
    pub sentence: String,
}

impl AnswerFlags {
    pub fn write_outcome(
        self,
        outcome: &Outcome,
        findings: &Findings,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        let Stats { seconds, restarts, work } = outcome.stats;
        let Work { nodes, backtracks, ticks } = work;
        let mut comments = vec![format!(
            "{seconds:.3} seconds, {restarts} restarts, {nodes} nodes, {backtracks} backtracks, {ticks} ticks"
        )];
        let winner = outcome.winner.as_ref().map(|&Winner { engine, ref strategy, seed }| {
            comments
                .push(format!("answered by {engine}, with strategy {strategy} and seed {seed}"));
            JsonWinner { engine, strategy: strategy.to_string(), seed }
        });
        let details = JsonDetails { stats: outcome.stats.into(), winner };
        self.write(&outcome.answer, findings, &comments, &details, out)
    }

    /// Writes the answer to call `number` of incremental CNF.
    pub fn write_call(
        self,
        number: usize,
        answer: &Answer,
        findings: &Findings,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        self.write(answer, findings, &[format!("call {number}")], &serde_json::Map::new(), out)
    }

    /// Prints `answer` after `comments`, or in JSON before the keys of `details`, and gives its exit code.
    pub fn print_answer(
        self,
        answer: &Answer,
        reason: Option<String>,
        comments: &[String],
        details: &impl Serialize,
    ) -> io::Result<ExitCode> {
        let mut out = BufWriter::new(io::stdout().lock());
        self.write(
            answer,
            &Findings { reason, ..Findings::default() },
            comments,
            details,
            &mut out,
        )?;
        out.flush().map(|()| self.exit_code(Status::of(answer)))
    }

    pub fn exit_code(self, status: Status) -> ExitCode {
        match (self.exit_zero, status) {
            (true, _) | (_, Status::Unknown) => ExitCode::SUCCESS,
            (false, Status::Satisfiable) => ExitCode::from(10),
            (false, Status::Unsatisfiable) => ExitCode::from(20),
        }
    }

    fn write(
        self,
        answer: &Answer,
        findings: &Findings,
        comments: &[String],
        details: &impl Serialize,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        let stop = if let Answer::Unknown(stop) = answer { Some(stop.to_string()) } else { None };
        let (status, reason) = (Status::of(answer), findings.reason.as_deref().or(stop.as_deref()));
        let (model, square) = match answer {
            Answer::Satisfiable(Solution::Model(model)) if !self.no_model => (Some(model), None),
            Answer::Satisfiable(Solution::Square(square)) if !self.no_model => (None, Some(square)),
            _ => (None, None),
        };
        if self.json {
            let model = model.map(JsonModel);
            serde_json::to_writer(
                &mut *out,
                &Json { status, reason, model, square, findings, details },
            )?;
            return writeln!(out);
        }
        let core = findings.core.as_ref().map(|core| match &core.square {
            Some(square) => format!("{}\n{square}", core.sentence),
            None => core.sentence.clone(),
        });
        let comments = comments.iter().map(String::as_str).chain(reason).chain(core.as_deref());
        comments
            .filter(|_| !self.quiet)
            .flat_map(str::lines)
            .try_for_each(|line| writeln!(out, "c {line}"))?;
        writeln!(out, "{}", status.line())?;
        model.map_or(Ok(()), |model| {
            write_literals(out, 'v', model.literals().map(Lit::to_dimacs))
        })?;
        square.map_or(Ok(()), |square| write!(out, "{square}"))?;
        findings
            .failed
            .as_ref()
            .map_or(Ok(()), |failed| write_literals(out, 'f', failed.iter().copied()))
    }
}

impl Status {
    pub fn of(answer: &Answer) -> Self {
        match answer {
            Answer::Satisfiable(_) => Self::Satisfiable,
            Answer::Unsatisfiable => Self::Unsatisfiable,
            Answer::Unknown(_) => Self::Unknown,
        }
    }

    pub fn word(self) -> &'static str {
        match self {
            Self::Satisfiable => "SAT",
            Self::Unsatisfiable => "UNSAT",
            Self::Unknown => "UNKNOWN",
        }
    }

    pub fn line(self) -> &'static str {
        match self {
            Self::Satisfiable => "s SATISFIABLE",
            Self::Unsatisfiable => "s UNSATISFIABLE",
            Self::Unknown => "s UNKNOWN",
        }
    }
}

impl Serialize for Status {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.word())
    }
}

/// Writes lines that open with `tag`. The last ends in 0.
fn write_literals(
    out: &mut dyn Write,
    tag: char,
    literals: impl Iterator<Item = i32>,
) -> io::Result<()> {
    write!(out, "{tag}")?;
    for (index, number) in literals.chain([0]).enumerate() {
        if index > 0 && index % LITERALS_PER_LINE == 0 {
            write!(out, "\n{tag}")?;
        }
        write!(out, " {number}")?;
    }
    writeln!(out)
}

/// A JSON object whose first key is a list that is written item by item.
pub(crate) struct JsonList {
    is_empty: bool,
}

impl JsonList {
    pub fn open(key: &str, out: &mut dyn Write) -> io::Result<Self> {
        write!(out, r#"{{"{key}":["#).map(|()| Self { is_empty: true })
    }

    /// Comes before each item.
    pub fn next(&mut self, out: &mut dyn Write) -> io::Result<()> {
        if std::mem::take(&mut self.is_empty) { Ok(()) } else { out.write_all(b",") }
    }

    /// `rest` is an object with at least one key.
    pub fn close(self, rest: &Value, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "],{}", &rest.to_string()[1..])
    }
}

#[derive(Serialize)]
struct Json<'a, Details> {
    status: Status,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    model: Option<JsonModel<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    square: Option<&'a Square>,
    #[serde(flatten)]
    findings: &'a Findings,
    #[serde(flatten)]
    details: Details,
}

#[derive(Serialize)]
struct JsonDetails {
    stats: JsonStats,
    winner: Option<JsonWinner>,
}

/// Streamed, since a header may promise hundreds of millions of variables.
struct JsonModel<'a>(&'a Assignment);

#[derive(Serialize)]
pub(crate) struct JsonStats {
    seconds: f64,
    restarts: u64,
    #[serde(flatten)]
    work: Work,
}

#[derive(Serialize)]
struct JsonWinner {
    engine: &'static str,
    strategy: String,
    seed: u64,
}

impl From<Stats> for JsonStats {
    fn from(Stats { seconds, restarts, work }: Stats) -> Self {
        Self { seconds, restarts, work }
    }
}

impl Serialize for JsonModel<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.literals().map(Lit::to_dimacs))
    }
}
