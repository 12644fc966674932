//! Tells how long solving will take: from a short trial run, or while it goes on.

mod from_model;
mod pace;
mod prediction;
mod progress;
mod time_left;
mod trial;

pub use self::{
    prediction::Prediction,
    progress::Progress,
    time_left::{Condition, TimeLeft},
};
pub(crate) use self::{progress::follow, trial::predict};
