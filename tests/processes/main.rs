//! `tailcut run`, `portfolio solve` and `portfolio build`, which start other programs.

#![cfg(target_os = "linux")]

#[path = "../common/mod.rs"]
mod common;
mod run;
mod survivors;
mod watch;
