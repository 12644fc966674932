//! What run times say about restarts: chapters 3 and 4 of Wu's thesis, on samples in which some
//! runs timed out.
//!
//! A [`Sample`] of one instance's runs gives a [`Survival`] curve, from which all else follows.
//! [`InstanceAnalysis`] gathers it for one instance, and [`FamilyAnalysis`] for several. Three rules
//! hold throughout:
//!
//! - A timed-out run is only known to be longer than its time. A figure that depends on how much
//!   longer is a lower bound, and says so.
//! - A restart draws another run of the same instance, so instances are never pooled to judge one.
//! - A gain is measured on runs that had no part in choosing the strategy.

mod bootstrap;
mod cutoff;
mod deadline;
mod expectation;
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

pub use bootstrap::Estimate;
pub use cutoff::HeldOut;
pub use deadline::{DeadlinePlans, Plan};
pub use expectation::{Expectation, Terms};
pub use family::FamilyAnalysis;
pub use fit::{Fit, Law};
pub use instance::{Finding, InstanceAnalysis, Summary};
pub use race::Race;
pub use sample::{Run, Sample};
pub use survival::Survival;
pub use tail::Tail;
pub use tuning::Compared;

/// The nearest number with twelve significant digits, which drops the dust of binary arithmetic.
fn tidy(value: f64) -> f64 {
    format!("{value:.11e}").parse().unwrap_or(value)
}
