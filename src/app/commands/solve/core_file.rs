//! `--core`: finds why a problem has no solution, and writes that as a problem of its own.

use std::{
    borrow::Cow,
    io::{self, Write},
    path::Path,
};

use tailcut_instances::{Cnf, Compression, Format, Lit, Problem, Writer};
use tailcut_predictor::store::write_whole;

use super::job::{Job, Question};
use crate::{
    app::commands::{Failure, answer::CoreReport},
    explore::{self, Core, CorePart},
    search::{instance::Instance, monitor::Monitor, solve::Solve},
};

/// The problem must have no solution. A square's smaller problems go to `solve`.
pub(super) fn write(
    job: &Job<'_>,
    question: &Question,
    solve: Solve,
    path: &Path,
) -> Result<CoreReport, Failure> {
    let core = match &*question.problem {
        Problem::Cnf(formula) => {
            explore::formula_core(formula, &question.assumptions, job.args.seed, &|| {
                job.watchdog.reached_limit()
            })?
        }
        Problem::Square(square) => explore::square_core(square, |smaller| {
            let (timeout, interrupt) = (job.time_left(), job.watchdog.interrupt.clone());
            let instance = Instance::new(&question.name, Cow::Owned(smaller));
            let solve = Solve { timeout, interrupt, ..solve.clone() };
            Ok(solve.run(&instance, None, &Monitor::default(), None)?.answer)
        })?,
    };
    let (report, compression) = (report(&core), Compression::of_path(path));
    write_whole(path, |file| match (&core.part, &*question.problem) {
        (CorePart::Givens(square), _) => {
            let format = Format::of_path(path).unwrap_or(Format::Grid);
            Writer::new(format).compression(compression).write(&square.clone().into(), file)
        }
        (CorePart::Clauses(members), Problem::Cnf(formula)) => {
            let write = |out: &mut dyn Write| {
                write_clauses(formula, members, &question.assumptions, &report.sentence, out)
            };
            match compression {
                Some(compression) => compression.pack(file, write),
                None => write(file),
            }
        }
        (CorePart::Clauses(_), Problem::Square(_)) => unreachable!("a square's core is of givens"),
    })?;
    Ok(report)
}

fn report(core: &Core) -> CoreReport {
    let size = core.size();
    let (noun, clauses, square) = match &core.part {
        CorePart::Clauses(members) => {
            ("clauses", Some(members.iter().map(|index| index + 1).collect()), None)
        }
        CorePart::Givens(square) => ("givens", None, Some(square.clone())),
    };
    let sentence = match core.stop {
        None => format!("a minimal core has {size} of the {noun}"),
        Some(stop) => {
            format!("a core has {size} of the {noun}; it may not be minimal, since {stop}")
        }
    };
    CoreReport { size, minimal: core.stop.is_none(), clauses, square, sentence }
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
