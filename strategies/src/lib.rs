//! Decides when a randomized search should start again.
//!
//! A solver implements [`Search`]. A [`Strategy`] names a way to restart, a [`Policy`] applies it
//! to one problem, and a [`Driver`] runs the search under that policy. The same policy can be
//! [replayed](replay) on logged runs.
//!
//! ```
//! use tailcut_strategies::{Budget, Driver, Observer, Policy, Search, Unit, Verdict, Work};
//!
//! /// A search that is quick with one seed in four, and otherwise endless.
//! #[derive(Default)]
//! struct Gamble {
//!     lucky: bool,
//!     work: Work,
//! }
//!
//! impl Search for Gamble {
//!     type Solution = &'static str;
//!
//!     fn advance(&mut self, budget: Budget, _: Option<&mut dyn Observer>) -> Option<Verdict<&'static str>> {
//!         while !budget.is_spent_by(self.work) {
//!             if self.lucky {
//!                 return Some(Verdict::Satisfiable("found"));
//!             }
//!             self.work.backtracks += 1;
//!         }
//!         None
//!     }
//!
//!     fn restart(&mut self, seed: u64) {
//!         self.lucky = seed % 4 == 0;
//!     }
//!
//!     fn work(&self) -> Work {
//!         self.work
//!     }
//! }
//!
//! let policy = Policy::new(&"luby:scale=10".parse()?, Unit::Backtracks)?;
//! assert_eq!(Driver::new(Gamble::default(), policy, 1).solve(), Verdict::Satisfiable("found"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod adaptive;
#[doc(hidden)]
pub mod analysis;
mod checkpoint;
mod cutoffs;
mod driver;
mod forecaster;
mod glucose;
mod policy;
#[doc(hidden)]
pub mod quantity;
mod recorder;
mod replay;
mod search;
mod spec;
mod strategy;
mod trace;
mod unit;
mod watch;
mod work;

pub use cutoffs::Cutoffs;
pub use driver::{Driver, run_seed};
pub use forecaster::Forecaster;
pub use policy::{Policy, PolicyError};
pub use replay::{Replayed, RunRecord, record_run, replay};
pub use search::{Observer, Probe, Search, Verdict};
pub use spec::SpecError;
pub use strategy::Strategy;
pub use trace::{Trace, Window};
pub use unit::{Effort, Unit};
#[doc(hidden)]
pub use watch::Watch;
pub use work::{Budget, Work};
