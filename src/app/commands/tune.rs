//! `tailcut tune`

use std::{
    ffi::OsString,
    io::{self, Write},
    num::NonZeroUsize,
    path::PathBuf,
    process::ExitCode,
    time::Duration,
};

use tailcut_predictor::store::write_whole;
use tailcut_strategies::quantity;

use super::{
    Failure, Outcome,
    bench::reading_flags,
    flags::{CommandFlags, EngineFlags},
    reading::ReadFlags,
};
use crate::{
    app::{
        cluster::Launcher,
        experiment::tune::{CommandTarget, EngineTarget, Target, TimeBudget, Tune},
        output::{self, Kind},
        process::{CommandTemplate, amount},
        report,
    },
    search::options::EngineOptions,
};

#[derive(clap::Args)]
#[command(after_help = "Examples:
  tailcut tune formulas --engine lookahead --budget 5min
  tailcut tune models --budget 1h -- ./search -r {seed} {instance}")]
#[command(mut_arg("on_restart", |flag| flag.hide(true)))]
#[command(mut_arg("max_failures", |flag| flag.default_value("100")
    .help("Give up if this many runs in a row fail before any has succeeded")))]
pub(super) struct Args {
    /// Instances of one kind, or folders of them
    #[arg(required = true)]
    instances: Vec<PathBuf>,
    /// The time on the clock for all of it, such as 90s or 2h
    #[arg(long, value_name = "TIME", default_value = "5min", value_parser = amount::time)]
    budget: Duration,
    /// Your time limit for one instance [default: chosen from the runs]
    #[arg(long, value_name = "TIME", value_parser = amount::time)]
    deadline: Option<Duration>,
    /// The folder for the logs and the model [default: the first of tuned, tuned-2, … that is new, or that this command left unfinished]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    #[command(flatten)]
    engine: EngineFlags,
    /// How many runs to do at a time [default: the cores available]
    #[arg(long, value_name = "N", value_parser = amount::processes)]
    threads: Option<NonZeroUsize>,
    /// Another seed gives other runs
    #[arg(long, default_value = "0", value_parser = quantity::count)]
    seed: u64,
    /// Write a page with plots
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    reading: ReadFlags,
    /// Tune this program in place of an engine. {instance} stands for a file, and {seed} for a fresh seed
    #[arg(last = true)]
    command: Vec<OsString>,
    #[command(flatten, next_help_heading = "With a command")]
    each_run: CommandFlags,
}

pub(super) fn run(args: Args) -> Outcome {
    let launcher = Launcher::here(args.threads)?;
    let budget = TimeBudget::new(args.budget, launcher.threads(), launcher.interrupt().clone());
    output::check_files(&[(args.html.as_deref(), Kind::Page)], &args.instances)?;
    let target = args.target(&launcher)?;
    let (deadline, seed, folder) = (args.deadline, args.seed, args.out.as_deref());
    let mut recommendation = Tune { target: &*target, budget, deadline, seed, folder }.run()?;
    recommendation.usage += &reading_flags(args.reading);

    // A failure to print must not lose the page, nor a failure to write it the advice.
    let text = if args.json {
        recommendation.to_json().to_string()
    } else {
        report::tune::text(&recommendation)
    };
    let printed = writeln!(io::stdout(), "{text}");
    if let Some(path) = &args.html {
        let page = report::bench::page(&recommendation.comparison);
        write_whole(path, |out| out.write_all(page.html().as_bytes()))?;
    }
    printed?;
    Ok(ExitCode::SUCCESS)
}

impl Args {
    fn target(&self, launcher: &Launcher) -> Result<Box<dyn Target>, Failure> {
        let (options, patterns) = (self.engine.options(), self.each_run.watch.clone());
        Ok(match CommandTemplate::from_words(&self.command) {
            None if patterns.is_empty() && !self.each_run.in_place => Box::new(EngineTarget::new(
                &self.instances,
                self.reading.reader(),
                options,
                launcher,
            )?),
            None => {
                return Err("--watch and --in-place are for a command: name it after `--`".into());
            }
            Some(_) if options != EngineOptions::default() => {
                return Err(
                    "tune either an engine or a command: leave out the engine's flags".into()
                );
            }
            Some(_) if self.reading != ReadFlags::default() => {
                return Err("a command reads its instances itself: put flags such as --sudoku after `--`, if it takes them".into());
            }
            Some(command) => Box::new(CommandTarget::new(
                &self.instances,
                command,
                patterns,
                self.each_run.in_place,
                self.each_run.rules(),
            )?),
        })
    }
}
