//! The flags that several `portfolio` commands share.

use std::path::PathBuf;

use clap::value_parser;
use tailcut_portfolio::{Method, ParsedTable, ReadTableError, Settings, TableReader, Weighting};
use tailcut_strategies::quantity;

use crate::app::{
    commands::results::{ResultFlags, tell_reading},
    progress,
};

/// The table to learn from.
#[derive(clap::Args)]
pub(in crate::app) struct TableFlags {
    /// A knowledge base, an ASlib scenario's folder, a folder with sunny-cp's files, or a CSV
    pub table: PathBuf,
    /// The time limit of the table's runs, if the table does not state it [default: inferred]
    #[arg(long, value_parser = quantity::seconds)]
    cutoff: Option<f64>,
    #[command(flatten)]
    csv: ResultFlags,
}

/// The two kinds of instance, each of which learns only from its own.
#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub(super) enum Kind {
    Satisfaction,
    Optimization,
}

/// The methods' parameters.
#[derive(clap::Args)]
pub(super) struct Tuning {
    /// The number of nearest neighbours [default: as in the method's paper]
    #[arg(short = 'k', long, visible_alias = "neighbors", value_parser = value_parser!(u32).range(1..))]
    neighbours: Option<u32>,
    /// The nearest neighbours as a share of the training instances, such as 0.02
    #[arg(long, conflicts_with = "neighbours", value_parser = ratio)]
    ratio: Option<f64>,
    /// How wg, rsr-wg and rpwg weigh a neighbour: uniform, reciprocal, normalized or normalized-fixed
    #[arg(long, default_value = "normalized-fixed")]
    weight: Weighting,
    /// The number of random starts of cma [default: 200]
    #[arg(long, value_parser = value_parser!(u32).range(1..))]
    restarts: Option<u32>,
    /// The seed of every random choice
    #[arg(long, default_value_t)]
    pub seed: u64,
}

impl TableFlags {
    pub(in crate::app) fn reader(&self) -> TableReader {
        TableReader::from(self.csv.options()).cutoff(self.cutoff)
    }

    /// Reads the table that `methods` are to be fitted to, and prints the warnings.
    pub(super) fn read(&self, methods: &[Method]) -> Result<ParsedTable, ReadTableError> {
        let parsed = self.reader().read(&self.table)?;
        tell_reading(&self.table, &parsed);
        // `auto` is meant for any table, and the others take arbitrary instances for neighbours.
        let by_distance =
            methods.iter().find(|&&method| method.uses_features() && method != Method::Auto);
        if let Some(method) = by_distance.filter(|_| parsed.table.features().is_empty()) {
            progress::warn(format_args!(
                "the table has no features, so `{method}` cannot find similar instances"
            ));
        }
        Ok(parsed)
    }
}

impl Tuning {
    pub(super) fn settings(&self, method: Method) -> Settings {
        let mut settings = Settings::from(method);
        settings.neighbours = self.neighbours.map(|count| count as usize);
        settings.neighbour_ratio = self.ratio;
        settings.weighting = self.weight;
        settings.restarts = self.restarts.map(|count| count as usize);
        settings.seed = self.seed;
        settings
    }
}

fn ratio(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|&ratio| ratio > 0.0 && ratio <= 1.0)
        .ok_or("expected a number above 0 and at most 1")
}
