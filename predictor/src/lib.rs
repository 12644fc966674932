//! Learns from logged runs of any randomized search how long a run will take, and when to give it up.
//!
//! A [`Subject`] names a problem and an engine, a [`Protocol`] records runs of it, and a [`RunLog`]
//! keeps them. A [`Trainer`] turns runs into a [`Model`], which gives a learned strategy its policy
//! and forecasts a run's length. `examples/colouring` does all that for a solver of its own.
//!
//! ```
//! use tailcut_predictor::{Model, Subject};
//! use tailcut_strategies::Probe;
//!
//! let model = Model::built_in("lookahead").ok_or("no such model")?;
//! println!("asks about {}", model.features().join(", "));
//!
//! // A model refuses a search whose probes it does not know.
//! let subject = Subject::new("petersen", "my-solver", &[Probe::new("depth")]);
//! assert!(model.policy(&"hybrid".parse()?, &subject).is_err());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod built_in;
mod classifier;
mod features;
mod hazard;
mod learn;
mod length;
mod log;
mod model;
mod novelty;
#[cfg(feature = "results")]
#[doc(hidden)]
pub mod results;
#[doc(hidden)]
pub mod store;
mod subject;
mod train;
mod training_run;

#[doc(hidden)]
pub use learn::ExtraTrees;
pub use length::Forecast;
#[doc(hidden)]
pub use length::{Example, GeneralModel};
pub use log::{LogError, LoggedRun, Protocol, RunLog};
pub use model::{Model, ModelError, Predictor};
pub use novelty::Novelty;
#[cfg(feature = "results")]
pub use results::ResultOptions;
pub use store::StoreError;
pub use subject::Subject;
pub use train::{TrainError, Trainer, Training};

/// What a training found, for people to read.
pub mod report {
    pub use crate::{
        classifier::{Rule, Selection, Tally},
        features::{FlatRegion, Signal},
        train::{ClassifierScores, Estimate, ForecastScores, Outcome, Profile, Report},
    };
}
