//! `tailcut solve`

mod flags;
mod progress_display;
mod slurm;

use std::{borrow::Cow, io, sync::Arc, time::Instant};

use indicatif::ProgressBar;
use tailcut_instances::Problem;

pub(super) use self::flags::Args;
use self::progress_display::ProgressDisplay;
use super::{
    Failure,
    portfolio::{self, solve::ModelRequest},
};
use crate::{
    Answer, Interrupt, Outcome, Solution, Stop,
    app::{portfolio::Input, progress, proof_file::ProofFile, watchdog::Watchdog},
    forecast,
    search::{instance::Instance, monitor::Monitor},
};

struct Solved {
    outcome: Outcome,
    reason: Option<String>,
}

pub(super) fn run(args: Args) -> super::Outcome {
    let input = Input::from_files(&[std::slice::from_ref(&args.file), &args.data].concat())?;
    if input.is_model() {
        return solve_model(input, args);
    } else if let Some(extra) = args.data.first() {
        return Err(format!(
            "{}: solve takes one problem at a time; put a path with spaces in quotes",
            extra.display()
        )
        .into());
    }
    let watchdog = Watchdog {
        start: Instant::now(),
        timeout: args.timeout,
        memory_limit: args.memory_limit,
        interrupt: Interrupt::on_signals()?,
    };
    if args.slurm.request(args.threads).is_some() {
        return slurm::race(&args, &watchdog);
    }
    let (answer_flags, line) = (args.answer, progress::line());
    let monitor = Arc::new(Monitor::default());
    let solved = watchdog.run({
        let (monitor, line) = (Arc::clone(&monitor), line.clone());
        move || solve(&args, &monitor, line)
    });
    line.finish_and_clear();
    // A search that was left running may be writing its proof to standard output. This stops that.
    std::mem::forget(io::stdout().lock());
    let Solved { mut outcome, reason } = solved?.unwrap_or_else(|stop| {
        let (answer, stats, warnings) =
            (Answer::Unknown(stop), monitor.stats(), monitor.warnings());
        Ok(Solved { outcome: Outcome { answer, stats, winner: None, warnings }, reason: None })
    })?;
    outcome.stats.seconds = watchdog.start.elapsed().as_secs_f64();
    outcome.warnings.iter().for_each(progress::warn);
    Ok(answer_flags.print(&outcome, reason.as_deref())?)
}

fn solve(args: &Args, monitor: &Monitor, line: ProgressBar) -> Result<Solved, Failure> {
    let start = Instant::now();
    let inputs = || [&args.file].into_iter().chain(&args.model).chain(&args.base.base);
    let proof_file = args.proof.as_ref().map(|path| ProofFile::new(path, inputs())).transpose()?;
    let solve = args.solve()?;
    let problem = args.reading.read(&args.file)?;
    let instance = Instance::new(args.file.display().to_string(), Cow::Owned(problem));
    let mut display =
        ProgressDisplay::new(line, args.progress.as_deref(), inputs().chain(&args.proof))?;
    let (writer, compressor) = proof_file.map(|file| file.create()).transpose()?.unzip();
    let proof = writer.map(|writer| args.proof_format.writing_to(writer));

    display.reading_seconds = start.elapsed().as_secs_f64();
    let outcome = if display.is_seen() {
        forecast::follow(&solve, &instance, proof, monitor, |progress| display.show(progress))
    } else {
        if args.model.is_some() && !solve.config.resolved(&instance).strategy.is_learned() {
            progress::warn("the model decides no restart here: add --strategy adaptive to use it");
        }
        solve.run(&instance, proof, monitor, None)
    };
    // Its error is the cause of any that the search met while writing to it.
    compressor.map_or(Ok(()), |compressor| compressor.finish())?;
    let outcome = outcome?;
    if let Answer::Satisfiable(Solution::Square(completion)) = &outcome.answer {
        args.reading.note_broken_boxes(instance.problem(), completion);
    }
    Ok(Solved { reason: reason(args, instance.problem(), &outcome.answer), outcome })
}

fn reason(args: &Args, problem: &Problem, answer: &Answer) -> Option<String> {
    match (answer, problem) {
        (Answer::Unsatisfiable, Problem::Square(square)) => {
            square.clash().map(|clash| square.describe(clash))
        }
        (Answer::Unknown(Stop::WorkLimit), _) => args.shard.map(|shard| {
            format!(
                "shard {shard} holds no solution, and others are not finished; \
                 the same command without --shard uses all that they have written"
            )
        }),
        _ => None,
    }
}

fn solve_model(input: Input, args: Args) -> super::Outcome {
    if args.steers_our_engines() {
        return Err("a MiniZinc model takes only --threads, --timeout, --memory-limit, --seed, \
                    --json and --exit-zero; `tailcut portfolio solve` has more options"
            .into());
    }
    let Args { threads: cores, timeout, memory_limit, seed, answer, .. } = args;
    portfolio::solve::solve_with_built_in(ModelRequest {
        input,
        cores,
        timeout,
        memory_limit,
        seed,
        answer,
    })
}
