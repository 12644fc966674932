//! Solves one problem with several engines, on one thread or more.

pub(crate) mod any;
pub(crate) mod config;
pub(crate) mod instance;
pub(crate) mod memory;
pub(crate) mod race;
pub(crate) mod workers;
