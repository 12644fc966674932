//! `tailcut train`

use std::{
    io::{self, Write},
    path::{self, PathBuf},
    process::ExitCode,
};

use tailcut_predictor::{LoggedRun, RunLog, Trainer, store};
use tailcut_strategies::quantity;

use super::{Outcome, progress};
use crate::app::{
    forecast::training::{Findings, Split},
    output, report,
};

#[derive(clap::Args)]
#[command(after_help = "Example:\n  tailcut train logs --out model.json --html model.html")]
pub(super) struct Args {
    /// Folders that `tailcut collect` has filled
    #[arg(required = true, value_name = "LOGDIR")]
    logs: Vec<PathBuf>,
    /// Where to write the model
    #[arg(long, value_name = "MODEL")]
    out: PathBuf,
    /// The length at which a run is judged, in the logs' unit [default: the logs' horizon]
    #[arg(long, value_name = "N", value_parser = quantity::length)]
    horizon: Option<f64>,
    /// The length from which a run is long [default: the deadline, or less so that a third are]
    #[arg(long, value_name = "N", value_parser = quantity::length)]
    long_after: Option<f64>,
    /// What is held out for scoring
    #[arg(long, value_enum, ignore_case = true, default_value = "instance")]
    split: Split,
    /// The source of the folds and of the balanced classes
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// Also write a page with the tree, the scores and their plots
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

pub(super) fn run(args: Args) -> Outcome {
    let mut files = Vec::new();
    for folder in &args.logs {
        files.extend(RunLog::at(folder).files()?);
    }
    output::check_file(&args.out, &files)?;
    if let Some(page) = &args.html {
        output::check_file(page, files.iter().chain([&args.out]))?;
        if path::absolute(page)? == path::absolute(&args.out)? {
            return Err("--html and --out name the same file".into());
        }
    }

    let bar = progress::bar(files.len() as u64, "runs read");
    let runs =
        bar.wrap_iter(files.iter()).map(|file| LoggedRun::load(file)).collect::<Result<_, _>>();
    bar.finish_and_clear();
    let line = progress::line();
    line.set_message("training");
    let training = args.trainer().train(runs?);
    line.finish_and_clear();

    let training = training?;
    let findings = Findings { model: &training.model, report: &training.report, split: args.split };
    training.model.save(&args.out)?;
    if let Some(path) = &args.html {
        let page = report::training::page(&findings);
        store::write_whole(path, |file| file.write_all(page.html().as_bytes()))?;
    }
    if args.json {
        writeln!(io::stdout(), "{}", findings.json())?;
    } else {
        write!(io::stdout(), "{findings}")?;
    }
    Ok(ExitCode::SUCCESS)
}

impl Args {
    fn trainer(&self) -> Trainer {
        let trainer = Trainer::default().seed(self.seed);
        let trainer = self.horizon.into_iter().fold(trainer, Trainer::horizon);
        let trainer = self.long_after.into_iter().fold(trainer, Trainer::long_after);
        if self.split == Split::Run { trainer.split_by_run() } else { trainer }
    }
}
