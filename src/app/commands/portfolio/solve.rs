//! `tailcut portfolio solve`

use std::{
    io::{self, Write},
    num::NonZeroUsize,
    path::PathBuf,
    process::ExitCode,
    time::{Duration, Instant},
};

use serde_json::{Value, json};
use tailcut_portfolio::{Method, Settings, TableReader};

use super::flags::Tuning;
use crate::{
    Answer, Interrupt, Stop,
    app::{
        commands::{Outcome, answer::AnswerFlags},
        portfolio::{
            Conclusion, FEATURE_TIME, Found, Input, News, Objective, Portfolio, Renderer, Verdict,
            solvers::{self, Rules},
            status,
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
    /// A formula, a Latin square, a .fzn file, or a .mzn model and its data
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The solvers, as TOML [default: our own engines, and Gecode for models]
    #[arg(long, value_name = "FILE")]
    solvers: Option<PathBuf>,
    /// The knowledge base to learn a schedule from. Without one, the solvers take turns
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
    /// The most time for features; those not ready by then are missing [default: 5]
    #[arg(long, value_name = "TIME", value_parser = amount::time)]
    feature_time: Option<Duration>,
    /// A solver keeps its core for this long after a solution [default: 2]
    #[arg(long, value_name = "TIME", value_parser = amount::time)]
    waiting_time: Option<Duration>,
    /// A solver that is behind restarts from the best bound after this long without a solution [default: 5]
    #[arg(long, value_name = "TIME", value_parser = amount::time)]
    restart_time: Option<Duration>,
    /// Tell on standard error who runs when
    #[arg(long, short)]
    verbose: bool,
    #[command(flatten)]
    answer: AnswerFlags,
}

pub(super) fn run(args: Args) -> Outcome {
    let Args { memory_limit, waiting_time, restart_time, .. } = args;
    let printer = Printer::new(args.answer, args.verbose);
    let input = Input::from_files(&args.files)?;
    let opened = args.base.map(|base| TableReader::new().read(base)).transpose()?;
    opened.iter().flat_map(|opened| &opened.warnings).for_each(progress::warn);
    let portfolio = Portfolio {
        solvers: solvers::read(
            args.solvers.as_deref(),
            Rules { memory_limit, waiting_time, restart_time },
        )?,
        knowledge: opened.map(|opened| opened.table),
        settings: args.tuning.settings(args.method),
        cores: amount::or_all_cores(args.cores),
        timeout: args.timeout,
        feature_time: args.feature_time.unwrap_or(FEATURE_TIME),
    };
    present(portfolio, &input, printer)
}

/// What `tailcut solve` passes on when it is given a MiniZinc model.
pub(in crate::app::commands) struct Handover {
    pub input: Input,
    pub cores: Option<NonZeroUsize>,
    pub timeout: Option<Duration>,
    pub memory_limit: Option<u64>,
    pub seed: u64,
    pub answer: AnswerFlags,
}

/// Solves with the built-in portfolio.
pub(in crate::app::commands) fn take_over(request: Handover) -> Outcome {
    let mut settings = Settings::default();
    settings.seed = request.seed;
    let portfolio = Portfolio {
        solvers: solvers::read(
            None,
            Rules { memory_limit: request.memory_limit, ..Rules::default() },
        )?,
        knowledge: None,
        settings,
        cores: amount::or_all_cores(request.cores),
        timeout: request.timeout,
        feature_time: FEATURE_TIME,
    };
    present(portfolio, &request.input, Printer::new(request.answer, false))
}

fn present(portfolio: Portfolio, input: &Input, mut printer: Printer) -> Outcome {
    let conclusion =
        portfolio.solve(input, &Interrupt::on_signals()?, &mut |news| printer.tell(news))?;
    if conclusion.verdict == Verdict::Failed && conclusion.best.is_none() {
        if input.is_model() && !printer.answer.json {
            writeln!(io::stdout(), "{}", status::ERROR)?;
        }
        return Err("every solver has failed".into());
    }
    Ok(if input.is_model() {
        printer.conclude_model(&conclusion)?
    } else {
        printer.conclude_formula(conclusion)?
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

    fn tell(&mut self, news: News) -> io::Result<()> {
        let seconds = self.start.elapsed().as_secs_f64();
        match news {
            News::Warning(_) | News::Retired { .. } => progress::warn(news),
            _ if self.verbose => progress::note(format_args!("{seconds:7.2} s  {news}")),
            _ => {}
        }
        if let News::Solution { solver, found: found @ Found::Flat(solution) } = news {
            let text = self.output.insert(self.renderer.render(solution)?);
            if self.answer.json {
                let objective = found.objective().map(Objective::to_json);
                self.history
                    .push(json!({ "seconds": seconds, "solver": solver, "objective": objective }));
            } else {
                writeln!(io::stdout(), "{text}{}", status::SOLUTION)?;
            }
        }
        Ok(())
    }

    fn conclude_formula(self, conclusion: Conclusion) -> io::Result<ExitCode> {
        let summary = self.summary(&conclusion);
        let seconds = self.start.elapsed().as_secs_f64();
        let winner = conclusion.winner.map(|winner| format!("answered by {winner}"));
        let comments: Vec<_> =
            [format!("{seconds:.3} seconds")].into_iter().chain(winner).collect();
        let answer = match (conclusion.best, conclusion.verdict) {
            (Some(Found::Checked(solution)), _) => Answer::Satisfiable(solution),
            (_, Verdict::Unsatisfiable) => Answer::Unsatisfiable,
            (_, Verdict::Stopped(stop)) => Answer::Unknown(stop),
            _ => Answer::Unknown(Stop::WorkLimit),
        };
        self.answer.print_answer(
            &answer,
            conclusion.verdict.reason().as_deref(),
            &comments,
            &summary,
        )
    }

    fn conclude_model(self, conclusion: &Conclusion) -> io::Result<ExitCode> {
        let (word, line) = match conclusion.verdict {
            Verdict::Optimal => ("OPTIMAL", Some(status::COMPLETE)),
            Verdict::Unsatisfiable => ("UNSAT", Some(status::UNSATISFIABLE)),
            Verdict::Unbounded => ("UNBOUNDED", Some(status::UNBOUNDED)),
            Verdict::UnsatisfiableOrUnbounded => {
                ("UNSAT_OR_UNBOUNDED", Some(status::UNSAT_OR_UNBOUNDED))
            }
            _ if conclusion.best.is_some() => ("SAT", None),
            _ => ("UNKNOWN", Some(status::UNKNOWN)),
        };
        if self.answer.json {
            let mut object = self.summary(conclusion);
            object["status"] = word.into();
            object["reason"] = conclusion.verdict.reason().into();
            object["objective"] =
                conclusion.best.as_ref().and_then(Found::objective).map(Objective::to_json).into();
            object["output"] = self.output.into();
            object["solutions"] = self.history.into();
            writeln!(io::stdout(), "{object}")?;
        } else {
            line.map_or(Ok(()), |line| writeln!(io::stdout(), "{line}"))?;
            conclusion.verdict.reason().into_iter().for_each(progress::note);
        }
        Ok(ExitCode::SUCCESS)
    }

    fn summary(&self, conclusion: &Conclusion) -> Value {
        let solvers: Value = conclusion.times.iter().cloned().collect();
        json!({
            "winner": conclusion.winner.as_ref().map(|solver| json!({ "solver": solver })),
            "stats": { "seconds": self.start.elapsed().as_secs_f64(), "solvers": solvers },
        })
    }
}
