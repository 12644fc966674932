//! A SAT and Latin square solver that watches its own runs, and restarts, switches or races them.
//!
//! ```
//! use tailcut::{Answer, Problem, Solution, Solver};
//!
//! let problem: Problem = "1 . .\n. . 1\n. 1 2\n".parse()?;
//! let outcome = Solver::new().solve(&problem)?;
//! let Answer::Satisfiable(Solution::Square(square)) = outcome.answer else { unreachable!() };
//! assert_eq!(square.to_string(), "1 2 3\n2 3 1\n3 1 2\n");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub mod analysis;
#[cfg(feature = "cli")]
mod app;
mod engine;
mod error;
#[cfg(feature = "cli")]
mod explore;
mod forecast;
mod incremental;
mod interrupt;
mod outcome;
#[cfg(feature = "rustsat")]
mod rustsat;
mod search;
mod solver;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub use app::{bindings, main};
pub use engine::{Engine, OnRestart, ParseEngineError};
pub use error::Error;
pub use forecast::{Condition, Prediction, Progress, TimeLeft};
pub use incremental::{Incremental, Limits, Reply};
pub use interrupt::Interrupt;
pub use outcome::{Answer, Outcome, Solution, Stats, Stop, Winner};
#[cfg(feature = "rustsat")]
pub use rustsat::RustsatSolver;
pub use solver::{ProofFormat, Solver};
pub use tailcut_instances::{Assignment, Cnf, Lit, Problem, Reader, Square, Var};
#[doc(inline)]
pub use tailcut_portfolio as portfolio;
pub use tailcut_predictor::Model;
pub use tailcut_strategies::{Strategy, Unit, Work};

#[cfg(doctest)]
#[doc = include_str!("../docs/embedding.md")]
struct EmbeddingPage;
