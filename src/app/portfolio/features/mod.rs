//! Where the features of an instance come from: our own, the user's extractor, or a file.

mod command;
mod describe;

use std::{
    collections::HashSet,
    io,
    path::{Path, PathBuf},
    time::{Duration, Instant},
};

pub(crate) use describe::{Description, describe, own_features};
use tailcut_instances::{ReadError, Source, sheet::SheetError};
use tailcut_portfolio::{
    PerformanceTable,
    internal::{FeatureValues, features::PROBING},
};

use super::instance::{Input, PreparedInstance};
use crate::app::{process::CommandTemplate, progress};

/// The time that features get unless the user says otherwise.
pub(crate) const FEATURE_TIME: Duration = Duration::from_secs(5);

#[derive(Clone)]
pub(crate) enum FeatureSource {
    BuiltIn,
    /// The `features` of a list of solvers.
    Command(CommandTemplate),
    /// The file of `--features`.
    File(PathBuf, FeatureValues),
}

/// The features of an instance, not yet matched to those of a table.
pub(super) enum Extracted {
    Ours(Vec<(String, f64)>),
    Theirs { origin: String, values: FeatureValues },
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum FeatureError {
    #[error(transparent)]
    Read(#[from] ReadError),
    #[error("{origin}, {cause}")]
    Unreadable { origin: String, cause: SheetError },
    #[error("{origin}: {problem}")]
    Unfit { origin: String, problem: String },
    #[error("the feature command {0}")]
    Command(String),
    #[error("cannot compute the features: {0}")]
    Io(#[from] io::Error),
}

/// Computes features by a deadline. It can be sent to another thread.
pub(super) type Extractor = Box<dyn FnOnce(Instant) -> Result<Extracted, FeatureError> + Send>;

impl FeatureSource {
    /// The file if there is one, or else the command if there is one.
    pub(crate) fn new(
        file: Option<&Path>,
        command: Option<CommandTemplate>,
    ) -> Result<Self, FeatureError> {
        let Some(path) = file else { return Ok(command.map_or(Self::BuiltIn, Self::Command)) };
        let values = FeatureValues::parse(&Source::open(path)?.into_text()?);
        let unreadable =
            |cause| FeatureError::Unreadable { origin: path.display().to_string(), cause };
        Ok(Self::File(path.to_owned(), values.map_err(unreadable)?))
    }

    /// The values of a file, under the names of `table`. Other sources need an instance.
    pub(crate) fn given_for(
        &self,
        table: &PerformanceTable,
    ) -> Result<Option<Vec<(String, f64)>>, FeatureError> {
        let Self::File(path, values) = self else { return Ok(None) };
        Extracted::Theirs { origin: path.display().to_string(), values: values.clone() }
            .named_for(table)
            .map(Some)
    }

    /// A probing run is made only for a new table, or for a `table` that has its features.
    pub(super) fn extractor(
        &self,
        input: &Input,
        instance: &dyn PreparedInstance,
        table: Option<&PerformanceTable>,
    ) -> io::Result<Extractor> {
        Ok(match self {
            Self::BuiltIn => {
                let mut steps = vec![instance.structure_step()];
                if table.is_none_or(has_probing) {
                    steps.push(instance.probing_step()?);
                }
                Box::new(|deadline| {
                    Ok(Extracted::Ours(
                        steps.into_iter().flat_map(|step| step(deadline).0).collect(),
                    ))
                })
            }
            Self::Command(template) => command::extractor(template, input, instance)?,
            Self::File(path, values) => {
                let given = Extracted::Theirs {
                    origin: path.display().to_string(),
                    values: values.clone(),
                };
                Box::new(|_| Ok(given))
            }
        })
    }
}

/// A warning if the user has left out some of the table's features.
pub(crate) fn lacking_features(
    given: &[(String, f64)],
    table: &PerformanceTable,
) -> Option<String> {
    let names: HashSet<&str> = given.iter().map(|(name, _)| name.as_str()).collect();
    let mut lacking = table.features().into_iter().filter(|feature| !names.contains(feature));
    let example = lacking.next()?;
    Some(format!(
        "features that are not given count as missing: {}, such as `{example}`",
        1 + lacking.count()
    ))
}

fn has_probing(table: &PerformanceTable) -> bool {
    table.features().iter().any(|name| name.starts_with(PROBING))
}

impl Extracted {
    pub(super) fn named_for(
        self,
        table: &PerformanceTable,
    ) -> Result<Vec<(String, f64)>, FeatureError> {
        match self {
            Self::Ours(named) => Ok(named),
            Self::Theirs { origin, values } => {
                let unfit = |problem| FeatureError::Unfit { origin: origin.clone(), problem };
                let named = values.named_for(table).map_err(unfit)?;
                if let Some(warning) = lacking_features(&named, table) {
                    progress::warn(format_args!("{origin}: {warning}"));
                }
                Ok(named)
            }
        }
    }

    /// For a new table.
    pub(super) fn named(self) -> Vec<(String, f64)> {
        match self {
            Self::Ours(named) => named,
            Self::Theirs { values, .. } => values.numbers(),
        }
    }
}
