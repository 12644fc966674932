//! Runs tailcut and other solvers side by side on a folder, and checks every answer.
//!
//! This process never holds a formula, since a child's peak memory starts at its parent's. It
//! leaves unpacking and checking to `tailcut convert` and `tailcut check`.

mod child;
mod judge;
mod plot;
mod results;
mod solver;
mod suite;

use std::{
    error::Error,
    fs::{self, File},
    io,
    num::NonZero,
    path::PathBuf,
    process::ExitCode,
    sync::atomic::{AtomicUsize, Ordering},
    thread,
};

use child::{Clock, Limit};
use clap::Parser;
use judge::Outcome;
use results::{Results, Run};
use solver::{Files, Solver};
use suite::Entry;

use tailcut_strategies::quantity;

type Fallible<T> = Result<T, Box<dyn Error + Send + Sync>>;

const TAILCUT: &str = env!("CARGO_BIN_EXE_tailcut");

/// Runs tailcut and other solvers side by side, and checks every answer
#[derive(Parser)]
#[command(
    bin_name = "cargo bench --bench compare --",
    after_help = "Example:\n  cargo bench --bench compare -- formulas --solver kissat \
                  --solver 'minisat {file} {answer}'"
)]
struct Args {
    /// Files, and folders to search. An answers.tsv in or above a file's folder gives its answer
    problems: Vec<PathBuf>,
    /// `COMMAND` or `NAME=COMMAND`, split at blanks. It may hold {file} (added if missing), {seed},
    /// {answer} for a file that it writes its answer to, and {proof} for a DRAT proof that rate
    /// then checks. The command `tailcut` is this build; it runs on one thread if none is given
    #[arg(long = "solver", value_name = "COMMAND")]
    solvers: Vec<Solver>,
    /// The limit of each run
    #[arg(long, default_value = "20", value_parser = quantity::seconds)]
    timeout: f64,
    /// Which time is limited and scored
    #[arg(long, default_value = "wall")]
    clock: Clock,
    /// How many runs each solver gets on each file, with seeds from 1
    #[arg(long, default_value = "1")]
    seeds: NonZero<u64>,
    /// How many runs go on at a time
    #[arg(long, default_value = "1")]
    jobs: NonZero<usize>,
    /// Have the default tailcut write proofs for formulas, and check them with rate
    #[arg(long)]
    proofs: bool,
    /// Write every run to this file
    #[arg(long, value_name = "FILE")]
    csv: Option<PathBuf>,
    /// Draw a cactus plot in this file
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
    /// Cargo passes this to every benchmark.
    #[arg(long, hide = true)]
    bench: bool,
}

fn main() -> ExitCode {
    compare(Args::parse()).unwrap_or_else(|error| {
        eprintln!("error: {error}");
        ExitCode::FAILURE
    })
}

fn compare(mut args: Args) -> Fallible<ExitCode> {
    if args.problems.is_empty() {
        eprintln!("compare needs a folder: see `cargo bench --bench compare -- --help`");
        return Ok(ExitCode::SUCCESS);
    }
    if !args.solvers.iter().any(Solver::is_tailcut) {
        args.solvers.insert(0, Solver::tailcut(args.proofs));
    }
    solver::name_apart(&mut args.solvers);
    for path in args.csv.iter().chain(&args.svg) {
        let opened = File::options().append(true).create(true).open(path);
        opened.map_err(|error| format!("{}: {error}", path.display()))?;
    }
    let limit = Limit::new(args.timeout, args.clock)?;
    let scratch = tempfile::tempdir()?;
    let encodes_squares = !args.solvers.iter().all(Solver::is_tailcut);
    let suite = suite::prepare(&args.problems, scratch.path(), encodes_squares)?;

    let runs = run_all(&args, &suite, &limit)?;
    let results = Results::new(&suite, &args.solvers, runs, args.timeout);
    results.print(&mut io::stdout().lock())?;
    if let Some(path) = &args.csv {
        results.write_csv(path)?;
    }
    if let Some(path) = &args.svg {
        fs::write(path, plot::cactus(&results)?)?;
    }
    Ok(if results.faults().is_empty() { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

/// The solvers take turns on each file, so that a drift in the machine's speed affects all alike.
fn run_all(args: &Args, suite: &[Entry], limit: &Limit) -> Fallible<Vec<Run>> {
    let mut tasks = Vec::new();
    for entry in 0..suite.len() {
        for seed in 1..=args.seeds.get() {
            tasks.extend((0..args.solvers.len()).map(|solver| (entry, seed, solver)));
        }
    }
    let next = AtomicUsize::new(0);
    let work = || -> Fallible<Vec<Run>> {
        let mut runs = Vec::new();
        while let Some(&(entry, seed, solver)) = tasks.get(next.fetch_add(1, Ordering::Relaxed)) {
            let (usage, outcome) = run_one(&args.solvers[solver], &suite[entry], seed, limit)
                .inspect_err(|_| next.store(tasks.len(), Ordering::Relaxed))?;
            let (seconds, name) = (usage.seconds(limit.clock), &args.solvers[solver].name);
            eprintln!("{seconds:7.2} s  {:<7}  {name}  {}", outcome.word(), suite[entry].name);
            runs.push(Run { entry, solver, seed, seconds, usage, outcome });
        }
        Ok(runs)
    };
    thread::scope(|scope| {
        let workers: Vec<_> = (0..args.jobs.get()).map(|_| scope.spawn(work)).collect();
        let mut runs = Vec::new();
        for worker in workers {
            runs.extend(worker.join().map_err(|_| "a worker panicked")??);
        }
        Ok(runs)
    })
}

fn run_one(
    solver: &Solver,
    entry: &Entry,
    seed: u64,
    limit: &Limit,
) -> Fallible<(child::Usage, Outcome)> {
    let folder = tempfile::tempdir()?;
    let files = Files::new(solver, entry, folder.path());
    let mut command = solver.command(&files, seed);
    command.stdout(File::create(&files.stdout)?).stderr(File::create(&files.stderr)?);
    let usage = child::run(command, limit).map_err(|error| format!("{}: {error}", solver.name))?;
    let in_time = usage.seconds(limit.clock) < limit.seconds && !usage.was_stopped;
    let outcome =
        if in_time { judge::judge(entry, &files, usage.status)? } else { Outcome::Timeout };
    Ok((usage, outcome))
}
