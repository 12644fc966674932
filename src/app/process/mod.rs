//! Runs other programs: suspends, resumes, limits and ends them, and reads what they print.
//!
//! Nothing that a program starts may outlive us, even if we get `SIGKILL` and cannot clean up. So
//! each program runs under a [reaper]: a small process that adopts all its descendants, and kills
//! them when its connection to us closes.

pub(crate) mod amount;
mod capture;
mod command;
mod lines;
mod protocol;
pub(crate) mod reaper;
pub(crate) mod restarts;
mod scratch;
mod seed;
mod supervisor;
mod sys;
mod tree;

pub(crate) use capture::{Captured, capture};
pub(crate) use command::{
    CommandTemplate, INSTANCE, Invocation, MissingProgram, ResourceLimits, find_program,
    require_program,
};
pub(crate) use lines::{LineBuffer, OutputTail};
pub(crate) use protocol::ExitReason;
pub(crate) use scratch::ScratchFolder;
pub(crate) use seed::{SEED, command_seed};
pub(crate) use supervisor::{ChildEvent, ChildId, POLL, Supervisor};
