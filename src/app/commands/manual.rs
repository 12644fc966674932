//! `tailcut completions` and `tailcut man`

use std::{
    io::{self, Write},
    path::PathBuf,
    process::ExitCode,
};

use clap::CommandFactory;
use clap_complete::Shell;
use clap_mangen::Man;

use super::{Cli, Outcome};
use crate::app::output;

#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  tailcut completions bash > ~/.local/share/bash-completion/completions/tailcut"
)]
pub(super) struct CompletionsArgs {
    /// The shell to write them for
    shell: Shell,
}

#[derive(clap::Args)]
#[command(after_help = "Example:\n  tailcut man --out ~/.local/share/man/man1")]
pub(super) struct ManArgs {
    /// Write a page for every command into this folder, rather than print the main one
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

pub(super) fn completions(args: CompletionsArgs) -> Outcome {
    // The generator panics if it cannot write, so it gets a buffer.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut Cli::command(), "tailcut", &mut script);
    io::stdout().write_all(&script)?;
    Ok(ExitCode::SUCCESS)
}

pub(super) fn man(args: ManArgs) -> Outcome {
    match args.out {
        Some(folder) => {
            output::check_folder(&folder)?;
            clap_mangen::generate_to(Cli::command(), folder)?;
        }
        None => Man::new(Cli::command()).render(&mut io::stdout())?,
    }
    Ok(ExitCode::SUCCESS)
}
