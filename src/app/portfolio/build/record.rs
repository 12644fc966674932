//! One measurement as a file, and the digest of its instance.

use std::path::Path;

use serde::{Deserialize, Serialize};
use tailcut_portfolio::{Goal, SolverRun};
use tailcut_predictor::store::{Format, StoreError};

use crate::app::{
    digest::Digest,
    portfolio::instance::{Input, PrepareError},
};

const FORMAT: Format = Format { name: "tailcut-measurement", version: 1 };

/// A measurement. The instance and solver are named only for people; the file's name identifies it.
#[derive(Serialize, Deserialize)]
pub(super) struct MeasurementFile {
    pub(super) instance: String,
    pub(super) solver: Option<String>,
    pub(super) measurement: Measurement,
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum Measurement {
    Features {
        goal: Goal,
        values: Vec<(String, Option<f64>)>,
        seconds: f64,
        /// Why the user's feature command gave no values.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        failure: Option<String>,
    },
    /// The instance cannot be read or compiled.
    Unreadable { reason: String },
    Run {
        run: SolverRun,
        has_solution: bool,
        /// Whether the solver said that the model is or may be unbounded. No solution refutes that.
        #[serde(default)]
        may_be_unbounded: bool,
        failure: Option<String>,
    },
}

impl MeasurementFile {
    pub(super) fn save(&self, path: &Path) -> Result<(), StoreError> {
        FORMAT.save(path, self)
    }

    pub(super) fn load(path: &Path) -> Result<Self, StoreError> {
        FORMAT.load(path)
    }
}

/// The digest of an instance's bytes, wherever its files lie.
pub(super) fn digest_of(input: &Input) -> Result<Digest, PrepareError> {
    input.files().try_fold(Digest::new(), |digest, path| {
        let unreadable =
            |error| PrepareError::Invalid(path.clone(), format!("cannot read it: {error}"));
        digest.and_file(path).map_err(unreadable)
    })
}

#[cfg(test)]
mod tests {
    use tailcut_portfolio::Status;

    use super::*;

    #[test]
    fn a_measurement_of_the_first_version_opens() {
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/measurement-v1.json");
        let run = SolverRun::new(Status::Timeout, 2.0)
            .with_improvements([(0.25, 44.0).into(), (0.5, 34.0).into()]);
        let expected =
            Measurement::Run { run, has_solution: true, may_be_unbounded: false, failure: None };
        assert_eq!(MeasurementFile::load(&path).unwrap().measurement, expected);
    }
}
