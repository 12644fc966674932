//! Delimited tables.

pub mod delimited;
