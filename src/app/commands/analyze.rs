//! `tailcut analyze`

use std::{
    io::{self, BufWriter, Write},
    path::PathBuf,
    process::ExitCode,
};

use tailcut_instances::Source;
use tailcut_predictor::{
    RunLog,
    store::write_whole,
    times::{RunTimes, Selection, TimesError},
};
use tailcut_strategies::{Strategy, Unit, analysis::Terms, quantity};

use super::{Outcome, progress};
use crate::app::{output, report::analysis::Analysis};

#[derive(clap::Args)]
#[command(after_help = "Example:\n  tailcut analyze times.csv --deadline 600 --html report.html")]
pub(super) struct Args {
    /// A folder of logs from `collect`, or run times from any program: a list of numbers, or a CSV
    /// with a `time` column and optional `solved` and `instance` columns. `-` is standard input
    #[arg(value_name = "LOGDIR|TIMES")]
    runs: PathBuf,
    /// Plan for a search that gives up after this much in all
    #[arg(long, value_parser = amount)]
    deadline: Option<f64>,
    /// The cost of each restart, in the unit of the runs
    #[arg(long, default_value = "0", value_parser = amount_or_zero)]
    overhead: f64,
    /// Compare this static strategy too. May be repeated
    #[arg(long, value_name = "SPEC", value_parser = static_strategy)]
    strategy: Vec<Strategy>,
    /// Count times of this much or more as timed out
    #[arg(long, value_name = "TIME", value_parser = amount)]
    limit: Option<f64>,
    /// Analyze only the instance with this in its name
    #[arg(long, value_name = "NAME")]
    instance: Option<String>,
    /// Analyze the engine or solver with this in its name, where there are several
    #[arg(long, value_name = "NAME")]
    engine: Option<String>,
    /// Measure logged runs in this unit [default: the log's]
    #[arg(long)]
    unit: Option<Unit>,
    /// Write a page with plots
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
    /// Write the plot of the tail by itself
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

pub(super) fn run(args: Args) -> Outcome {
    let Args { runs, deadline, overhead, limit, instance, engine, unit, .. } = args;
    let log = runs.is_dir().then(|| RunLog::at(&runs));
    if log.is_none() && unit.is_some() {
        return Err("--unit is for logs: a file of times is analyzed in its own unit".into());
    }
    if log.is_some() && limit.is_some() {
        return Err("--limit is for a file of times: a log marks its timed-out runs".into());
    }
    if args.html.is_some() && args.html == args.svg {
        return Err("--html and --svg name the same file".into());
    }
    let inputs = log.as_ref().map_or(Ok(vec![runs.clone()]), RunLog::files)?;
    for path in args.html.iter().chain(&args.svg) {
        output::check_file(path, &inputs)?;
    }

    let selection = Selection { engine, instance, unit, limit };
    let (name, times) = match log {
        Some(log) => (runs.display().to_string(), RunTimes::from_log(&log, &selection)),
        None => {
            let source = Source::open(&runs)?;
            (source.name().to_owned(), RunTimes::parse(&source.into_text()?, &selection))
        }
    };
    let times = times.map_err(|error| match error {
        TimesError::Log(error) => error.to_string(),
        error => format!("{name}: {error}"),
    })?;
    times.warnings.iter().for_each(|warning| progress::warn(format!("{name}: {warning}")));

    let terms = Terms { overhead, deadline: deadline.unwrap_or(f64::INFINITY) };
    let analysis = Analysis::new(name, times, terms, &args.strategy);
    if let Some(path) = &args.html {
        write_whole(path, |out| out.write_all(analysis.page().html().as_bytes()))?;
    }
    if let Some(path) = &args.svg {
        write_whole(path, |out| out.write_all(analysis.tail_plot().standalone_svg().as_bytes()))?;
    }
    let mut out = BufWriter::new(io::stdout().lock());
    if args.json {
        serde_json::to_writer(&mut out, &analysis).map_err(io::Error::from)?;
        writeln!(out)?;
    } else {
        write!(out, "{analysis}")?;
    }
    out.flush()?;
    Ok(ExitCode::SUCCESS)
}

fn amount(text: &str) -> Result<f64, String> {
    let amount = quantity::length(text).map_err(|error| error.to_string())?;
    (1e-12..=1e19).contains(&amount).then_some(amount).ok_or("give from 1e-12 to 1e19".into())
}

fn amount_or_zero(text: &str) -> Result<f64, String> {
    if quantity::seconds(text) == Ok(0.0) { Ok(0.0) } else { amount(text) }
}

fn static_strategy(text: &str) -> Result<Strategy, String> {
    let strategy = text.parse::<Strategy>().map_err(|error| error.to_string())?;
    match strategy.cutoffs(Unit::Seconds) {
        Some(_) => Ok(strategy),
        None => Err("it decides while the search runs; `tailcut bench` compares those".into()),
    }
}
