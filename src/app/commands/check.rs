//! `tailcut check`

use std::{
    io::{self, Write},
    path::{Path, PathBuf},
    process::ExitCode,
};

use tailcut_instances::{Claim, Objection, Problem, Source};

use super::{Outcome, progress, reading::ReadFlags};

#[derive(clap::Args)]
#[command(after_help = "The exit code is 0 only if the answer is confirmed.\n\n\
                        Example:\n  tailcut solve square.pls | tailcut check square.pls -")]
pub(super) struct Args {
    /// A formula or a square in any format, or - for standard input
    problem: PathBuf,
    /// A solver's output (s and v lines, a grid or JSON), or - for standard input
    answer: PathBuf,
    #[command(flatten)]
    reading: ReadFlags,
}

pub(super) fn run(args: Args) -> Outcome {
    if args.problem == Path::new("-") && args.answer == Path::new("-") {
        return Err("the problem and the answer cannot both come from standard input".into());
    }
    let problem = args.reading.read(&args.problem)?;
    let source = Source::open(&args.answer)?;
    let name = source.name().to_owned();
    let claim = Claim::read(source, &problem)?;
    claim.check(&problem).map_err(|objection| match (objection, &claim, &problem) {
        (Objection::NoSolution, Claim::Unsatisfiable, _) => format!(
            "{name}: {objection}; to confirm UNSAT, solve with --proof and run a DRAT checker such as rate"
        ),
        (Objection::NoSolution, ..) => format!("{name}: {objection}"),
        (Objection::Square(violation), _, Problem::Square(square)) => {
            format!("{name}: the answer is wrong: {}", square.describe(violation))
        }
        _ => format!("{name}: the answer is wrong: {objection}"),
    })?;
    if let Claim::Completion(completion) = &claim {
        args.reading.broken_boxes(&problem, completion).into_iter().for_each(progress::note);
    }
    let reason = match (claim, problem) {
        (Claim::Unsatisfiable, Problem::Square(_)) => "the givens clash",
        (Claim::Unsatisfiable, Problem::Cnf(_)) => "the formula has the empty clause",
        (_, Problem::Square(square)) if square.boxes().is_some() => {
            "each row, column and box has every symbol, and it keeps every given"
        }
        (_, Problem::Square(_)) => "it is a Latin square, and keeps every given",
        (_, Problem::Cnf(cnf)) if cnf.xor_lines().is_some() => {
            "it satisfies every clause and XOR line"
        }
        (_, Problem::Cnf(_)) => "it satisfies every clause",
    };
    writeln!(io::stdout(), "the answer is correct: {reason}")?;
    Ok(ExitCode::SUCCESS)
}
