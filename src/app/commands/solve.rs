//! `tailcut solve`

use std::{
    borrow::Cow,
    fs::File,
    io::{self, Write},
    num::NonZeroUsize,
    path::PathBuf,
    sync::Arc,
    time::{Duration, Instant},
};

use indicatif::ProgressBar;
use tailcut_instances::{Problem, ReadError, Reader};
use tailcut_predictor::Model;
use tailcut_strategies::{Strategy, Unit};

use super::{
    Failure,
    answer::AnswerFlags,
    flags::EngineFlags,
    portfolio::{self, solve::Handover},
    progress,
    status::StatusLine,
};
use crate::{
    Answer, Interrupt, Outcome, ProofFormat, Solver, Stats, Stop,
    app::{
        cluster::{self, SlurmFlags},
        output,
        portfolio::Input,
        process::amount,
        remote,
        watchdog::Watchdog,
    },
    engine::EngineOptions,
    search::{config::SearchConfig, instance::Instance, race::Scoreboard, workers::Spectator},
};

#[derive(clap::Args)]
#[command(after_help = "Example:\n  tailcut solve formula.cnf.xz --threads 2 --timeout 10m")]
pub(super) struct Args {
    /// A DIMACS formula or a Latin square, compressed or not; - for standard input
    file: PathBuf,
    /// The data of a MiniZinc model, which goes to the built-in portfolio
    data: Vec<PathBuf>,
    #[command(flatten)]
    engine: EngineFlags,
    /// When to restart, such as luby:scale=100 or adaptive
    #[arg(long, value_name = "SPEC", default_value_t)]
    strategy: Strategy,
    /// What cutoffs count: backtracks, nodes, ticks or seconds [default: backtracks, or the model's]
    #[arg(long)]
    unit: Option<Unit>,
    /// The model of a learned strategy, in place of the built-in one
    #[arg(long, value_name = "FILE")]
    model: Option<PathBuf>,
    /// How many threads race [default: the cores, as far as memory allows]
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,
    /// The source of every random choice
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// Give up after this long, such as 90 or 3h
    #[arg(long, value_name = "TIME", value_parser = amount::time)]
    timeout: Option<Duration>,
    /// Give up past this much memory, such as 4G
    #[arg(long, value_name = "SIZE", value_parser = amount::memory)]
    memory_limit: Option<u64>,
    /// Write a DRAT proof here
    #[arg(long, value_name = "FILE", conflicts_with = "slurm")]
    proof: Option<PathBuf>,
    /// How the proof is written
    #[arg(long, value_enum, default_value_t, value_name = "FORMAT", requires = "proof")]
    proof_format: ProofFormat,
    /// Refuse a file that would only get a warning
    #[arg(long)]
    strict: bool,
    #[command(flatten)]
    answer: AnswerFlags,
    #[command(flatten)]
    slurm: SlurmFlags,
}

struct Solved {
    outcome: Outcome,
    reason: Option<String>,
}

pub(super) fn run(args: Args) -> super::Outcome {
    let input = Input::from_files(&[std::slice::from_ref(&args.file), &args.data].concat())?;
    if input.is_model() {
        return solve_model(input, args);
    } else if let Some(extra) = args.data.first() {
        return Err(format!(
            "{}: one problem at a time; only a MiniZinc model takes data",
            extra.display()
        )
        .into());
    }
    let watchdog = Watchdog {
        start: Instant::now(),
        timeout: args.timeout,
        memory_limit: args.memory_limit,
        interrupt: Interrupt::on_signals()?,
    };
    if args.slurm.request(args.threads).is_some() {
        return race_on_cluster(&args, &watchdog);
    }
    let (answer_flags, line) = (args.answer, progress::line());
    let scoreboard = Arc::new(Scoreboard::default());
    let solved = watchdog.run({
        let (scoreboard, line) = (Arc::clone(&scoreboard), line.clone());
        move || solve(&args, &scoreboard, line)
    });
    line.finish_and_clear();
    let Solved { mut outcome, reason } = solved?.unwrap_or_else(|stop| {
        Ok(Solved { outcome: Outcome::stopped(stop, scoreboard.stats()), reason: None })
    })?;
    outcome.stats.seconds = watchdog.start.elapsed().as_secs_f64();
    outcome.warnings.iter().for_each(progress::warn);
    Ok(answer_flags.print(&outcome, reason.as_deref())?)
}

fn solve(args: &Args, scoreboard: &Scoreboard, line: ProgressBar) -> Result<Solved, Failure> {
    if let Some(path) = &args.proof {
        output::check_file(path, [&args.file].into_iter().chain(&args.model))?;
    }
    let config = SearchConfig {
        options: args.engine.options(),
        strategy: args.strategy.clone(),
        unit: args.unit,
        model: args.model.as_ref().map(Model::load).transpose()?,
    };
    config.caveat().into_iter().for_each(progress::warn);
    let problem = read(args)?;
    let reason = match &problem {
        Problem::Square(square) => square.clash().map(|clash| clash.to_string()),
        Problem::Cnf(_) => None,
    };
    let proof = args.proof.as_ref().map(File::create).transpose()?;
    let seed = args.slurm.own_task().map_or(args.seed, |task| args.seed.wrapping_add(task as u64));
    let threads = args.threads.or(args.slurm.granted_cores()).map_or(0, NonZeroUsize::get);
    let solver = Solver::with_config(config, args.memory_limit).seed(seed).threads(threads);
    let instance = Instance::new(args.file.display().to_string(), Cow::Owned(problem));
    let proof = proof.map(|file| args.proof_format.writing_to(file));
    let status = StatusLine::new(line, scoreboard);
    let spectator = status.as_ref().map(|status| status as &dyn Spectator);
    let outcome = solver.race(&instance, proof, scoreboard, spectator)?;
    let reason = reason.filter(|_| outcome.answer == Answer::Unsatisfiable);
    Ok(Solved { outcome, reason })
}

fn solve_model(input: Input, args: Args) -> super::Outcome {
    let Args { threads: cores, timeout, memory_limit, seed, answer, .. } = args;
    let chose_search =
        args.engine.options() != EngineOptions::default() || args.strategy != Strategy::AUTO;
    if chose_search || args.proof.is_some() || args.slurm.request(cores).is_some() {
        return Err(
            "--engine, --strategy, --proof and --slurm do not apply to a MiniZinc model".into()
        );
    }
    portfolio::solve::take_over(Handover { input, cores, timeout, memory_limit, seed, answer })
}

fn race_on_cluster(args: &Args, watchdog: &Watchdog) -> super::Outcome {
    let request = args.slurm.request(args.threads).filter(|_| args.file.is_file());
    let request = request.ok_or("--slurm needs the problem in a file that every node can read")?;
    let problem = read(args)?;
    let should_stop = || watchdog.reached_limit().is_some();
    match cluster::race(&request, should_stop, |printed| remote::examine(printed, &problem))? {
        Some(report) => {
            io::stdout().write_all(report.text.as_bytes())?;
            Ok(args.answer.exit_code(report.is_satisfiable))
        }
        None => {
            let stop = watchdog.reached_limit().unwrap_or(Stop::Timeout);
            let stats =
                Stats { seconds: watchdog.start.elapsed().as_secs_f64(), ..Stats::default() };
            Ok(args.answer.print(&Outcome::stopped(stop, stats), None)?)
        }
    }
}

fn read(args: &Args) -> Result<Problem, ReadError> {
    let parsed = Reader::new().strict(args.strict).read_path(&args.file)?;
    parsed.warnings.iter().for_each(progress::warn);
    Ok(parsed.problem)
}
