//! Learns from logged runs.

#[doc(hidden)]
pub mod portfolio;
#[doc(hidden)]
pub mod store;
#[doc(hidden)]
pub mod times;
mod log;
mod subject;

pub use log::{LogError, LoggedRun, Protocol, RunLog};
pub use store::StoreError;
pub use subject::Subject;
