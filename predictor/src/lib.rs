//! Learns from logged runs.

#[doc(hidden)]
pub mod portfolio;
#[doc(hidden)]
pub mod store;
#[doc(hidden)]
pub mod times;
