//! `tailcut portfolio schedule`

use std::{
    io::{self, Write},
    path::{Path, PathBuf},
    process::ExitCode,
    time::Duration,
};

use clap::value_parser;
use tailcut_portfolio::{
    Goal, Method, PerformanceTable, Resources, Selector,
    internal::{Explanation, Query},
};
use tailcut_strategies::quantity;

use super::flags::{Kind, TableFlags, Tuning};
use crate::app::{
    commands::{Failure, Outcome, reading::ReadFlags},
    portfolio::{
        Description, FEATURE_TIME, FeatureSource, Input, describe,
        solvers::{self, SolverLimits, SolverList},
    },
    process::amount,
    report::portfolio::explanation,
};

#[derive(clap::Args)]
#[command(after_help = "Examples:
  tailcut portfolio schedule base.json problem.cnf --method sunny --cores 2
  tailcut portfolio schedule aslib/SAT20-MAIN --features features.csv")]
pub(in crate::app) struct Args {
    #[command(flatten)]
    pub(in crate::app) source: TableFlags,
    /// A problem file and any MiniZinc data. Or the name of one of the table's instances, which is then left out of
    /// the training instances
    #[arg(required_unless_present = "features")]
    instance: Vec<PathBuf>,
    /// The solvers that the table was built with, as TOML, for their feature command or to compile a MiniZinc model
    #[arg(long, value_name = "FILE")]
    solvers: Option<PathBuf>,
    /// A file with the instance's features, in place of computing them
    #[arg(long, value_name = "FILE")]
    features: Option<PathBuf>,
    /// The kind of the instance, if only its features are given and the table has both kinds
    #[arg(long, requires = "features", conflicts_with = "instance")]
    only: Option<Kind>,
    /// The time limit for computing features [default: 5]
    #[arg(long, value_name = "TIME", value_parser = amount::time)]
    feature_time: Option<Duration>,
    /// auto, sunny, wg, rsr-wg, cma, cma-limit, single-best, virtual-best, knn, equal, gass, cphydra, rpwg or rp-cphydra
    #[arg(long, default_value_t)]
    pub(in crate::app) method: Method,
    /// The number of cores to schedule
    #[arg(long, default_value = "1", value_parser = value_parser!(u16).range(1..))]
    cores: u16,
    /// The time to schedule [default: the time limit of the table's runs]
    #[arg(long, value_parser = quantity::seconds)]
    timeout: Option<f64>,
    #[command(flatten)]
    tuning: Tuning,
    #[command(flatten)]
    reading: ReadFlags,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

pub(super) fn run(args: Args) -> Outcome {
    let table = args.source.read(&[args.method])?.table;
    let query = find_instance(&table, &args)?;
    let resources = args.resources(&table);
    let explained = Explanation::new(&table, query, args.tuning.settings(args.method), resources)?;
    let mut out = io::stdout().lock();
    if args.json {
        writeln!(out, "{}", explanation::json(&explained))?;
    } else {
        write!(out, "{}", explanation::text(&explained))?;
    }
    Ok(ExitCode::SUCCESS)
}

/// What the arguments name: features alone, an instance of the table, or else files, or else the one instance with that file name.
fn find_instance<'a>(table: &'a PerformanceTable, args: &Args) -> Result<Query<'a>, Failure> {
    let (words, time) = (&args.instance, args.feature_time.unwrap_or(FEATURE_TIME));
    let SolverList { solvers, features } =
        solvers::read(args.solvers.as_deref(), SolverLimits::default())?;
    let source = FeatureSource::new(args.features.as_deref(), features)?;
    if let Some(features) = source.given_for(table)?.filter(|_| words.is_empty()) {
        return Ok(Query::New { goal: args.goal(table)?, features });
    }
    let name = words.iter().map(|word| word.to_string_lossy()).collect::<Vec<_>>().join(" ");
    // With flags that say how to read it, a file may be another problem than the table's of that name.
    let is_as_in_table = args.features.is_none() && args.reading == ReadFlags::default();
    if let Some(row) = table.rows().iter().find(|row| row.name == name && is_as_in_table) {
        return Ok(Query::Known(row));
    }
    if words.first().is_some_and(|first| first.exists() || first == "-") || args.features.is_some()
    {
        let input = Input::from_files(words)?.read_with(args.reading.into())?;
        let Description { goal, features } = describe(&input, solvers, &source, table, time)?;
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

impl Args {
    pub(in crate::app) fn resources(&self, table: &PerformanceTable) -> Resources {
        Resources::new(self.cores.into(), self.timeout.unwrap_or(table.cutoff()))
    }

    pub(in crate::app) fn fit<'a>(
        &self,
        table: &'a PerformanceTable,
    ) -> Result<Selector<'a>, Failure> {
        Ok(Selector::new(
            table,
            self.tuning.settings(self.method),
            self.goal(table)?,
            self.resources(table),
        )?)
    }

    /// The goal of an instance of which only the features are known.
    pub(in crate::app) fn goal(&self, table: &PerformanceTable) -> Result<Goal, &'static str> {
        let has = |optimizes| table.rows().iter().any(|row| row.goal.optimizes() == optimizes);
        match self.only {
            None if has(true) && has(false) => Err(
                "the table has satisfaction and optimization instances: say which this is with --only, or name its file",
            ),
            Some(Kind::Optimization) => Ok(Goal::Minimize),
            None if has(true) => Ok(Goal::Minimize),
            _ => Ok(Goal::Satisfy),
        }
    }
}
