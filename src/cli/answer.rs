//! Prints an outcome: in the lines of the SAT Competition, or as JSON.

use std::{
    io::{self, BufWriter, Write},
    process::ExitCode,
};

use serde::{Serialize, Serializer};
use tailcut_instances::{Assignment, Label, Lit};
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
        let stop =
            if let Answer::Unknown(stop) = outcome.answer { Some(stop.to_string()) } else { None };
        let reason = stop.as_deref().or(reason);
        let mut out = BufWriter::new(io::stdout().lock());
        if self.json {
            serde_json::to_writer(&mut out, &Json::new(outcome, reason))?;
            writeln!(out)?;
        } else {
            write_lines(&mut out, outcome, reason)?;
        }
        out.flush()?;
        Ok(ExitCode::from(match outcome.answer {
            Answer::Satisfiable(_) if !self.exit_zero => 10,
            Answer::Unsatisfiable if !self.exit_zero => 20,
            _ => 0,
        }))
    }
}

fn write_lines(out: &mut impl Write, outcome: &Outcome, reason: Option<&str>) -> io::Result<()> {
    let Stats { seconds, restarts, work: Work { nodes, backtracks, ticks } } = outcome.stats;
    writeln!(
        out,
        "c {seconds:.3} seconds, {restarts} restarts, {nodes} nodes, {backtracks} backtracks, {ticks} ticks"
    )?;
    if let Some(Winner { engine, strategy, seed }) = &outcome.winner {
        writeln!(out, "c answered by {engine}, with strategy {strategy} and seed {seed}")?;
    }
    if let Some(reason) = reason {
        writeln!(out, "c {reason}")?;
    }
    match &outcome.answer {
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
struct Json<'a> {
    status: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    model: Option<JsonModel<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    square: Option<Vec<Vec<Option<Label>>>>,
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

impl<'a> Json<'a> {
    fn new(outcome: &'a Outcome, reason: Option<&'a str>) -> Self {
        let (status, model, square) = match &outcome.answer {
            Answer::Satisfiable(Solution::Model(model)) => ("SAT", Some(JsonModel(model)), None),
            Answer::Satisfiable(Solution::Square(square)) => {
                ("SAT", None, Some(square.labelled_rows().collect()))
            }
            Answer::Unsatisfiable => ("UNSAT", None, None),
            Answer::Unknown(_) => ("UNKNOWN", None, None),
        };
        let Stats { seconds, restarts, work } = outcome.stats;
        let winner = outcome.winner.as_ref().map(|&Winner { engine, ref strategy, seed }| {
            JsonWinner { engine, strategy: strategy.to_string(), seed }
        });
        Self { status, reason, model, square, stats: JsonStats { seconds, restarts, work }, winner }
    }
}

impl Serialize for JsonModel<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.literals().map(Lit::to_dimacs))
    }
}
