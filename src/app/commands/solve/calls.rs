//! Answers under assumptions: those of `--assume`, or each call of a `p inccnf` file.

use std::{
    io::{self, Write},
    sync::Arc,
};

use serde_json::json;
use tailcut_instances::{Call, Lit, Problem};

use super::job::{Job, Question, Summary, without_winner};
use crate::{
    Answer, Error, Outcome, Reply, Solution, Stats,
    app::{
        commands::{
            Failure,
            answer::{Findings, JsonList, JsonStats, Status},
        },
        number::counted,
    },
    explore::{Calls, solve_assuming},
};

/// What the thread that makes the calls reports: its effort so far, and any answer.
struct News {
    stats: Stats,
    reply: Option<Reply>,
    is_last: bool,
}

/// The problem must be a formula.
pub(super) fn answer_one(
    job: &Job<'_>,
    question: &Question,
) -> Result<(Outcome, Findings), Failure> {
    let (problem, assumptions) = (Arc::clone(&question.problem), question.assumptions.clone());
    let (seed, mut effort) = (job.args.seed, Stats::default());
    let ending = job.watchdog.follow(
        move |reporter| {
            let Problem::Cnf(formula) = &*problem else {
                unreachable!("only a formula has variables")
            };
            solve_assuming(formula, &assumptions, seed, &|stats| reporter.report(stats))
        },
        |stats| {
            effort = stats;
            Ok(())
        },
    )?;
    let (reply, stats) = ending.unwrap_or_else(|stop| Ok((Reply::Unknown(stop), effort)))?;
    Ok(outcome(reply, stats))
}

/// Writes each answer as soon as it is known. The last gives the status of the whole.
pub(super) fn answer_each(
    job: &Job<'_>,
    question: &Question,
    asked: &[Call],
    out: &mut dyn Write,
) -> Result<Summary, Failure> {
    let args = &job.args;
    if args.steers_our_engines() || args.asks_more_than_an_answer() {
        return Err(format!(
            "{}: incremental CNF takes only --timeout, --memory-limit, --seed and the flags that shape the output",
            question.name
        )
        .into());
    }
    let mut list =
        (args.answer.json && !args.first_sat).then(|| JsonList::open("calls", out)).transpose()?;
    let (mut answered, mut last) = (0, None);
    let effort = ask_each(job, question, asked, |outcome, findings| {
        if !args.first_sat {
            list.as_mut().map_or(Ok(()), |list| list.next(out))?;
            args.answer.write_call(answered + 1, &outcome.answer, &findings, out)?;
            out.flush()?;
        }
        answered += usize::from(Status::of(&outcome.answer) != Status::Unknown);
        last = Some(outcome);
        Ok(())
    })?;
    let status = last.as_ref().map_or(Status::Unknown, |last| Status::of(&last.answer));
    if let Some(last) = last.filter(|_| args.first_sat) {
        return job.write(last, Findings::default(), out);
    }
    let stats = JsonStats::from(Stats { seconds: job.seconds(), ..effort });
    list.map_or(Ok(()), |list| list.close(&json!({ "status": status, "stats": stats }), out))?;
    Ok(Summary {
        square: None,
        status,
        engine: None,
        note: Some(format!("answered {answered} of {}", counted(asked.len(), "call"))),
    })
}

/// Makes the calls on another thread, and gives each answer to `take`. If a limit ends a call, that is
/// the last. Returns the effort of all.
fn ask_each(
    job: &Job<'_>,
    question: &Question,
    asked: &[Call],
    mut take: impl FnMut(Outcome, Findings) -> io::Result<()>,
) -> Result<Stats, Failure> {
    let (problem, asked, args) =
        (Arc::clone(&question.problem), asked.to_vec(), Arc::clone(&job.args));
    let (mut effort, mut is_over) = (Stats::default(), false);
    let ending = job.watchdog.follow(
        move |reporter| {
            let Problem::Cnf(formula) = &*problem else { unreachable!("only a formula has calls") };
            let assumed = asked.iter().flat_map(|call| &call.assumptions).copied();
            let mut calls = Calls::new(formula, assumed, args.seed);
            let pulse = |stats| reporter.report(News { stats, reply: None, is_last: false });
            for (number, Call { clauses, assumptions }) in (1..).zip(&asked) {
                let (reply, stats) = calls.solve(*clauses, assumptions, &pulse)?;
                let is_last = number == asked.len()
                    || args.first_sat && matches!(reply, Reply::Satisfiable(_));
                if reporter.report(News { stats, reply: Some(reply), is_last }).is_break()
                    || is_last
                {
                    break;
                }
            }
            Ok::<_, Error>(())
        },
        |News { stats, reply, is_last }| {
            (effort, is_over) = (stats, is_last);
            let answer = reply.map(|reply| outcome(reply, stats));
            answer.map_or(Ok(()), |(outcome, findings)| take(outcome, findings))
        },
    )?;
    match ending {
        Ok(result) => result?,
        Err(_) if is_over => {}
        Err(stop) => take(without_winner(Answer::Unknown(stop), effort), Findings::default())?,
    }
    Ok(effort)
}

fn outcome(reply: Reply, stats: Stats) -> (Outcome, Findings) {
    let (answer, failed) = match reply {
        Reply::Satisfiable(model) => (Answer::Satisfiable(Solution::Model(model)), None),
        Reply::Unsatisfiable(failed) => {
            (Answer::Unsatisfiable, Some(failed.into_iter().map(Lit::to_dimacs).collect()))
        }
        Reply::Unknown(stop) => (Answer::Unknown(stop), None),
    };
    (without_winner(answer, stats), Findings { failed, ..Findings::default() })
}
