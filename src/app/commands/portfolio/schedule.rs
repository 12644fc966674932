//! `tailcut portfolio schedule`

use std::{
    error::Error,
    io::{self, Write},
    path::{Path, PathBuf},
    process::ExitCode,
};

use clap::value_parser;
use tailcut_portfolio::{
    Method, PerformanceTable, Resources,
    internal::{Explanation, Query},
};
use tailcut_strategies::quantity;

use super::flags::{TableFlags, Tuning};
use crate::app::{
    commands::Outcome,
    portfolio::{Description, describe},
    report::portfolio::explanation,
};

#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  tailcut portfolio schedule base.json problem.cnf --method sunny --cores 2"
)]
pub(super) struct Args {
    #[command(flatten)]
    source: TableFlags,
    /// A problem file and any MiniZinc data. Or the name of one of the table's instances, which is then left out of
    /// the training instances
    #[arg(required = true)]
    instance: Vec<PathBuf>,
    /// The solvers that the table was built with, as TOML. The first that takes a MiniZinc model compiles it
    #[arg(long, value_name = "FILE")]
    solvers: Option<PathBuf>,
    /// auto, sunny, wg, rsr-wg, cma, cma-limit, single-best, virtual-best, knn, equal, gass, cphydra, rpwg or rp-cphydra
    #[arg(long, default_value_t)]
    method: Method,
    /// The number of cores to schedule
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
    let table = args.source.read(&[args.method])?.table;
    let query = find_instance(&table, &args.instance, args.solvers.as_deref())?;
    let resources = Resources::new(args.cores.into(), args.timeout.unwrap_or(table.cutoff()));
    let explained = Explanation::new(&table, query, args.tuning.settings(args.method), resources)?;
    let mut out = io::stdout().lock();
    if args.json {
        writeln!(out, "{}", explanation::json(&explained))?;
    } else {
        write!(out, "{}", explanation::text(&explained))?;
    }
    Ok(ExitCode::SUCCESS)
}

/// What `words` name: an instance of the table, or else files, or else the one instance with that file name.
fn find_instance<'a>(
    table: &'a PerformanceTable,
    words: &[PathBuf],
    solvers: Option<&Path>,
) -> Result<Query<'a>, Box<dyn Error + Send + Sync>> {
    let name = words.iter().map(|word| word.to_string_lossy()).collect::<Vec<_>>().join(" ");
    if let Some(row) = table.rows().iter().find(|row| row.name == name) {
        return Ok(Query::Known(row));
    }
    if words.first().is_some_and(|first| first.exists() || first == "-") {
        let Description { goal, features } = describe(words, solvers)?;
        return Ok(Query::New { goal, features });
    }
    let mut alike = table.rows().iter().filter(|row| Path::new(&row.name).ends_with(&name));
    let problem = match (alike.next(), alike.next()) {
        (Some(row), None) => return Ok(Query::Known(row)),
        (Some(one), Some(other)) => format!("`{name}` may be `{}` or `{}`", one.name, other.name),
        (None, _) => {
            let example = &table.rows()[0].name;
            format!("`{name}` is neither a file nor an instance of the table, such as `{example}`")
        }
    };
    Err(problem.into())
}
