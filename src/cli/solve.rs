//! `tailcut solve`

use std::{
    borrow::Cow,
    error::Error,
    num::NonZeroUsize,
    path::PathBuf,
    sync::Arc,
    time::{Duration, Instant},
};

use tailcut_instances::{Problem, Reader};
use tailcut_predictor::Model;
use tailcut_strategies::{Strategy, Unit};

use super::{answer::AnswerFlags, flags::EngineFlags, progress};
use crate::{
    Answer, Interrupt, Outcome, Solver, instance::Instance, process::amount, race::Scoreboard,
    recipe::Recipe, watchdog::Watchdog,
};

#[derive(clap::Args)]
#[command(after_help = "Example:\n  tailcut solve formula.cnf.xz --threads 2 --timeout 10m")]
pub(super) struct Args {
    /// A DIMACS formula or a Latin square, compressed or not; - for standard input
    file: PathBuf,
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
    /// Refuse a file that would only get a warning
    #[arg(long)]
    strict: bool,
    #[command(flatten)]
    answer: AnswerFlags,
}

struct Solved {
    outcome: Outcome,
    reason: Option<String>,
}

pub(super) fn run(args: Args) -> super::Outcome {
    let watchdog = Watchdog {
        start: Instant::now(),
        timeout: args.timeout,
        memory_limit: args.memory_limit,
        interrupt: Interrupt::on_signals()?,
    };
    let (answer_flags, scoreboard) = (args.answer, Arc::new(Scoreboard::default()));
    let shared = Arc::clone(&scoreboard);
    let Solved { mut outcome, reason } = match watchdog.run(move || solve(args, &shared), || {})? {
        Ok(solved) => solved?,
        Err(stop) => {
            let (answer, stats) = (Answer::Unknown(stop), scoreboard.stats());
            Solved {
                outcome: Outcome { answer, stats, winner: None, warnings: Vec::new() },
                reason: None,
            }
        }
    };
    outcome.stats.seconds = watchdog.start.elapsed().as_secs_f64();
    outcome.warnings.iter().for_each(progress::warn);
    Ok(answer_flags.print(&outcome, reason.as_deref())?)
}

fn solve(args: Args, scoreboard: &Scoreboard) -> Result<Solved, Box<dyn Error + Send + Sync>> {
    let model = args.model.map(Model::load).transpose()?;
    let recipe =
        Recipe { setup: args.engine.setup(), strategy: args.strategy, unit: args.unit, model };
    let solver = Solver::with_recipe(recipe)
        .seed(args.seed)
        .threads(args.threads.map_or(0, NonZeroUsize::get));
    let parsed = Reader::new().strict(args.strict).read_path(&args.file)?;
    parsed.warnings.iter().for_each(progress::warn);
    let reason = match &parsed.problem {
        Problem::Square(square) => square.clash().map(|clash| clash.to_string()),
        Problem::Cnf(_) => None,
    };
    let instance = Instance::new(args.file.display().to_string(), Cow::Owned(parsed.problem));
    Ok(Solved { outcome: solver.race(&instance, scoreboard)?, reason })
}
