//! Runs engines many times, to log their runs, to compare strategies and to recommend one.

pub(crate) mod bench;
mod collect;
pub(crate) mod defaults;
mod files;
mod instance;
mod limits;
pub(crate) mod logs;
mod stall;
pub(crate) mod tune;
pub(crate) mod units;
mod usage;

pub(crate) use collect::{Collect, CollectSummary};
pub(crate) use files::{PROBLEM_ENDINGS, find_instances};
