//! `tailcut check`

use std::{
    io::{self, Write},
    path::{Path, PathBuf},
    process::ExitCode,
};

use tailcut_instances::{Claim, Claims, Collection, Contents, Objection, Problem, Source};

use super::{
    Failure, Outcome, progress,
    reading::{ReadFlags, remarks},
};

#[derive(clap::Args)]
#[command(after_help = "The exit code is 0 only if the answer is confirmed.\n\n\
                        Example:\n  tailcut solve square.pls | tailcut check square.pls -")]
pub(super) struct Args {
    /// A formula, a square or a collection of Sudokus in any format, or - for standard input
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
    let contents = args.reading.reader().read_all(Source::open(&args.problem)?)?;
    let source = Source::open(&args.answer)?;
    let reason = match contents {
        Contents::One(parsed) => {
            remarks(&parsed).for_each(progress::note);
            check_one(parsed.problem, source, args.reading)?.to_owned()
        }
        Contents::Many(puzzles) => check_each(&puzzles, source)?,
    };
    writeln!(io::stdout(), "the answer is correct: {reason}")?;
    Ok(ExitCode::SUCCESS)
}

/// Says why the answer is correct.
fn check_one(
    problem: Problem,
    source: Source,
    reading: ReadFlags,
) -> Result<&'static str, Failure> {
    let name = source.name().to_owned();
    let claim = Claim::read(source, &problem)?;
    confirm(&claim, &problem).map_err(|objection| format!("{name}: {objection}"))?;
    if let Claim::Completion(completion) = &claim {
        reading.broken_boxes(&problem, completion).into_iter().for_each(progress::note);
    }
    Ok(match (claim, problem) {
        (Claim::Unsatisfiable, Problem::Square(_)) => "the givens contradict each other",
        (Claim::Unsatisfiable, Problem::Cnf(_)) => "the formula has the empty clause",
        (_, Problem::Square(square)) if square.boxes().is_some() => {
            "each row, column and box has every symbol, and it keeps every given"
        }
        (_, Problem::Square(_)) => "it is a Latin square, and keeps every given",
        (_, Problem::Cnf(cnf)) if cnf.xor_lines().is_some() => {
            "it satisfies every clause and XOR line"
        }
        (_, Problem::Cnf(_)) => "it satisfies every clause",
    })
}

/// Names each puzzle whose answer is not confirmed.
fn check_each(puzzles: &Collection, source: Source) -> Result<String, Failure> {
    puzzles.notes().iter().for_each(|note| progress::note(format_args!("note: {note}")));
    let claims = Claims::read(source, puzzles)?;
    let check = |index| -> Result<(), Failure> {
        let parsed = puzzles.get(index)?;
        remarks(&parsed).for_each(progress::note);
        let claim = claims.get(index, &parsed.problem).map_err(|error| error.to_string());
        let confirmed = claim.and_then(|claim| confirm(&claim, &parsed.problem));
        Ok(confirmed.map_err(|objection| format!("{}: {objection}", puzzles.name(index)))?)
    };
    let objections = (0..puzzles.len()).filter_map(|index| check(index).err());
    match objections.inspect(|objection| progress::note(format_args!("error: {objection}"))).count()
    {
        0 => Ok(format!("each of the {} puzzles has its own", puzzles.len())),
        failed => {
            Err(format!("the answers to {failed} of {} puzzles are not confirmed", puzzles.len())
                .into())
        }
    }
}

fn confirm(claim: &Claim, problem: &Problem) -> Result<(), String> {
    claim.check(problem).map_err(|objection| match (objection, claim, problem) {
        (Objection::NoSolution, Claim::Unsatisfiable, _) => format!(
            "{objection}; to confirm UNSAT, solve with --proof and run a DRAT checker such as rate"
        ),
        (Objection::NoSolution, ..) => objection.to_string(),
        (Objection::Square(violation), _, Problem::Square(square)) => {
            format!("the answer is wrong: {}", square.describe(violation))
        }
        _ => format!("the answer is wrong: {objection}"),
    })
}
