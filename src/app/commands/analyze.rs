//! `tailcut analyze`

use std::{
    io::{self, BufWriter, Write},
    path::{Path, PathBuf},
    process::ExitCode,
};

use tailcut_predictor::{RunLog, store::write_whole};
use tailcut_strategies::{Strategy, Unit, quantity};

use super::{Outcome, results::ResultFlags};
use crate::{
    analysis::{Analyzer, Length, RunTimes, TimesReader},
    app::{output, progress, report::analysis::AnalysisReport},
};

/// Even a shell that does nothing takes some milliseconds to start on a busy machine.
const PROGRAM_START: &str = "10ms";

#[derive(clap::Args)]
#[command(after_help = "Example:\n  tailcut analyze times.csv --deadline 10min --html report.html")]
pub(in crate::app) struct Args {
    /// A folder of logs from `collect`, or run times from any program: a list, a table with a
    /// `time` column, or the output of `time`, hyperfine or GNU parallel. `-` is standard input
    #[arg(value_name = "LOGDIR|TIMES")]
    runs: PathBuf,
    /// Plan for a search that gives up after this much in all, such as 10min or 5M
    #[arg(long, value_name = "LENGTH", value_parser = length)]
    deadline: Option<Length>,
    /// The cost of each restart, such as 50ms or 20k
    #[arg(long, value_name = "LENGTH", default_value = "0", value_parser = length_or_zero)]
    overhead: LengthOrZero,
    /// Advise no shorter cutoff [default: 10ms for a program's times, and else 0]
    #[arg(long, value_name = "LENGTH", value_parser = length_or_zero)]
    min_cutoff: Option<LengthOrZero>,
    /// Compare this static strategy too. May be repeated
    #[arg(long, value_name = "SPEC", value_parser = static_strategy)]
    strategy: Vec<Strategy>,
    /// Write a page with plots
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
    /// Write the plot of the tail by itself
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    /// Analyze only the instance with this in its name
    #[arg(long, value_name = "NAME")]
    instance: Option<String>,
    /// Analyze the engine or solver with this in its name, where there are several
    #[arg(long, value_name = "NAME")]
    engine: Option<String>,
    /// Count runs of this length or more as timed out
    #[arg(long, value_name = "LENGTH", value_parser = length)]
    limit: Option<Length>,
    #[command(flatten, next_help_heading = "Reading a table")]
    table: ResultFlags,
}

#[derive(Clone, Copy)]
struct LengthOrZero(Option<Length>);

pub(super) fn run(args: Args) -> Outcome {
    let runs = &args.runs;
    let inputs = if runs.is_dir() { RunLog::at(runs).files()? } else { vec![runs.clone()] };
    let outputs =
        [(args.html.as_deref(), output::Kind::Page), (args.svg.as_deref(), output::Kind::Plot)];
    output::check_files(&outputs, &inputs)?;

    let name =
        if runs == Path::new("-") { "standard input".into() } else { runs.to_string_lossy() };
    let times = args.reader().read(runs)?;
    for note in times.reading().into_iter().chain(times.notes().iter().map(String::as_str)) {
        progress::note(format_args!("note: {name}: {note}"));
    }
    times.warnings().iter().for_each(|warning| progress::warn(format_args!("{name}: {warning}")));
    let analysis = args.analyzer(&times).analyze(&times)?;

    let report = AnalysisReport::new(&name, &analysis);
    if let Some(path) = &args.html {
        write_whole(path, |out| out.write_all(report.page().html().as_bytes()))?;
    }
    if let Some(path) = &args.svg {
        write_whole(path, |out| out.write_all(report.tail_plot().standalone_svg().as_bytes()))?;
    }
    let mut out = BufWriter::new(io::stdout().lock());
    if args.json {
        serde_json::to_writer(&mut out, &report).map_err(io::Error::from)?;
        writeln!(out)?;
    } else {
        write!(out, "{report}")?;
    }
    out.flush()?;
    Ok(ExitCode::SUCCESS)
}

impl Args {
    pub(in crate::app) fn reader(&self) -> TimesReader {
        let reader = TimesReader::from(self.table.options());
        let reader = set(reader, self.instance.as_ref(), TimesReader::instance);
        let reader = set(reader, self.engine.as_ref(), TimesReader::engine);
        set(reader, self.limit, TimesReader::limit)
    }

    pub(in crate::app) fn analyzer(&self, times: &RunTimes) -> Analyzer {
        let start = PROGRAM_START.parse().ok().filter(|_| times.are_of_a_program());
        let analyzer = self.strategy.iter().cloned().fold(Analyzer::new(), Analyzer::compare);
        let analyzer = set(analyzer, self.overhead.0, Analyzer::overhead);
        let analyzer = set(analyzer, self.deadline, Analyzer::deadline);
        set(analyzer, self.min_cutoff.map_or(start, |given| given.0), Analyzer::min_cutoff)
    }
}

/// Passes a flag's value to a builder, if the flag was given.
fn set<B, T>(builder: B, value: Option<T>, setter: fn(B, T) -> B) -> B {
    value.into_iter().fold(builder, setter)
}

fn length(text: &str) -> Result<Length, String> {
    let length = text.parse::<Length>().map_err(|error| error.to_string())?;
    let is_in_range =
        length.in_unit(Unit::Seconds).is_ok_and(|size| (1e-12..=1e19).contains(&size));
    is_in_range.then_some(length).ok_or("give from 1e-12 to 1e19".into())
}

fn length_or_zero(text: &str) -> Result<LengthOrZero, String> {
    let is_zero = quantity::seconds(text) == Ok(0.0);
    (!is_zero).then(|| length(text)).transpose().map(LengthOrZero)
}

fn static_strategy(text: &str) -> Result<Strategy, String> {
    let strategy = text.parse::<Strategy>().map_err(|error| error.to_string())?;
    match strategy.cutoffs(Unit::Seconds) {
        Some(_) => Ok(strategy),
        None => Err("it decides while the search runs; `tailcut bench` compares those".into()),
    }
}
