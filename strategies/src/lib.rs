//! Decides when a randomized search should start again.

pub mod analysis;
pub mod portfolio;
mod search;
mod work;

pub use search::{Observer, Probe, Search, Verdict};
pub use work::{Budget, Work};
