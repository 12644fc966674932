//! `tailcut collect`

use std::{
    io::{self, Write},
    path::PathBuf,
    process::ExitCode,
};

use tailcut_strategies::{Unit, quantity};

use super::{Outcome, flags::EngineFlags, progress};
use crate::app::{
    cluster::LaunchFlags,
    experiment::{Collect, Tally},
    number::{counted, short},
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
    /// The length at which a model is to judge a run [default: a twentieth of the deadline]
    #[arg(long, value_name = "N", value_parser = quantity::length)]
    horizon: Option<f64>,
    /// The length at which a run is given up [default: about a second's worth]
    #[arg(long, value_name = "N", value_parser = quantity::length)]
    deadline: Option<f64>,
    /// What lengths count: backtracks, nodes, ticks or seconds
    #[arg(long, default_value_t)]
    unit: Unit,
    /// Another seed gives other runs
    #[arg(long, default_value = "0", value_parser = quantity::count)]
    seed: u64,
    /// Print the tally as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    launch: LaunchFlags,
}

pub(super) fn run(args: Args) -> Outcome {
    let Args { instances, out, engine, runs, horizon, deadline, unit, seed, json, launch } = args;
    let launcher = launch.launcher(Some(&out))?;
    let collect = Collect {
        instances,
        folder: out,
        options: engine.options(),
        runs,
        unit,
        horizon,
        deadline,
        seed,
    };
    let tally = collect.run(&launcher)?;
    if let Some(advice) = tally.as_ref().and_then(Tally::advice) {
        progress::warn(advice);
    }
    let mut out = io::stdout().lock();
    match tally {
        Some(tally) if json => writeln!(out, "{}", serde_json::to_string(&tally)?)?,
        Some(tally) => print(&tally, &mut out)?,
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

fn print(tally: &Tally, out: &mut impl Write) -> io::Result<()> {
    let Tally { engine, protocol, before_horizon, after_horizon, timed_out, .. } = tally;
    let (runs, instances) = (counted(tally.runs, "run"), counted(tally.instances, "instance"));
    let (horizon, deadline, unit) =
        (short(protocol.horizon), short(protocol.deadline), protocol.unit);
    writeln!(out, "Logged {runs} of {engine} on {instances}:")?;
    writeln!(out, "{before_horizon:>7} finished before the horizon of {horizon} {unit}")?;
    writeln!(out, "{after_horizon:>7} finished after it")?;
    writeln!(out, "{timed_out:>7} timed out at {deadline}")
}
