//! The `tailcut` command: everything that needs the `cli` feature.
//!
//! Imports point one way:
//!
//! ```text
//! commands → report → experiment, portfolio → cluster, process → progress, number
//! ```

mod cluster;
mod commands;
mod digest;
mod experiment;
mod number;
mod output;
mod portfolio;
mod process;
mod progress;
mod proof_file;
mod report;
mod signals;
mod time_model;
mod watchdog;

pub use commands::main;
