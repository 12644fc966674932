//! `tailcut bench`

use std::{
    io::{self, Write},
    path::PathBuf,
    process::ExitCode,
};

use tailcut_predictor::store::write_whole;
use tailcut_strategies::{
    Unit,
    quantity::{self, Length},
};

use super::{Outcome, collect::positive_count, flags::EngineFlags, reading::ReadFlags};
use crate::app::{
    cluster::LaunchFlags,
    experiment::bench::{Bench, StrategyGrid},
    output::{self, Kind},
    report,
};

#[derive(clap::Args)]
#[command(after_help = "Examples:
  tailcut bench test --engine lookahead --model model.json --strategy luby --strategy adaptive
  tailcut bench --replay logs --tune --html bench.html")]
pub(super) struct Args {
    /// Formulas or squares, or folders of them [default in a replay: all that are logged]
    #[arg(required_unless_present = "replay")]
    instances: Vec<PathBuf>,
    #[command(flatten)]
    engine: EngineFlags,
    /// A strategy to compare, `optimal-fixed`, or a grid to tune, as in luby:scale=1..1k,factor=2/3.
    /// Repeat it; the first is the baseline [default: none, luby, geometric, and with --model the learned ones]
    #[arg(long, value_name = "SPEC")]
    strategy: Vec<StrategyGrid>,
    /// The model of the learned strategies [default: the engine's built-in model]
    #[arg(long, value_name = "FILE")]
    model: Option<PathBuf>,
    /// Trials of each strategy on each instance [default: 3 or more; in a replay, one for each logged run]
    #[arg(long, value_name = "N", value_parser = positive_count)]
    runs: Option<u64>,
    /// The length at which a trial is given up, restarts included, such as 20k or 1min [default: as in collect, or the logs']
    #[arg(long, value_name = "LENGTH")]
    deadline: Option<Length>,
    /// What lengths count: backtracks, nodes, ticks or seconds [default: seconds if a length is a time, else the logs', the model's, or backtracks]
    #[arg(long)]
    unit: Option<Unit>,
    /// The seed of the first trial. The others count up from it
    #[arg(long, default_value = "0", value_parser = quantity::count)]
    seed: u64,
    /// Replay the strategies on the runs that collect logged, rather than search again
    #[arg(long, value_name = "LOGDIR")]
    replay: Vec<PathBuf>,
    /// Tune each scale that is not given, on a third of the instances, and add optimal-fixed
    #[arg(long)]
    tune: bool,
    /// Tune on these instances, or in a replay these logs, and score all the others
    #[arg(long, value_name = "PATH")]
    tune_on: Vec<PathBuf>,
    /// Keep finished trials in this folder, to resume from or to add to
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Write a page with plots
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
    /// Write a row for each trial
    #[arg(long, value_name = "FILE")]
    csv: Option<PathBuf>,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    reading: ReadFlags,
    #[command(flatten)]
    launch: LaunchFlags,
}

pub(super) fn run(args: Args) -> Outcome {
    if args.instances.is_empty() && args.reading != ReadFlags::default() {
        return Err("a replay of all logs reads no instance: name some, or leave out the flags that say how to read them".into());
    }
    let launcher = args.launch.launcher(args.out.as_deref())?;
    let bench = Bench {
        instances: args.instances,
        reader: args.reading.reader(),
        logs: args.replay,
        options: args.engine.options(),
        grids: args.strategy,
        tunes_scales: args.tune,
        tuning: args.tune_on,
        model: args.model,
        runs: args.runs,
        unit: args.unit,
        deadline: args.deadline,
        seed: args.seed,
        folder: args.out,
    };
    output::check_files(
        &[(args.html.as_deref(), Kind::Page), (args.csv.as_deref(), Kind::Trials)],
        &bench.inputs(),
    )?;
    let Some(mut comparison) = bench.run(&launcher)? else { return Ok(ExitCode::SUCCESS) };
    for flags in comparison.results.iter_mut().filter_map(|result| result.solve_flags.as_mut()) {
        *flags += &reading_flags(args.reading);
    }

    // A failure to print must not lose the files, nor a failure to write them the table.
    let printed =
        if args.json { comparison.to_json().to_string() } else { report::bench::text(&comparison) };
    let printed = writeln!(io::stdout(), "{printed}").and_then(|()| io::stdout().flush());
    if let Some(path) = &args.csv {
        write_whole(path, |out| comparison.write_csv(out))?;
    }
    if let Some(path) = &args.html {
        write_whole(path, |out| out.write_all(report::bench::page(&comparison).html().as_bytes()))?;
    }
    printed?;
    Ok(ExitCode::SUCCESS)
}

/// The flags with which an advised command reads another file as these were read, each after a space.
pub(super) fn reading_flags(reading: ReadFlags) -> String {
    let flags = reading.arguments().into_iter().filter(|flag| !flag.starts_with("--puzzle"));
    flags.flat_map(|flag| [" ".to_owned(), flag]).collect()
}
