//! Runs portfolios of solvers as child processes, and measures solvers for a knowledge base.
//!
//! A [`task`] starts [`solvers`] on an instance and reads their output. To [`solve`] it, a [`plan`]
//! is learned from its [`features`], the [`rota`] says who has which core, and the [`execution`]
//! makes it so. [`build`] runs each solver alone instead.

mod attempt;
pub(crate) mod build;
mod execution;
#[cfg(test)]
#[path = "../../../portfolio/src/fuzz.rs"]
pub(crate) mod fuzz;
mod news;
mod plan;
mod render;
mod rota;
mod solve;
pub(crate) mod solvers;
mod task;

use std::{
    error::Error,
    path::{Path, PathBuf},
    time::{Duration, Instant},
};

use tailcut_portfolio::{
    Goal,
    internal::{features, flatzinc},
};

pub(crate) use flatzinc::{Objective, status};
pub(crate) use news::{News, Verdict};
pub(crate) use render::Renderer;
pub(crate) use solve::{Conclusion, Portfolio};
pub(crate) use task::{Found, Input};

use crate::{Interrupt, app::watchdog::Watchdog};
use flatzinc::Direction;
use task::Task;

/// The time that features get unless the user says otherwise.
pub(crate) const FEATURE_TIME: Duration = Duration::from_secs(5);

/// What a knowledge base needs to know of an instance.
pub(crate) struct Description {
    pub(crate) goal: Goal,
    pub(crate) features: Vec<(String, f64)>,
}

/// Reads an instance and computes its features. A model is compiled for the first of the solvers.
pub(crate) fn describe(
    files: &[PathBuf],
    solvers: Option<&Path>,
) -> Result<Description, Box<dyn Error + Send + Sync>> {
    let input = Input::from_files(files)?;
    let mut compilers = Vec::new();
    if input.is_model() {
        (compilers, _) = solvers::usable(solvers::read(solvers, solvers::Rules::default())?, true)?;
        compilers.truncate(1);
    }
    let task = task::open(&input, &compilers, &without_limits(Interrupt::new()))?;
    let features = task.describer()(Instant::now() + FEATURE_TIME).0;
    Ok(Description { goal: goal_of(&*task), features })
}

fn without_limits(interrupt: Interrupt) -> Watchdog {
    Watchdog { start: Instant::now(), timeout: None, memory_limit: None, interrupt }
}

fn goal_of(task: &dyn Task) -> Goal {
    match task.direction() {
        None => Goal::Satisfy,
        Some(Direction::Minimize) => Goal::Minimize,
        Some(Direction::Maximize) => Goal::Maximize,
    }
}
