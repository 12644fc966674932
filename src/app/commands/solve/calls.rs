//! Answers under assumptions: those of `--assume`, or each call of a `p inccnf` file.

use std::io::Write;

use serde_json::json;
use tailcut_instances::{Call, Cnf, Lit, Problem};

use super::job::{Job, Question, Summary, without_winner};
use crate::{
    Answer, Outcome, Reply, Solution, Stats,
    app::{
        commands::{
            Failure,
            answer::{Findings, JsonList, JsonStats, Status},
        },
        number::counted,
    },
    explore::Calls,
};

pub(super) fn answer_one(
    job: &Job<'_>,
    formula: &Cnf,
    assumptions: &[Lit],
) -> Result<(Outcome, Findings), Failure> {
    let mut calls = Calls::new(formula, assumptions.iter().copied(), job.args.seed);
    answer(job, &mut calls, formula.clause_count(), assumptions)
}

/// Writes each answer as soon as it is known. The last gives the status of the whole.
pub(super) fn answer_each(
    job: &Job<'_>,
    question: &Question,
    asked: &[Call],
    out: &mut dyn Write,
) -> Result<Summary, Failure> {
    let args = &job.args;
    let Problem::Cnf(formula) = &*question.problem else {
        return Err("only a formula has calls".into());
    };
    if args.steers_our_engines() || args.asks_more_than_an_answer() {
        return Err(format!(
            "{}: incremental CNF takes only --timeout, --memory-limit, --seed and the flags that shape the output",
            question.name
        )
        .into());
    }
    let assumed = asked.iter().flat_map(|call| &call.assumptions).copied();
    let mut calls = Calls::new(formula, assumed, args.seed);
    let mut list =
        (args.answer.json && !args.first_sat).then(|| JsonList::open("calls", out)).transpose()?;
    let (mut status, mut answered) = (Status::Unknown, 0);
    for (number, Call { clauses, assumptions }) in (1..).zip(asked) {
        let (outcome, findings) = answer(job, &mut calls, *clauses, assumptions)?;
        status = Status::of(&outcome.answer);
        answered += usize::from(status != Status::Unknown);
        if !args.first_sat {
            list.as_mut().map_or(Ok(()), |list| list.next(out))?;
            args.answer.write_call(number, &outcome.answer, &findings, out)?;
            out.flush()?;
        } else if status != Status::Unsatisfiable || number == asked.len() {
            return job.write(outcome, Findings::default(), out);
        }
        if status == Status::Unknown {
            break;
        }
    }
    let stats = JsonStats::from(Stats { seconds: job.seconds(), ..calls.stats() });
    list.map_or(Ok(()), |list| list.close(&json!({ "status": status, "stats": stats }), out))?;
    Ok(Summary {
        square: None,
        status,
        engine: None,
        note: Some(format!("answered {answered} of {}", counted(asked.len(), "call"))),
    })
}

fn answer(
    job: &Job<'_>,
    calls: &mut Calls<'_>,
    clauses: usize,
    assumptions: &[Lit],
) -> Result<(Outcome, Findings), Failure> {
    let (answer, failed) =
        match calls.solve(clauses, assumptions, &|| job.watchdog.reached_limit())? {
            Reply::Satisfiable(model) => (Answer::Satisfiable(Solution::Model(model)), None),
            Reply::Unsatisfiable(failed) => {
                (Answer::Unsatisfiable, Some(failed.into_iter().map(Lit::to_dimacs).collect()))
            }
            Reply::Unknown(stop) => (Answer::Unknown(stop), None),
        };
    Ok((without_winner(answer, calls.stats()), Findings { failed, ..Findings::default() }))
}
