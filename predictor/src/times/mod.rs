//! Run times from any program.

pub mod delimited;
