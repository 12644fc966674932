//! Measures each solver on each instance, to make a knowledge base.
//!
//! Every measurement is a file of its own, named by a hash of all that it depends on. So a build can be
//! killed, split over machines, or given more solvers and instances, and does only what is missing.

mod assemble;
mod inputs;
mod jobs;
mod measure;
mod record;

pub(crate) use jobs::{Build, MeasureOptions};
