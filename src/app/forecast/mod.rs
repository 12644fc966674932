//! Puts forecasts and trainings into words.

mod pace;
mod probe;
pub(crate) mod training;

pub(crate) use self::{pace::RunningEstimate, probe::Probing};
