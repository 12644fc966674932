//! Tells how long solving will take: from a short trial run, or while it goes on.

mod features;
mod from_model;
mod from_race;
mod pace;
mod prediction;
mod progress;
mod setting;
mod time_left;
mod time_model;
mod trial;

pub(crate) use self::{
    features::Features,
    progress::follow,
    setting::{MainEngine, Setting},
    time_model::TimeModel,
    trial::predict,
};
pub use self::{
    prediction::Prediction,
    progress::Progress,
    time_left::{Condition, TimeLeft},
};
