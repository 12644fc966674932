//! What the analyses of one instance and of a family have in common.

use serde::Serialize;

use super::{ComparedStrategy, DeadlinePlans, Speedup, Summary, Survival, survival::Step, tuning};
use crate::{Strategy, Unit};

/// Whether restarts help.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Finding {
    /// The gain is 5% or more, and its interval excludes no gain. Or the time limit hides the tail,
    /// the least possible gain is no loss, and runs clearly finish less often past the cutoff.
    RestartsHelp,
    /// No cutoff within the time limit of the runs can gain 15%, and few runs reached that limit.
    RestartsDoNotHelp,
    /// The runs allow either: they are too few, or their time limit is too short.
    Unclear,
    /// There are too few runs of an instance to tell.
    TooFewRuns,
    /// Every run timed out or failed.
    NoRunFinished,
    /// Many runs fail, and only a restart can then succeed. No cutoff is shown to gain more.
    RestartOnFailure,
}

/// Failures, or runs past the censoring point, shape the finding from this share of the runs on.
const MANY: f64 = 0.05;

/// The shares of the runs that give no answer.
#[derive(Clone, Copy, Debug)]
pub struct Unsolved {
    /// Those that fail.
    pub failed: f64,
    /// Those that are still going at the censoring point.
    pub hidden: f64,
}

impl Unsolved {
    /// The average over the instances on which a run finished. On the others no strategy is known to help.
    pub(super) fn of(instances: &[&Survival]) -> Self {
        let solved = Vec::from_iter(instances.iter().filter(|survival| survival.has_success()));
        let mean = |share: fn(&Step) -> f64| {
            solved.iter().map(|one| share(one.last())).sum::<f64>() / solved.len().max(1) as f64
        };
        Self { failed: mean(|last| last.failed), hidden: mean(|last| last.beyond) }
    }

    /// Whether only a longer time limit can show that restarts do not help.
    pub fn hides_tail(self) -> bool {
        self.hidden >= MANY
    }

    /// What to find, given what the cutoffs within the time limit do.
    pub(super) fn amend(self, finding: Finding) -> Finding {
        match finding {
            Finding::RestartsDoNotHelp | Finding::Unclear if self.hides_tail() => Finding::Unclear,
            Finding::RestartsDoNotHelp | Finding::Unclear if self.failed >= MANY => {
                Finding::RestartOnFailure
            }
            _ => finding,
        }
    }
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
    /// How many runs give no answer.
    #[serde(skip)]
    pub unsolved: Unsolved,
    /// The best fixed cutoff that may be advised, whether or not it is, with its mean.
    #[serde(skip)]
    pub best_fixed: Option<ComparedStrategy>,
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
