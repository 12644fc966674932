//! Learns portfolios: which solvers to run on an instance, for how long and on which core.
//!
//! A [`PerformanceTable`] holds past runs and the features of their instances. Build one, or read it with a
//! [`TableReader`]. A [`Selector`] fits a [`Method`] to the table and gives each new instance its [`Schedule`], and
//! [`evaluate`] cross-validates the method.
//!
//! ```
//! use tailcut_portfolio::{Folds, Goal, Method, PerformanceTable, Resources, Selector, SolverRun, Status, evaluate};
//!
//! // Only `walk` solves the small instances within 60 s, and only `cdcl` the large ones.
//! let mut builder = PerformanceTable::builder(60.0);
//! for size in (1..=50).chain(101..=150) {
//!     let (solved, stuck) = (SolverRun::new(Status::Solved, 40.0), SolverRun::new(Status::Timeout, 60.0));
//!     let (walk, cdcl) = if size <= 50 { (solved, stuck) } else { (stuck, solved) };
//!     builder.instance(&format!("{size}.cnf")).feature("size", size.into()).run("walk", walk).run("cdcl", cdcl);
//! }
//! let table = builder.build()?;
//! let resources = Resources::new(1, 60.0);
//!
//! let selector = Selector::new(&table, Method::Sunny, Goal::Satisfy, resources)?;
//! let schedule = selector.schedule([("size", 120.0)], 60.0)?;
//! let slot = schedule.per_core()[0].slots()[0];
//! assert_eq!((table.solvers()[slot.solver].as_str(), slot.seconds), ("cdcl", 60.0));
//!
//! let evaluation = evaluate(&table, &Folds::random(&table, 10, 0), Method::Sunny, resources)?;
//! assert_eq!((evaluation.single_best.solved(), evaluation.portfolio.solved()), (50, 100));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod evaluation;
#[doc(hidden)]
mod explanation;
mod features;
#[doc(hidden)]
mod flatzinc;
#[cfg(test)]
mod fuzz;
mod measures;
mod methods;
mod neighbours;
#[doc(hidden)]
mod prospects;
mod read;
mod schedule;
#[doc(hidden)]
mod scheduler;
mod selector;
mod settings;
mod table;
#[cfg(test)]
mod tests;
mod training;

pub use evaluation::{Evaluation, Folds, Summary, evaluate};
pub use read::{ParsedTable, ReadTableError, TableReader};
pub use schedule::{CoreSchedule, Schedule, Slot};
pub use selector::{SelectError, Selector};
pub use settings::{Method, Resources, Settings, UnknownName, Weighting};
pub use table::{
    Goal, Improvement, InstanceEntry, InstanceRow, PerformanceTable, SolverRun, Status,
    TableBuilder, TableError,
};
pub use tailcut_predictor::{ResultOptions, StoreError};
pub use tailcut_strategies::analysis::Estimate;

/// What only the `tailcut` command needs. It may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::{
        explanation::{Explanation, Query},
        prospects::{Prospects, Running},
        read::{FeatureCell, FeatureValues, is_table},
        table::parse_knowledge_base,
    };

    pub mod features {
        pub use crate::features::*;
    }

    pub mod scheduler {
        pub use crate::scheduler::*;
    }

    pub mod flatzinc {
        pub use crate::flatzinc::*;
    }
}
