//! `tailcut time-model`, a hidden command for contributors.

use std::{
    borrow::Cow,
    collections::BTreeSet,
    fs,
    io::{self, Write},
    path::PathBuf,
    process::ExitCode,
};

use tailcut_instances::Reader;
use tailcut_strategies::quantity;

use super::{
    Outcome,
    flags::{BaseFlag, EngineFlags},
};
use crate::{
    app::{
        report,
        time_model::{MeasuredRace, cross_validate, fit, measure},
    },
    search::{config::SearchConfig, instance::Instance, solve::Solve},
};

#[derive(clap::Subcommand)]
pub(super) enum Command {
    /// Solve a problem on one thread, and print what the engines showed on the way as a JSON line
    #[command(after_help = "Example:\n  tailcut time-model measure hole9.cnf --family pigeons")]
    Measure(MeasureArgs),
    /// Fit the model to measured races, and print its scores on held-out families
    #[command(
        after_help = "Example:\n  tailcut time-model fit races --out model.json --plot reliability.svg"
    )]
    Fit(FitArgs),
}

#[derive(clap::Args)]
pub(super) struct MeasureArgs {
    /// A formula or a Latin square
    file: PathBuf,
    /// The family that it belongs to
    #[arg(long)]
    family: String,
    #[command(flatten)]
    engine: EngineFlags,
    #[command(flatten)]
    base: BaseFlag,
    /// The source of every random choice
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// The most CPU time to spend
    #[arg(long, default_value = "20", value_parser = quantity::seconds)]
    timeout: f64,
}

#[derive(clap::Args)]
pub(super) struct FitArgs {
    /// A folder with what `measure` printed, in one .json file a race
    races: PathBuf,
    /// Where the model goes
    #[arg(long, value_name = "FILE")]
    out: PathBuf,
    /// Where the reliability plot goes
    #[arg(long, value_name = "FILE")]
    plot: PathBuf,
    /// The time limit of the public formulas
    #[arg(long, default_value = "20", value_parser = quantity::seconds)]
    timeout: f64,
}

pub(super) fn run(command: Command) -> Outcome {
    match command {
        Command::Measure(args) => run_measure(args),
        Command::Fit(args) => run_fit(args),
    }
}

fn run_measure(args: MeasureArgs) -> Outcome {
    let problem = Reader::new().read_path(&args.file)?.problem;
    let name = args.file.file_name().unwrap_or_default().to_string_lossy();
    let instance = Instance::new(name, Cow::Owned(problem));
    let config =
        SearchConfig { options: args.engine.options(), ..SearchConfig::default() }.for_forecast();
    let solve =
        Solve { base: args.base.read(&config)?, config, seed: args.seed, ..Solve::default() };
    let race = measure(&instance, args.family, solve, args.timeout)?;
    writeln!(io::stdout(), "{}", serde_json::to_string(&race)?)?;
    Ok(ExitCode::SUCCESS)
}

fn run_fit(args: FitArgs) -> Outcome {
    let mut paths: Vec<PathBuf> =
        fs::read_dir(&args.races)?.map(|entry| Ok(entry?.path())).collect::<io::Result<_>>()?;
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "json"));
    paths.sort();
    let read = |path: &PathBuf| {
        let race = fs::read(path).and_then(|bytes| Ok(serde_json::from_slice(&bytes)?));
        race.map_err(|error| format!("{}: {error}", path.display()))
    };
    let races: Vec<MeasuredRace> = paths.iter().map(read).collect::<Result<_, _>>()?;
    if BTreeSet::from_iter(races.iter().map(|race| &race.family)).len() < 10 {
        return Err("holding out families needs races of ten families or more".into());
    }
    let model = fit(&Vec::from_iter(&races), args.timeout);
    fs::write(&args.out, serde_json::to_string(&model)? + "\n")?;
    let scores = cross_validate(&races, args.timeout);
    fs::write(&args.plot, report::time_model::reliability_plot(&scores).standalone_svg())?;
    writeln!(io::stdout(), "{}", report::time_model::table(&scores))?;
    Ok(ExitCode::SUCCESS)
}
