//! `tailcut portfolio evaluate`

use std::{
    error::Error,
    io::{self, Write},
    path::PathBuf,
    process::ExitCode,
};

use clap::value_parser;
use tailcut_predictor::{
    portfolio::{Method, Settings, UnknownName, Weighting},
    store,
};
use tailcut_strategies::quantity;

use crate::app::{
    commands::Outcome,
    output, progress, report,
    selection::{self, Opened, comparison::Comparison},
};

/// What a page plots, beside the numbers of cores that were asked for.
const PLOTTED_CORES: [u16; 5] = [1, 2, 4, 8, 16];

#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  tailcut portfolio evaluate runs.csv --method auto,sunny --cores 1,2,4 --html portfolio.html"
)]
pub(super) struct Args {
    #[command(flatten)]
    source: Source,
    /// The methods to compare, or `all`: auto, sunny, wg, rsr-wg, cma, cma-limit, single-best, virtual-best, knn, equal,
    /// gass, cphydra, rpwg, rp-cphydra
    #[arg(long, value_delimiter = ',', default_value = "auto", value_parser = methods)]
    method: Vec<Vec<Method>>,
    /// The numbers of cores to compare. A page adds 1, 2, 4, 8 and 16
    #[arg(long, value_delimiter = ',', default_value = "1", value_parser = value_parser!(u16).range(1..))]
    cores: Vec<u16>,
    /// The time limit for each instance [default: that of the table's runs]
    #[arg(long, value_parser = quantity::seconds)]
    timeout: Option<f64>,
    /// Use this many random folds [default: the table's own folds, or 10]
    #[arg(long, value_parser = value_parser!(u32).range(2..))]
    folds: Option<u32>,
    /// Evaluate only one kind of instance
    #[arg(long)]
    only: Option<Kind>,
    #[command(flatten)]
    tuning: Tuning,
    /// Write a page with plots
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Kind {
    Satisfaction,
    Optimization,
}

/// The table to learn from.
#[derive(clap::Args)]
pub(super) struct Source {
    /// A knowledge base, an ASlib scenario's folder, a folder with sunny-cp's files, or a CSV
    table: PathBuf,
    /// The time limit of the table's runs, for a CSV or sunny-cp's files [default: inferred]
    #[arg(long, value_parser = quantity::seconds)]
    cutoff: Option<f64>,
}

/// The methods' parameters.
#[derive(clap::Args)]
pub(super) struct Tuning {
    /// The number of nearest neighbours [default: each paper's]
    #[arg(short = 'k', long, visible_alias = "neighbors", value_parser = value_parser!(u32).range(1..))]
    neighbours: Option<u32>,
    /// The nearest neighbours as a share of the training instances, such as 0.02
    #[arg(long, conflicts_with = "neighbours", value_parser = ratio)]
    ratio: Option<f64>,
    /// How wg, rsr-wg and rpwg weigh a neighbour: uniform, reciprocal, normalized or normalized-fixed
    #[arg(long, default_value = "normalized-fixed")]
    weight: Weighting,
    /// The random starts of cma [default: 200]
    #[arg(long, value_parser = value_parser!(u32).range(1..))]
    restarts: Option<u32>,
    /// The seed of every random choice
    #[arg(long, default_value_t)]
    seed: u64,
}

pub(super) fn run(args: Args) -> Outcome {
    let Opened { mut table, files, .. } = args.source.open()?;
    let mut cores = args.cores;
    if let Some(path) = &args.html {
        output::check_file(path, &files)?;
        cores.extend(PLOTTED_CORES);
    }
    if let Some(kind) = args.only {
        table = table.with_rows(|row| row.goal.optimizes() == (kind == Kind::Optimization))?;
    }
    let (methods, cores) = (distinct(args.method.concat()), distinct(cores));
    let seconds = args.timeout.unwrap_or(table.cutoff());
    let mut comparison = Comparison::new(&table, seconds, args.folds, args.tuning.seed);
    let bar = progress::bar((methods.len() * cores.len()) as u64, "evaluations");
    for method in methods {
        for &cores in &cores {
            comparison.add(args.tuning.settings(method), cores.into())?;
            bar.inc(1);
        }
    }
    bar.finish_and_clear();

    if let Some(path) = &args.html {
        let table = &args.source.table;
        let name = table.file_name().unwrap_or(table.as_os_str()).to_string_lossy();
        let page = report::portfolio::page(&name, &comparison);
        store::write_whole(path, |out| out.write_all(page.as_bytes()))?;
    }
    let mut out = io::stdout().lock();
    if args.json {
        writeln!(out, "{}", comparison.json())?;
    } else {
        write!(out, "{}\n\n{}", comparison.setting(), comparison.rows())?;
    }
    Ok(ExitCode::SUCCESS)
}

impl Source {
    pub(super) fn open(&self) -> Result<Opened, Box<dyn Error + Send + Sync>> {
        let opened = selection::open(&self.table, self.cutoff)?;
        opened.warnings.iter().for_each(progress::warn);
        Ok(opened)
    }
}

impl Tuning {
    pub(super) fn settings(&self, method: Method) -> Settings {
        let mut settings = Settings::from(method);
        settings.neighbours = self.neighbours.map(|count| count as usize);
        settings.neighbour_ratio = self.ratio;
        settings.weighting = self.weight;
        settings.restarts = self.restarts.map(|count| count as usize);
        settings.seed = self.seed;
        settings
    }
}

fn methods(name: &str) -> Result<Vec<Method>, UnknownName> {
    match name {
        "all" => Ok(Method::NAMED.iter().map(|&(_, method)| method).collect()),
        _ => Ok(vec![name.parse()?]),
    }
}

fn ratio(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|&ratio| ratio > 0.0 && ratio <= 1.0)
        .ok_or("expected a number above 0 and at most 1")
}

fn distinct<T: PartialEq>(items: Vec<T>) -> Vec<T> {
    let mut distinct = Vec::new();
    for item in items {
        if !distinct.contains(&item) {
            distinct.push(item);
        }
    }
    distinct
}
