//! What the analyses of one instance and of a family have in common.

use serde::Serialize;

use super::{ComparedStrategy, DeadlinePlans, Speedup, Summary, tuning};
use crate::{Strategy, Unit};

/// Whether restarts help.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Finding {
    /// The gain is 5% or more, and its interval excludes no gain.
    RestartsHelp,
    /// No cutoff within the time limit of the runs can gain 15%.
    RestartsDoNotHelp,
    /// The runs allow either.
    Unclear,
    /// There are too few runs of an instance to tell.
    TooFewRuns,
    /// Every run timed out.
    NoRunFinished,
}

/// The strategy to use, and how it compares with others.
#[derive(Clone, Debug, Serialize)]
pub struct Advice {
    /// Whether restarts help.
    pub finding: Finding,
    /// What to use.
    #[serde(serialize_with = "tuning::as_spec")]
    pub strategy: Strategy,
    /// The main figures.
    #[serde(flatten)]
    pub summary: Summary,
    /// Static strategies, each followed up to the deadline.
    pub strategies: Vec<ComparedStrategy>,
    /// Races of up to 1,024 copies.
    pub racing: Vec<Speedup>,
    /// The plans for the deadline, if there is one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub deadline: Option<DeadlinePlans>,
    /// Fixed cutoffs, each with the mean under it.
    #[serde(skip)]
    pub cutoff_curve: Vec<(f64, f64)>,
}

impl Advice {
    /// Makes its strategies say that their lengths are seconds. A sample does not know that, since
    /// [`Unit::Seconds`] there stands for any continuous measure.
    pub fn mark_as_seconds(&mut self) {
        let compared = self.strategies.iter_mut().map(|row| &mut row.strategy);
        let plans = self.deadline.iter_mut().flat_map(|all| [&mut all.fastest, &mut all.surest]);
        let planned = plans.map(|plan| &mut plan.strategy);
        for strategy in [&mut self.strategy].into_iter().chain(compared).chain(planned) {
            if let Ok(timed) = strategy.in_unit(Unit::Seconds) {
                *strategy = timed;
            }
        }
    }
}
