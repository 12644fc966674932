//! `tailcut predict`

use std::{
    borrow::Cow,
    io::{self, Write},
    path::PathBuf,
    process::ExitCode,
    time::Duration,
};

use tailcut_predictor::Model;
use tailcut_strategies::quantity::Length;

use super::{Outcome, flags::EngineFlags, progress, reading::ReadFlags};
use crate::{
    app::{process::amount, report::forecast::PredictionReport},
    forecast,
    search::{config::SearchConfig, instance::Instance, solve::Solve},
};

#[derive(clap::Args)]
#[command(after_help = "Example:\n  tailcut predict square.pls --model model.json --timeout 10m")]
pub(super) struct Args {
    /// A DIMACS formula, a Latin square or a Sudoku, compressed or not; - for standard input
    file: PathBuf,
    #[command(flatten)]
    engine: EngineFlags,
    /// A model from `tailcut train`, in place of the built-in one
    #[arg(long, value_name = "FILE")]
    model: Option<PathBuf>,
    /// The seed of the run, as for `solve`
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// The length of the trial run: a time such as 5s, or a number of the model's unit
    /// [default: the model's horizon]
    #[arg(long, value_name = "LENGTH")]
    probe: Option<Length>,
    /// Also give the chance of finishing within this time, such as 90 or 3h
    #[arg(long, value_name = "TIME", value_parser = amount::time)]
    timeout: Option<Duration>,
    #[command(flatten)]
    reading: ReadFlags,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

pub(super) fn run(args: Args) -> Outcome {
    let model = args.model.map(Model::load).transpose()?;
    let config = SearchConfig { options: args.engine.options(), model, ..SearchConfig::default() };
    let solve = Solve { config, seed: args.seed, ..Solve::default() };
    let problem = args.reading.read(&args.file)?;
    let instance = Instance::new(args.file.display().to_string(), Cow::Owned(problem));
    let prediction = forecast::predict(&solve, &instance, args.probe)?;
    let report = PredictionReport { prediction: &prediction, timeout: args.timeout };
    report.warning().iter().for_each(progress::warn);
    if args.json {
        writeln!(io::stdout(), "{}", serde_json::to_string(&report.json())?)?;
    } else {
        write!(io::stdout(), "{report}")?;
    }
    Ok(ExitCode::SUCCESS)
}
