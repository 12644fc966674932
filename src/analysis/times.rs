//! The lengths of runs, with what they count.

use tailcut_predictor::results::{Measure, Outcome, ResultsError, is_length};
use tailcut_strategies::{
    Unit,
    analysis::{RunLength, Sample},
};

use super::error::AnalysisError;

/// The lengths of independent runs of one solver, on one instance or several.
#[derive(Clone, Debug)]
pub struct RunTimes {
    pub(super) measure: Measure,
    pub(super) engine: Option<String>,
    /// At least one, in order of name. Without names there is one, whose name is empty.
    pub(super) instances: Vec<(String, Vec<TimedRun>)>,
    /// Whether they come from the logs of `collect`.
    pub(super) is_logged: bool,
    /// The same runs in ticks, if they are counted in a unit that does not follow time.
    pub(super) in_ticks: Option<Box<Self>>,
    pub(super) reading: Option<String>,
    pub(super) notes: Vec<String>,
    pub(super) warnings: Vec<String>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct TimedRun {
    pub length: f64,
    pub outcome: Outcome,
}

impl RunTimes {
    /// Finished runs of one instance, each with another seed. A length is 0, or from 10⁻¹² to 10¹⁹.
    pub fn new(unit: Unit, lengths: impl IntoIterator<Item = f64>) -> Result<Self, AnalysisError> {
        let instances = vec![(String::new(), runs(lengths, Outcome::Solved)?)];
        Ok(Self::of(Measure::Known(unit), None, instances))
    }

    /// Adds runs that were stopped at these lengths. Of several instances, they go to the first.
    pub fn with_time_outs(
        self,
        lengths: impl IntoIterator<Item = f64>,
    ) -> Result<Self, AnalysisError> {
        Ok(self.with(runs(lengths, Outcome::TimedOut)?))
    }

    /// The same for runs that ended by themselves without an answer, so that only a restart can succeed.
    pub fn with_failures(
        self,
        lengths: impl IntoIterator<Item = f64>,
    ) -> Result<Self, AnalysisError> {
        Ok(self.with(runs(lengths, Outcome::Failed)?))
    }

    /// The unit of the lengths, unless they are bare numbers or count something else.
    pub fn unit(&self) -> Option<Unit> {
        self.measure.unit()
    }

    /// How a file was read: which columns, how many runs of each outcome, and which limit.
    pub fn reading(&self) -> Option<&str> {
        self.reading.as_deref()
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
        instances: Vec<(String, Vec<TimedRun>)>,
    ) -> Self {
        let (reading, notes, warnings) = Default::default();
        Self {
            measure,
            engine,
            instances,
            is_logged: false,
            in_ticks: None,
            reading,
            notes,
            warnings,
        }
    }

    /// Lengths in no unit of ours are continuous, as seconds are.
    pub(super) fn sample(&self, runs: &[TimedRun]) -> Sample {
        let has_failed = |run: &&TimedRun| matches!(run.outcome, Outcome::Failed | Outcome::Wrong);
        let others = (runs.iter().filter(|run| !has_failed(run)))
            .map(|run| RunLength { length: run.length, finished: run.outcome == Outcome::Solved });
        Sample::new(others, self.unit().unwrap_or(Unit::Seconds))
            .with_failures(runs.iter().filter(has_failed).map(|run| run.length))
    }

    fn with(mut self, runs: Vec<TimedRun>) -> Self {
        self.instances[0].1.extend(runs);
        Self { in_ticks: None, ..self }
    }
}

fn runs(
    lengths: impl IntoIterator<Item = f64>,
    outcome: Outcome,
) -> Result<Vec<TimedRun>, ResultsError> {
    let run = |length: f64| match is_length(length) {
        true => Ok(TimedRun { length: length.abs(), outcome }),
        false => Err(ResultsError::OutOfRange(length.to_string())),
    };
    lengths.into_iter().map(run).collect()
}
