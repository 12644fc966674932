//! Why a problem could not be solved.

use std::io;

use tailcut_instances::EncodingTooLarge;
use tailcut_predictor::ModelError;
use tailcut_strategies::{Strategy, quantity::UnitMismatch};

/// A failure to solve. Its message says what went wrong, and how to mend it.
#[derive(Debug, thiserror::Error)]
#[error(transparent)]
pub struct Error(Box<Fault>);

#[derive(Debug, thiserror::Error)]
pub(crate) enum Fault {
    #[error(transparent)]
    Model(#[from] ModelError),
    #[error(
        "`{strategy}` needs a model, and none is built in for {engine}: train one and give it with --model"
    )]
    NoModel { strategy: Strategy, engine: String },
    #[error(transparent)]
    Unit(#[from] UnitMismatch),
    #[error(transparent)]
    Encoding(#[from] EncodingTooLarge),
    #[error("cannot write the proof: {0}")]
    Proof(#[source] io::Error),
    #[error("the {0} engine writes no proof: use cdcl, cubes or auto")]
    NoProof(crate::Engine),
    #[error(transparent)]
    Checkpoint(Box<dyn std::error::Error + Send + Sync>),
    #[error("only the cubes engine keeps a checkpoint, and this is {0}")]
    NoCheckpoint(crate::Engine),
    #[error("a checkpoint holds no proof of its cubes, so a proof needs a run without one")]
    ProofOfCheckpoint,
    #[error("the {0} engine makes no restarts that a strategy could decide: choose another engine")]
    NoRestarts(crate::Engine),
    #[error("there is nothing to forecast, since {0}")]
    NothingToForecast(String),
    #[cfg(feature = "cli")]
    #[error(
        "nearly all of its {0} variables are in no clause, and each would double the solutions: choose some with --project"
    )]
    TooManyFree(usize),
    #[cfg(feature = "cli")]
    #[error("a core needs a variable for each clause, and that would pass the limit on variables")]
    TooManySelectors,
    #[error("an engine's argument is wrong and was not used, which is a bug in tailcut: {0}")]
    WrongArgument(&'static str),
    #[error("an engine's solution is wrong, which is a bug in tailcut: {0}")]
    WrongSolution(String),
    #[error("a worker failed, which is a bug in tailcut: {0}")]
    Panic(String),
    #[error("cannot start another thread: {0}")]
    Thread(io::Error),
    #[error("a worker got no formula, since the one that was to simplify it failed")]
    NoLeader,
    #[error("every worker failed: {0}")]
    NoWorkerLeft(String),
}

impl Error {
    /// Whether it ends a race, although another worker might still answer.
    pub(crate) fn is_fatal(&self) -> bool {
        !matches!(
            *self.0,
            Fault::WrongSolution(_) | Fault::WrongArgument(_) | Fault::Panic(_) | Fault::NoLeader
        )
    }

    pub(crate) fn is_lost_leader(&self) -> bool {
        matches!(*self.0, Fault::NoLeader)
    }
}

impl From<Fault> for Error {
    fn from(fault: Fault) -> Self {
        Self(Box::new(fault))
    }
}
