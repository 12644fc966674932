//! `tailcut portfolio build`

use std::{
    io::{self, Write},
    num::NonZeroU16,
    path::{Path, PathBuf},
    process::ExitCode,
    time::Duration,
};

use tailcut_portfolio::{PerformanceTable, Status, TableReader, internal::is_table};

use crate::app::{
    cluster::{Completion, LaunchFlags},
    commands::{
        Failure, Outcome,
        reading::ReadFlags,
        results::{ResultFlags, tell_reading},
    },
    number::counted,
    output,
    portfolio::{
        FEATURE_TIME,
        build::{Build, MeasureOptions},
        solvers::{self, SolverLimits},
    },
    process::amount,
    progress, report,
};

const TIMEOUT: Duration = Duration::from_secs(60);

#[derive(clap::Args)]
#[command(after_help = "\
Run it again after an interruption, or with more instances or solvers: it measures only what is missing.

Examples:
  tailcut portfolio build formulas/ --solvers solvers.toml --timeout 5m --out base.json
  tailcut portfolio build aslib/SAT11-HAND --out base.json")]
pub(super) struct Args {
    /// Instances and folders of them. Or one table to import: an ASlib scenario, sunny-cp's files or a CSV
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// The knowledge base to write
    #[arg(long, value_name = "FILE")]
    out: PathBuf,
    /// The solvers, as TOML [default: our own engines, and Gecode for models]
    #[arg(long, value_name = "FILE")]
    solvers: Option<PathBuf>,
    /// The time limit of each run [default: 60, or an imported table's own]
    #[arg(long, visible_alias = "cutoff", value_name = "TIME", value_parser = amount::time)]
    timeout: Option<Duration>,
    /// Fail a run that holds more memory than this, such as 4G
    #[arg(long, value_name = "SIZE", value_parser = amount::memory)]
    memory_limit: Option<u64>,
    /// The time limit for computing an instance's features [default: 5]
    #[arg(long, value_name = "TIME", value_parser = amount::time)]
    feature_time: Option<Duration>,
    /// Runs of each solver on each instance, with different seeds. The median counts
    #[arg(long, value_name = "N", default_value = "1")]
    runs: NonZeroU16,
    /// The source of the solvers' seeds
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// Where each measurement is kept as it is made [default: --out with the ending .runs]
    #[arg(long, value_name = "FOLDER")]
    runs_dir: Option<PathBuf>,
    #[command(flatten)]
    csv: ResultFlags,
    #[command(flatten)]
    reading: ReadFlags,
    #[command(flatten)]
    launch: LaunchFlags,
}

type Built = Result<Option<(PerformanceTable, Vec<String>)>, Failure>;

pub(super) fn run(args: Args) -> Outcome {
    let has_instances = args.solvers.is_some() || args.reading != ReadFlags::default();
    let built = match &args.paths[..] {
        [path] if !has_instances && is_table(path) => import(path, &args),
        _ => measure(&args),
    };
    if let Some((table, warnings)) = built? {
        warnings.iter().for_each(progress::warn);
        table.save(&args.out)?;
        summarize(&table, &args.out)?;
    }
    Ok(ExitCode::SUCCESS)
}

fn import(path: &Path, args: &Args) -> Built {
    let opened = TableReader::from(args.csv.options())
        .cutoff(args.timeout.map(|timeout| timeout.as_secs_f64()))
        .read(path)?;
    check_out(&args.out, &opened.files)?;
    tell_reading(path, &opened);
    Ok(Some((opened.table, Vec::new())))
}

/// Gives no table while other shards have work left.
fn measure(args: &Args) -> Built {
    let limits = SolverLimits { memory_limit: args.memory_limit, ..SolverLimits::default() };
    let solvers = solvers::read(args.solvers.as_deref(), limits)?;
    let options = MeasureOptions {
        timeout: args.timeout.unwrap_or(TIMEOUT),
        feature_time: args.feature_time.unwrap_or(FEATURE_TIME),
        runs: args.runs.get().into(),
        seed: args.seed,
    };
    let folder = args.runs_dir.clone().unwrap_or_else(|| args.out.with_extension("runs"));
    let build = Build::new(&args.paths, &args.reading.into(), solvers, options, &folder)?;
    check_out(&args.out, &Vec::from_iter(build.files().chain(&args.solvers).cloned()))?;
    if folder == args.out {
        return Err("--out and --runs-dir have the same name; end --out in .json".into());
    }
    output::check_folder(&folder)?;
    match args.launch.launcher(Some(&folder))?.run(&build)? {
        Completion::Whole => build.assemble().map(Some),
        Completion::AwaitsShards => Ok(None),
    }
}

fn check_out(out: &Path, inputs: &[PathBuf]) -> Result<(), output::OutputError> {
    output::check_files(&[(Some(out), output::Kind::KnowledgeBase)], inputs)
}

fn summarize(table: &PerformanceTable, path: &Path) -> io::Result<()> {
    let mut summary = report::Table::new(["solver", "solved", "timed out", "failed"]);
    for (solver, name) in table.solvers().iter().enumerate() {
        let count = |status| {
            table.rows().iter().filter(|row| row.runs[solver].status == status).count().to_string()
        };
        summary.row([
            name.clone(),
            count(Status::Solved),
            count(Status::Timeout),
            count(Status::Failed),
        ]);
    }
    let [instances, solvers, features] = [
        counted(table.rows().len(), "instance"),
        counted(table.solvers().len(), "solver"),
        counted(table.features().len(), "feature"),
    ];
    writeln!(io::stdout(), "{summary}\n{}: {instances}, {solvers}, {features}", path.display())
}
