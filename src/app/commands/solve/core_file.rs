//! `--core`: finds why a problem has no solution, and writes that as a problem of its own.

use std::{
    borrow::Cow,
    io::{self, Write},
    path::Path,
    sync::Arc,
};

use tailcut_instances::{Cnf, Compression, Format, Lit, Problem, Writer};
use tailcut_predictor::store::write_whole;

use super::job::{Job, Question};
use crate::{
    Error, Stop,
    app::commands::{Failure, answer::CoreReport},
    explore::{self, Core},
    search::{instance::Instance, monitor::Monitor, solve::Solve},
};

/// The problem must have no solution under the `failed` assumptions. A square's smaller problems go to
/// `solve`.
pub(super) fn write(
    job: &Job<'_>,
    question: &Question,
    failed: Vec<Lit>,
    solve: Solve,
    path: &Path,
) -> Result<CoreReport, Failure> {
    let (core, stop) = shrink(job, question, failed, solve)?;
    let (report, compression) = (report(&core, stop), Compression::of_path(path));
    write_whole(path, |file| match (&core, &*question.problem) {
        (Core::Givens(square), _) => {
            let format = Format::of_path(path).unwrap_or(Format::Grid);
            Writer::new(format).compression(compression).write(&square.clone().into(), file)
        }
        (Core::Clauses { indices, assumptions }, Problem::Cnf(formula)) => {
            let write = |out: &mut dyn Write| {
                write_clauses(formula, indices, assumptions, &report.sentence, out)
            };
            match compression {
                Some(compression) => compression.pack(file, write),
                None => write(file),
            }
        }
        (Core::Clauses { .. }, Problem::Square(_)) => unreachable!("a square's core is of givens"),
    })?;
    Ok(report)
}

/// The smallest core that is found within the limits, and why it may not be minimal.
fn shrink(
    job: &Job<'_>,
    question: &Question,
    failed: Vec<Lit>,
    solve: Solve,
) -> Result<(Core, Option<Stop>), Failure> {
    let (name, problem) = (question.name.clone(), Arc::clone(&question.problem));
    let mut smallest = Core::whole(&problem, &failed);
    let ending = job.watchdog.follow(
        move |reporter| {
            let solve = Solve { interrupt: reporter.abandoned.clone(), ..solve };
            let report = |core| _ = reporter.report(core);
            let answer = |smaller| {
                let instance = Instance::new(&name, Cow::Owned(smaller));
                Ok::<_, Error>(solve.run(&instance, None, &Monitor::default(), None)?.answer)
            };
            match &*problem {
                Problem::Cnf(formula) => {
                    explore::formula_core(formula, &failed, solve.seed, &solve.interrupt, report)
                }
                Problem::Square(square) => explore::square_core(square, answer, report),
            }
        },
        |core| {
            smallest = core;
            Ok(())
        },
    )?;
    Ok((smallest, ending.unwrap_or_else(|stop| Ok(Some(stop)))?))
}

fn report(core: &Core, stop: Option<Stop>) -> CoreReport {
    let (size, noun, clauses, assumptions, square) = match core {
        Core::Clauses { indices, assumptions } => {
            let numbers = indices.iter().map(|index| index + 1).collect();
            let assumptions = Vec::from_iter(assumptions.iter().map(|lit| lit.to_dimacs()));
            (indices.len(), "clauses", Some(numbers), assumptions, None)
        }
        Core::Givens(square) => {
            (square.givens().count(), "givens", None, Vec::new(), Some(square.clone()))
        }
    };
    let members = match assumptions.len() {
        0 => format!("{size} of the {noun}"),
        count => format!("{size} of the {noun} and {count} of the assumptions"),
    };
    let sentence = match stop {
        None => format!("a minimal core has {members}"),
        Some(stop) => format!("a core has {members}; it may not be minimal, since {stop}"),
    };
    CoreReport { size, minimal: stop.is_none(), clauses, assumptions, square, sentence }
}

/// The assumptions become unit clauses, so that the file has no solution by itself.
fn write_clauses(
    formula: &Cnf,
    members: &[usize],
    assumptions: &[Lit],
    comment: &str,
    out: &mut dyn Write,
) -> io::Result<()> {
    let mut out = io::BufWriter::new(out);
    let count = members.len() + assumptions.len();
    writeln!(out, "c {comment}\np cnf {} {count}", formula.given_variable_count())?;
    let member = |&index: &usize| match formula.xor_lines() {
        Some(xors) if index >= xors.clauses => ("x", xors.lines.clause(index - xors.clauses)),
        _ => ("", formula.clause(index)),
    };
    for (tag, literals) in
        members.iter().map(member).chain(assumptions.chunks(1).map(|unit| ("", unit)))
    {
        write!(out, "{tag}")?;
        literals.iter().try_for_each(|lit| write!(out, "{lit} "))?;
        writeln!(out, "0")?;
    }
    out.flush()
}
