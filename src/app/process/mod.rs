//! Runs other programs: suspends, resumes, limits and ends them, and reads what they print.
//!
//! Nothing that a program starts may outlive us, even if we get `SIGKILL` and cannot clean up. So
//! each program runs under a [keeper], a small process that adopts all its descendants and kills
//! them when its connection to us closes, for whatever reason.

pub(crate) mod amount;
mod command;
pub(crate) mod keeper;
mod lines;
mod protocol;
pub(crate) mod restarts;
mod scratch;
mod supervisor;
mod sys;
mod tree;

pub(crate) use command::{Launch, Limits, MissingProgram, Template, require_program};
pub(crate) use lines::{Lines, Tail};
pub(crate) use protocol::{Ending, Report};
pub(crate) use scratch::Scratch;
pub(crate) use supervisor::{ChildId, Event, POLL, Supervisor};
