//! Makes and scores the built-in time model. `scripts/build-time-model` runs all of it.

mod fit;
mod measure;
mod scores;

pub(crate) use self::{
    fit::fit,
    measure::{MeasuredRace, measure},
    scores::{Kind, Reliability, Scores, cross_validate},
};
