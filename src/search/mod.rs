//! Solves one problem with several engines, on one thread or more.
//!
//! An [`instance`] holds the problem in the forms that engines need. A [`config`] says which engine
//! runs under which strategy, [`workers`] puts engines on threads, and a [`race`] runs them. Under
//! `auto`, a [`schedule`] sets their shares of the time.

pub(crate) mod any;
pub(crate) mod checker;
pub(crate) mod checkpoint;
pub(crate) mod config;
pub(crate) mod instance;
pub(crate) mod memory;
pub(crate) mod monitor;
pub(crate) mod options;
pub(crate) mod race;
pub(crate) mod schedule;
pub(crate) mod signals;
pub(crate) mod solve;
pub(crate) mod subject;
pub(crate) mod workers;
