//! The lengths of runs, with what they count.

use std::fmt::Display;

use tailcut_strategies::{
    Unit,
    analysis::{RunLength, Sample},
    quantity::Length,
};

use super::error::{AnalysisError, Fault, LONGEST, SHORTEST};

/// The lengths of independent runs of one solver, on one instance or several.
#[derive(Clone, Debug)]
pub struct RunTimes {
    pub(super) measure: Measure,
    pub(super) engine: Option<String>,
    /// At least one, in order of name. Without names there is one, whose name is empty.
    pub(super) instances: Vec<(String, Vec<RunLength>)>,
    /// Whether they come from the logs of `collect`.
    pub(super) is_logged: bool,
    /// The same runs in ticks, if they are counted in a unit that does not follow time.
    pub(super) in_ticks: Option<Box<Self>>,
    pub(super) notes: Vec<String>,
    pub(super) warnings: Vec<String>,
}

/// What the lengths of some runs count.
#[derive(Clone, Debug, PartialEq)]
pub enum Measure {
    /// One of our units.
    Known(Unit),
    /// Time, in a unit that is not stated and is taken for seconds.
    AssumedSeconds,
    /// Bare numbers, which are shown as seconds.
    Unlabelled,
    /// Something that no strategy of ours counts, such as conflicts.
    Other(String),
}

impl RunTimes {
    /// Finished runs of one instance, each with another seed. A length is 0, or from 10⁻¹² to 10¹⁹.
    pub fn new(unit: Unit, lengths: impl IntoIterator<Item = f64>) -> Result<Self, AnalysisError> {
        let instances = vec![(String::new(), runs(lengths, true)?)];
        Ok(Self::of(Measure::Known(unit), None, instances))
    }

    /// Adds runs that were stopped at these lengths. Of several instances, they go to the first.
    pub fn with_time_outs(
        mut self,
        lengths: impl IntoIterator<Item = f64>,
    ) -> Result<Self, AnalysisError> {
        self.instances[0].1.extend(runs(lengths, false)?);
        self.in_ticks = None;
        Ok(self)
    }

    /// The unit of the lengths, unless they are bare numbers or count something else.
    pub fn unit(&self) -> Option<Unit> {
        self.measure.unit()
    }

    /// What the reader passed over, and how it read what was not spelled out.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// What the reader found that may make the analysis wrong.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Whether these are times of a program, to be restarted by `tailcut run`.
    #[doc(hidden)]
    pub fn are_of_a_program(&self) -> bool {
        !self.is_logged && self.measure.is_time()
    }

    pub(super) fn of(
        measure: Measure,
        engine: Option<String>,
        instances: Vec<(String, Vec<RunLength>)>,
    ) -> Self {
        let (notes, warnings) = Default::default();
        Self { measure, engine, instances, is_logged: false, in_ticks: None, notes, warnings }
    }

    /// A sample for each instance. Lengths in no unit of ours are continuous, as seconds are.
    pub(super) fn samples(&self) -> Vec<Sample> {
        let unit = self.unit().unwrap_or(Unit::Seconds);
        self.instances.iter().map(|(_, runs)| Sample::new(runs.iter().copied(), unit)).collect()
    }
}

impl Measure {
    /// The unit, if it is one of ours.
    pub fn unit(&self) -> Option<Unit> {
        match *self {
            Self::Known(unit) => Some(unit),
            Self::AssumedSeconds => Some(Unit::Seconds),
            Self::Unlabelled | Self::Other(_) => None,
        }
    }

    /// Whether the lengths are seconds, or may be.
    pub fn is_time(&self) -> bool {
        matches!(self, Self::Known(Unit::Seconds) | Self::AssumedSeconds | Self::Unlabelled)
    }

    /// The unit's name, in the plural.
    pub fn name(&self) -> String {
        match self {
            Self::Other(name) => name.clone(),
            _ => self.unit().unwrap_or(Unit::Seconds).to_string(),
        }
    }

    /// The size of a length in this measure. `name` says in an error what the length is for.
    pub(super) fn amount(&mut self, name: &'static str, length: Length) -> Result<f64, Fault> {
        if length.unit().is_some() {
            self.expect_time(name, length)?;
        }
        let amount = length.in_unit(Unit::Seconds).ok().filter(|&amount| is_length(amount));
        amount.ok_or_else(|| Fault::OutOfRange(format!("{name} `{length}`")))
    }

    /// Refuses a time beside a count. Beside bare numbers, it shows that they are times too.
    pub(super) fn expect_time(
        &mut self,
        name: &'static str,
        given: impl Display,
    ) -> Result<(), Fault> {
        if !self.is_time() {
            return Err(Fault::NotATime { name, given: given.to_string(), counted: self.name() });
        }
        if *self == Self::Unlabelled {
            *self = Self::AssumedSeconds;
        }
        Ok(())
    }
}

pub(super) fn is_length(length: f64) -> bool {
    length == 0.0 || (SHORTEST..=LONGEST).contains(&length)
}

fn runs(lengths: impl IntoIterator<Item = f64>, finished: bool) -> Result<Vec<RunLength>, Fault> {
    let run = |length: f64| match is_length(length) {
        true => Ok(RunLength { length: length.abs(), finished }),
        false => Err(Fault::OutOfRange(length.to_string())),
    };
    lengths.into_iter().map(run).collect()
}
