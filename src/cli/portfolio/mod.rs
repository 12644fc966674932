//! `tailcut portfolio`

mod evaluate;
mod schedule;

use super::Outcome;

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(subcommand)]
    command: Command,
}

#[derive(clap::Subcommand)]
enum Command {
    /// Show the schedule for an instance, and why
    Schedule(Box<schedule::Args>),
    /// Cross-validate a method on a performance table
    Evaluate(Box<evaluate::Args>),
}

pub(super) fn run(args: Args) -> Outcome {
    match args.command {
        Command::Schedule(args) => schedule::run(*args),
        Command::Evaluate(args) => evaluate::run(*args),
    }
}
