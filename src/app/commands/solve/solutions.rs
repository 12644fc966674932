//! `--all`: writes each solution as it is found, and then their number.

use std::{fmt, io::Write, mem, ops::ControlFlow, sync::Arc};

use serde_json::{Value, json};
use tailcut_instances::{Lit, Problem, Square};

use super::{
    job::{Job, Question, Summary},
    literals::Variables,
    search::Plan,
};
use crate::{
    Answer, Solution, Stats, Stop, Work,
    app::commands::{
        Failure,
        answer::{JsonList, JsonStats, Status},
    },
    explore::{Enumeration, Event, enumerate},
};

/// A projection may have this many more variables than the formula has literals. Each takes memory.
const MOST_FREE: usize = 1 << 20;

/// The variables on which solutions must differ, and what asked for them.
struct Projection {
    variables: Variables,
    /// The flag, or the keyword of the file's line.
    source: &'static str,
    line: Option<u64>,
}

/// How far a listing has come.
#[derive(Clone, Copy, Default)]
struct Tally {
    count: u64,
    work: Work,
    is_complete: bool,
    /// The limit that has ended it.
    stop: Option<Stop>,
}

pub(super) fn list(
    job: &Job<'_>,
    plan: Plan,
    question: &Question,
    out: &mut dyn Write,
) -> Result<Summary, Failure> {
    let (args, projection) = (&job.args, Projection::of(job, question)?);
    // All engines race for the first solution, but only clause learning takes assumptions.
    let first = question.assumptions.is_empty().then(|| plan.race(job, question)).transpose()?;
    let list = args.answer.json.then(|| JsonList::open("solutions", out)).transpose()?;
    let raced = first.as_ref().map(|first| first.stats.work).unwrap_or_default();
    let variables = projection.as_ref().map(|projection| projection.variables.clone());
    let Tally { count, work, is_complete, stop } = match first.map(|first| first.answer) {
        Some(Answer::Unsatisfiable) => Tally { is_complete: true, ..Tally::default() },
        Some(Answer::Unknown(stop)) => Tally { stop: Some(stop), ..Tally::default() },
        Some(Answer::Satisfiable(first)) => write_all(job, question, variables, Some(first), out)?,
        None => write_all(job, question, variables, None, out)?,
    };

    let status = match count {
        0 if is_complete => Status::Unsatisfiable,
        0 => Status::Unknown,
        _ => Status::Satisfiable,
    };
    let contradiction =
        (status == Status::Unsatisfiable).then(|| question.contradiction()).flatten();
    let plural = if count == 1 { "" } else { "s" };
    let mut note = match stop {
        _ if is_complete => format!("{count} solution{plural}, and there are no more"),
        Some(stop) => format!("{count} solution{plural} when {stop}"),
        None => format!("{count} solution{plural}, as many as were asked for"),
    };
    note.extend(projection.iter().map(|projection| format!("; {projection}")));
    if let Some(list) = list {
        let stats =
            JsonStats::from(Stats { seconds: job.seconds(), restarts: 0, work: raced + work });
        let mut rest =
            json!({ "status": status, "count": count, "complete": is_complete, "stats": stats });
        let reason = contradiction.or(stop.map(|stop| stop.to_string()));
        reason.into_iter().for_each(|reason| rest["reason"] = reason.into());
        projection.into_iter().for_each(|projection| rest["projection"] = projection.json());
        list.close(&rest, out)?;
    } else {
        let mut comments = contradiction.iter().filter(|_| !args.answer.quiet);
        comments.try_for_each(|comment| writeln!(out, "c {comment}"))?;
        if count == 0 || !is_shown(job) {
            writeln!(out, "{}", status.line())?;
        }
        writeln!(out, "c {note}")?;
    }
    Ok(Summary { status, engine: None, note: Some(note), square: None })
}

fn is_shown(job: &Job<'_>) -> bool {
    !job.args.listing.count && !job.args.answer.no_model
}

/// Lists on another thread, which sends the text of its solutions in batches.
fn write_all(
    job: &Job<'_>,
    question: &Question,
    projection: Option<Variables>,
    first: Option<Solution>,
    out: &mut dyn Write,
) -> Result<Tally, Failure> {
    let (args, is_shown) = (Arc::clone(&job.args), is_shown(job));
    let (problem, assumptions) = (Arc::clone(&question.problem), question.assumptions.clone());
    let mut heard = Tally::default();
    job.line.reset();
    let ending = job.watchdog.follow(
        move |reporter| {
            let projection = projection.map(|variables| Vec::from_iter(variables.iter()));
            let how = Enumeration {
                projection: projection.as_deref(),
                assumptions: &assumptions,
                first: first.as_ref(),
                seed: args.seed,
            };
            let (mut text, mut count, is_json) = (Vec::new(), 0, args.answer.json);
            enumerate(&problem, &how, &mut |event| {
                match event {
                    Event::Progress(work) => {
                        return reporter.report((
                            mem::take(&mut text),
                            Tally { count, work, ..Tally::default() },
                        ));
                    }
                    _ if !is_shown => {}
                    Event::Model(values) => {
                        write_model(values, is_json, opening(&mut text, count, is_json))
                    }
                    Event::Square(square) => {
                        write_square(square, is_json, opening(&mut text, count, is_json))
                    }
                }
                count += 1;
                if Some(count) == args.listing.max_solutions {
                    ControlFlow::Break(())
                } else {
                    ControlFlow::Continue(())
                }
            })
        },
        |(text, tally)| {
            heard = tally;
            if !is_shown && !job.line.is_hidden() {
                job.line.set_message(format!(
                    "{:.0} s; {} solutions so far",
                    job.seconds(),
                    tally.count
                ));
            }
            out.write_all(&text).and_then(|()| out.flush())
        },
    );
    job.line.finish_and_clear();
    Ok(match ending? {
        Ok(is_complete) => Tally { is_complete: is_complete?, ..heard },
        Err(stop) => Tally { stop: Some(stop), ..heard },
    })
}

/// Adds what stands before a solution, after `count` others.
fn opening(text: &mut Vec<u8>, count: u64, is_json: bool) -> &mut Vec<u8> {
    match (count, is_json) {
        (0, false) => text.extend(format!("{}\n", Status::Satisfiable.line()).bytes()),
        (1.., true) => text.push(b','),
        _ => {}
    }
    text
}

fn write_model(values: &[Lit], is_json: bool, text: &mut Vec<u8>) {
    let [start, first, others, end] =
        if is_json { ["[", "", ",", "]"] } else { ["v", " ", " ", " 0\n"] };
    let mut digits = itoa::Buffer::new();
    text.extend(start.as_bytes());
    for (place, lit) in values.iter().enumerate() {
        text.extend(if place == 0 { first } else { others }.as_bytes());
        text.extend(digits.format(lit.to_dimacs()).as_bytes());
    }
    text.extend(end.as_bytes());
}

fn write_square(square: &Square, is_json: bool, text: &mut Vec<u8>) {
    text.extend(if is_json { json!(square).to_string() } else { format!("{square}\n") }.as_bytes());
}

impl Projection {
    /// That of the flags, or else that of the file.
    fn of(job: &Job<'_>, question: &Question) -> Result<Option<Self>, String> {
        let projection = match (job.args.listing.projection(), &question.projection) {
            (Some(variables), _) => Self { variables, source: "--project", line: None },
            (None, Some(file)) => Self {
                variables: Variables::of(&file.variables),
                source: file.keyword,
                line: Some(file.line),
            },
            (None, None) => return Ok(None),
        };
        let (variables, origin) = (&projection.variables, projection.origin());
        question.check_variables(&origin, variables.iter().next_back().into_iter())?;
        match &*question.problem {
            Problem::Cnf(formula) if variables.count() > formula.literal_count() + MOST_FREE => {
                Err(format!(
                    "{}: {origin} names {variables}, most of which are in no clause, and each would double the solutions",
                    question.name
                ))
            }
            _ => Ok(Some(projection)),
        }
    }

    fn origin(&self) -> String {
        let source = self.source;
        self.line.map_or(source.to_owned(), |line| format!("`{source}` in line {line}"))
    }

    fn json(&self) -> Value {
        let variables = Value::from_iter(self.variables.iter().map(|var| var.index() + 1));
        json!({ "variables": variables, "source": self.source, "line": self.line })
    }
}

impl fmt::Display for Projection {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "projected on {}, as {} asks", self.variables, self.origin())
    }
}
