//! `--all`: writes each solution as it is found, and then their number.

use std::{
    cell::RefCell,
    io::{self, Write},
    ops::ControlFlow,
};

use serde_json::json;
use tailcut_instances::Var;

use super::{
    job::{Job, Question, Summary},
    search::Plan,
};
use crate::{
    Answer, Error, Solution, Stats, Stop, Work,
    app::commands::{
        Failure,
        answer::{JsonList, JsonStats, Status},
    },
    explore::{Enumeration, Found, Listed, enumerate},
};

struct SolutionWriter<'a> {
    out: &'a mut dyn Write,
    /// `Some` for JSON.
    list: Option<JsonList>,
    is_shown: bool,
    count: u64,
    /// The first failure to write, which ends the listing.
    result: io::Result<()>,
}

pub(super) fn list(
    job: &Job<'_>,
    plan: Plan,
    question: &Question,
    out: &mut dyn Write,
) -> Result<Summary, Failure> {
    let args = &job.args;
    let in_file = question.projection.as_ref().map(|projection| projection.variables.clone());
    let projection = args.listing.projection().or(in_file);
    question.check_variables("the projection", projection.iter().flatten().copied())?;
    // All engines race for the first solution, but only clause learning takes assumptions.
    let first = question.assumptions.is_empty().then(|| plan.race(job, question)).transpose()?;
    let list = args.answer.json.then(|| JsonList::open("solutions", out)).transpose()?;
    let is_shown = !args.listing.count && !args.answer.no_model;
    let writer = RefCell::new(SolutionWriter { out, list, is_shown, count: 0, result: Ok(()) });
    let raced = first.as_ref().map(|first| first.stats.work).unwrap_or_default();
    let ended =
        |stop: Option<Stop>| Listed { is_complete: stop.is_none(), stop, work: Work::default() };
    let Listed { is_complete, stop, work } = match first.map(|first| first.answer) {
        Some(Answer::Unsatisfiable) => ended(None),
        Some(Answer::Unknown(stop)) => ended(Some(stop)),
        Some(Answer::Satisfiable(first)) => {
            write_all(job, question, projection, Some(&first), &writer)?
        }
        None => write_all(job, question, projection, None, &writer)?,
    };

    let SolutionWriter { out, list, count, result, .. } = writer.into_inner();
    result?;
    let status = match count {
        0 if is_complete => Status::Unsatisfiable,
        0 => Status::Unknown,
        _ => Status::Satisfiable,
    };
    let plural = if count == 1 { "" } else { "s" };
    let note = match stop {
        _ if is_complete => format!("{count} solution{plural}, and there are no more"),
        Some(stop) => format!("{count} solution{plural} when {stop}"),
        None => format!("{count} solution{plural}, as many as were asked for"),
    };
    if let Some(list) = list {
        let stats =
            JsonStats::from(Stats { seconds: job.seconds(), restarts: 0, work: raced + work });
        let mut rest =
            json!({ "status": status, "count": count, "complete": is_complete, "stats": stats });
        stop.into_iter().for_each(|stop| rest["reason"] = stop.to_string().into());
        list.close(&rest, out)?;
    } else {
        if count == 0 || !is_shown {
            writeln!(out, "{}", status.line())?;
        }
        writeln!(out, "c {note}")?;
    }
    Ok(Summary { status, engine: None, note: Some(note), square: None })
}

fn write_all(
    job: &Job<'_>,
    question: &Question,
    mut projection: Option<Vec<Var>>,
    first: Option<&Solution>,
    writer: &RefCell<SolutionWriter<'_>>,
) -> Result<Listed, Error> {
    if let Some(variables) = &mut projection {
        variables.sort_unstable();
        variables.dedup();
    }
    let must_stop = || {
        let mut writer = writer.borrow_mut();
        // A failure shows again at the next write.
        let _ = writer.out.flush();
        if !writer.is_shown && !job.line.is_hidden() {
            job.line.set_message(format!(
                "{:.0} s; {} solutions so far",
                job.seconds(),
                writer.count
            ));
        }
        job.watchdog.reached_limit()
    };
    let how = Enumeration {
        projection: projection.as_deref(),
        assumptions: &question.assumptions,
        first,
        seed: job.args.seed,
        must_stop: &must_stop,
    };
    let most = job.args.listing.max_solutions.unwrap_or(u64::MAX);
    job.line.reset();
    let listed = enumerate(&question.problem, &how, |found| writer.borrow_mut().add(found, most));
    job.line.finish_and_clear();
    listed
}

impl SolutionWriter<'_> {
    fn add(&mut self, found: Found<'_>, most: u64) -> ControlFlow<()> {
        if self.is_shown {
            self.result = self.write(found);
        }
        self.count += 1;
        if self.result.is_ok() && self.count < most {
            ControlFlow::Continue(())
        } else {
            ControlFlow::Break(())
        }
    }

    fn write(&mut self, found: Found<'_>) -> io::Result<()> {
        let out = &mut *self.out;
        match &mut self.list {
            Some(list) => list.next(out)?,
            None if self.count == 0 => writeln!(out, "{}", Status::Satisfiable.line())?,
            None => {}
        }
        match (found, self.list.is_some()) {
            (Found::Model(values), true) => Ok(serde_json::to_writer(
                out,
                &Vec::from_iter(values.iter().map(|lit| lit.to_dimacs())),
            )?),
            (Found::Square(square), true) => Ok(serde_json::to_writer(out, square)?),
            (Found::Model(values), false) => {
                let (mut line, mut digits) = (String::from("v"), itoa::Buffer::new());
                values.iter().for_each(|lit| line.extend([" ", digits.format(lit.to_dimacs())]));
                writeln!(out, "{line} 0")
            }
            (Found::Square(square), false) => writeln!(out, "{square}"),
        }
    }
}
