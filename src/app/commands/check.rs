//! `tailcut check`

use std::{
    io::{self, Write},
    path::{Path, PathBuf},
    process::ExitCode,
};

use tailcut_instances::{Claim, Objection, Problem, Reader, Source};

use super::{Outcome, progress};

#[derive(clap::Args)]
#[command(after_help = "The exit code is 0 only if the answer is confirmed.\n\n\
                        Example:\n  tailcut solve square.pls | tailcut check square.pls -")]
pub(super) struct Args {
    /// A formula or a square in any format, or - for standard input
    problem: PathBuf,
    /// A solver's output (s and v lines, a grid or JSON), or - for standard input
    answer: PathBuf,
    /// Refuse a problem that would get a warning
    #[arg(long)]
    strict: bool,
}

pub(super) fn run(args: Args) -> Outcome {
    if args.problem == Path::new("-") && args.answer == Path::new("-") {
        return Err("the problem and the answer cannot both come from standard input".into());
    }
    let parsed = Reader::new().strict(args.strict).read_path(&args.problem)?;
    parsed.warnings.iter().for_each(progress::warn);
    let problem = parsed.problem;
    let source = Source::open(&args.answer)?;
    let name = source.name().to_owned();
    let claim = Claim::read(source, &problem)?;
    claim.check(&problem).map_err(|objection| match (objection, &claim) {
        (Objection::NoSolution, Claim::Unsatisfiable) => format!(
            "{name}: {objection}; to confirm UNSAT, solve with --proof and run a DRAT checker such as rate"
        ),
        (Objection::NoSolution, _) => format!("{name}: {objection}"),
        _ => format!("{name}: the answer is wrong: {objection}"),
    })?;
    let reason = match (claim, problem) {
        (Claim::Unsatisfiable, Problem::Square(_)) => "the givens clash",
        (Claim::Unsatisfiable, Problem::Cnf(_)) => "the formula has the empty clause",
        (_, Problem::Square(_)) => "it is a Latin square, and keeps every given",
        (_, Problem::Cnf(_)) => "it satisfies every clause",
    };
    writeln!(io::stdout(), "the answer is correct: {reason}")?;
    Ok(ExitCode::SUCCESS)
}
