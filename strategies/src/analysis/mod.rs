//! What run times say about restarts: chapters 3 and 4 of Wu's thesis, on samples in which some
//! runs timed out or failed.
//!
//! A [`Sample`] of one instance's runs gives a [`Survival`] curve, from which all else follows.
//! [`InstanceAnalysis`] gathers it for one instance, and [`FamilyAnalysis`] for several. Four rules
//! hold throughout:
//!
//! - A timed-out run is only known to be longer than its time. A figure that depends on how much
//!   longer is a lower bound, and says so. If the longest run timed out, its length is the
//!   *censoring point*, past which nothing is known.
//! - A failed run is over, and every strategy follows it with the next run. So does `none`.
//! - A restart draws another run of the same instance, so instances are never pooled to judge one.
//! - A gain is measured on runs that had no part in choosing the strategy.

mod advice;
mod bootstrap;
mod cutoff;
mod deadline;
mod expectation;
mod failures;
mod family;
mod fit;
mod instance;
mod race;
mod sample;
mod survival;
mod tail;
#[cfg(test)]
mod tests;
mod tuning;

pub use advice::{Advice, Finding, Unsolved};
pub use bootstrap::Estimate;
pub use cutoff::HeldOut;
pub use deadline::{DeadlinePlans, Plan};
pub use expectation::{Conditions, Expectation};
pub use family::{FEWEST_RUNS_EACH, FamilyAnalysis};
pub use fit::{Distribution, Fit};
pub use instance::{InstanceAnalysis, Summary};
pub use race::Speedup;
pub use sample::{RunLength, Sample};
pub use survival::Survival;
pub use tail::{Tail, Weight};
pub use tuning::ComparedStrategy;

/// The nearest number with twelve significant digits, which removes rounding errors.
fn tidy(value: f64) -> f64 {
    format!("{value:.11e}").parse().unwrap_or(value)
}
