//! `tailcut portfolio schedule`

use std::{
    io::{self, Write},
    path::PathBuf,
    process::ExitCode,
};

use clap::value_parser;
use tailcut_predictor::portfolio::{Method, Resources};
use tailcut_strategies::quantity;

use super::evaluate::{Source, Tuning};
use crate::app::{
    commands::Outcome,
    selection::{explanation::Explanation, subject::Subject},
};

#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  tailcut portfolio schedule base.json problem.cnf --method sunny --cores 2"
)]
pub(super) struct Args {
    #[command(flatten)]
    source: Source,
    /// A problem file and any MiniZinc data. Or the name of one of the table's instances, which is then left out of
    /// the learning
    #[arg(required = true)]
    instance: Vec<PathBuf>,
    /// The solvers that the table was built with, as TOML. The first that takes a MiniZinc model compiles it
    #[arg(long, value_name = "FILE")]
    solvers: Option<PathBuf>,
    /// auto, sunny, wg, rsr-wg, cma, cma-limit, single-best, virtual-best, knn, equal, gass, cphydra, rpwg or rp-cphydra
    #[arg(long, default_value_t)]
    method: Method,
    /// The cores to schedule
    #[arg(long, default_value = "1", value_parser = value_parser!(u16).range(1..))]
    cores: u16,
    /// The time to schedule [default: the time limit of the table's runs]
    #[arg(long, value_parser = quantity::seconds)]
    timeout: Option<f64>,
    #[command(flatten)]
    tuning: Tuning,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

pub(super) fn run(args: Args) -> Outcome {
    let table = args.source.open()?.table;
    let subject = Subject::find(&table, &args.instance, args.solvers.as_deref())?;
    let resources =
        Resources { cores: args.cores.into(), seconds: args.timeout.unwrap_or(table.cutoff()) };
    let explanation =
        Explanation::new(&table, &subject, args.tuning.settings(args.method), resources)?;
    let mut out = io::stdout().lock();
    if args.json {
        writeln!(out, "{}", explanation.json())?;
    } else {
        write!(out, "{explanation}")?;
    }
    Ok(ExitCode::SUCCESS)
}
