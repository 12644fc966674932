//! One measurement as a file, and the digests that name it.

use std::{
    fmt,
    fs::File,
    io::{self, Read},
    path::Path,
};

use serde::{Deserialize, Serialize};
use tailcut_portfolio::{Goal, SolverRun};
use tailcut_predictor::store::{Format, StoreError};

use crate::app::portfolio::instance::{Input, PrepareError};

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
    },
    /// The instance cannot be read or compiled.
    Unreadable {
        reason: String,
    },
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

/// A hash that is the same on every machine and in every version.
#[derive(Clone, Copy)]
pub(super) struct Digest(u64);

impl Digest {
    pub(super) fn new() -> Self {
        Self(0)
    }

    /// The digest of an instance's bytes, wherever its files lie.
    pub(super) fn of_input(input: &Input) -> Result<Self, PrepareError> {
        input.files().try_fold(Self::new(), |digest, path| {
            let unreadable =
                |error| PrepareError::Invalid(path.clone(), format!("cannot read it: {error}"));
            digest.and_file(path).map_err(unreadable)
        })
    }

    /// Hashes eight bytes at a time, which is as fast as a disk delivers them.
    #[must_use]
    pub(super) fn and(self, bytes: &[u8]) -> Self {
        let (words, rest) = bytes.as_chunks();
        let rest = rest.iter().map(|&byte| u64::from(byte));
        let words = words
            .iter()
            .map(|&word| u64::from_le_bytes(word))
            .chain(rest)
            .chain([bytes.len() as u64]);
        Self(words.fold(self.0, tailcut_strategies::run_seed))
    }

    fn and_file(mut self, path: &Path) -> io::Result<Self> {
        const BLOCK: u64 = 1 << 20;
        let (file, mut block) = (File::open(path)?, Vec::new());
        while (&file).take(BLOCK).read_to_end(&mut block)? > 0 {
            self = self.and(&block);
            block.clear();
        }
        Ok(self)
    }
}

impl fmt::Display for Digest {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{:016x}", self.0)
    }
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

    #[test]
    fn a_digest_tells_where_one_word_ends() {
        let digest = |words: [&str; 2]| {
            words.iter().fold(Digest::new(), |digest, word| digest.and(word.as_bytes())).0
        };
        assert_ne!(digest(["ab", "c"]), digest(["a", "bc"]));
    }
}
