//! `tailcut predict`

use std::{
    borrow::Cow,
    io::{self, Write},
    num::NonZeroUsize,
    path::PathBuf,
    process::ExitCode,
    time::{Duration, Instant},
};

use tailcut_instances::Problem;
use tailcut_predictor::Model;
use tailcut_strategies::quantity::Length;

use super::{
    Failure, Outcome,
    flags::{BaseFlag, EngineFlags},
    progress,
    reading::ReadFlags,
};
use crate::{
    Interrupt, Prediction,
    app::{process::amount, report::forecast::PredictionReport},
    forecast,
    search::{config::SearchConfig, instance::Instance, solve::Solve},
};

#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  tailcut predict formula.cnf --timeout 10m\n  tailcut predict formula.cnf --engine cubes --probe 30s"
)]
pub(in crate::app) struct Args {
    /// A DIMACS formula, a Latin square or a Sudoku, compressed or not; - for standard input
    pub(in crate::app) file: PathBuf,
    #[command(flatten)]
    engine: EngineFlags,
    /// A model from `tailcut train`. The forecast is then of one run of its engine
    #[arg(long, value_name = "FILE")]
    model: Option<PathBuf>,
    #[command(flatten)]
    base: BaseFlag,
    /// How many threads `solve` would have
    #[arg(long, value_name = "N", default_value = "1")]
    threads: NonZeroUsize,
    /// The seed of the run, as for `solve`
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// The length of the trial run: a time such as 5s, or a number of backtracks [default: 1s].
    /// With --model, a number is in the model's unit, and the default is its horizon
    #[arg(long, value_name = "LENGTH")]
    probe: Option<Length>,
    /// Also give the chance of finishing within this time, such as 90 or 3h
    #[arg(long, value_name = "TIME", value_parser = amount::time)]
    timeout: Option<Duration>,
    #[command(flatten)]
    pub(in crate::app) reading: ReadFlags,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

pub(super) fn run(args: Args) -> Outcome {
    let read = || {
        let problem = args.reading.read(&args.file)?;
        args.reading.sudoku_note(&problem).into_iter().for_each(progress::note);
        Ok(problem)
    };
    let prediction = args.predict(read, Interrupt::new())?;
    let report = args.report(&prediction);
    report.warning().iter().for_each(progress::warn);
    if args.json {
        writeln!(io::stdout(), "{}", serde_json::to_string(&report.json())?)?;
    } else {
        write!(io::stdout(), "{report}")?;
    }
    Ok(ExitCode::SUCCESS)
}

impl Args {
    /// `read` gives the problem, once the flags have been checked.
    pub(in crate::app) fn predict(
        &self,
        read: impl FnOnce() -> Result<Problem, Failure>,
        interrupt: Interrupt,
    ) -> Result<Prediction, Failure> {
        if self.model.is_some() && self.threads > NonZeroUsize::MIN {
            return Err(
                "a trained model forecasts one run on one thread: leave out --threads or --model"
                    .into(),
            );
        }
        let model = self.model.as_ref().map(Model::load).transpose()?;
        let config =
            SearchConfig { options: self.engine.options(), model, ..SearchConfig::default() };
        let (base, threads) = (self.base.read(&config)?, Some(self.threads));
        let solve = Solve { config, base, seed: self.seed, threads, interrupt, ..Solve::default() };
        let start = Instant::now();
        let problem = read()?;
        let reading_seconds = start.elapsed().as_secs_f64();
        let instance = Instance::new(self.file.display().to_string(), Cow::Owned(problem));
        let mut prediction = forecast::predict(&solve, &instance, self.probe)?;
        prediction.reading_seconds = reading_seconds;
        Ok(prediction)
    }

    pub(in crate::app) fn report<'a>(&self, prediction: &'a Prediction) -> PredictionReport<'a> {
        PredictionReport { prediction, timeout: self.timeout }
    }
}
