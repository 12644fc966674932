//! `tailcut portfolio evaluate`

use std::{
    io::{self, Write},
    path::PathBuf,
    process::ExitCode,
};

use clap::value_parser;
use tailcut_portfolio::{
    Folds, Method, ParsedTable, PerformanceTable, Resources, TableError, UnknownName, evaluate,
};
use tailcut_predictor::store;
use tailcut_strategies::quantity;

use super::flags::{Kind, TableFlags, Tuning};
use crate::app::{
    commands::{Failure, Outcome},
    output, progress,
    report::{self, portfolio::Comparison},
};
use crate::{Interrupt, Stop};

/// The usual number, where a table has no folds of its own.
const FOLDS: u32 = 10;
/// What a page plots, beside the numbers of cores that were asked for.
const PLOTTED_CORES: [u16; 5] = [1, 2, 4, 8, 16];

#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  tailcut portfolio evaluate runs.csv --method auto,sunny --cores 1,2,4 --html portfolio.html"
)]
pub(in crate::app) struct Args {
    #[command(flatten)]
    source: TableFlags,
    /// The methods to compare, or `all`: auto, sunny, wg, rsr-wg, cma, cma-limit, single-best, virtual-best, knn, equal,
    /// gass, cphydra, rpwg, rp-cphydra
    #[arg(long, value_delimiter = ',', default_value = "auto", value_parser = methods)]
    method: Vec<Vec<Method>>,
    /// The numbers of cores to compare. --html adds 1, 2, 4, 8 and 16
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
    /// Write an HTML page with plots
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

pub(super) fn run(mut args: Args) -> Outcome {
    let ParsedTable { table, files, .. } = args.source.read(&args.method.concat())?;
    if let Some(path) = &args.html {
        output::check_files(&[(Some(path), output::Kind::Page)], &files)?;
        args.cores.extend(PLOTTED_CORES);
    }
    let table = args.chosen_rows(table)?;
    let comparison = args.compare(&table, &Interrupt::new())?;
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
        write!(out, "{}", comparison.text())?;
    }
    Ok(ExitCode::SUCCESS)
}

impl Args {
    pub(in crate::app) fn chosen_rows(
        &self,
        table: PerformanceTable,
    ) -> Result<PerformanceTable, TableError> {
        let Some(kind) = self.only else { return Ok(table) };
        table.with_rows(|row| row.goal.optimizes() == (kind == Kind::Optimization))
    }

    pub(in crate::app) fn compare<'a>(
        &self,
        table: &'a PerformanceTable,
        interrupt: &Interrupt,
    ) -> Result<Comparison<'a>, Failure> {
        let (methods, cores) = (distinct(self.method.concat()), distinct(self.cores.clone()));
        let seconds = self.timeout.unwrap_or(table.cutoff());
        let given = Folds::of(table).filter(|_| self.folds.is_none());
        let own_folds = given.is_some();
        let folds = given
            .unwrap_or_else(|| Folds::random(table, self.folds.unwrap_or(FOLDS), self.tuning.seed));

        let mut evaluations = Vec::new();
        let bar = progress::bar((methods.len() * cores.len()) as u64, "evaluations");
        for method in methods {
            for &cores in &cores {
                if interrupt.is_raised() {
                    return Err(Stop::Interrupted.to_string().into());
                }
                let resources = Resources::new(cores.into(), seconds);
                evaluations.push(evaluate(table, &folds, self.tuning.settings(method), resources)?);
                bar.inc(1);
            }
        }
        bar.finish_and_clear();
        Ok(Comparison { table, seconds, folds: folds.count(), own_folds, evaluations })
    }
}

fn methods(name: &str) -> Result<Vec<Method>, UnknownName> {
    match name {
        "all" => Ok(Method::all().collect()),
        _ => Ok(vec![name.parse()?]),
    }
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
