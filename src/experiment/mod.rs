//! Runs engines many times, to log their runs and to compare strategies.

mod files;

pub(crate) use files::{PROBLEM_ENDINGS, find_instances};
