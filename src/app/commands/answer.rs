//! Prints an outcome: in the lines of the SAT Competition, or as JSON.

use std::{
    io::{self, BufWriter, Write},
    process::ExitCode,
};

use serde::{Serialize, Serializer};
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
}

impl AnswerFlags {
    /// Prints `outcome`, with the reason for it if one is known, and gives its exit code.
    pub fn print(self, outcome: &Outcome, reason: Option<&str>) -> io::Result<ExitCode> {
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
        let details = JsonDetails { stats: JsonStats { seconds, restarts, work }, winner };
        self.print_answer(&outcome.answer, reason, &comments, &details)
    }

    /// Prints `answer` after `comments`, or in JSON before the keys of `details`.
    pub fn print_answer(
        self,
        answer: &Answer,
        reason: Option<&str>,
        comments: &[String],
        details: &impl Serialize,
    ) -> io::Result<ExitCode> {
        let stop = if let Answer::Unknown(stop) = answer { Some(stop.to_string()) } else { None };
        let reason = reason.or(stop.as_deref());
        let mut out = BufWriter::new(io::stdout().lock());
        if self.json {
            serde_json::to_writer(&mut out, &Json::new(answer, reason, details))?;
            writeln!(out)?;
        } else {
            let comments = comments.iter().map(String::as_str).chain(reason);
            comments.flat_map(str::lines).try_for_each(|line| writeln!(out, "c {line}"))?;
            write_answer(&mut out, answer)?;
        }
        out.flush()?;
        Ok(match answer {
            Answer::Unknown(_) => ExitCode::SUCCESS,
            _ => self.exit_code(*answer != Answer::Unsatisfiable),
        })
    }

    pub fn exit_code(self, is_satisfiable: bool) -> ExitCode {
        match (self.exit_zero, is_satisfiable) {
            (true, _) => ExitCode::SUCCESS,
            (false, true) => ExitCode::from(10),
            (false, false) => ExitCode::from(20),
        }
    }
}

fn write_answer(out: &mut impl Write, answer: &Answer) -> io::Result<()> {
    match answer {
        Answer::Satisfiable(Solution::Model(model)) => write_model(out, model),
        Answer::Satisfiable(Solution::Square(square)) => write!(out, "s SATISFIABLE\n{square}"),
        Answer::Unsatisfiable => writeln!(out, "s UNSATISFIABLE"),
        Answer::Unknown(_) => writeln!(out, "s UNKNOWN"),
    }
}

fn write_model(out: &mut impl Write, model: &Assignment) -> io::Result<()> {
    write!(out, "s SATISFIABLE")?;
    for (index, number) in model.literals().map(Lit::to_dimacs).chain([0]).enumerate() {
        let start = if index % LITERALS_PER_LINE == 0 { "\nv" } else { "" };
        write!(out, "{start} {number}")?;
    }
    writeln!(out)
}

#[derive(Serialize)]
struct Json<'a, Details> {
    status: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    model: Option<JsonModel<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    square: Option<&'a Square>,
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
struct JsonStats {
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

impl<'a, Details> Json<'a, Details> {
    fn new(answer: &'a Answer, reason: Option<&'a str>, details: Details) -> Self {
        let (status, model, square) = match answer {
            Answer::Satisfiable(Solution::Model(model)) => ("SAT", Some(JsonModel(model)), None),
            Answer::Satisfiable(Solution::Square(square)) => ("SAT", None, Some(square)),
            Answer::Unsatisfiable => ("UNSAT", None, None),
            Answer::Unknown(_) => ("UNKNOWN", None, None),
        };
        Self { status, reason, model, square, details }
    }
}

impl Serialize for JsonModel<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.literals().map(Lit::to_dimacs))
    }
}
