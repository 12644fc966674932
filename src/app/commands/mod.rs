//! The command line: one file a command, each of which reads its flags, calls the library and prints.

mod analyze;
pub(crate) mod answer;
mod bench;
mod check;
mod collect;
mod convert;
mod cutoffs;
pub(crate) mod flags;
mod generate;
mod manual;
mod portfolio;
mod predict;
mod run;
mod solve;
mod status;
mod train;

use std::{error::Error, process::ExitCode};

use clap::{Parser, Subcommand};

use crate::app::progress;

/// An error for the user to read.
type Failure = Box<dyn Error + Send + Sync>;

/// How a command ends.
type Outcome = Result<ExitCode, Failure>;

#[derive(Parser)]
#[command(name = "tailcut", version, about)]
#[command(after_help = "Example:\n  tailcut generate qwh --order 30 --holes 36% | tailcut solve -")]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Solve a CNF formula or complete a Latin square
    Solve(Box<solve::Args>),
    /// Check an answer against its problem
    Check(Box<check::Args>),
    /// Generate Latin squares with holes
    Generate(Box<generate::Args>),
    /// Convert a problem to another format
    Convert(Box<convert::Args>),
    /// Print the cutoffs of a static strategy
    Cutoffs(Box<cutoffs::Args>),
    /// Log runs to train a predictor on
    Collect(Box<collect::Args>),
    /// Train a restart predictor from logged runs
    Train(Box<train::Args>),
    /// Forecast how long a problem will take
    Predict(Box<predict::Args>),
    /// Tell from run times whether restarts help
    Analyze(Box<analyze::Args>),
    /// Compare restart strategies
    Bench(Box<bench::Args>),
    /// Learn, evaluate and run portfolios of solvers
    Portfolio(Box<portfolio::Args>),
    /// Restart and race any randomized command
    Run(Box<run::Args>),
    /// Print completions for a shell
    Completions(manual::CompletionsArgs),
    /// Print or install the manual pages
    Man(manual::ManArgs),
}

/// Runs the command that the process was started with.
pub fn main() -> ExitCode {
    let outcome = match Cli::parse().command {
        Command::Solve(args) => solve::run(*args),
        Command::Check(args) => check::run(*args),
        Command::Generate(args) => generate::run(*args),
        Command::Convert(args) => convert::run(*args),
        Command::Cutoffs(args) => cutoffs::run(*args),
        Command::Collect(args) => collect::run(*args),
        Command::Train(args) => train::run(*args),
        Command::Predict(args) => predict::run(*args),
        Command::Analyze(args) => analyze::run(*args),
        Command::Bench(args) => bench::run(*args),
        Command::Portfolio(args) => portfolio::run(*args),
        Command::Run(args) => run::run(*args),
        Command::Completions(args) => manual::completions(args),
        Command::Man(args) => manual::man(args),
    };
    outcome.unwrap_or_else(|error| {
        progress::note(format_args!("error: {error}"));
        ExitCode::FAILURE
    })
}

#[cfg(test)]
mod tests {
    use clap::CommandFactory;

    use super::*;

    fn assert_examples_parse(command: &clap::Command) {
        let help = command.get_after_help().map(ToString::to_string).unwrap_or_default();
        let mut examples =
            help.lines().filter_map(|line| line.trim().strip_prefix("tailcut ")).peekable();
        assert!(examples.peek().is_some() || command.has_subcommands(), "{command} has no example");
        for example in examples.filter(|example| !example.contains(['"', '\''])) {
            let words =
                example.split_whitespace().take_while(|word| !["|", ">", "#"].contains(word));
            let parsed = Cli::try_parse_from(["tailcut"].into_iter().chain(words));
            assert!(parsed.is_ok(), "{example}: {:?}", parsed.err());
        }
        command.get_subcommands().for_each(assert_examples_parse);
    }

    #[test]
    fn every_command_has_an_example_that_parses() {
        Cli::command().debug_assert();
        assert_examples_parse(&Cli::command());
    }
}
