//! `tailcut run`, `portfolio solve` and `portfolio build`, which start other programs.

#![cfg(target_os = "linux")]

mod build;
#[path = "../common/mod.rs"]
mod common;
mod learned;
mod methods;
mod optimize;
mod run;
mod samples;
mod solve;
mod survivors;
mod watch;
