//! `tailcut run`

mod observer;

use std::{
    ffi::OsString,
    hash::{BuildHasher, RandomState},
    io::{self, Write},
    num::{NonZeroU64, NonZeroUsize},
    path::{Path, PathBuf},
    process::ExitCode,
    time::Duration,
};

use tailcut_predictor::{Model, RunLog};
use tailcut_strategies::{Strategy, Unit};

use self::observer::{RunObserver, TraceLog};
use super::{Failure, Outcome, flags::CommandFlags, progress};
use crate::{
    Interrupt,
    app::{
        invocation,
        number::counted,
        output,
        process::{
            CommandTemplate, SEED, amount, reaper,
            restarts::{CommandSubject, RestartError, RestartedCommand, TimeLog, Until, Watching},
        },
    },
};

/// The exit codes of `timeout`, and of a shell after Ctrl-C.
const TIMED_OUT: u8 = 124;
const INTERRUPTED: u8 = 130;

#[derive(clap::Args)]
#[command(after_help = "\
The exit code is the winner's, or 124 after a time-out, 130 after Ctrl-C and 1 after an error.

Examples:
  tailcut run --strategy luby:scale=2s --timeout 10m -- cadical --seed={seed} formula.cnf
  tailcut run --strategy fixed:5s --runs 20 --log-dir logs -- ./search {seed} old.fzn
  tailcut run --strategy adaptive --model model.json -- ./search {seed} new.fzn")]
pub(super) struct Args {
    /// When to restart, such as fixed:2s or luby:scale=500ms. A bare number is in seconds [default: luby, or adaptive with --model]
    #[arg(long, value_name = "SPEC")]
    strategy: Option<Strategy>,
    /// The model of a learned strategy, trained on this command's --log-dir
    #[arg(long, value_name = "FILE")]
    model: Option<PathBuf>,
    /// How many runs race [default: the cores available]
    #[arg(long, value_name = "N", value_parser = amount::processes)]
    threads: Option<NonZeroUsize>,
    /// Give up after this long, such as 90, 90s or 3h
    #[arg(long, value_name = "TIME", value_parser = amount::time)]
    timeout: Option<Duration>,
    /// The source of the runs' seeds [default: a new one each time]
    #[arg(long)]
    seed: Option<u64>,
    #[command(flatten)]
    each_run: CommandFlags,
    /// Add the time of every run to this CSV file, for `tailcut analyze`
    #[arg(long, value_name = "FILE")]
    log: Option<PathBuf>,
    /// Add every run with its probes to this folder, for `tailcut train`
    #[arg(long, value_name = "LOGDIR")]
    log_dir: Option<PathBuf>,
    /// Make this many runs, whether they succeed, fail or are cut off, to fill a log
    #[arg(long, value_name = "N", conflicts_with = "repeat")]
    runs: Option<NonZeroU64>,
    /// Go on until this many runs have succeeded, to fill the log
    #[arg(long, value_name = "N", default_value = "1")]
    repeat: NonZeroU64,
    /// Name the winning seed on standard error
    #[arg(long, short)]
    verbose: bool,
    /// Supervise one program for the tailcut at the other end of this socket
    #[arg(long, alias = "keeper", hide = true, exclusive = true)]
    reaper: Option<i32>,
    /// The program and its arguments, in which {seed} stands for a fresh seed
    #[arg(required = true, trailing_var_arg = true)]
    command: Vec<OsString>,
}

pub(super) fn run(args: Args) -> Outcome {
    if let Some(socket) = args.reaper {
        reaper::serve(socket)?;
        return Ok(ExitCode::SUCCESS);
    }
    warn_of_misplaced_flags(&args.command);
    let restarts = args.restarted_command()?;
    let time_log = args.log.as_deref().map(|path| open_log(path, &args.command)).transpose()?;
    args.log_dir.as_deref().map(output::check_folder).transpose()?;
    let trace_log = args.log_dir.map(|folder| TraceLog::new(RunLog::at(folder), &restarts));
    let interrupt = Interrupt::on_signals()?;
    let result = restarts.run(&interrupt, &mut RunObserver::new(time_log, trace_log))?;
    result.no_probes.into_iter().for_each(progress::warn);

    let (runs, seconds) = (result.tally.started as usize, result.tally.time.as_secs_f64());
    let effort =
        format!("{} in {seconds:.2} s under `{}`", counted(runs, "run"), restarts.strategy);
    let Some(mut winner) = result.winner else {
        let failed = result.tally.failed;
        let failures = match result.last_failure {
            Some(last) if args.runs.is_some_and(|runs| runs.get() == failed) => {
                return Err(RestartError::AllFailed(last).into());
            }
            Some(last) => format!("; {failed} failed, and {last}"),
            None => String::new(),
        };
        progress::note(format_args!("no success after {effort}{failures}"));
        result.all_cut_off.into_iter().for_each(progress::warn);
        if !restarts.command.mentions(SEED) {
            progress::warn(format_args!(
                "the command has no {SEED}, so its runs may all have been identical"
            ));
        }
        return Ok(if interrupt.is_raised() { INTERRUPTED } else { TIMED_OUT }.into());
    };
    io::copy(&mut winner.output, &mut io::stdout())?;
    io::stdout().flush()?;
    io::copy(&mut winner.errors, &mut io::stderr())?;
    if args.verbose {
        progress::note(format_args!("seed {} won, after {effort}", winner.seed));
    }
    Ok(winner.code.into())
}

impl Args {
    fn restarted_command(&self) -> Result<RestartedCommand, Failure> {
        let command = CommandTemplate::from_words(&self.command).ok_or("name a command to run")?;
        let usual = if self.model.is_some() { Strategy::ADAPTIVE } else { "luby".parse()? };
        let strategy = self.strategy.as_ref().unwrap_or(&usual).in_unit(Unit::Seconds)?;
        let model = self.model.as_ref().map(Model::load).transpose()?;
        if model.is_some() && !strategy.is_learned() {
            return Err(format!(
                "`{strategy}` uses no model: leave out --model, or choose `adaptive`"
            )
            .into());
        }
        if strategy == Strategy::ADAPTIVE
            && model.as_ref().is_some_and(|model| !model.advises_restarts())
        {
            progress::warn(
                "no cutoff clearly helped the model's training runs, so `adaptive` never restarts",
            );
        }
        let (patterns, restarts_in_place) = (self.each_run.watch.clone(), self.each_run.in_place);
        let watching = if model.is_some() || self.log_dir.is_some() || restarts_in_place {
            let subject = CommandSubject::of(&command, Some(Path::new("/dev/stdin")))?;
            Some(Watching { subject, patterns, model, restarts_in_place })
        } else if patterns.is_empty() {
            None
        } else {
            return Err(
                "--watch needs --log-dir to log the probes, or --model to restart by them".into()
            );
        };
        Ok(RestartedCommand {
            command,
            strategy,
            watching,
            workers: amount::or_all_cores(self.threads),
            // A new seed each time lets a log gather new runs.
            seed: self.seed.unwrap_or_else(|| RandomState::new().hash_one(())),
            timeout: self.timeout,
            until: self
                .runs
                .map_or(Until::Successes(self.repeat.get()), |runs| Until::Runs(runs.get())),
            passes_input: true,
            rules: self.each_run.rules(),
        })
    }
}

/// Everything after the program's name goes to the program. Unless the user wrote `--`, a flag of
/// ours in that place was probably meant for us.
fn warn_of_misplaced_flags(command: &[OsString]) {
    if invocation::arguments().into_iter().rev().nth(command.len()).is_some_and(|word| word == "--")
    {
        return;
    }
    let ours = <Args as clap::Args>::augment_args(clap::Command::new("run"));
    let is_ours = |word: &str| {
        let name = word.split('=').next().unwrap_or_default();
        ours.get_arguments().any(|flag| {
            flag.get_long().is_some_and(|long| name == format!("--{long}"))
                || flag.get_short().is_some_and(|short| name == format!("-{short}"))
        })
    };
    let words: Vec<_> = command.iter().map(|word| word.to_string_lossy()).collect();
    // `--seed={seed}` and `--seed {seed}` are plainly the program's.
    let passes_seed = |at: usize| {
        words[at].contains(SEED)
            || words[at] == "--seed" && words.get(at + 1).is_some_and(|next| next.contains(SEED))
    };
    let misplaced = (1..words.len()).filter(|&at| is_ours(&words[at]) && !passes_seed(at));
    let misplaced: Vec<_> = misplaced.map(|at| format!("`{}`", words[at])).collect();
    if !misplaced.is_empty() {
        progress::warn(format_args!(
            "`{program}` gets {}, and tailcut does not; put tailcut's flags first, \
             as in `tailcut run --timeout 60 -- {program} …`",
            misplaced.join(" and "),
            program = words[0],
        ));
    }
}

/// Opens the log, unless it is standard input or a file that the command names.
fn open_log(path: &Path, command: &[OsString]) -> Result<TimeLog, Failure> {
    if path != Path::new("-") && path.is_file() {
        let values = command.iter().filter_map(|word| Some(word.to_str()?.split_once('=')?.1));
        let named = command.iter().map(Path::new).chain(values.map(Path::new));
        if let Err(error @ output::OutputError::IsInput(_)) =
            output::check_file(path, named.chain([Path::new("-")]))
        {
            return Err(error.into());
        }
    }
    Ok(TimeLog::open(path)?)
}
