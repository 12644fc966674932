//! Runs portfolios of solvers as child processes, and measures solvers for a knowledge base.
//!
//! An [`instance`] is read or compiled for the [`solvers`]. To [`solve`] it, a [`plan`] is learned
//! from its [`features`], a scheduler assigns solvers to cores, and [`execution`] starts, suspends
//! and resumes their processes. [`build`] instead times each solver alone.

pub(crate) mod build;
mod event;
mod execution;
mod features;
#[cfg(test)]
#[path = "../../../portfolio/src/fuzz.rs"]
mod fuzz;
mod instance;
mod plan;
mod render;
mod solve;
mod solver_process;
pub(crate) mod solvers;

pub(crate) use event::{Event, RunResult, SearchStatus};
pub(crate) use features::{
    Description, FEATURE_TIME, FeatureSource, describe, lacking_features, own_features,
};
pub(crate) use instance::{Input, PortfolioSolution, Reading};
pub(crate) use render::Renderer;
pub(crate) use solve::Portfolio;
