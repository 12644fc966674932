//! Learns portfolios: which solvers to run on an instance, for how long and on which core.
//!
//! A [`Table`] holds the measurements. A [`Selector`] fits a [`Method`] to it and gives schedules, and [`evaluate`]
//! cross-validates the method by playing those schedules against the table.
//!
//! ```
//! use tailcut_predictor::portfolio::{Goal, Method, Resources, Run, Selector, Status, Table};
//!
//! let mut builder = Table::builder(60.0);
//! for size in 0..100 {
//!     let (quick, stuck) = (Run::new(Status::Solved, 40.0), Run::new(Status::Timeout, 60.0));
//!     let (walk, cdcl) = if size < 50 { (quick, stuck) } else { (stuck, quick) };
//!     let mut entry = builder.instance(&format!("{size}.cnf"));
//!     entry.feature("size", f64::from(size)).run("walk", walk).run("cdcl", cdcl);
//! }
//! let table = builder.build()?;
//! let resources = Resources { cores: 1, seconds: 60.0 };
//! let selector = Selector::new(&table, Method::Sunny.into(), Goal::Satisfy, resources)?;
//! let advice = selector.advise(&table.align([("size", 90.0)])?, 60.0);
//! assert_eq!(advice.schedule.given_to(1), 60.0);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod cases;
mod evaluation;
mod measures;
mod methods;
mod neighbours;
mod selector;
mod settings;
mod table;
#[cfg(test)]
mod tests;

pub use cases::Totals;
pub use evaluation::{Estimate, Evaluation, Folds, Summary, evaluate, oracle};
pub use measures::Measures;
pub use methods::cma::Bound;
pub use neighbours::{Neighbour, Weighting};
pub use selector::{Advice, SelectError, Selector};
pub use settings::{Method, Resources, Settings, UnknownName};
pub use table::{
    Entry, Feature, Goal, Improvement, Row, Run, Status, Step, Table, TableBuilder, TableError,
};
