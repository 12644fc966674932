//! The flags of `tailcut solve`, and what they mean together.

use std::{num::NonZeroUsize, path::PathBuf, time::Duration};

use tailcut_instances::Lit;
use tailcut_predictor::Model;
use tailcut_strategies::{Strategy, Unit};

use super::literals::{Literals, Variables};
use crate::{
    Engine, ProofFormat,
    app::{
        cluster::{self, Shard, SlurmFlags},
        commands::{
            Failure,
            answer::AnswerFlags,
            collect::positive_count,
            flags::{BaseFlag, EngineFlags},
            reading::ReadFlags,
        },
        process::amount,
        progress,
    },
    search::{config::SearchConfig, options::EngineOptions, solve::Solve, workers::CubePlan},
};

#[derive(clap::Args)]
#[command(after_help = "Examples:
  tailcut solve formula.cnf.xz --threads 2 --timeout 10m
  tailcut solve formula.cnf --engine cubes --checkpoint saved
  tailcut solve puzzle.txt --sudoku --max-solutions 2
  tailcut solve formulas --timeout 60 --csv times.csv")]
pub(crate) struct Args {
    /// DIMACS formulas, Latin squares or Sudokus, compressed or not, or folders of them; - for standard input. Or a
    /// MiniZinc model and its data, for the built-in portfolio
    #[arg(required = true, value_name = "FILE")]
    pub(in crate::app) files: Vec<PathBuf>,
    #[command(flatten)]
    pub(super) engine: EngineFlags,
    /// When to restart, such as luby:scale=100, fixed:2s or adaptive
    #[arg(long, value_name = "SPEC", default_value_t)]
    pub(super) strategy: Strategy,
    /// What cutoffs count: backtracks, nodes, ticks or seconds [default: backtracks; seconds if
    /// the strategy has a time in it; the model's for a learned strategy]
    #[arg(long)]
    pub(super) unit: Option<Unit>,
    /// The model of a learned strategy, in place of the built-in one. Without --engine, it chooses its own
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
    /// Solve with these literals true, such as "1 -5", and name those that fail
    #[arg(long, value_name = "LITERALS", allow_hyphen_values = true, conflicts_with_all = RACE_ONLY)]
    assume: Vec<Literals>,
    /// If there is no solution, write a minimal set of clauses or givens that has none
    #[arg(long, value_name = "FILE", conflicts_with_all = ["slurm", "checkpoint"])]
    pub(super) core: Option<PathBuf>,
    /// Write the completed square here, in the format of the name's ending, such as .csv
    #[arg(long, value_name = "FILE", conflicts_with = "slurm")]
    pub(super) out: Option<PathBuf>,
    /// Write a row for each problem, for `tailcut analyze`
    #[arg(long, value_name = "FILE")]
    pub(super) csv: Option<PathBuf>,
    /// Answer incremental CNF once, by its first satisfiable call
    #[arg(long, hide = true)]
    pub(super) first_sat: bool,
    #[command(flatten)]
    pub(in crate::app) reading: ReadFlags,
    #[command(flatten)]
    pub(super) answer: AnswerFlags,
    #[command(flatten)]
    pub(super) slurm: SlurmFlags,
    #[command(flatten)]
    pub(super) listing: ListingFlags,
}

/// The flags that only a race of engines heeds. Assumptions and listing take one clause-learning engine.
const RACE_ONLY: [&str; 10] = [
    "engine",
    "on_restart",
    "without",
    "strategy",
    "model",
    "base",
    "proof",
    "progress",
    "checkpoint",
    "slurm",
];

#[derive(clap::Args)]
#[command(next_help_heading = "All solutions")]
#[group(id = "listing", multiple = true, conflicts_with_all = RACE_ONLY.into_iter().chain(["core", "out"]))]
pub(super) struct ListingFlags {
    /// Print every solution, and their number
    #[arg(long)]
    all: bool,
    /// Print only their number
    #[arg(long)]
    pub(super) count: bool,
    /// Stop after this many. 2 tells whether there is just one
    #[arg(long, value_name = "N", value_parser = positive_count)]
    pub(super) max_solutions: Option<u64>,
    /// Tell solutions apart by these variables alone, such as 1-8,12 [default: the file's `c ind` or `c p show`, or all]
    #[arg(long, value_name = "VARIABLES")]
    project: Vec<Variables>,
}

impl ListingFlags {
    pub(super) fn is_asked(&self) -> bool {
        self.all || self.count || self.max_solutions.is_some() || !self.project.is_empty()
    }

    pub(super) fn projection(&self) -> Option<Variables> {
        (!self.project.is_empty()).then(|| Variables::union(&self.project))
    }
}

impl Args {
    /// A task of a Slurm job prints its solution whatever the user wants to see, since the process that
    /// submitted it must check that.
    pub(in crate::app) fn for_this_process(mut self) -> Self {
        self.answer.no_model &= self.slurm.own_shard().is_none();
        self
    }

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
        let mut config = SearchConfig {
            options: self.engine.options(),
            strategy: self.strategy.clone(),
            unit: self.unit,
            model: self.model.as_ref().map(Model::load).transpose()?,
        };
        if config.engine() == Engine::Auto
            && let Some(trained) = config.model.as_ref().and_then(EngineOptions::of_model)
        {
            config.options.engine = trained.engine;
        }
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

    pub(super) fn assumptions(&self) -> Vec<Lit> {
        self.assume.iter().flat_map(|literals| &literals.0).copied().collect()
    }

    /// The files that it reads.
    pub(super) fn inputs(&self) -> impl Iterator<Item = &PathBuf> + Clone {
        self.files.iter().chain(&self.model).chain(&self.base.base)
    }

    pub(super) fn asks_more_than_an_answer(&self) -> bool {
        self.listing.is_asked()
            || !self.assume.is_empty()
            || self.core.is_some()
            || self.out.is_some()
    }

    /// A flag that is given and makes sense for one problem only.
    pub(super) fn flag_for_one_problem(&self) -> Option<&'static str> {
        let paths = [
            ("--proof", &self.proof),
            ("--progress", &self.progress),
            ("--checkpoint", &self.checkpoint),
            ("--core", &self.core),
            ("--out", &self.out),
        ];
        let given = paths.into_iter().find_map(|(flag, path)| path.as_ref().map(|_| flag));
        given.or(self.slurm.request(self.threads).map(|_| "--slurm"))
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
