//! Flags that several commands share.

use tailcut_solver::cdcl::Technique;

use crate::{Engine, OnRestart, search::options::EngineOptions};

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

fn share(text: &str) -> Result<f64, String> {
    let (number, whole) = text.strip_suffix('%').map_or((text, 1.0), |number| (number, 100.0));
    let share = number.trim().parse::<f64>().map(|number| number / whole);
    share
        .ok()
        .filter(|share| (0.0..=1.0).contains(share))
        .ok_or_else(|| format!("`{text}` is not a share such as 0.3 or 30%"))
}
