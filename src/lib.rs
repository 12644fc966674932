//! A SAT and Latin square solver that watches its own runs.

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
#[cfg(feature = "cli")]
mod cluster;
#[cfg(feature = "cli")]
mod experiment;
#[cfg(feature = "cli")]
mod forecast;
mod interrupt;
#[cfg(feature = "cli")]
mod output;
#[cfg(feature = "cli")]
mod portfolio;
#[cfg(feature = "cli")]
mod process;
#[cfg(feature = "cli")]
mod report;
#[cfg(feature = "cli")]
mod selection;

pub use interrupt::Interrupt;
