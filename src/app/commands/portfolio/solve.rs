//! `tailcut portfolio solve`

use std::{
    io::{self, Write},
    num::NonZeroUsize,
    path::PathBuf,
    process::ExitCode,
    time::{Duration, Instant},
};

use serde_json::{Value, json};
use tailcut_portfolio::{
    Method, Settings, TableReader,
    internal::flatzinc::{self, Objective},
};

use super::flags::Tuning;
use crate::{
    Answer, Interrupt, Stop,
    app::{
        commands::{Outcome, answer::AnswerFlags, reading::ReadFlags, results::tell_reading},
        portfolio::{
            Event, FEATURE_TIME, FeatureSource, Input, Portfolio, PortfolioSolution, Reading,
            Renderer, RunResult, SearchStatus,
            solvers::{self, SolverLimits, SolverList},
        },
        process::amount,
        progress,
    },
};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  tailcut portfolio solve formula.cnf --solvers solvers.toml --base base.json --cores 4
  tailcut portfolio solve model.mzn data.dzn --timeout 10m")]
pub(super) struct Args {
    /// A formula, a Latin square, a Sudoku, a .fzn file, or a .mzn model and its data
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The solvers, as TOML [default: our own engines, and Gecode for models]
    #[arg(long, value_name = "FILE")]
    solvers: Option<PathBuf>,
    /// The knowledge base, from `portfolio build`, to learn a schedule from. Without one, the solvers take turns
    #[arg(long, visible_alias = "table", alias = "kb", value_name = "FILE")]
    base: Option<PathBuf>,
    /// How the schedule is learned: auto, sunny, wg, rsr-wg, cma, or a baseline
    #[arg(long, default_value_t)]
    method: Method,
    #[command(flatten)]
    tuning: Tuning,
    /// How many solvers run at a time [default: the cores available]
    #[arg(long, alias = "threads", value_name = "N", value_parser = amount::processes)]
    cores: Option<NonZeroUsize>,
    /// Give up after this long, such as 90 or 3h
    #[arg(long, value_name = "TIME", value_parser = amount::time)]
    timeout: Option<Duration>,
    /// Drop a solver that holds more memory than this, such as 4G
    #[arg(long, value_name = "SIZE", value_parser = amount::memory)]
    memory_limit: Option<u64>,
    /// A file with the instance's features, in place of computing them
    #[arg(long, value_name = "FILE", requires = "base")]
    features: Option<PathBuf>,
    /// The time limit for computing features; those not ready by then count as missing [default: 5]
    #[arg(long, value_name = "TIME", value_parser = amount::time)]
    feature_time: Option<Duration>,
    /// A solver keeps its core for this long after a solution [default: 2]
    #[arg(long, value_name = "TIME", value_parser = amount::time)]
    waiting_time: Option<Duration>,
    /// A solver that trails the best solution restarts from that bound after this long without a new one [default: 5]
    #[arg(long, value_name = "TIME", value_parser = amount::time)]
    restart_time: Option<Duration>,
    /// Report on standard error when each solver starts, is suspended or finds a solution
    #[arg(long, short)]
    verbose: bool,
    #[command(flatten)]
    reading: ReadFlags,
    #[command(flatten)]
    answer: AnswerFlags,
}

impl From<ReadFlags> for Reading {
    fn from(flags: ReadFlags) -> Self {
        Self { reader: flags.reader(), flags: flags.arguments() }
    }
}

pub(super) fn run(args: Args) -> Outcome {
    let Args { memory_limit, waiting_time, restart_time, .. } = args;
    let printer = Printer::new(args.answer, args.verbose);
    let input = Input::from_files(&args.files)?.read_with(args.reading.into())?;
    let opened = args.base.as_ref().map(|base| TableReader::new().read(base)).transpose()?;
    args.base.iter().zip(&opened).for_each(|(path, opened)| tell_reading(path, opened));
    let limits = SolverLimits { memory_limit, waiting_time, restart_time };
    let SolverList { solvers, features } = solvers::read(args.solvers.as_deref(), limits)?;
    let portfolio = Portfolio {
        solvers,
        features: FeatureSource::new(args.features.as_deref(), features)?,
        knowledge_base: opened.map(|opened| opened.table),
        settings: args.tuning.settings(args.method),
        cores: amount::or_all_cores(args.cores),
        timeout: args.timeout,
        feature_time: args.feature_time.unwrap_or(FEATURE_TIME),
    };
    solve_and_print(portfolio, &input, printer)
}

/// What `tailcut solve` passes on when it is given a MiniZinc model.
pub(in crate::app::commands) struct ModelRequest {
    pub input: Input,
    pub cores: Option<NonZeroUsize>,
    pub timeout: Option<Duration>,
    pub memory_limit: Option<u64>,
    pub seed: u64,
    pub answer: AnswerFlags,
}

/// Solves with the built-in portfolio.
pub(in crate::app::commands) fn solve_with_built_in(request: ModelRequest) -> Outcome {
    let mut settings = Settings::default();
    settings.seed = request.seed;
    let portfolio = Portfolio {
        solvers: solvers::read(
            None,
            SolverLimits { memory_limit: request.memory_limit, ..SolverLimits::default() },
        )?
        .solvers,
        features: FeatureSource::BuiltIn,
        knowledge_base: None,
        settings,
        cores: amount::or_all_cores(request.cores),
        timeout: request.timeout,
        feature_time: FEATURE_TIME,
    };
    solve_and_print(portfolio, &request.input, Printer::new(request.answer, false))
}

fn solve_and_print(portfolio: Portfolio, input: &Input, mut printer: Printer) -> Outcome {
    let result =
        portfolio.solve(input, &Interrupt::on_signals()?, &mut |event| printer.report(event))?;
    if result.status == SearchStatus::Failed && result.best.is_none() {
        if input.is_model() && !printer.answer.json {
            writeln!(io::stdout(), "{}", flatzinc::status::ERROR)?;
        }
        return Err("every solver has failed".into());
    }
    Ok(if input.is_model() {
        printer.print_model_result(&result)?
    } else {
        printer.print_formula_result(result)?
    })
}

struct Printer {
    answer: AnswerFlags,
    verbose: bool,
    start: Instant,
    renderer: Renderer,
    /// The text of a model's last solution, and the history of its objective, for `--json`.
    output: Option<String>,
    history: Vec<Value>,
}

impl Printer {
    fn new(answer: AnswerFlags, verbose: bool) -> Self {
        let (renderer, start) = (Renderer::default(), Instant::now());
        Self { answer, verbose, start, renderer, output: None, history: Vec::new() }
    }

    fn report(&mut self, event: Event) -> io::Result<()> {
        let seconds = self.start.elapsed().as_secs_f64();
        match event {
            Event::Warning(_) | Event::Dropped { .. } => progress::warn(event),
            _ if self.verbose => progress::note(format_args!("{seconds:7.2} s  {event}")),
            _ => {}
        }
        if let Event::Solution { solver, found: found @ PortfolioSolution::Flat(solution) } = event
        {
            let text = self.output.insert(self.renderer.render(solution)?);
            if self.answer.json {
                let objective = found.objective().map(Objective::to_json);
                self.history
                    .push(json!({ "seconds": seconds, "solver": solver, "objective": objective }));
            } else {
                writeln!(io::stdout(), "{text}{}", flatzinc::status::SOLUTION)?;
            }
        }
        Ok(())
    }

    fn print_formula_result(self, result: RunResult) -> io::Result<ExitCode> {
        let summary = self.summary(&result);
        let seconds = self.start.elapsed().as_secs_f64();
        let winner = result.winner.map(|winner| format!("answered by {winner}"));
        let comments: Vec<_> =
            [format!("{seconds:.3} seconds")].into_iter().chain(winner).collect();
        let answer = match (result.best, result.status) {
            (Some(PortfolioSolution::Checked(solution)), _) => Answer::Satisfiable(solution),
            (_, SearchStatus::Unsatisfiable) => Answer::Unsatisfiable,
            (_, SearchStatus::Stopped(stop)) => Answer::Unknown(stop),
            _ => Answer::Unknown(Stop::WorkLimit),
        };
        self.answer.print_answer(&answer, result.status.reason(), &comments, &summary)
    }

    fn print_model_result(self, result: &RunResult) -> io::Result<ExitCode> {
        let (word, line) = match result.status {
            SearchStatus::Optimal => ("OPTIMAL", Some(flatzinc::status::COMPLETE)),
            SearchStatus::Unsatisfiable => ("UNSAT", Some(flatzinc::status::UNSATISFIABLE)),
            SearchStatus::Unbounded => ("UNBOUNDED", Some(flatzinc::status::UNBOUNDED)),
            SearchStatus::UnsatisfiableOrUnbounded => {
                ("UNSAT_OR_UNBOUNDED", Some(flatzinc::status::UNSAT_OR_UNBOUNDED))
            }
            _ if result.best.is_some() => ("SAT", None),
            _ => ("UNKNOWN", Some(flatzinc::status::UNKNOWN)),
        };
        if self.answer.json {
            let mut object = self.summary(result);
            object["status"] = word.into();
            object["reason"] = result.status.reason().into();
            object["objective"] = result
                .best
                .as_ref()
                .and_then(PortfolioSolution::objective)
                .map(Objective::to_json)
                .into();
            object["output"] = self.output.into();
            object["solutions"] = self.history.into();
            writeln!(io::stdout(), "{object}")?;
        } else {
            line.map_or(Ok(()), |line| writeln!(io::stdout(), "{line}"))?;
            result.status.reason().into_iter().for_each(progress::note);
        }
        Ok(ExitCode::SUCCESS)
    }

    fn summary(&self, result: &RunResult) -> Value {
        let solvers: Value = result.times.iter().cloned().collect();
        json!({
            "winner": result.winner.as_ref().map(|solver| json!({ "solver": solver })),
            "stats": { "seconds": self.start.elapsed().as_secs_f64(), "solvers": solvers },
        })
    }
}
