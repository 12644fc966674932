//! The search engines of tailcut.
//!
//! Each can be paused and resumed, and knows nothing of strategies, models, threads or files.
//! This crate serves `tailcut`, whose facade is the interface that stays stable:
//! anything here may change in any release.
//!
//! ```
//! use tailcut_instances::{Cnf, Var};
//! use tailcut_solver::lookahead::Lookahead;
//! use tailcut_strategies::{Budget, Search, Verdict};
//!
//! let mut formula = Cnf::default();
//! formula.add_clause(&[Var::from_index(0).lit(true)]);
//! formula.add_clause(&[Var::from_index(0).lit(false)]);
//! let mut search = Lookahead::new(&formula, 0.0, 1);
//! assert_eq!(search.advance(Budget::UNLIMITED, None), Some(Verdict::Unsatisfiable));
//! ```

#[doc(hidden)]
pub mod assuming;
mod bits;
#[doc(hidden)]
pub mod cdcl;
mod circuit;
mod coroutine;
mod counters;
#[doc(hidden)]
pub mod cubes;
mod forest;
#[doc(hidden)]
pub mod latin;
mod lists;
#[doc(hidden)]
pub mod lookahead;
mod normalize;
#[doc(hidden)]
pub mod specialist;
mod truth_table;
#[doc(hidden)]
pub mod walk;
#[doc(hidden)]
pub mod weighted;
mod xors;

use tailcut_instances::below;
