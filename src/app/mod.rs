//! The `tailcut` command: everything that needs the `cli` feature.
//!
//! Imports point one way:
//!
//! ```text
//! bindings → commands → report → experiment, portfolio → cluster, process → probes, progress, number
//! ```

pub mod bindings;
mod cluster;
mod commands;
mod digest;
mod experiment;
mod invocation;
mod number;
mod output;
mod portfolio;
mod probes;
mod process;
mod progress;
mod proof_file;
mod report;
mod signals;
mod time_model;
mod watchdog;

pub use commands::main;
