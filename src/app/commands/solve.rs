//! `tailcut solve`

use std::{
    borrow::Cow,
    io::{self, Write},
    num::NonZeroUsize,
    path::{Path, PathBuf},
    sync::Arc,
    time::{Duration, Instant},
};

use indicatif::ProgressBar;
use tailcut_instances::Problem;
use tailcut_predictor::Model;
use tailcut_strategies::{Strategy, Unit};

use super::{
    Failure,
    answer::AnswerFlags,
    flags::EngineFlags,
    portfolio::{self, solve::ModelRequest},
    progress,
    reading::ReadFlags,
    status_line,
};
use crate::{
    Answer, Engine, Interrupt, Outcome, ProofFormat, Solution, Stats, Stop,
    app::{
        cluster::{self, SlurmFlags},
        portfolio::Input,
        process::amount,
        proof_file::ProofFile,
        watchdog::Watchdog,
    },
    forecast,
    search::{
        config::SearchConfig, instance::Instance, monitor::Monitor, options::EngineOptions,
        solve::Solve,
    },
};

#[derive(clap::Args)]
#[command(after_help = "Example:\n  tailcut solve formula.cnf.xz --threads 2 --timeout 10m")]
pub(super) struct Args {
    /// A DIMACS formula, a Latin square or a Sudoku, compressed or not; - for standard input
    file: PathBuf,
    /// The data of a MiniZinc model, which goes to the built-in portfolio
    data: Vec<PathBuf>,
    #[command(flatten)]
    engine: EngineFlags,
    /// When to restart, such as luby:scale=100, fixed:2s or adaptive
    #[arg(long, value_name = "SPEC", default_value_t)]
    strategy: Strategy,
    /// What cutoffs count: backtracks, nodes, ticks or seconds [default: backtracks; seconds if
    /// the strategy has a time in it; the model's for a learned strategy]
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
    /// Write a DRAT proof here, compressed if the name ends in .gz, .bz2, .xz or .zst; - for
    /// standard output
    #[arg(long, value_name = "FILE", conflicts_with = "slurm")]
    proof: Option<PathBuf>,
    /// How the proof is written
    #[arg(long, value_enum, default_value_t, value_name = "FORMAT", requires = "proof")]
    proof_format: ProofFormat,
    #[command(flatten)]
    reading: ReadFlags,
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
    if !args.data.is_empty() {
        refuse_split_path(&args)?;
    }
    let input = Input::from_files(&[std::slice::from_ref(&args.file), &args.data].concat())?;
    if input.is_model() {
        return solve_model(input, args);
    } else if let Some(extra) = args.data.first() {
        return Err(format!(
            "{}: solve takes one problem at a time; put a path with spaces in quotes",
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
    let monitor = Arc::new(Monitor::default());
    let solved = watchdog.run({
        let (monitor, line) = (Arc::clone(&monitor), line.clone());
        move || solve(&args, &monitor, line)
    });
    line.finish_and_clear();
    // A search that was left running may still write its proof here. It now waits for ever.
    let stdout = io::stdout().lock();
    std::mem::forget(stdout);
    let Solved { mut outcome, reason } = solved?.unwrap_or_else(|stop| {
        Ok(Solved { outcome: stopped(stop, monitor.stats(), monitor.warnings()), reason: None })
    })?;
    outcome.stats.seconds = watchdog.start.elapsed().as_secs_f64();
    outcome.warnings.iter().for_each(progress::warn);
    Ok(answer_flags.print(&outcome, reason.as_deref())?)
}

fn solve(args: &Args, monitor: &Monitor, line: ProgressBar) -> Result<Solved, Failure> {
    let inputs = || [&args.file].into_iter().chain(&args.model);
    let proof_file = args.proof.as_ref().map(|path| ProofFile::new(path, inputs())).transpose()?;
    let config = config(args)?;
    let problem = args.reading.read(&args.file)?;
    let reason = match &problem {
        Problem::Square(square) => square.clash().map(|clash| square.describe(clash)),
        Problem::Cnf(_) => None,
    };
    let instance = Instance::new(args.file.display().to_string(), Cow::Owned(problem));
    if line.is_hidden()
        && config.model.is_some()
        && !config.resolved(&instance).strategy.is_learned()
    {
        progress::warn("the model decides no restart here: add --strategy adaptive to use it");
    }
    let solve = Solve {
        config,
        threads: args.threads.or(args.slurm.granted_cores()),
        seed: args.slurm.own_task().map_or(args.seed, |task| args.seed.wrapping_add(task as u64)),
        memory_limit: args.memory_limit,
        ..Solve::default()
    };
    let (writer, compressor) = proof_file.map(|file| file.create()).transpose()?.unzip();
    let proof = writer.map(|writer| args.proof_format.writing_to(writer));
    let outcome = if line.is_hidden() {
        solve.run(&instance, proof, monitor, None)
    } else {
        let show = |progress: &_| line.set_message(status_line::describe(progress));
        forecast::follow(monitor, show, |observer| solve.run(&instance, proof, monitor, observer))
    };
    // Its error is the cause of any that the search met while writing to it.
    compressor.map_or(Ok(()), |compressor| compressor.finish())?;
    let outcome = outcome?;
    if let Answer::Satisfiable(Solution::Square(completion)) = &outcome.answer {
        args.reading.note_broken_boxes(instance.problem(), completion);
    }
    let reason = reason.filter(|_| outcome.answer == Answer::Unsatisfiable);
    Ok(Solved { outcome, reason })
}

/// The search that the flags ask for, unless they contradict each other.
fn config(args: &Args) -> Result<SearchConfig, Failure> {
    let config = SearchConfig {
        options: args.engine.options(),
        strategy: args.strategy.clone(),
        unit: args.unit,
        model: args.model.as_ref().map(Model::load).transpose()?,
    };
    config.given_unit()?;
    if let Some(mismatch) = config.model_mismatch() {
        return Err(mismatch.into());
    }
    let SearchConfig { options, strategy, .. } = &config;
    // Clause learning that keeps its clauses is complete in practice under glue restarts.
    let keeps_progress = strategy.reads_glue() && !options.runs_are_independent();
    if !strategy.is_complete() && !keeps_progress && options.engine != Engine::Local {
        progress::warn(format_args!(
            "the runs of `{strategy}` do not grow, so it may never finish a proof of UNSAT; \
             luby, geometric, adaptive and auto always can"
        ));
    }
    Ok(config)
}

/// Refuses several arguments that are one file's path, which the shell split at its spaces.
fn refuse_split_path(args: &Args) -> Result<(), Failure> {
    let words = [&args.file].into_iter().chain(&args.data).map(|word| word.to_string_lossy());
    let path = words.collect::<Vec<_>>().join(" ");
    if Path::new(&path).exists() && !args.file.is_file() {
        return Err(format!("the path `{path}` has a space in it: put it in quotes").into());
    }
    Ok(())
}

fn stopped(stop: Stop, stats: Stats, warnings: Vec<String>) -> Outcome {
    Outcome { answer: Answer::Unknown(stop), stats, winner: None, warnings }
}

fn solve_model(input: Input, args: Args) -> super::Outcome {
    let Args { threads: cores, timeout, memory_limit, seed, answer, .. } = args;
    let chose_search =
        args.engine.options() != EngineOptions::default() || args.strategy != Strategy::AUTO;
    if chose_search
        || args.model.is_some()
        || args.proof.is_some()
        || args.slurm.request(cores).is_some()
    {
        return Err(
            "--engine, --strategy, --model, --proof and --slurm do not apply to a MiniZinc model"
                .into(),
        );
    }
    portfolio::solve::solve_with_built_in(ModelRequest {
        input,
        cores,
        timeout,
        memory_limit,
        seed,
        answer,
    })
}

fn race_on_cluster(args: &Args, watchdog: &Watchdog) -> super::Outcome {
    config(args)?;
    let request = args.slurm.request(args.threads).filter(|_| args.file.is_file());
    let request = request.ok_or("--slurm needs the problem in a file that every node can read")?;
    let problem = args.reading.read(&args.file)?;
    let should_stop = || watchdog.reached_limit().is_some();
    match cluster::race(&request, &problem, should_stop)? {
        Some(winner) => {
            io::stdout().write_all(winner.text.as_bytes())?;
            Ok(args.answer.exit_code(winner.is_satisfiable))
        }
        None => {
            let stop = watchdog.reached_limit().unwrap_or(Stop::Timeout);
            let stats =
                Stats { seconds: watchdog.start.elapsed().as_secs_f64(), ..Stats::default() };
            Ok(args.answer.print(&stopped(stop, stats, Vec::new()), None)?)
        }
    }
}
