//! `tailcut portfolio`

mod build;
pub(in crate::app) mod evaluate;
mod flags;
pub(in crate::app) mod schedule;
pub(super) mod solve;

use super::Outcome;

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(subcommand)]
    command: Command,
}

#[derive(clap::Subcommand)]
enum Command {
    /// Measure solvers on instances, or import a table, and store a knowledge base
    Build(Box<build::Args>),
    /// Show the schedule for an instance, and why
    Schedule(Box<schedule::Args>),
    /// Cross-validate a method on a performance table
    Evaluate(Box<evaluate::Args>),
    /// Run a portfolio of solvers on an instance
    Solve(Box<solve::Args>),
}

pub(super) fn run(args: Args) -> Outcome {
    match args.command {
        Command::Build(args) => build::run(*args),
        Command::Schedule(args) => schedule::run(*args),
        Command::Evaluate(args) => evaluate::run(*args),
        Command::Solve(args) => solve::run(*args),
    }
}
