//! `tailcut solve`

mod calls;
mod core_file;
mod flags;
mod job;
mod literals;
mod progress_display;
mod search;
mod several;
mod slurm;
mod solutions;

use std::{
    io::{self, BufWriter, Write},
    process::ExitCode,
    sync::Arc,
};

pub(in crate::app) use self::{
    flags::Args,
    job::{Answered, BoundedBuffer, Job},
    several::answer_collection,
};
use super::{
    portfolio::{self, solve::ModelRequest},
    reading::ReadFlags,
};
use crate::{
    Interrupt,
    app::{portfolio::Input, progress},
};

pub(super) fn run(args: Args) -> super::Outcome {
    let input = Input::from_files(&args.files)?;
    if input.is_model() {
        return solve_model(input, args);
    }
    let (args, interrupt) = (Arc::new(args), Interrupt::on_signals()?);
    if args.files.len() > 1 || input.file.is_dir() || args.csv.is_some() {
        return several::run(&args, &interrupt);
    }
    let remark = |remark| progress::note(remark);
    let job = Job { line: progress::line(), ..Job::new(&args, interrupt.clone(), &remark) };
    if args.slurm.request(args.threads).is_some() {
        return slurm::race(&args, &input.file, &job.watchdog);
    }
    let mut out = BufWriter::new(io::stdout());
    let answered = job.answer_file(&input.file, &mut out);
    out.flush()?;
    match answered? {
        Answered::One(summary) => Ok(args.answer.exit_code(summary.status)),
        Answered::Collection(puzzles) => {
            let failures = answer_collection(&args, &interrupt, &puzzles, &remark, &mut out)?;
            failures.map_or(Ok(ExitCode::SUCCESS), |failures| Err(failures.into()))
        }
    }
}

fn solve_model(input: Input, args: Args) -> super::Outcome {
    let has_our_flags = args.csv.is_some() || args.reading != ReadFlags::default();
    if args.steers_our_engines() || args.asks_more_than_an_answer() || has_our_flags {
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
