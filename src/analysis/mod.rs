//! Whether restarts help a randomized search, and which [`Strategy`] to use, from its run times.
//!
//! [`RunTimes`] are given as numbers, or read by a [`TimesReader`]. An [`Analyzer`] turns them into
//! an [`Analysis`].
//!
//! ```
//! use tailcut::Unit;
//! use tailcut::analysis::{Analyzer, Finding, RunTimes};
//!
//! // Half of the runs took 2 seconds, and the others were stopped after a minute.
//! let times = RunTimes::new(Unit::Seconds, [2.0; 20])?.with_time_outs([60.0; 20])?;
//! let analysis = Analyzer::new().overhead("100ms".parse()?).analyze(&times)?;
//!
//! assert_eq!(analysis.finding(), Finding::RestartsHelp);
//! assert_eq!(analysis.strategy().to_string(), "fixed:2s");
//! assert!(analysis.gain().is_some_and(|gain| gain > 7.0));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod error;
mod read;
mod result;
mod times;

pub use error::AnalysisError;
pub use read::{DecimalMark, TimesReader};
pub use result::Analysis;
#[doc(hidden)]
pub use result::{Details, Scope};
pub use tailcut_predictor::ResultOptions;
pub use tailcut_strategies::{analysis::Finding, quantity::Length};
pub use times::RunTimes;

use tailcut_strategies::{Strategy, Unit, analysis::Conditions};

use error::Fault;

/// The conditions for which a strategy is sought. A [`Length`] such as `20k` is in the unit of the
/// runs. A time such as `2s` is an error if the runs count something else.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Analyzer {
    overhead: Option<Length>,
    deadline: Option<Length>,
    min_cutoff: Option<Length>,
    compared: Vec<Strategy>,
}

impl Analyzer {
    /// Free restarts, no deadline, and cutoffs of any length.
    pub fn new() -> Self {
        Self::default()
    }

    /// Charges this much for each restart.
    pub fn overhead(self, overhead: Length) -> Self {
        Self { overhead: Some(overhead), ..self }
    }

    /// Also plans for a search that gives up after this much in all.
    pub fn deadline(self, deadline: Length) -> Self {
        Self { deadline: Some(deadline), ..self }
    }

    /// Advises no shorter cutoff, as for a program that needs this long to start.
    pub fn min_cutoff(self, min_cutoff: Length) -> Self {
        Self { min_cutoff: Some(min_cutoff), ..self }
    }

    /// Adds a static strategy to those that are compared.
    pub fn compare(mut self, strategy: Strategy) -> Self {
        self.compared.push(strategy);
        self
    }

    /// Analyzes the runs. The same runs always give the same result.
    pub fn analyze(&self, times: &RunTimes) -> Result<Analysis, AnalysisError> {
        if times.instances.iter().all(|(_, runs)| runs.is_empty()) {
            return Err(Fault::NoRuns.into());
        }
        let mut measure = times.measure.clone();
        let mut amount = |name, length: Option<Length>, default| {
            length.map_or(Ok(default), |length| measure.amount(name, length))
        };
        let conditions = Conditions {
            overhead: amount("the overhead", self.overhead, 0.0)?,
            deadline: amount("the deadline", self.deadline, f64::INFINITY)?,
            // What a program needs to start does not show that bare numbers are times.
            min_cutoff: (self.min_cutoff)
                .map_or(Ok(0.0), |length| measure.clone().amount("the least cutoff", length))?,
        };
        for strategy in &self.compared {
            if strategy.unit().is_some() {
                measure.expect_time("the strategy", strategy)?;
            }
            if strategy.cutoffs(Unit::Seconds).is_none() {
                return Err(Fault::NotStatic(strategy.clone()).into());
            }
        }
        Ok(Analysis::new(times, measure, conditions, &self.compared))
    }
}
