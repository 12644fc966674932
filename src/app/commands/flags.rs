//! Flags that several commands share.

use std::{num::NonZeroU64, path::PathBuf, sync::Arc};

use tailcut_portfolio::TableReader;
use tailcut_solver::cdcl::Technique;

use super::{Failure, results::tell_reading};
use crate::{
    Engine, OnRestart,
    app::process::{
        amount,
        restarts::{ProbePattern, RunRules},
    },
    search::{config::SearchConfig, options::EngineOptions, schedule::Knowledge},
};

/// `--base`
#[derive(Clone, Debug, clap::Args)]
pub(crate) struct BaseFlag {
    /// A knowledge base of your own problems, from `portfolio build`, by which auto shares its time
    #[arg(long, value_name = "FILE")]
    pub base: Option<PathBuf>,
}

impl BaseFlag {
    pub fn read(&self, config: &SearchConfig) -> Result<Option<Arc<Knowledge>>, Failure> {
        let Some(path) = &self.base else { return Ok(None) };
        if config.engine() != Engine::Auto {
            return Err(format!(
                "--base guides the engine auto, and this is {}: leave one of them out",
                config.engine()
            )
            .into());
        }
        let parsed = TableReader::new().read(path)?;
        tell_reading(path, &parsed);
        let knowledge = Knowledge::try_from(parsed.table);
        Ok(Some(Arc::new(knowledge.map_err(|unfit| format!("{}: {unfit}", path.display()))?)))
    }
}

/// `--engine` and the engines' options.
#[derive(Clone, Debug, clap::Args)]
pub(crate) struct EngineFlags {
    /// The kind of search
    #[arg(long, value_enum, ignore_case = true, default_value_t)]
    engine: Engine,
    /// What the strategy's restarts do to cdcl
    #[arg(long, value_enum, ignore_case = true, default_value_t, value_name = "WHAT")]
    on_restart: OnRestart,
    /// The share of the best variables among which lookahead branches at random
    #[arg(long, value_name = "SHARE", default_value = "30%", value_parser = share)]
    top: f64,
    /// Techniques of cdcl to switch off, such as eliminate,vivify
    #[arg(long, value_name = "TECHNIQUES", value_delimiter = ',')]
    without: Vec<Technique>,
}

impl EngineFlags {
    pub fn options(&self) -> EngineOptions {
        EngineOptions {
            engine: self.engine,
            on_restart: self.on_restart,
            top_share: self.top,
            without: self.without.clone(),
        }
    }
}

/// How each run of another program is read and limited.
#[derive(Clone, Debug, clap::Args)]
pub(crate) struct CommandFlags {
    /// Read probes from the lines that match, as in 'depth (?<depth>\d+)'. Repeat it for several kinds of line
    /// [default: lines such as `probe depth=12`]
    #[arg(long, value_name = "REGEX")]
    pub watch: Vec<ProbePattern>,
    /// Restart the program by SIGUSR1, rather than kill it and start it again. It must be written for that
    #[arg(long)]
    pub in_place: bool,
    /// The exit codes that mean success
    #[arg(long, value_name = "CODES", value_delimiter = ',', default_values_t = RunRules::USUAL_SUCCESS)]
    success: Vec<u8>,
    /// Give up after this many failed runs in a row: only a success starts the count again. A run that is cut off has not failed
    #[arg(long, value_name = "N", default_value = "20")]
    max_failures: NonZeroU64,
    /// Fail a run that holds more memory than this, such as 500M or 4G
    #[arg(long, value_name = "SIZE", value_parser = amount::memory)]
    memory_limit: Option<u64>,
}

impl CommandFlags {
    pub fn rules(&self) -> RunRules {
        let Self { memory_limit, max_failures, .. } = *self;
        RunRules { success: self.success.clone(), memory_limit, max_failures: max_failures.get() }
    }
}

fn share(text: &str) -> Result<f64, String> {
    let (number, whole) = text.strip_suffix('%').map_or((text, 1.0), |number| (number, 100.0));
    let share = number.trim().parse::<f64>().map(|number| number / whole);
    share
        .ok()
        .filter(|share| (0.0..=1.0).contains(share))
        .ok_or_else(|| format!("`{text}` is not a share such as 0.3 or 30%"))
}
