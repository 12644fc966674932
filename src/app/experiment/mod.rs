//! Runs engines many times, to log their runs and to compare strategies.

pub(crate) mod bench;
mod collect;
mod defaults;
mod files;
mod instance;
mod limits;
pub(crate) mod logs;
mod stall;
pub(crate) mod units;

pub(crate) use collect::{Collect, CollectSummary};
pub(crate) use files::find_instances;
