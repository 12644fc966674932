//! `tailcut collect`

use std::{
    io::{self, Write},
    path::PathBuf,
    process::ExitCode,
};

use tailcut_strategies::{
    Unit,
    quantity::{self, Length},
};

use super::{Outcome, flags::EngineFlags, progress, reading::ReadFlags};
use crate::app::{
    cluster::LaunchFlags,
    experiment::{Collect, CollectSummary, units::with_unit},
    number::counted,
};

#[derive(clap::Args)]
#[command(after_help = "Example:\n  tailcut collect train --engine lookahead --runs 10 --out logs")]
pub(super) struct Args {
    /// Formulas or squares, or folders of them
    #[arg(required = true)]
    instances: Vec<PathBuf>,
    /// The folder for the logs. Runs that it already holds are not repeated
    #[arg(long, value_name = "LOGDIR")]
    out: PathBuf,
    #[command(flatten)]
    engine: EngineFlags,
    /// How many runs to log of each instance
    #[arg(long, value_name = "N", default_value = "10", value_parser = positive_count)]
    runs: u64,
    /// The length at which a model will be consulted [default: a twentieth of the deadline]
    #[arg(long, value_name = "LENGTH")]
    horizon: Option<Length>,
    /// The length at which a run is given up, such as 20k or 10s [default: about a second's worth]
    #[arg(long, value_name = "LENGTH")]
    deadline: Option<Length>,
    /// What lengths count: backtracks, nodes, ticks or seconds [default: seconds if a length is a time, else backtracks]
    #[arg(long)]
    unit: Option<Unit>,
    /// Another seed gives other runs
    #[arg(long, default_value = "0", value_parser = quantity::count)]
    seed: u64,
    /// Print the summary as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    reading: ReadFlags,
    #[command(flatten)]
    launch: LaunchFlags,
}

pub(super) fn run(args: Args) -> Outcome {
    let Args { instances, out, engine, runs, horizon, deadline, unit, seed, json, reading, launch } =
        args;
    let launcher = launch.launcher(Some(&out))?;
    let collect = Collect {
        instances,
        reader: reading.reader(),
        folder: out,
        options: engine.options(),
        runs,
        unit,
        horizon,
        deadline,
        seed,
    };
    let summary = collect.run(&launcher)?;
    if let Some(advice) = summary.as_ref().and_then(CollectSummary::advice) {
        progress::warn(advice);
    }
    let mut out = io::stdout().lock();
    match summary {
        Some(summary) if json => writeln!(out, "{}", serde_json::to_string(&summary)?)?,
        Some(summary) => print(&summary, &mut out)?,
        None => {}
    }
    out.flush()?;
    Ok(ExitCode::SUCCESS)
}

pub(super) fn positive_count(text: &str) -> Result<u64, String> {
    match quantity::count(text) {
        Ok(0) => Err("it must be at least 1".to_owned()),
        count => count.map_err(|error| error.to_string()),
    }
}

fn print(summary: &CollectSummary, out: &mut impl Write) -> io::Result<()> {
    let CollectSummary { engine, protocol, before_horizon, after_horizon, timed_out, .. } = summary;
    let (runs, instances) = (counted(summary.runs, "run"), counted(summary.instances, "instance"));
    let [horizon, deadline] =
        [protocol.horizon, protocol.deadline].map(|length| with_unit(length, protocol.unit));
    writeln!(out, "Logged {runs} of {engine} on {instances}:")?;
    writeln!(out, "{before_horizon:>7} finished before the horizon of {horizon}")?;
    writeln!(out, "{after_horizon:>7} finished after it")?;
    writeln!(out, "{timed_out:>7} timed out at {deadline}")
}
