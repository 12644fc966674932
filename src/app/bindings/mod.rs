//! The commands as functions, for the Python package. They may change in any release.
//!
//! Each takes the flags of its command, so that the two accept, refuse and report the same.

mod portfolio;
mod problems;
mod restarts;
mod runs;
mod stepped;

use std::{ffi::OsString, path::PathBuf, process::ExitCode};

pub use portfolio::Portfolio;
pub use problems::{GivenProblem, most_variables, predict, solve};
pub use restarts::{Restarted, collect, restart};
pub use runs::{GivenTimes, analyze, train};
pub use stepped::SteppedSearch;

use super::{commands, invocation};
pub use super::{commands::Failure, probes::Reading};

/// All that a command would print or write.
pub struct Output {
    /// What `--json` prints.
    pub json: String,
    /// What it prints without.
    pub text: String,
    /// What `--html` writes.
    pub page: Option<String>,
    /// Its notes and warnings.
    pub remarks: Vec<String>,
}

/// Runs a command line as the executable `script`, and returns the exit code.
pub fn main_as(script: PathBuf, arguments: Vec<OsString>) -> u8 {
    invocation::set_script(script, arguments);
    let code = commands::main();
    // The standard library offers no other way to read the number.
    (0..=u8::MAX).find(|&number| ExitCode::from(number) == code).unwrap_or(1)
}

/// `operand` stands where the command has its file.
fn parse<A: clap::Args>(flags: Vec<OsString>, operand: Option<&str>) -> Result<A, Failure> {
    let command = A::augment_args(clap::Command::new("tailcut").no_binary_name(true));
    let matches =
        command.try_get_matches_from(operand.map(OsString::from).into_iter().chain(flags));
    matches.and_then(|matches| A::from_arg_matches(&matches)).map_err(|error| {
        let message = error.to_string();
        let cause = message.split("\n\n").next().unwrap_or_default().trim_start_matches("error: ");
        Vec::from_iter(cause.split_whitespace()).join(" ").into()
    })
}
