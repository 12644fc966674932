//! Puts the predictor to work on our own problems and engines.

#[cfg(feature = "cli")]
mod pace;
#[cfg(feature = "cli")]
mod probe;
mod subject;
#[cfg(feature = "cli")]
pub(crate) mod training;

#[cfg(feature = "cli")]
pub(crate) use self::{pace::RunningEstimate, probe::Probing};
pub(crate) use subject::subject;
