//! `tailcut run`

use std::{
    ffi::OsString,
    io::{self, Write},
    num::{NonZeroU64, NonZeroUsize},
    path::PathBuf,
    process::ExitCode,
    time::Duration,
};

use tailcut_strategies::Strategy;

use super::{Outcome, progress};
use crate::{
    Interrupt,
    app::{
        number::counted,
        process::{
            Template, amount, keeper,
            restarts::{Restarts, SEED, TimeLog},
        },
    },
};

/// The exit codes of `timeout`, and of a shell after Ctrl-C.
const TIMED_OUT: u8 = 124;
const INTERRUPTED: u8 = 130;

#[derive(clap::Args)]
#[command(after_help = "\
The exit code is the winner's, or 124 after a time-out, 130 after Ctrl-C and 1 after an error.

Example:
  tailcut run --strategy luby:scale=2s --timeout 10m -- cadical --seed={seed} formula.cnf")]
pub(super) struct Args {
    /// A static strategy, with its cutoffs in seconds
    #[arg(long, value_name = "SPEC", default_value = "luby")]
    strategy: Strategy,
    /// Runs at a time [default: the cores available]
    #[arg(long, value_name = "N", value_parser = amount::processes)]
    threads: Option<NonZeroUsize>,
    /// Give up after this long, such as 90, 90s or 3h
    #[arg(long, value_name = "TIME", value_parser = amount::time)]
    timeout: Option<Duration>,
    /// Fixes the sequence of seeds [default: another each time]
    #[arg(long)]
    seed: Option<u64>,
    /// The exit codes that mean success
    #[arg(long, value_name = "CODES", value_delimiter = ',', default_value = "0,10,20")]
    success: Vec<u8>,
    /// Give up after this many runs have failed by themselves
    #[arg(long, value_name = "N", default_value = "20")]
    max_failures: NonZeroU64,
    /// Fail a run that holds more memory than this, such as 500M or 4G
    #[arg(long, value_name = "SIZE", value_parser = amount::memory)]
    memory_limit: Option<u64>,
    /// Add the time of every run to this CSV file, for `tailcut analyze`
    #[arg(long, value_name = "FILE")]
    log: Option<PathBuf>,
    /// Go on until this many runs have succeeded, to fill the log
    #[arg(long, value_name = "N", default_value = "1")]
    repeat: NonZeroU64,
    /// Name the winning seed on standard error
    #[arg(long, short)]
    verbose: bool,
    /// Be the keeper of a program, for the tailcut at the other end of this socket
    #[arg(long, hide = true, exclusive = true)]
    keeper: Option<i32>,
    /// The program and its arguments, in which {seed} stands for a fresh seed
    #[arg(required = true, trailing_var_arg = true)]
    command: Vec<OsString>,
}

pub(super) fn run(args: Args) -> Outcome {
    if let Some(socket) = args.keeper {
        keeper::serve(socket)?;
        return Ok(ExitCode::SUCCESS);
    }
    let restarts = Restarts {
        command: Template::from_words(args.command).ok_or("name a command to run")?,
        strategy: args.strategy,
        racers: amount::or_all_cores(args.threads),
        seed: args.seed,
        timeout: args.timeout,
        memory_limit: args.memory_limit,
        success: args.success,
        repeat: args.repeat.get(),
        max_failures: args.max_failures.get(),
    };
    let log = args.log.as_deref().map(TimeLog::open).transpose()?;
    let interrupt = Interrupt::on_signals()?;
    let finish = restarts.run(log, &interrupt)?;

    let effort =
        format!("{} in {:.2} s", counted(finish.runs as usize, "run"), finish.time.as_secs_f64());
    let Some(mut winner) = finish.winner else {
        progress::note(format_args!("no success after {effort}"));
        if !restarts.command.mentions(SEED) {
            progress::warn(format_args!(
                "the command has no {SEED}, so its runs may all have been alike"
            ));
        }
        return Ok(if interrupt.is_raised() { INTERRUPTED } else { TIMED_OUT }.into());
    };
    io::copy(&mut winner.output, &mut io::stdout())?;
    io::stdout().flush()?;
    io::copy(&mut winner.errors, &mut io::stderr())?;
    if args.verbose {
        progress::note(format_args!("seed {} won, after {effort}", winner.seed));
    }
    Ok(winner.code.into())
}
