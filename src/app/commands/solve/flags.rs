//! The flags of `tailcut solve`, and what they mean together.

use std::{num::NonZeroUsize, path::PathBuf, time::Duration};

use tailcut_predictor::Model;
use tailcut_strategies::{Strategy, Unit};

use crate::{
    Engine, ProofFormat,
    app::{
        cluster::{self, Shard, SlurmFlags},
        commands::{
            Failure,
            answer::AnswerFlags,
            flags::{BaseFlag, EngineFlags},
            reading::ReadFlags,
        },
        process::amount,
        progress,
    },
    search::{config::SearchConfig, options::EngineOptions, solve::Solve, workers::CubePlan},
};

#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  tailcut solve formula.cnf.xz --threads 2 --timeout 10m\n  tailcut solve formula.cnf --engine cubes --checkpoint saved"
)]
pub(crate) struct Args {
    /// A DIMACS formula, a Latin square or a Sudoku, compressed or not; - for standard input
    pub(super) file: PathBuf,
    /// The data of a MiniZinc model, which goes to the built-in portfolio
    pub(super) data: Vec<PathBuf>,
    #[command(flatten)]
    pub(super) engine: EngineFlags,
    /// When to restart, such as luby:scale=100, fixed:2s or adaptive
    #[arg(long, value_name = "SPEC", default_value_t)]
    pub(super) strategy: Strategy,
    /// What cutoffs count: backtracks, nodes, ticks or seconds [default: backtracks; seconds if
    /// the strategy has a time in it; the model's for a learned strategy]
    #[arg(long)]
    pub(super) unit: Option<Unit>,
    /// The model of a learned strategy, in place of the built-in one
    #[arg(long, value_name = "FILE")]
    pub(super) model: Option<PathBuf>,
    #[command(flatten)]
    pub(super) base: BaseFlag,
    /// How many threads race [default: the cores, as far as memory allows]
    #[arg(long, value_name = "N")]
    pub(super) threads: Option<NonZeroUsize>,
    /// The source of every random choice
    #[arg(long, default_value_t = 0)]
    pub(super) seed: u64,
    /// Give up after this long, such as 90 or 3h
    #[arg(long, value_name = "TIME", value_parser = amount::time)]
    pub(super) timeout: Option<Duration>,
    /// Give up past this much memory, such as 4G
    #[arg(long, value_name = "SIZE", value_parser = amount::memory)]
    pub(super) memory_limit: Option<u64>,
    /// Write a DRAT proof here, compressed if the name ends in .gz, .bz2, .xz or .zst; - for
    /// standard output
    #[arg(long, value_name = "FILE", conflicts_with = "slurm")]
    pub(super) proof: Option<PathBuf>,
    /// How the proof is written
    #[arg(long, value_enum, default_value_t, value_name = "FORMAT", requires = "proof")]
    pub(super) proof_format: ProofFormat,
    /// Write a JSON line with the time left here, about twice a second; - for standard error
    #[arg(long, value_name = "FILE", conflicts_with = "slurm")]
    pub(super) progress: Option<PathBuf>,
    /// With --engine cubes: keep the refuted cubes in this folder, and go on from those in it
    #[arg(long, value_name = "DIR", conflicts_with = "proof")]
    pub(super) checkpoint: Option<PathBuf>,
    /// With --engine cubes: search only part I of N, counted from 1
    #[arg(long, value_name = "I/N", requires = "checkpoint", conflicts_with = "slurm")]
    #[arg(help_heading = "Many machines")]
    pub(super) shard: Option<Shard>,
    #[command(flatten)]
    pub(super) reading: ReadFlags,
    #[command(flatten)]
    pub(super) answer: AnswerFlags,
    #[command(flatten)]
    pub(super) slurm: SlurmFlags,
}

impl Args {
    /// The solve of this process, which may be one task of a Slurm job. Its caller keeps the time limit.
    pub(super) fn solve(&self) -> Result<Solve, Failure> {
        let (config, task) = (self.config()?, self.slurm.own_shard());
        let mut solve = Solve {
            threads: self.threads.or(self.slurm.granted_cores()),
            seed: self.seed,
            base: self.base.read(&config)?,
            memory_limit: self.memory_limit,
            ..Solve::default()
        };
        if config.engine() == Engine::Cubes {
            solve.cubes.checkpoint = self.checkpoint.clone().or(task.and(cluster::shared_folder()));
            if let Some(shard) = self.shard.or(task) {
                let (machine, machines) = (shard.number() - 1, shard.count());
                solve.cubes =
                    CubePlan { machine, machines, helps_others: task.is_some(), ..solve.cubes };
            }
        } else if let Some(task) = task {
            solve.seed = self.seed.wrapping_add(task.number() as u64);
        }
        Ok(Solve { config, ..solve })
    }

    /// The search that the flags ask for, unless they contradict each other.
    pub(super) fn config(&self) -> Result<SearchConfig, Failure> {
        let config = SearchConfig {
            options: self.engine.options(),
            strategy: self.strategy.clone(),
            unit: self.unit,
            model: self.model.as_ref().map(Model::load).transpose()?,
        };
        config.given_unit()?;
        if let Some(mismatch) = config.model_mismatch() {
            return Err(mismatch.into());
        }
        if self.checkpoint.is_some() && config.engine() != Engine::Cubes {
            return Err("only cube and conquer keeps a checkpoint: add --engine cubes".into());
        }
        let SearchConfig { options, strategy, .. } = &config;
        // Clause learning that keeps its clauses is complete in practice under glue restarts.
        let keeps_progress = strategy.reads_glue() && !options.runs_are_independent();
        if !strategy.is_complete() && !keeps_progress && !options.engine.is_local_search() {
            progress::warn(format_args!(
                "the runs of `{strategy}` do not grow, so it may never finish a proof of UNSAT; \
             luby, geometric, adaptive and auto always can"
            ));
        }
        Ok(config)
    }

    /// Whether any flag is given that only our own engines understand.
    pub(super) fn steers_our_engines(&self) -> bool {
        self.engine.options() != EngineOptions::default()
            || self.strategy != Strategy::AUTO
            || [&self.model, &self.base.base, &self.proof, &self.progress, &self.checkpoint]
                .iter()
                .any(|path| path.is_some())
            || self.slurm.request(self.threads).is_some()
    }
}
