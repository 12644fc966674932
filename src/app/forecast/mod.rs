//! Puts forecasts into words.

mod pace;
mod probe;

pub(crate) use self::{pace::RunningEstimate, probe::Probing};
