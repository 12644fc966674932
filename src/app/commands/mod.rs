//! The command line: one file a command, each of which reads its flags, calls the library and prints.

pub(super) mod analyze;
pub(crate) mod answer;
mod bench;
mod check;
mod choices;
mod collect;
mod convert;
mod cutoffs;
mod drop_in;
pub(crate) mod flags;
mod generate;
mod manual;
pub(super) mod portfolio;
pub(super) mod predict;
pub(super) mod reading;
mod results;
mod run;
pub(super) mod solve;
mod time_model;
pub(super) mod train;
mod tune;

use std::{error::Error, ffi::OsString, io, iter, process::ExitCode};

use clap::{CommandFactory, Parser, Subcommand, error::ErrorKind};

use crate::app::{invocation, progress};

/// What a shell reports for a program that SIGPIPE has ended.
const EXIT_BROKEN_PIPE: u8 = 141;

/// An error for the user to read.
pub type Failure = Box<dyn Error + Send + Sync>;

/// How a command ends.
type Outcome = Result<ExitCode, Failure>;

#[derive(Parser)]
#[command(name = "tailcut", version, about)]
#[command(
    override_usage = "tailcut <COMMAND>\n       tailcut [-q] [-n] [-t SECONDS] FILE [PROOF]    (as Kissat and CaDiCaL are called)"
)]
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
    /// Find the best restart strategy for a folder of instances
    Tune(Box<tune::Args>),
    /// Learn, evaluate and run portfolios of solvers
    Portfolio(Box<portfolio::Args>),
    /// Restart and race any randomized command
    Run(Box<run::Args>),
    /// Print completions for a shell
    Completions(manual::CompletionsArgs),
    /// Print or install the manual pages
    Man(manual::ManArgs),
    /// Make the built-in model of solving times
    #[command(subcommand, hide = true)]
    TimeModel(Box<time_model::Command>),
}

/// Runs the command that the process was started with.
pub fn main() -> ExitCode {
    let outcome = match parse().command {
        Command::Solve(args) => solve::run(args.for_this_process()),
        Command::Check(args) => check::run(*args),
        Command::Generate(args) => generate::run(*args),
        Command::Convert(args) => convert::run(*args),
        Command::Cutoffs(args) => cutoffs::run(*args),
        Command::Collect(args) => collect::run(*args),
        Command::Train(args) => train::run(*args),
        Command::Predict(args) => predict::run(*args),
        Command::Analyze(args) => analyze::run(*args),
        Command::Bench(args) => bench::run(*args),
        Command::Tune(args) => tune::run(*args),
        Command::Portfolio(args) => portfolio::run(*args),
        Command::Run(args) => run::run(*args),
        Command::Completions(args) => manual::completions(args),
        Command::Man(args) => manual::man(args),
        Command::TimeModel(command) => time_model::run(*command),
    };
    outcome.unwrap_or_else(|error| {
        if is_broken_pipe(&*error) {
            return ExitCode::from(EXIT_BROKEN_PIPE);
        }
        progress::note(format_args!("error: {error}"));
        ExitCode::FAILURE
    })
}

/// Parses the arguments, or exits with a message.
fn parse() -> Cli {
    let mut words = invocation::arguments();
    let is_command =
        |word: &OsString| word == "help" || Cli::command().find_subcommand(word).is_some();
    if drop_in::is_meant(&words) && !words.first().is_some_and(is_command) {
        words = drop_in::translate(&words).unwrap_or_else(|problem| {
            clap::Error::raw(ErrorKind::UnknownArgument, format!("{problem}\n")).exit()
        });
    }
    Cli::parse_from(iter::once("tailcut".into()).chain(words))
}

/// Whether the reader of our output has left, as `head` does. That is no news to the user.
fn is_broken_pipe(error: &(dyn Error + 'static)) -> bool {
    let kind = |cause: &(dyn Error + 'static)| {
        let from_json = || cause.downcast_ref::<serde_json::Error>()?.io_error_kind();
        cause.downcast_ref::<io::Error>().map(io::Error::kind).or_else(from_json)
    };
    iter::successors(Some(error), |&cause| cause.source())
        .any(|cause| kind(cause) == Some(io::ErrorKind::BrokenPipe))
}

#[cfg(test)]
mod tests {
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
