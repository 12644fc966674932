//! `tailcut train`

use std::{
    collections::BTreeMap,
    io::{self, Write},
    path::PathBuf,
    process::ExitCode,
};

use tailcut_predictor::{LoggedRun, Trainer, Training, store};
use tailcut_strategies::{Unit, quantity::Length};

use super::{Failure, Outcome, flags::EngineFlags, progress};
use crate::app::{
    experiment::{
        logs,
        units::{flag_in_unit, requested_unit},
    },
    output::{self, Kind},
    report::{
        self,
        training::{Findings, Split},
    },
};

#[derive(clap::Args)]
#[command(after_help = "Example:\n  tailcut train logs --out model.json --html model.html")]
#[command(mut_arg("engine", |flag| flag.help("Whose runs to learn from, if the logs are of several engines")))]
#[command(mut_arg("on_restart", |flag| flag.hide(true)))]
pub(in crate::app) struct Args {
    /// Folders that `tailcut collect` has filled. Give each family of problems a folder of its own
    #[arg(required = true, value_name = "LOGDIR")]
    logs: Vec<PathBuf>,
    /// Where to write the model
    #[arg(long, value_name = "MODEL")]
    out: PathBuf,
    #[command(flatten)]
    engine: EngineFlags,
    /// Which runs to learn from, if the logs count several units
    #[arg(long)]
    unit: Option<Unit>,
    /// The length at which the model is consulted, in the logs' unit [default: the logs' horizon]
    #[arg(long, value_name = "LENGTH")]
    horizon: Option<Length>,
    /// The length from which a run is long [default: the deadline, or less so that a third of the runs are long]
    #[arg(long, value_name = "LENGTH")]
    long_after: Option<Length>,
    /// What is held out for scoring
    #[arg(long, value_enum, ignore_case = true, default_value = "instance")]
    split: Split,
    /// The seed for drawing the folds and balancing the classes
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
    let training = args.train()?;
    let findings = args.save(&training)?;
    if args.json {
        writeln!(io::stdout(), "{}", findings.json())?;
    } else {
        write!(io::stdout(), "{findings}")?;
    }
    Ok(ExitCode::SUCCESS)
}

/// The family of each instance, by its fingerprint: the first of the folders that has a run of it.
fn families(folders: &[PathBuf], files: &[PathBuf], runs: &[LoggedRun]) -> BTreeMap<String, usize> {
    let mut families = BTreeMap::new();
    for (file, run) in files.iter().zip(runs) {
        let folder = folders.iter().position(|folder| file.parent() == Some(folder));
        families.entry(run.subject.fingerprint().to_owned()).or_insert(folder.unwrap_or(0));
    }
    families
}

impl Args {
    pub(in crate::app) fn train(&self) -> Result<Training, Failure> {
        let files = logs::files(&self.logs)?;
        output::check_files(
            &[(Some(&self.out), Kind::Model), (self.html.as_deref(), Kind::Page)],
            &files,
        )?;

        let bar = progress::bar(files.len() as u64, "runs read");
        let runs =
            bar.wrap_iter(files.iter()).map(|file| LoggedRun::load(file)).collect::<Result<_, _>>();
        bar.finish_and_clear();
        let mut runs: Vec<LoggedRun> = runs?;
        let families = families(&self.logs, &files, &runs);
        logs::keep_engine(&mut runs, logs::requested_engine(&self.engine.options()).as_deref())?;
        let unit = logs::keep_unit(
            &mut runs,
            requested_unit(self.unit, &[self.horizon, self.long_after]),
        )?;
        let trainer = self.trainer(unit)?;

        let line = progress::line();
        line.set_message("training");
        let training = trainer.train_on_families(runs, |subject| families[subject.fingerprint()]);
        line.finish_and_clear();
        Ok(training?)
    }

    /// Writes the model, and the page if one is asked for.
    pub(in crate::app) fn save<'a>(&self, training: &'a Training) -> Result<Findings<'a>, Failure> {
        let findings =
            Findings { model: &training.model, report: &training.report, split: self.split };
        training.model.save(&self.out)?;
        if let Some(path) = &self.html {
            let page = report::training::page(&findings);
            store::write_whole(path, |file| file.write_all(page.html().as_bytes()))?;
        }
        Ok(findings)
    }

    fn trainer(&self, unit: Unit) -> Result<Trainer, String> {
        let horizon = flag_in_unit("--horizon", self.horizon, unit)?;
        let long_after = flag_in_unit("--long-after", self.long_after, unit)?;
        let trainer = Trainer::default().seed(self.seed);
        let trainer = horizon.into_iter().fold(trainer, Trainer::horizon);
        let trainer = long_after.into_iter().fold(trainer, Trainer::long_after);
        Ok(if self.split == Split::Run { trainer.split_by_run() } else { trainer })
    }
}
